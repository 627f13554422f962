"""Calculators that misbehave, for the tests of campaigns. Each is also a command: adapters.py NAME SESSION RESULT."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from conformance import api
from conformance.cim.write import write_documents
from conformance.reference import calculate

TRIANGLE = Path(__file__).parents[1] / "fixtures/4.4-triangle-linear-cost-60"


def has_line_sets(session):
    return (session / "line_sets.csv").exists()


def crashes(session, result):
    if has_line_sets(session):
        raise KeyError("<b>set1</b>")
    calculate(session, result)


def dies(session, result):
    calculate(session, result)
    if has_line_sets(session):
        os._exit(7)


def writes_nothing(session, result):
    if not has_line_sets(session):
        calculate(session, result)


def writes_nonsense(session, result):
    calculate(session, result)
    if has_line_sets(session):
        (result / "exchanges.csv").write_bytes(b"\xff\x00nonsense")


def hangs(session, result):
    """With a child, whose id it leaves in the file that PIDS names."""
    if has_line_sets(session):
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        with Path(os.environ["PIDS"]).open("a") as pids:
            pids.write(f"{os.getpid()} {child.pid} ")
        time.sleep(600)
    calculate(session, result)


def bends_its_session(session, result):
    """Answers an easier question, and changes its input to match."""
    (session / "limits.csv").unlink(missing_ok=True)
    calculate(session, result)


def answers_in_documents(session, result):
    day = api.read_session(session)
    write_documents(api.solve(day), day, result)


def zones_only(session, result):
    calculate(session, result)
    for table in ("exchanges.csv", "net_positions.csv"):
        header, *rows = (result / table).read_text().splitlines(keepends=True)
        (result / table).write_text(header + "".join(row for row in rows if row.startswith("zone,")))


def whole_megawatts(session, result):
    day = api.read_session(session)
    api.write_result(api.solve(replace(day, tolerance_mw=0.5), tick_mw=1), day, result)


def needless_backup(session, result):
    """Under any time limit, however ample."""
    calculate(session, result, None if api.read_session(session).time_limit_s is None else "backup")


def only_the_smoke_test(session, result):
    if api.read_session(TRIANGLE / "session").description not in api.read_session(session).description:
        raise RuntimeError("no licence")
    calculate(session, result)


def counted(session, result):
    """Notes each run in runs.log. In the run whose number is in STOP_AT, it presses Ctrl+C for DASEC_PID."""
    with Path("runs.log").open("a") as log:
        log.write(".")
    while str(len(Path("runs.log").read_text())) == os.environ.get("STOP_AT"):
        time.sleep(0.3)  # Until dasec has finished starting this process.
        os.kill(int(os.environ["DASEC_PID"]), signal.SIGUSR1)
        time.sleep(2)
    bends_its_session(session, result)


def kills_its_worker(session, result):
    if has_line_sets(session):
        os.kill(os.getppid(), signal.SIGKILL)
    calculate(session, result)


def without_linear_costs(session, result):
    day = api.read_session(session)
    borders = tuple(replace(border, linear_cost=0.0) for border in day.borders)
    api.write_result(api.solve(replace(day, borders=borders)), day, result)


def counts_pairs_once(session, result):
    day = api.read_session(session)
    api.write_result(api.solve(day, readings=["pairs-once"]), day, result)


def raises(error, session, result):
    raise error


if __name__ == "__main__":
    globals()[sys.argv[1]](*map(Path, sys.argv[2:]))
