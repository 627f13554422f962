"""What several test modules need."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance.files.result import read_result
from conformance.files.session import read_session
from reference_solver.calculator import publish

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "fixtures"
TRIANGLE = FIXTURES / "4.4-triangle-linear-cost-60"


def read_case(folder, result="result"):
    session = read_session(folder / "session")
    return session, read_result(folder / result, session)


def flows(result):
    return {level: np.nan_to_num(exchanges.sent_mw) for level, exchanges in result.exchanges.items()}


def with_flows(session, result, **changed):
    return replace(result, exchanges=publish(session, flows(result) | changed).exchanges)


def objections(judgement):
    """The rules that failed or could not decide, with their first finding."""
    return {
        rule: (outcome.verdict, outcome.reason, *map(str, outcome.findings[:1]))
        for rule, outcome in judgement.outcomes.items()
        if outcome.verdict in {"fail", "inconclusive"}
    }


def record(report):
    return json.loads((report / "report.json").read_bytes())


def rules_with(verdict, judged):
    """Of a report or one of its cases, as JSON."""
    return [rule["id"] for rule in judged["rules"] if rule["verdict"] == verdict]
