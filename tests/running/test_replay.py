import re
import shlex
import shutil
from pathlib import Path

from conformance import api
from conformance.cli.progress import SignOfWaiting
from tests.support import FIXTURES, TRIANGLE, record

TRIGGER = "4.5-backup-only-when-time-runs-out"


def test_a_replay_command_works_after_its_report_has_moved(certify, dasec, monkeypatch):
    certify("always_backup", "-k", TRIGGER, "--reading", "exposure-per-mtu")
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
    options = "--calculator", "tests.adapters:always_backup", "--report", tmp_path / "report", "--subject", "v2"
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
