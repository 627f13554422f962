"""Campaigns, from the command line."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from conformance import api
from conformance.campaign.plan import Plan
from conformance.campaign.simpler import simplifications
from conformance.files.write import write_session
from conformance.processes import CONTEXT
from tests import adapters
from tests.running import forking
from tests.support import FIXTURES, ROOT, TRIANGLE, objections, record, rules_with

PYTHON = shlex.quote(sys.executable)
CRASHING = "4.11-line-set-sign"


@pytest.fixture
def certify(dasec, short_campaign, tmp_path):
    def run(calculator, *options, examples=0):
        name = f"tests.adapters:{calculator}" if hasattr(adapters, calculator) else calculator
        return dasec("certify", "--calculator", name, "--examples", examples, "--report", tmp_path / "report", *options)

    return run


def failures(report):
    return {case["name"]: rules_with("fail", case) for case in record(report)["cases"] if rules_with("fail", case)}


def test_the_reference_passes_the_whole_campaign(dasec, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = dasec("certify", "--examples", 5)
    assert run.code == 0, run.out
    assert "Seed: 1." in run.out
    report = record(tmp_path / "reports/latest")
    assert {case["origin"] for case in report["cases"]} == {"smoke", "fixture", "generated", "coverage", "full-size"}
    assert rules_with("not_tested", report) == ["7.3-deadline"]
    assert all(rule["cases_decided"] for rule in report["rules"] if rule["verdict"] == "pass")


def test_every_campaign_has_a_time_limit_of_zero_and_an_ample_one():
    limits = {trial.session().time_limit_s for trial in Plan(examples=0).trials()}
    assert 0 in limits
    assert max(limits - {None}) >= 600


def test_the_reference_passes_as_a_command_and_fails_when_told_to_use_the_backup(certify, short_campaign, tmp_path):
    del short_campaign[1:]
    assert certify("dasec solve {session} --out {result}").code == 0
    assert certify("dasec solve {session} --out {result} --method backup").code == 1
    assert failures(tmp_path / "report") == {name: ["4.5-backup-trigger"] for name in ("smoke-test", *short_campaign)}


def test_the_example_adapter_passes_where_paths_have_spaces(certify, short_campaign, tmp_path, monkeypatch):
    short_campaign.clear()
    (tmp_path / "my files; $HOME").mkdir()
    adapter = shutil.copy(ROOT / "examples/adapter.py", tmp_path / "my files; $HOME")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "my files; $HOME"))
    assert certify(f"{PYTHON} {shlex.quote(adapter)} {{session}} {{result}}").code == 0
    assert record(tmp_path / "report")["calculators"] == ["example adapter 1.0"]


def test_a_calculator_may_answer_in_documents(certify, tmp_path):
    assert certify("answers_in_documents", examples=3).code == 0
    assert "cim-structure" in rules_with("pass", record(tmp_path / "report"))


@forking
def test_any_callable_will_do(short_campaign):
    report = api.certify(lambda session, result: adapters.needless_backup(session, result), examples=0)
    assert [rule.id for rule in report.rules if rule.verdict == "fail"] == ["4.5-backup-trigger"]


@pytest.mark.parametrize(
    ("calculator", "message"),
    [
        (f"{PYTHON} -c 'exit(\"no licence\")' {{session}} {{result}}", "no licence"),
        (f"{PYTHON} -c pass {{session}} {{result}}", "result.toml"),
        ("./no-such-adapter {session} {result}", "was not found"),
        ("dasec solve {session}", "lacks {result}"),
        ("dasec 'solve {session} {result}", "cannot be split"),
        ("no.such:module", "cannot be imported"),
        ("math:pi", "is not a function"),
    ],
)
def test_a_broken_adapter_is_not_a_wrong_answer(certify, tmp_path, calculator, message):
    run = certify(calculator)
    assert run.code == 2
    assert message in run.err
    assert not (tmp_path / "report").exists()


@pytest.mark.parametrize(
    "option",
    [
        ("--tolerance", "2"),
        ("--tolerance", "nan"),
        ("--scope", "7"),
        ("--scope", "x"),
        ("--scope", "4.1"),
        ("--timeout", "0"),
    ],
)
def test_terms_that_make_no_sense_are_refused(certify, option):
    run = certify("zones_only", *option)
    assert run.code == 2
    assert option[0][2:] in run.err


@pytest.mark.parametrize("calculator", ["crashes", "dies", "writes_nothing", "writes_nonsense"])
def test_a_run_without_a_result_fails_and_the_campaign_goes_on(certify, dasec, tmp_path, calculator):
    run = certify(calculator)
    assert run.code == 1
    assert failures(tmp_path / "report") == {CRASHING: ["run-completes"]}
    assert "6.3-optimal" in rules_with("pass", record(tmp_path / "report"))
    assert ("KeyError: '<b>set1</b>'" in run.out) == (calculator == "crashes")
    assert dasec("verify", tmp_path / "report").code == 0


def test_a_rule_that_nothing_exercised_is_not_shown_as_passed(certify, tmp_path):
    certify("conformance.reference:calculate")
    assert {"7.1e-losses", "7.3-deadline"} <= set(rules_with("not_tested", record(tmp_path / "report")))


def test_a_calculator_cannot_change_the_session_that_it_is_judged_on(certify, tmp_path):
    assert certify("bends_its_session").code == 1
    assert failures(tmp_path / "report")[CRASHING] == ["4.11-line-set"]


def test_a_zone_only_calculator_is_certified_for_article_4_alone(certify, tmp_path):
    assert certify("zones_only").code == 1
    run = certify("zones_only", "--scope", "3.4,4", examples=3)
    assert run.code == 0
    assert "Scope: 3.4, 4." in run.out
    assert "6.3-optimal" in rules_with("not_tested", record(tmp_path / "report"))


def test_the_tolerance_states_the_calculators_precision(certify, short_campaign):
    short_campaign.clear()
    assert api.certify(adapters.whole_megawatts, examples=3, tolerance_mw=0.01).verdict == "does_not_conform"
    run = certify("whole_megawatts", "--tolerance", 0.5, examples=3)
    assert run.code == 0
    assert "Tolerance: 0.5 MW." in run.out


def test_recorded_sessions_join_the_campaign(certify, tmp_path):
    shutil.copytree(FIXTURES / "4.10-rounded-session/session", tmp_path / "days/monday/session")
    assert certify("conformance.reference:calculate", "--cases", tmp_path / "days").code == 0
    assert [c["name"] for c in record(tmp_path / "report")["cases"] if c["origin"] == "recorded"] == ["monday"]


def test_a_recorded_session_without_a_solution_is_not_the_calculators_failure(certify, tmp_path):
    shutil.copytree(FIXTURES / "6.3-alpha-out-of-range/session", tmp_path / "days/monday/session")
    run = certify("conformance.reference:calculate", "--cases", tmp_path / "days")
    assert run.code == 2
    assert "nor does the reference" in run.out
    assert record(tmp_path / "report")["verdict"] == "inconclusive"


def test_a_failure_is_shrunk_and_its_replay_runs_as_printed(certify, tmp_path):
    run = certify("conformance.faults:equal_split", examples=8)
    [shrunk] = [case for case in record(tmp_path / "report")["cases"] if case["origin"] == "shrunk"]
    assert (shrunk["session"]["zones"], shrunk["session"]["mtus"]) <= (3, 1)
    command = re.search(r"^Replay .*\n  (.*)$", run.out, re.MULTILINE)[1]
    replayed = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert replayed.returncode == 1
    assert re.search(r"5\.3c-thermal-split +FAIL", replayed.stdout)


def test_every_simpler_session_is_valid_and_has_a_solution(tmp_path):
    for trial in Plan(examples=4, seed=7).trials()[-4:]:
        session = replace(trial.session(), time_limit_s=None)
        for number, (name, simplified) in enumerate(simplifications(session, session.mtus)):
            write_session(simplified(), folder := tmp_path / f"{trial.slot.name}-{number}")
            simpler = api.read_session(folder)
            assert not objections(api.judge(simpler, api.solve(simpler))), name


def test_the_seed_reproduces_the_campaign_whatever_the_jobs(certify, short_campaign, tmp_path):
    def sessions_and_verdicts(*options):
        certify("conformance.faults:equal_split", *options, examples=2)
        return [
            ({name: sha256 for name, sha256 in case["inputs"].items() if "result.toml" not in name}, case["rules"])
            for case in record(tmp_path / "report")["cases"]
        ]

    short_campaign.clear()
    first = sessions_and_verdicts("--seed", 5)
    assert first == sessions_and_verdicts("--seed", 5, "--jobs", 2)
    assert first != sessions_and_verdicts("--seed", 6)


def until(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.1)
    return False


def all_ended(pids):
    """A process that has ended may linger until its parent collects it."""
    listing = subprocess.run(["ps", "-o", "stat=", "-p", ",".join(pids.read_text().split())], capture_output=True)
    return all(state.startswith(b"Z") for state in listing.stdout.split())


posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it looks at processes with ps")


@posix_only
@pytest.mark.parametrize("as_command", [False, True])
def test_a_hang_is_ended_with_all_its_children(dasec, tmp_path, monkeypatch, as_command):
    monkeypatch.setenv("PIDS", str(tmp_path / "pids"))
    command = f"{PYTHON} {shlex.quote(adapters.__file__)} hangs {{session}} {{result}}"
    calculator = command if as_command else "tests.adapters:hangs"
    starts_afresh = as_command or CONTEXT.get_start_method() == "spawn"
    run = dasec("replay", FIXTURES / CRASHING, "--calculator", calculator, "--timeout", 10 if starts_afresh else 2)
    assert run.code == 1
    assert "cut off by the timeout" in run.out
    assert until(lambda: all_ended(tmp_path / "pids"))


@posix_only
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_leaves_no_child_and_no_report(tmp_path, jobs):
    pids, scratch = tmp_path / "pids", tmp_path / "scratch"
    scratch.mkdir()
    options = ["--calculator", "tests.adapters:hangs", "--jobs", jobs, "--report", tmp_path / "report"]
    options += ["-k", "4.11-line-set"]
    environment = {**os.environ, "PIDS": str(pids), "TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, "-m", "conformance", "certify", *options], env=environment, cwd=ROOT) as run:
        assert until(lambda: pids.exists() and pids.read_text())
        run.send_signal(signal.SIGINT if signal.getsignal(signal.SIGINT) != signal.SIG_IGN else signal.SIGTERM)
        assert run.wait(60) == 130
    assert until(lambda: all_ended(pids))
    assert [path.name for path in (tmp_path / "report").iterdir()] == [".dasec-resume"]
    assert not list(scratch.iterdir())


def test_replay_judges_one_case(dasec):
    assert dasec("replay", TRIANGLE).code == 0


def test_a_module_that_exits_on_import_is_no_pass(certify, tmp_path, monkeypatch):
    (tmp_path / "hasty.py").write_text("raise SystemExit(0)")
    monkeypatch.syspath_prepend(tmp_path)
    assert certify("hasty:main").code == 2
