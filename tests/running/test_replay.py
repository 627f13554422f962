import re
import shlex
import shutil
from pathlib import Path

import pytest

from conformance import api
from conformance.cli.progress import SignOfWaiting
from tests.support import FIXTURES, TRIANGLE, flows, read_case, record

TRIGGER = "4.5-backup-only-when-time-runs-out"


def test_a_replay_command_works_after_its_report_has_moved(certify, dasec, monkeypatch):
    certify("needless_backup", "-k", TRIGGER, "--reading", "exposure-per-mtu")
    command = record(Path("report"))["cases"][1]["replay"]
    words = shlex.split(command[command.index("replay") :])
    assert "--reading exposure-per-mtu" in command
    Path("archive").mkdir()
    shutil.move("report", "archive/release 1")
    assert dasec(*words).code == 1
    assert dasec(*words[:4]).code == 1  # As the first release wrote it.

    api.write_session(api.read_session(TRIANGLE / "session"), f"report/cases/{TRIGGER}/session")
    run = dasec(*words)
    assert run.code == 1
    assert "release 1" in run.err
    with monkeypatch.context() as patch:
        patch.chdir("archive/release 1")
        assert dasec(*words).code == 1

    shutil.rmtree("archive")
    assert "no longer the one" in dasec(*words).err
    shutil.rmtree("report")
    assert dasec(*words).code == 2


def test_its_report_verifies_and_names_what_was_not_read(dasec, tmp_path):
    shutil.copytree(FIXTURES / TRIGGER / "session", tmp_path / "case/session")
    (tmp_path / "case/session/remarks.txt").write_text("x")
    options = "--calculator", "tests.adapters:needless_backup", "--report", tmp_path / "report", "--subject", "v2"
    run = dasec("replay", tmp_path / "case", *options)
    assert run.code == 1
    assert "session/remarks.txt" in run.out
    assert record(tmp_path / "report")["subject"] == "v2"
    assert dasec("verify", tmp_path / "report").code == 0


def test_the_sign_of_waiting_comes_ever_more_rarely_and_anew_for_each_run(capsys):
    sign = SignOfWaiting(2)
    for tenths in (*range(100), *range(30)):
        sign(tenths / 10, 300)
    assert re.findall(r"(\d+) s of at most 300", capsys.readouterr().err) == ["2", "4", "8", "2"]


def test_a_dearer_schedule_stands_beside_the_nearest_optimum(dasec):
    run = dasec("replay", TRIANGLE, "--calculator", "tests.adapters:without_linear_costs")
    right = read_case(TRIANGLE)[1]
    shown = [float(mw) for mw in re.findall(r"^\S+ +[A-C] +[A-C] +\S+ +(\S+) +\S+$", run.out, re.MULTILINE)]
    assert "4.4-optimal in MTU 1" in run.out
    assert sorted(shown) == pytest.approx(sorted(mw for mw in flows(right)["zone"][0].ravel() if mw), abs=0.06)


def test_a_broken_constraint_stands_beside_the_reference(dasec):
    case = FIXTURES / "4.11-capacity-each-way"
    run = dasec("replay", case, "--calculator", "tests.adapters:bends_its_session")
    mtu = int(re.search(r"4\.11-capacity in MTU (\d+), beside the reference", run.out)[1])
    shown = [float(mw) for mw in re.findall(r"^\S+ +[A-C] +[A-C] +\S+ +(\S+) +\S+$", run.out, re.MULTILINE)]
    expected = [mw for mw in flows(read_case(case)[1])["zone"][mtu - 1].ravel() if mw]
    assert sorted(filter(None, shown)) == pytest.approx(sorted(expected), abs=0.01)


def test_what_lies_beside_the_session_is_named(dasec, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(TRIANGLE / "session", "case/session")
    Path("case/limits.csv").touch()
    assert "Not read: limits.csv" in dasec("replay", "case", "--report", "report").out
    assert (record(Path("report"))["unread"], dasec("verify", "report").code) == (["limits.csv"], 0)
