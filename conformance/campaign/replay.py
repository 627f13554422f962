"""Running one saved case again."""

import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from conformance import campaign
from conformance.campaign.bench import Bench
from conformance.campaign.plan import Trial
from conformance.files.session import read_session
from conformance.record.cases import slots
from conformance.record.model import CaseRecord, Report
from conformance.record.summary import assemble


def with_replay(bench: Bench, record: CaseRecord, report: Path) -> CaseRecord:
    """A failed case gets a command that runs it again, from the folder where the campaign was started."""
    if record.verdict != "does_not_conform" or not bench.calculator.runs_by_name:
        return record
    program = ["dasec"] if shutil.which("dasec") else [sys.executable, "-m", "conformance"]
    words = [*program, "replay", str(report / record.folder), "--calculator", bench.calculator.name]
    words += ["--timeout", f"{bench.timeout_s:g}"] if bench.timeout_s != campaign.TIMEOUT_S else []
    return replace(record, replay=(subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(words))


def replay(bench: Bench, case: Path) -> Report:
    """Run the calculator on one saved case, at the tolerance and the scope of its session."""
    session = read_session(case / "session")
    [slot] = slots([(case.resolve().name, "recorded")])
    return assemble(
        "check", [bench.record(Trial(slot, lambda: session))], command=bench.calculator.name, terms=bench.terms
    )
