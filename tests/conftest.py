import csv
import io
import os
import signal
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from conformance.campaign.plan import Plan
from conformance.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party material: recorded days, CIM schemas and samples."""
    if not os.environ.get("DASEC_SHARED"):
        pytest.skip("set DASEC_SHARED to the folder of third-party material")
    return Path(os.environ["DASEC_SHARED"]).resolve()


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def dasec(monkeypatch, capsys):
    """Runs the command in this process."""

    def run(*arguments):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:  # noqa: PT012
            patch.setattr(sys, "argv", ["dasec", *map(str, arguments)])
            patch.setattr(signal, "signal", lambda *_: signal.SIG_DFL)
            main()
        output = capsys.readouterr()
        assert "Traceback" not in output.err, output.err
        return Run(ended.value.code or 0, output.out, output.err)

    return run


@pytest.fixture
def short_campaign(monkeypatch):
    """Campaigns keep the smoke test, what the test asks for, and the fixtures in this list."""
    kept = ["4.5-backup-only-when-time-runs-out", "4.11-line-set-sign", "6.3-useful-loop"]
    whole = Plan.trials

    def trials(plan):
        return [
            t for t in whole(plan) if t.slot.name in kept or t.slot.origin not in ("fixture", "full-size", "coverage")
        ]

    monkeypatch.setattr(Plan, "trials", trials)
    return kept


def pytest_sessionfinish(session):
    """In CI, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("DASEC_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
