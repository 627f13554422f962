"""Known deviations. A waived failure stays a failure in the report: only the exit code passes over it."""

from collections.abc import Sequence
from datetime import datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from conformance.files.problems import Problems, quoted
from conformance.files.settings import Parser, parse_date, parse_keys, parse_text, read_toml, whole_number
from conformance.files.spelling import suggestion
from conformance.judge.register import RULES
from conformance.judge.rules.protocol import run_completes
from conformance.record.model import WaiverRecord
from reference_solver.clock import MARKET_TIME


def read_waivers(path: Path, cases: Sequence[str]) -> list[WaiverRecord]:
    """`cases` are the names that the campaign has. One of those is never a pattern. An expired waiver is refused."""

    def parse_case(value: Any) -> str:
        case = parse_text(value)
        if not any(name == case or fnmatchcase(name, case) for name in cases):
            raise ValueError(f"{quoted(case)} is no case of this campaign{suggestion(case, cases)}")
        return case

    problems = Problems()
    document = parse_keys(path, read_toml(path), {"format": whole_number([1]), "waiver": _parse_tables}, problems)
    keys: dict[str, Parser] = {"rule": _parse_rule, "case": parse_case, "reason": _parse_reason, "expires": _parse_day}
    entries = [
        parse_keys(path, table, keys, problems, required=("rule", "reason"), within=f"waiver {number}")
        for number, table in enumerate(document.get("waiver", []), 1)
    ]
    problems.refuse_if_any()
    return [
        WaiverRecord(e["rule"], e.get("case"), e["reason"], e.get("expires"), (), e.get("case") not in (None, *cases))
        for e in entries
    ]


def _parse_tables(value: Any) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(table, dict) for table in value):
        raise ValueError("must be written as [[waiver]], once above each waiver")
    return value


def _parse_rule(value: Any) -> str:
    id, ids = parse_text(value), [rule.id for rule in RULES]
    if id not in ids:
        raise ValueError(f"{quoted(id)} is not a rule{suggestion(id, ids)}")
    if id == run_completes.id:
        raise ValueError(f"no waiver covers {id}")
    return id


def _parse_reason(value: Any) -> str:
    if not (reason := parse_text(value).strip()):
        raise ValueError("is blank")
    return reason


def _parse_day(value: Any) -> str:
    """A waiver holds to the end of that day, in market time."""
    if (day := parse_date(value)) < datetime.now(MARKET_TIME).date():
        raise ValueError(f"the waiver expired on {day}")
    return day.isoformat()
