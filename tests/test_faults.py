"""The judge catches every seeded fault, and blames the step in which it was seeded."""

import pickle
import subprocess
import sys
from functools import cache

import pytest
from typer.testing import CliRunner

from conformance import faults
from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.plan import Plan
from conformance.cli import app
from conformance.faults import FAULTS
from conformance.faults.calculation import Calculation
from conformance.faults.fault import seeded
from conformance.faults.hunt import Hunt, failed_rules
from conformance.judge.register import RULES
from conformance.judge.verdict import judge_case
from reference_solver.errors import Infeasible

TRIALS = {trial.slot.name: trial for trial in Plan(robustness=True).trials()}
HUNT = Hunt(list(TRIALS.values()), enough=2)
NARROW = {
    fault.name
    for module in (faults.combinations, faults.thresholds, faults.allowances)
    for fault in FAULTS.values()
    if fault.calculate.__module__ == module.__name__
}
WITHOUT_FIXTURES = Hunt([trial for trial in TRIALS.values() if trial.slot.origin in ("coverage", "full-size")])
RULES_OF_STEP = {
    "zones": ("3.4-", "3.5-", "4."),
    "areas": ("3.4-", "3.6-", "5."),
    "hubs": ("3.4-", "6."),
    "publishing": ("7.",),
    "running": ("run-",),
    "adapter": ("run-", "4.5-backup-trigger"),
}


@cache
def rules_catching(name):
    return set((WITHOUT_FIXTURES if name in NARROW else HUNT).catches(FAULTS[name]).rules)


def names(condition):
    return [name for name, fault in FAULTS.items() if condition(fault)]


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_caught_by_its_rule_and_blamed_on_its_step(name):
    fault, failed = FAULTS[name], rules_catching(name)
    assert fault.rule in failed
    if fault.keeps_balances:
        assert not {rule for rule in failed if rule.endswith("-balance")}
        assert not {rule for rule in failed if not rule.startswith(RULES_OF_STEP[fault.step])}


@pytest.mark.parametrize("rule", [rule.id for rule in RULES if rule.kind in ("methodology", "run")])
def test_a_rule_catches_some_fault(rule):
    assert any(rule in rules_catching(name) for name in names(lambda fault: fault.rule == rule))


def test_without_a_fault_nothing_is_caught():
    """Otherwise a catch could be a mistake in what all the faults share."""

    @seeded("zones", "4.4-optimal")
    def solved_again(right):
        return Calculation(right.given).result

    small = [trial for trial in TRIALS.values() if trial.slot.origin in ("smoke", "fixture", "generated")][::2]
    assert Hunt(small).catches(solved_again).failed == {}


def test_a_faulty_model_without_a_solution_gives_the_right_answer():
    @seeded("zones", "4.4-optimal")
    def infeasible(right):
        raise Infeasible

    right = Calculation(TRIALS["smoke-test"].session())
    assert infeasible.answer(right) is right.result


@pytest.mark.parametrize("name", names(lambda fault: fault.recorded_only))
def test_a_live_run_cannot_show_lateness(name):
    right = Calculation(TRIALS["smoke-test"].session())
    assert failed_rules(FAULTS[name], right) == ["7.3-deadline"]
    assert judge_case(right.given, FAULTS[name].answer(right), {}, measured_s=1.0).verdict == "conforms"


@pytest.mark.parametrize("name", names(lambda fault: fault.step == "running"))
def test_a_fault_in_the_run_gets_through_the_smoke_test(name):
    assert failed_rules(FAULTS[name], Calculation(TRIALS["smoke-test"].session())) == []


@pytest.mark.parametrize("name", names(lambda fault: fault.step == "adapter"))
def test_a_fault_of_an_adapter_passes_an_ordinary_case(name):
    with Bench(calculator_from(FAULTS[name])).examining(TRIALS["generated-003"].session()) as (examined, _):
        assert examined.judgement.verdict == "conforms"


@pytest.mark.parametrize("name", names(lambda fault: fault.rule == "drift"))
def test_a_drift_is_named_and_fails_nothing(name):
    assert rules_catching(name) == {"drift"}


def test_every_fault_has_a_name_to_replay_it_by_and_one_line_to_publish():
    for name, fault in FAULTS.items():
        calculator = calculator_from(fault)
        assert calculator.name == f"conformance.faults:{name}"
        assert calculator.runs_by_name
        assert calculator_from(calculator.name).call is fault
        assert pickle.loads(pickle.dumps(fault)) is fault
        assert len(fault.description.splitlines()) == 1


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("quadratic_term_halved", "4.4-triangle-linear-cost-60"),
        ("equal_split", "5.3c-thermal-split"),
        ("exposure_counted_once", "6.3-each-pair-counts-twice"),
        ("last_mtu_repeated", "smoke-test"),
        ("crashes_on_a_negative_price", "6.3-negative-price"),
    ],
)
def test_a_fault_runs_by_name_on_folders(name, case):
    record = Bench(calculator_from(f"conformance.faults:{name}")).record(TRIALS[case])
    assert [rule.id for rule in record.failures] == [FAULTS[name].rule]


def run_command(monkeypatch, *chosen, options=()):
    monkeypatch.setattr(faults, "FAULTS", {fault.name: fault for fault in chosen})
    monkeypatch.setattr(Plan, "trials", lambda plan: [TRIALS["smoke-test"]])
    return CliRunner().invoke(app, ["faults", *options], env={"COLUMNS": "200"})


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_command_lists_what_caught_each_fault(monkeypatch, jobs):
    run = run_command(monkeypatch, FAULTS["linear_cost_ignored"], FAULTS["notified_by_utc"], options=["--jobs", jobs])
    live, recorded = run.stdout.splitlines()[2:4]
    assert run.exit_code == 0
    assert " ".join(live.split()) == "linear_cost_ignored zones Minimises the quadratic cost alone. 4.4-optimal (1)"
    assert "Only a recorded result can show it" in recorded
    assert "[2/2] 2 caught" in run.stderr


def test_the_command_exits_1_if_a_fault_is_missed(monkeypatch):
    run = run_command(monkeypatch, FAULTS["linear_cost_ignored"], FAULTS["equal_split"])
    assert run.exit_code == 1
    assert run.stdout.splitlines()[-1] == "Caught 1 of 2 faults. Missed: equal_split"


def test_the_command_line_starts_without_the_faults():
    code = "import sys, conformance.cli; sys.exit('conformance.faults' in sys.modules or 'numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
