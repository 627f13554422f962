"""Running one saved case again, wherever its report has gone."""

import glob
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance import campaign
from conformance.campaign.bench import Bench
from conformance.campaign.digest import digest
from conformance.campaign.plan import Trial
from conformance.errors import BadInput, Problem
from conformance.files.archives import is_folder
from conformance.files.cases import beside_the_parts, find_part, part_called
from conformance.files.intake import noting, pass_over
from conformance.files.session import read_session
from conformance.judge.terms.arithmetic import some
from conformance.record.cases import Slot, slots
from conformance.record.diagnosis import diagnosed, kept_in
from conformance.record.model import CaseRecord, Report
from conformance.record.summary import assemble
from conformance.render.folder import staging, stored

HASH_DIGITS = 8
SEARCH_DEPTH = 3


def with_replay(bench: Bench, record: CaseRecord, root: Path, report: Path) -> CaseRecord:
    """A failed case gets a command that runs it again. It is kept in `root` now, and will be in `report`."""
    if record.verdict != "does_not_conform" or not bench.calculator.runs_by_name:
        return record
    program = ["dasec"] if shutil.which("dasec") else [sys.executable, "-m", "conformance"]
    words = [*program, "replay", str(report / record.folder), "--calculator", bench.calculator.name]
    words += ["--timeout", f"{bench.timeout_s:g}"] if bench.timeout_s != campaign.TIMEOUT_S else []
    words += [word for name in bench.terms.readings for word in ("--reading", name)]
    words += ["--session-hash", digest(root / record.folder / "session")[:HASH_DIGITS]]
    return replace(record, replay=(subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(words))


def has_session(case: Path, session_hash: str) -> bool:
    return bool(found := digest(find_part(case, "session"))) and found.startswith(session_hash)


def located(case: Path, session_hash: str = "") -> Path:
    """Where the case is now. Its report may have moved, and another may have taken its place."""
    case = case.parent if part_called(case) == "session" and not has_session(case, "") else case
    if case.parent.name != "cases" or has_session(case, session_hash):
        return case
    found = {
        digest(find_part(other, "session")): other for other in _namesakes(case) if has_session(other, session_hash)
    }
    if len(found) > 1:
        raise BadInput(Problem(str(case), "", f"no such folder. Name one of {some(list(map(str, found.values())))}"))
    if not found and not is_folder(case):
        raise BadInput(Problem(str(case), "", f"no such folder. If the report has moved, name its cases/{case.name}"))
    return next(iter(found.values()), case)


def _namesakes(case: Path) -> Iterator[Path]:
    """In the reports at or beneath the current folder, and in those beside the old one."""
    starts = ["*/" * depth for depth in range(SEARCH_DEPTH + 1)] + [glob.escape(f"{case.parent.parent.parent}/") + "*/"]
    for start in starts:
        yield from map(Path, sorted(glob.glob(f"{start}cases/{glob.escape(case.name)}")))  # noqa: PTH207


def saved_trial(slot: Slot, case: Path) -> Trial:
    return Trial(slot, partial(read_session, find_part(case, "session")))


def noted_record(bench: Bench, trial: Trial, root: Path) -> CaseRecord:
    """With what was not read of a session that the user gave."""
    with noting() as intake:
        record = bench.record(trial, root)
    source = next((place for path in intake.read for place in (path, *path.parents) if part_called(place)), None)
    return replace(record, unread=intake.unread(source, "session") + record.unread)


def replay(
    bench: Bench, case: Path, report: Path | None = None, look: Callable[[CaseRecord, Path], None] | None = None
) -> Report:
    """Run the calculator on one saved case, at the tolerance and the scope of its session. `look` is given the record,
    and the folder with the new result while that lasts."""
    [slot] = slots([(case.resolve().name, "recorded")])
    trial = saved_trial(slot, case)
    trial.session()  # Here, one that cannot be read is bad input.
    files = bench.calculator.hashes()
    with noting() as beside:
        for entry in beside_the_parts(case):
            pass_over(entry)
    with staging(report, [case]) as staged, TemporaryDirectory(prefix="dasec-", ignore_cleanup_errors=True) as scratch:
        root = staged or Path(scratch)
        record = noted_record(bench, trial, root)
        if look:
            look(record, root / record.folder)
        record = with_replay(bench, record, root, report) if report else record
        whole = assemble("check", [record], command=bench.calculator.name, terms=bench.terms)
        whole = replace(whole, command_files=files, unread=beside.unread(case))
        return stored(diagnosed(whole, kept_in(root)), staged)
