"""`certify --resume`. The calculator interrupts dasec in its fourth run, of five."""

import os
import signal
import sys
from pathlib import Path

import pytest

from conformance import api
from conformance.verify.recompute import differences
from tests.support import TRIANGLE, record

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the calculator interrupts by a signal")
REPORT = Path("report")
OPTIONS = "--cases", "days", "--waivers", "waivers.toml"


@pytest.fixture
def interrupted(certify, monkeypatch):
    api.write_session(api.read_session(TRIANGLE / "session"), "days/monday/session")
    Path("waivers.toml").touch()
    monkeypatch.setenv("STOP_AT", "4")
    monkeypatch.setenv("DASEC_PID", str(os.getpid()))
    usual = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    run = certify("counted", *OPTIONS)
    signal.signal(signal.SIGUSR1, usual)
    assert run.code == 130
    assert "--resume" in run.err
    assert not (REPORT / "report.json").exists()


def runs():
    return len(Path("runs.log").read_text())


def timeless(report):
    """result.toml has the calculator's own time."""
    whole = record(report) | {"created_at": None}
    for case in whole["cases"]:
        del case["run"]["seconds"], case["inputs"][f"{case['folder']}/result/result.toml"]
    return whole | {"cases": tuple(whole["cases"])}


@pytest.mark.usefixtures("interrupted")
def test_it_goes_on_and_gives_the_record_of_an_unbroken_run(certify, dasec):
    assert certify("needless_backup", "-k", "smoke").code == 0
    assert certify("counted", *OPTIONS, "--resume", "--jobs", 2).code == 1
    assert runs() == 4 + 2
    assert dasec("verify", REPORT).code == 0
    assert not list(REPORT.glob(".dasec-*"))
    resumed = timeless(REPORT)
    assert "holds no interrupted campaign" in certify("counted", *OPTIONS, "--resume").err
    certify("counted", *OPTIONS)
    assert not list(differences(resumed, timeless(REPORT)))


@pytest.mark.usefixtures("interrupted")
def test_it_refuses_any_change_loses_nothing_by_that_and_reruns_what_was_damaged(certify, monkeypatch):
    def refusal(*options, calculator="counted"):
        run = certify(calculator, *OPTIONS, "--resume", *options)
        assert run.code == 2
        return run.err

    for option, value in {"--seed": 2, "--tolerance": 0.2, "--timeout": 9, "--reading": "pairs-once", "-k": 4}.items():
        assert f"a change in {option}." in refusal(option, value)
    assert "the calculator's command" in refusal(calculator="needless_backup")
    for path, words in {"days/monday/session/session.toml": "--cases", "waivers.toml": "the waivers"}.items():
        content = Path(path).read_bytes()
        Path(path).write_bytes(content + b"\n")
        assert words in refusal()
        Path(path).write_bytes(content)
    with monkeypatch.context() as patch:
        patch.setattr("conformance.campaign.calculator.sha256_of", lambda path: "another")
        assert "the calculator's tests.adapters" in refusal()

    next(REPORT.glob(".dasec-resume/*/cases/smoke-test/result/exchanges.csv")).write_text("")
    assert certify("counted", *OPTIONS, "--resume").code == 1
    assert runs() == 4 + 3
