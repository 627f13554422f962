"""The cases of `certify --robustness`."""

import pickle
import shlex
import sys
from dataclasses import replace

import numpy as np
import pytest

from conformance import api
from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.plan import Plan
from conformance.errors import BadInput, Problem
from conformance.files.write import write_session
from conformance.generate.awkward import shuffle_tables, state_losses_twice
from conformance.reference import calculate
from reference_solver.errors import Unsolvable
from reference_solver.provenance import Provenance
from tests.support import record, rules_with

TRIALS = {t.slot.name.removeprefix("robustness-"): t for t in Plan(robustness=True).trials()}
OWN = [name for name, trial in TRIALS.items() if trial.slot.origin == "robustness"]


def failed(calculator, name):
    return [rule.id for rule in Bench(calculator_from(calculator)).record(TRIALS[name]).failures]


def test_without_the_flag_there_are_none_and_a_scope_leaves_out_what_it_does_not_ask():
    assert not [trial for trial in Plan().trials() if trial.slot.origin == "robustness"]
    names = {trial.slot.name.removeprefix("robustness-") for trial in Plan(robustness=True, scope=("4.4",)).trials()}
    refusals = {name for name in OWN if name.startswith(("refuse-alpha", "refuse-over", "time-"))}
    assert set(OWN) - names == refusals


def test_the_reference_passes_them_all_and_the_report_verifies(dasec, tmp_path):
    dasec("certify", "--robustness", "-k", "robustness", "--jobs", 1, "--report", tmp_path / "report")
    report = record(tmp_path / "report")
    assert [case["verdict"] for case in report["cases"]] == ["conforms"] * (1 + len(OWN))
    assert {rule["id"] for rule in report["rules"] if rule["kind"] == "run"} <= set(rules_with("pass", report))
    assert dasec("verify", tmp_path / "report").code == 0


@pytest.mark.parametrize("tolerance_mw", [0.01, 1.0])
def test_no_tolerance_gives_a_session_that_must_be_refused_a_solution(tolerance_mw):
    for trial in Plan(robustness=True, tolerance_mw=tolerance_mw).trials():
        if "refuse" in trial.slot.name:
            with pytest.raises(Unsolvable):
                api.solve(trial.session())


def raises_bad_input(session, result):
    raise BadInput(Problem("session.toml", "key alpha", "is out of range"))


def leaves_a_log(session, result):
    (result / "refusal.log").write_text("no solution")
    sys.exit(2)


@pytest.mark.parametrize("calculator", [raises_bad_input, leaves_a_log])
def test_a_refusal_passes_only_where_it_is_due(calculator):
    assert failed(calculator, "refuse-alpha-zero") == []
    assert failed(calculator, "rounded-default") == ["run-rounded-session"]
    assert failed(calculator, "smoke-test") == ["run-completes"]


@pytest.mark.parametrize("code", [0, 1, 3])
def test_no_other_exit_code_is_a_refusal(code):
    command = f"{shlex.quote(sys.executable)} -S -c 'raise SystemExit({code})' {{session}} {{result}}"
    assert failed(command, "refuse-unbalanced") == ["run-refuses"]


@pytest.mark.parametrize("reform", [shuffle_tables, state_losses_twice])
def test_another_form_is_the_same_session_and_comes_out_the_same_when_replayed(tmp_path, reform):
    def tables(session, folder):
        write_session(session, folder)
        plain = (folder / "borders.csv").read_bytes()
        reform(session, folder)
        assert (folder / "borders.csv").read_bytes() != plain
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    session = TRIALS["any-order-default"].session()
    first = tables(session, tmp_path / "first")
    read = api.read_session(tmp_path / "first")
    order = [read.limited_lines.index(border.id) for border in session.borders]
    np.testing.assert_array_equal(read.loss[:, order], session.loss)
    np.testing.assert_array_equal(read.tariff_eur_mwh[:, order], session.tariff_eur_mwh)
    assert tables(replace(read, description=session.description), tmp_path / "again") == first


@pytest.mark.parametrize(
    ("fault", "case", "rule", "shrinks"),
    [
        ("rows_taken_in_order", "any-order-default", "run-any-order", True),
        ("quadratic_term_halved", "without-some-flows", "run-missing-flows", True),
        ("answers_without_a_solution", "refuse-over-capacity-backup", "run-refuses", True),
        ("refuses_but_leaves_a_result", "refuse-alpha-zero", "run-refuses", True),
        ("heeds_only_a_limit_of_zero", "robustness-time-runs-out", "4.5-backup-trigger", False),
    ],
)
def test_a_failure_is_shrunk_verified_and_replayed(dasec, tmp_path, monkeypatch, fault, case, rule, shrinks):
    monkeypatch.setattr("conformance.campaign.shrink.CALLS", 2)
    calculator, folder = ("--calculator", f"conformance.faults:{fault}"), tmp_path / "report"
    assert dasec("certify", *calculator, "--robustness", "-k", case, "--report", folder).code == 1
    failing = [case for case in record(folder)["cases"] if case["origin"] != "smoke"]
    assert [rules_with("fail", case) for case in failing] == [[rule]] * (1 + shrinks)
    assert dasec("verify", folder).code == 0
    replayed = dasec("replay", folder / failing[-1]["folder"], *calculator)
    assert (replayed.code, rule in replayed.out) == (1, True)
    if shrinks:
        assert dasec("replay", folder / failing[-1]["folder"]).code == 0


def test_an_adapter_is_not_handed_the_provenance_of_an_imported_day():
    def refuses_new_keys(session, result):
        assert "provenance" not in (session / "session.toml").read_text()
        calculate(session, result)

    imported = replace(TRIALS["smoke-test"].session(), provenance=Provenance("a table"))
    with Bench(calculator_from(refuses_new_keys)).examining(imported) as (examined, _):
        assert (examined.run.exit_code, examined.session.provenance) == (0, None)


def test_every_case_can_be_sent_to_a_worker():
    sent = pickle.loads(pickle.dumps(TRIALS))
    assert sent["rounded-backup"].session().description == TRIALS["rounded-backup"].session().description
