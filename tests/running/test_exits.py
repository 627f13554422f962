"""Exit code 1 is only ever a finding. These run the command as a program."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.support import ROOT, TRIANGLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there does one process watch the other")


def program(*arguments, before="", **streams):
    code = f"{before}\nfrom conformance.cli import main\nmain()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-c", code, *map(str, arguments)], text=True, cwd=ROOT, **streams)


def instead_of_rules(statement):
    """`dasec rules` then runs the statement."""
    module = "sys.modules['tabulate'] = m = type(sys)('tabulate')"
    return f"import ctypes, os, sys\n{module}\ndef f(_): {statement}\nm.__getattr__ = f"


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield {"stdout": writer, "stderr": writer}
    os.close(writer)


def test_a_closed_pipe_changes_neither_the_code_nor_the_report(closed_pipe, tmp_path):
    for day in ("d1", "d2"):
        shutil.copytree(TRIANGLE, tmp_path / "days" / day)
    run = program("check", "--cases", tmp_path / "days", "--report", tmp_path / "report", **closed_pipe)
    assert run.returncode == 0
    assert (tmp_path / "report/report.json").exists()


@pytest.mark.parametrize(("arguments", "code"), [("--help", 0), ("--version", 0), ("nonsense", 2)])
def test_nor_does_a_stream_that_is_closed(closed_pipe, arguments, code):
    assert program(arguments, **closed_pipe).returncode == code
    command = ["sh", "-c", '"$0" -m conformance "$1" <&- >&- 2>&-', sys.executable, arguments]
    assert subprocess.run(command, cwd=ROOT).returncode == code


def test_output_that_a_full_disk_lost_is_an_error():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        assert program("--version", stdout=full).returncode == 2


@pytest.mark.parametrize(
    ("statement", "code", "message"),
    [
        ("ctypes.string_at(0)", 3, "Segmentation fault"),
        ("ctypes.CDLL(None).exit(1)", 3, "crashed (exit code 1)"),
        ("os.kill(os.getpid(), 9)", 3, "out of memory"),
        ("bytearray(2**60)", 3, "out of memory"),
        ("raise ImportError('x.so: failed to map segment from shared object')", 3, "out of memory"),
        ("raise EOFError", 3, "no verdict"),
        ("os.kill(os.getppid(), 15); __import__('time').sleep(60)", 130, ""),
        ("type('A', (), {'__del__': lambda _: os.kill(os.getpid(), 15)})(); __import__('time').sleep(9)", 130, ""),
    ],
)
def test_a_crash_is_no_finding(statement, code, message):
    run = program("rules", before=instead_of_rules(statement))
    assert run.returncode == code
    assert message in run.stderr


def test_the_command_does_not_outlive_the_process_that_watches_it():
    statement = "os.kill(os.getppid(), 9); __import__('time').sleep(20); print('alive')"
    run = program("rules", before=instead_of_rules(statement))
    assert (run.returncode, run.stdout) == (-signal.SIGKILL, "")


def test_a_worker_that_dies_is_no_finding(certify):
    run = certify("kills_its_worker", "--jobs", 2)
    assert run.code == 3
    assert "a worker process died" in run.err


def test_a_crash_of_our_own_reference_is_no_finding():
    crash = "import os, conformance.reference as r\nr.calculate = lambda *_, **__: os.kill(os.getpid(), 9)"
    run = program("replay", TRIANGLE, before=crash)
    assert (run.returncode, "the reference died" in run.stderr) == (3, True)
