"""A result written as documents is valid, reads back unchanged, and is judged as its tables are."""

import tomllib
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree

from conformance.cim.write import write_documents
from conformance.files.result import read_result
from conformance.files.session import read_session
from conformance.generate.dice import SeededDice
from conformance.generate.small import small_session
from conformance.judge.folders import examine, read_answer
from conformance.judge.verdict import judge, judge_case
from conformance.strategies import sessions
from reference_solver.calculator import solve
from reference_solver.other_readings import Reading
from tests.cim.documents import FIXTURES, RECORDED

ID_FIELDS = {"id", "zone", "area", "border", "area_border", "nemo"}
PREFIXES = ("", "Česká přenosová <&> soustava, a.s. " * 2)
"""The long one fits no element, and makes ids differ only past the point where they are cut."""
WRONG = {
    (path.parent.name, name): wrong["fails"]
    for path in sorted(FIXTURES.glob("[37].*/case.toml"))
    for name, wrong in tomllib.loads(path.read_text(encoding="utf-8")).get("wrong", {}).items()
    if wrong["fails"] != ["run-completes"]
}
"""The readable wrong results of the cases on the form of a result, with the rules that each fails."""


@pytest.fixture(scope="module")
def schema(shared):
    return etree.XMLSchema(file=str(shared / "cim/xsd/iec62325-451-2-schedule_v5_2.xsd"))


def contents(result):
    return vars(result) | {"exchanges": {level: vars(both) for level, both in result.exchanges.items()}}


def verdicts(judgement):
    return {rule: outcome.verdict for rule, outcome in judgement.outcomes.items() if not rule.startswith("cim-")}


def assert_judged_alike(of_documents, of_tables):
    assert (of_documents.verdict, of_documents.failed) == (of_tables.verdict, of_tables.failed)
    assert verdicts(of_documents) == verdicts(of_tables)
    assert of_documents.outcomes["cim-profile"].verdict == "pass"


def with_prefix(session, prefix):
    def renamed(key, value):
        if key == "members":
            return tuple((prefix + border, sign) for border, sign in value)
        return prefix + value if value and (key in ID_FIELDS or key.startswith(("from_", "to_"))) else value

    parts = ("zones", "borders", "line_sets", "areas", "area_borders", "hubs", "hub_lines")
    things = {
        part: tuple(replace(x, **{k: renamed(k, v) for k, v in vars(x).items()}) for x in getattr(session, part))
        for part in parts
    }
    return replace(session, **things)


def whole_day(seed, day, mtus):
    days = (small_session(SeededDice(f"{seed} {n}"), "", day) for n in range(100))
    return next(session for session in days if session.mtus == mtus and session.hubs)


@pytest.mark.parametrize("day", ["examples/sdac-day", *(f"recorded/{name}" for name in RECORDED)])
def test_a_full_day(dasec, shared, schema, tmp_path, day):
    session, tables = shared / day / "session", shared / day / "result"
    assert dasec("cim", "write", session, tables, "--out", tmp_path).code == 0
    for path in tmp_path.glob("*.xml"):
        schema.assertValid(etree.parse(path))
    of_documents, of_tables = (examine(session, result, Reading()) for result in (tmp_path, tables))
    np.testing.assert_equal(contents(of_documents.result), contents(of_tables.result))
    assert_judged_alike(of_documents.judgement, of_tables.judgement)
    assert of_documents.judgement.failed == RECORDED.get(session.parent.name, [])


@settings(max_examples=25)
@given(
    session=sessions(),
    prefix=st.sampled_from(PREFIXES),
    notified_at=st.sampled_from([None, datetime(2025, 1, 1, tzinfo=UTC), datetime(2027, 1, 1, 0, 0, 1, tzinfo=UTC)]),
    calculator=st.none() | st.text(max_size=20),
)
@example(whole_day("spring", date(2026, 3, 29), 92), PREFIXES[1], None, " a=b; 100% ")
@example(whole_day("autumn", date(2026, 10, 25), 100), PREFIXES[1], None, None)
def test_a_generated_session(schema, tmp_path_factory, session, prefix, notified_at, calculator):
    session, folder = with_prefix(session, prefix), tmp_path_factory.mktemp("documents")
    result = replace(solve(session), notified_at=notified_at, calculator=calculator)
    for path in write_documents(result, session, folder):
        schema.assertValid(etree.parse(path))
    read, of_cim_rules = read_answer(folder, session)
    np.testing.assert_equal(contents(read), contents(result))
    assert_judged_alike(judge_case(session, read, of_cim_rules), judge(session, result))


@pytest.mark.parametrize(("case", "name"), WRONG)
def test_a_wrong_result_stays_as_wrong_as_it_is(tmp_path, case, name):
    session = read_session(FIXTURES / case / "session")
    write_documents(read_result(FIXTURES / case / "wrong" / name, session), session, tmp_path)
    failed = judge_case(session, *read_answer(tmp_path, session)).failed
    assert {rule for rule in failed if not rule.startswith("cim-")} == set(WRONG[case, name])
