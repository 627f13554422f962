"""The rules and the reference against answers derived by algebra. fixtures/README.md describes a case."""

import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pytest

from conformance.errors import BadInput
from conformance.files.result import read_result
from conformance.files.session import read_session
from conformance.judge.register import RULES
from conformance.judge.verdict import judge
from reference_solver import solve
from reference_solver.errors import Unsolvable

FIXTURES = Path(__file__).parents[1] / "fixtures"
UNREADABLE = ["run-completes"]


@dataclass
class Case:
    """A folder and its case.toml, in which a misspelt key is an error."""

    folder: Path
    clause: str
    readings: list
    unique: list
    expect: dict
    verdict: str = "conforms"
    campaign: bool = True
    solvable: bool = True
    wrong: dict = field(default_factory=dict)

    def session(self):
        return read_session(self.folder / "session")

    def judged(self, session, result="result"):
        return judge(session, read_result(self.folder / result, session))


CASES = [
    Case(session.parent, **tomllib.loads((session.parent / "case.toml").read_text(encoding="utf-8")))
    for session in sorted(FIXTURES.glob("*/session"))
]


def cases(wanted=lambda case: True):
    return pytest.mark.parametrize("case", list(filter(wanted, CASES)), ids=lambda case: case.folder.name)


def wrong_results(*, readable):
    return pytest.mark.parametrize(
        ("case", "name"),
        [
            pytest.param(case, name, id=f"{case.folder.name}/{name}")
            for case in CASES
            for name, wrong in case.wrong.items()
            if (wrong["fails"] != UNREADABLE) == readable
        ],
    )


def faults(judgement):
    """The findings of each rule that failed or could not decide."""
    return {
        rule: [outcome.verdict, outcome.reason, *map(str, outcome.findings)]
        for rule, outcome in judgement.outcomes.items()
        if outcome.verdict in {"fail", "inconclusive"}
    }


@cases()
def test_the_derived_answer_gets_its_verdicts(case):
    judgement = case.judged(case.session())
    found = faults(judgement)
    assert set(found) == {rule for rule, verdict in case.expect.items() if verdict == "fail"}, found
    assert {rule: judgement.outcomes[rule].verdict for rule in case.expect} == case.expect
    assert judgement.verdict == case.verdict


@wrong_results(readable=True)
def test_a_wrong_result_fails_exactly_its_rules(case, name):
    judgement = case.judged(case.session(), f"wrong/{name}")
    found = faults(judgement)
    assert {rule: found[rule][0] for rule in found} == dict.fromkeys(case.wrong[name]["fails"], "fail"), found
    assert all(judgement.outcomes[rule].findings for rule in found)
    assert judgement.verdict == "does_not_conform"


@wrong_results(readable=False)
def test_an_unreadable_result_is_bad_input(case, name):
    session = case.session()
    with pytest.raises(BadInput):
        read_result(case.folder / "wrong" / name, session)


@pytest.mark.parametrize("tolerance_mw", [0.01, 1.0])
@cases(lambda case: case.campaign)
def test_a_campaign_case_tells_right_from_wrong_at_any_tolerance(case, tolerance_mw):
    session = replace(case.session(), tolerance_mw=tolerance_mw)
    assert not np.isnan(session.clearing_mw).any()
    judgement = case.judged(session)
    assert judgement.verdict == "conforms", faults(judgement)
    for name, wrong in case.wrong.items():
        if wrong["fails"] != UNREADABLE:
            assert case.judged(session, f"wrong/{name}").verdict == "does_not_conform", name


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@cases(lambda case: case.solvable)
def test_the_reference_finds_the_derived_answer(case, solver):
    session = case.session()
    derived = read_result(case.folder / "result", session)
    result = solve(session, solver=solver)
    assert result.method == derived.method
    for level in case.unique:
        actual_mw, derived_mw = (np.nan_to_num(answer.exchanges[level].sent_mw) for answer in (result, derived))
        np.testing.assert_allclose(actual_mw, derived_mw, rtol=0, atol=1e-4, err_msg=level)
    judgement = judge(session, result)
    assert judgement.verdict == "conforms", faults(judgement)


@cases(lambda case: not case.solvable)
def test_the_reference_refuses_a_session_that_it_cannot_solve(case):
    assert not case.campaign
    session = case.session()
    with pytest.raises(Unsolvable):
        solve(session)


@cases()
def test_a_case_explains_itself_and_lists_its_wrong_results(case):
    readme = (case.folder / "README.md").read_text(encoding="utf-8")
    assert case.clause in readme
    assert {folder.name for folder in case.folder.glob("wrong/*")} == set(case.wrong)
    assert [name for name in case.wrong if f"`{name}`" not in readme] == []


def test_every_rule_objects_in_some_case():
    """Those of --robustness need a run, and test_faults.py has a fault for each."""
    failed = {rule for case in CASES for wrong in case.wrong.values() for rule in wrong["fails"]}
    advised = {rule for case in CASES for rule, verdict in case.expect.items() if verdict == "advisory"}
    assert failed == {rule.id for rule in RULES if rule.kind == "methodology"} | set(UNREADABLE)
    assert advised == {rule.id for rule in RULES if rule.kind == "audit"}


def test_every_reading_has_a_case():
    assert {reading for case in CASES for reading in case.readings} == set(range(1, 10))
