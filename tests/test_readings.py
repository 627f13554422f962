"""Other readings: choosing one, declaring a departure, and the diagnosis."""

import json
import shutil
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from conformance import api
from conformance.campaign.sessions import coverage_cases, made
from conformance.faults import FAULTS
from conformance.faults.calculation import Calculation
from conformance.files.write import write_result, write_session
from conformance.judge.folders import Examination
from conformance.judge.optimality.solver import UNMEASURED
from conformance.judge.verdict import judge_case
from conformance.record.cases import Slot, case_record
from conformance.record.diagnosis import DEPENDS_ON_A_READING, diagnosed, kept_in
from conformance.record.summary import assemble
from reference_solver.other_readings import READINGS
from tests.baselines import EDITS, WRONG_PRICE, variant
from tests.support import FIXTURES, flows, objections, read_case, record

DERIVED = {
    (path.parent.name, name): wrong.get("optimum_under", [])
    for path in sorted(FIXTURES.glob("[46]*/case.toml"))
    for name, wrong in tomllib.loads(path.read_text(encoding="utf-8")).get("wrong", {}).items()
}
TELLING = sorted({case for (case, _), names in DERIVED.items() if names} | {"6.3-exposure-at-the-receivers-price"})
ALLOWED = ("exposure-per-mtu", "no-regional-position")


def named(report):
    return [name for diagnosis in report["diagnoses"] for name in diagnosis["readings"]]


def test_every_reading_has_a_case_in_closed_form():
    assert {name for names in DERIVED.values() for name in names} == set(READINGS)


@pytest.mark.parametrize(("case", "wrong"), [key for key, names in DERIVED.items() if names])
def test_a_derived_answer_is_diagnosed_and_reproduced(case, wrong):
    report = api.check(FIXTURES / case / "session", FIXTURES / case / "wrong" / wrong)
    assert [list(diagnosis.readings) for diagnosis in report.diagnoses] == [DERIVED[case, wrong]]
    session, derived = read_case(FIXTURES / case, f"wrong/{wrong}")
    for name in DERIVED[case, wrong]:
        ours = flows(api.solve(replace(session, reading=READINGS[name][0])))
        for level, flow_mw in flows(derived).items():
            np.testing.assert_allclose(ours[level], flow_mw, atol=1e-4)


@pytest.fixture
def days(tmp_path):
    def solved_by(calculator):
        for case in TELLING:
            shutil.copytree(FIXTURES / case / "session", tmp_path / "days" / case / "session")
            calculator(tmp_path / "days" / case / "session", tmp_path / "days" / case / "result")
        return tmp_path / "days"

    return solved_by


@pytest.mark.parametrize("name", READINGS)
def test_a_calculator_that_follows_a_reading_is_diagnosed_and_exits_0_under_it(dasec, days, tmp_path, name):
    folder = days(variant(*EDITS[name]))
    run = dasec("check", "--cases", folder, "--report", tmp_path / "ours")
    assert (run.code, named(record(tmp_path / "ours"))) == (1, [name])
    assert name in run.out
    assert dasec("check", "--cases", folder, "--reading", name, "--report", tmp_path / "theirs").code == 0
    assert record(tmp_path / "theirs")["verdict"] == ("conforms" if name in ALLOWED else "does_not_conform")
    assert dasec("verify", tmp_path / "theirs").code == 0


@pytest.mark.parametrize("name", READINGS)
def test_with_a_fault_added_it_exits_1(dasec, days, name):
    assert dasec("check", "--cases", days(variant(*EDITS[name], WRONG_PRICE)), "--reading", name).code == 1


def test_a_reading_is_not_named_if_a_pass_would_fail_under_it(dasec, tmp_path):
    case = FIXTURES / "6.3-exposure-nets-over-the-day"
    for day, result in (("right", "result"), ("wrong", "wrong/netted-per-mtu")):
        shutil.copytree(case / "session", tmp_path / "days" / day / "session")
        shutil.copytree(case / result, tmp_path / "days" / day / "result")
    dasec("check", "--cases", tmp_path / "days", "--report", tmp_path / "report")
    assert record(tmp_path / "report")["diagnoses"] == [{"rule": "6.3-optimal", "failures": 1, "readings": []}]


def test_removing_a_rule_explains_nothing_unless_the_result_is_then_optimal(tmp_path):
    """With another cost on L, the flows break the regional position and are no optimum without it either."""
    case = FIXTURES / "4.11-regional-position"
    session = read_case(case)[0]
    dearer = tuple(replace(b, linear_cost=0.0) if b.id == "L" else b for b in session.borders)
    result = api.solve(replace(session, borders=dearer, reading=READINGS["no-regional-position"][0]))
    assert list(objections(api.judge(session, result))) == ["4.11-regional-position"]
    api.write_result(result, session, tmp_path / "result")
    assert [diagnosis.readings for diagnosis in api.check(case / "session", tmp_path / "result").diagnoses] == [()]


def test_a_departure_that_was_only_claimed_does_not_verify(dasec, tmp_path):
    case = FIXTURES / "6.3-useful-loop"
    dasec("check", case / "session", case / "wrong/loop-removed", "--reading", "pairs-once", "--report", tmp_path)
    forged = record(tmp_path)
    forged["versions"]["dasec build"] = "another"
    next(rule for rule in forged["cases"][0]["rules"] if rule["id"] == "6.3-optimal")["departure"] = True
    (tmp_path / "report.json").write_text(json.dumps(forged))
    run = dasec("verify", tmp_path)
    assert run.code == 1
    assert "departure explains 6.3-optimal" in run.out


IS_A_READING = {
    "regional_position_dropped": ["no-regional-position"],
    "exposure_counted_once": ["pairs-once"],
    "exposure_netted_per_mtu": ["exposure-per-mtu"],
    "exposure_without_losses": ["exposure-without-losses"],
    "alpha_on_one_term_only": ["unweighted-maximum"],
}


@pytest.fixture(scope="module")
def calculations():
    """The cases in closed form on which a reading can bear, and two sessions with several flow-based regions."""
    folders = [*sorted(FIXTURES.glob("6.3-[!a]*")), *(FIXTURES / case for case in TELLING)]
    sessions = [api.read_session(folder / "session") for folder in dict.fromkeys(folders)]
    sessions += [made(maker, 1, name) for name, maker in list(coverage_cases(1))[4:6]]
    return [Calculation(session) for session in sessions]


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault.rule in DEPENDS_ON_A_READING])
def test_no_seeded_fault_is_explained_away_unless_it_is_that_reading(calculations, tmp_path, name):
    cases = []
    for number, right in enumerate(calculations):
        result = FAULTS[name].answer(right)
        examined = Examination(judge_case(right.given, result, {}, prover=UNMEASURED), right.given, result)
        cases.append(case_record(Slot(str(number), "recorded", f"cases/{number}"), examined))
        write_session(right.given, tmp_path / cases[-1].folder / "session")
        write_result(result, right.given, tmp_path / cases[-1].folder / "result")
    report = diagnosed(assemble("check", cases), kept_in(tmp_path))
    assert [other for diagnosis in report.diagnoses for other in diagnosis.readings] == IS_A_READING.get(name, [])


def test_a_result_that_is_right_without_the_chosen_reading_is_told_so(dasec):
    case = FIXTURES / "6.3-exposure-nets-over-the-day"
    run = dasec("check", case / "session", case / "result", "--reading", "exposure-per-mtu")
    assert (run.code, "the failure is the optimum under the usual reading" in run.out) == (1, True)
