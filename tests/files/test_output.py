"""Output replaces earlier output as a whole or not at all, and never anything else."""

import errno
import itertools
import json
import os
import signal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from conformance import api
from conformance.cli import app
from conformance.errors import BadInput
from conformance.files import output
from conformance.files.output import kept_beside, output_folder
from tests.support import TRIANGLE

OLD = {"result.toml": "old", "exchanges.csv": "old", "deep/er/only-old.csv": "old"}
NEW = {"result.toml": "new", "exchanges.csv": "new", "other/only-new.csv": "new"}
NOT_OURS = "was not written by dasec, so it is not replaced"


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write(target, files, then=None, **options):
    with output_folder(target, **options) as folder:
        put(folder, files)
        if then:
            raise then


def everything(folder):
    """Hidden files too, and folders as None."""
    return {p.relative_to(folder).as_posix(): p.read_bytes() if p.is_file() else None for p in folder.rglob("*")}


def visible(folder):
    found = everything(folder).items()
    return {name: data.decode() for name, data in found if data is not None and not name.startswith(".")}


def before_move(monkeypatch, number, action):
    """Act just before the move with this number, counted from 0."""
    move, moves = Path.replace, itertools.count()

    def replace(source, destination):
        if next(moves) == number:
            action()
        return move(source, destination)

    monkeypatch.setattr(Path, "replace", replace)


@pytest.fixture
def earlier(tmp_path):
    write(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_earlier_output_goes_and_other_files_stay(earlier):
    put(earlier, {"notes.txt": "mine", "deep/notes.txt": "mine"})
    write(earlier, NEW)
    assert visible(earlier) == NEW | {"notes.txt": "mine", "deep/notes.txt": "mine"}
    assert {path.name for path in earlier.iterdir()} == {".dasec", "notes.txt", "deep", "other", *list(NEW)[:2]}
    assert not (earlier / "deep/er").exists()


@pytest.mark.parametrize("failure", [KeyboardInterrupt, RuntimeError])
def test_a_failed_run_leaves_the_earlier_output(earlier, failure):
    before = everything(earlier)
    with pytest.raises(failure):
        write(earlier, NEW, failure())
    assert everything(earlier) == before


def test_a_full_disk_leaves_the_earlier_output(earlier):
    before = everything(earlier)
    with pytest.raises(BadInput, match=r"out: cannot be written: No space left$"):
        write(earlier, NEW, OSError(errno.ENOSPC, "No space left"))
    assert everything(earlier) == before


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(RuntimeError):
        write(tmp_path / "new/out", NEW, RuntimeError())
    assert everything(tmp_path) == {}


# The list is moved first and last, and each old and new file in between.
MOVES = range(len(OLD) + len(NEW) + 2)


@pytest.mark.parametrize("move", MOVES)
def test_a_move_that_fails_is_undone(earlier, monkeypatch, move):
    def fail():
        raise PermissionError(errno.EACCES, "The file is open in a spreadsheet")

    before = everything(earlier)
    before_move(monkeypatch, move, fail)
    with pytest.raises(BadInput, match="cannot be written: The file is open in a spreadsheet"):
        write(earlier, NEW)
    assert everything(earlier) == before


@pytest.mark.parametrize("move", MOVES)
def test_a_killed_run_leaves_no_mixture_and_the_next_clears_up(earlier, tmp_path, monkeypatch, move):
    left = tmp_path / "left"

    def keep_what_a_kill_would_leave():
        put(left, {name: data.decode() for name, data in everything(earlier).items() if data is not None})

    before_move(monkeypatch, move, keep_what_a_kill_would_leave)
    write(earlier, NEW)
    assert len(set(visible(left).values())) <= 1
    assert visible(left) in (OLD, NEW) or "result.toml" not in visible(left)
    write(left, NEW)
    assert everything(left) == everything(earlier)


def test_an_interruption_waits_until_the_moves_are_over(earlier, monkeypatch):
    before_move(monkeypatch, 3, lambda: signal.raise_signal(signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write(earlier, NEW)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert visible(earlier) == NEW


@pytest.mark.parametrize("name", ["exchanges.csv", "Exchanges.CSV", "other", "exchanges.csv/inside.txt"])
def test_a_foreign_file_is_not_overwritten(tmp_path, name):
    put(tmp_path, {name: "mine"})
    before = everything(tmp_path)
    with pytest.raises(BadInput, match=NOT_OURS) as caught:
        write(tmp_path, NEW)
    assert [problem.file for problem in caught.value.problems] == [str(tmp_path / name)]
    assert everything(tmp_path) == before


def test_a_name_that_is_known_to_be_taken_is_refused_before_the_work(tmp_path):
    put(tmp_path, {"result.toml": "mine"})
    with pytest.raises(BadInput, match=NOT_OURS):
        write(tmp_path, NEW, AssertionError("the work was begun"), names=["result.toml"])


def test_an_edited_file_is_not_overwritten(earlier):
    put(earlier, {"exchanges.csv": "edited"})
    with pytest.raises(BadInput, match=r"exchanges\.csv: was changed after dasec wrote it, so it is not replaced"):
        write(earlier, NEW)
    assert visible(earlier) == OLD | {"exchanges.csv": "edited"}


@pytest.mark.parametrize("move", MOVES)
def test_finished_work_is_kept_beside_a_folder_that_is_locked(earlier, monkeypatch, move):
    def fail():
        raise PermissionError(errno.EACCES, "The file is open in a spreadsheet")

    before = everything(earlier)
    before_move(monkeypatch, move, fail)
    write(earlier, NEW, or_beside=True)
    beside = earlier.with_name("out-2")
    assert (everything(earlier), visible(beside), kept_beside(earlier).folder) == (before, NEW, beside)
    write(beside, OLD)
    assert visible(beside) == OLD


def test_finished_work_is_kept_beside_a_folder_that_takes_no_new_file(earlier, monkeypatch):
    def refusing(action, target):
        def refuse(*paths):
            if earlier in Path(paths[target]).parents:
                raise PermissionError(errno.EACCES, "Permission denied")
            return action(*paths)

        return refuse

    monkeypatch.setattr(os, "mkdir", refusing(os.mkdir, 0))
    monkeypatch.setattr(os, "replace", refusing(os.replace, 1))
    write(earlier, NEW, or_beside=True)
    assert (visible(earlier), visible(kept_beside(earlier).folder)) == (OLD, NEW)
    assert sorted(path.name for path in earlier.parent.iterdir()) == ["out", "out-2"]


def test_a_report_is_kept_beside_one_that_was_edited(dasec, tmp_path):
    command = ["check", TRIANGLE / "session", TRIANGLE / "result", "--report", tmp_path / "rep"]
    assert dasec(*command).code == 0
    put(tmp_path, {"rep/report.md": "my notes", "rep-2/mine.txt": "mine"})
    before = everything(tmp_path / "rep")
    run = dasec(*command)
    assert (run.code, everything(tmp_path / "rep")) == (0, before)
    assert "report.md: was changed after dasec wrote it" in run.out
    assert f"Report: {tmp_path / 'rep-3/report.html'}" in run.out
    assert dasec("verify", tmp_path / "rep-3").code == 0


KINDS = [
    ["report.json", "report.html", "junit.xml", "cases/a/session/session.toml"],
    ["report.html", "junit.xml"],
    ["result.toml", "net_positions.csv"],
    ["session.toml", "zones.csv", "prices.csv", "net_positions.csv"],
    ["session.toml", "zones.csv"],
    ["2026-04-21/session/session.toml", "2026-04-21/result/result.toml"],
    ["zones.xml"],
    ["zones-ack.xml"],
]


@pytest.mark.parametrize("first", KINDS, ids=lambda names: "+".join(names))
def test_output_of_one_kind_never_replaces_another(tmp_path, first):
    write(tmp_path, dict.fromkeys(first, "old"))
    for other in (names for names in KINDS if names is not first):
        with pytest.raises(BadInput, match="does not replace"):
            write(tmp_path, dict.fromkeys(other, "new"))
    assert visible(tmp_path) == dict.fromkeys(first, "old")


def test_a_report_is_refused_over_a_result_before_the_work(earlier):
    with pytest.raises(BadInput, match="holds a result, which a report does not replace"):
        api.check("no session", "no result", report=earlier)


def test_a_gitattributes_of_the_user_stays(earlier):
    write(earlier, NEW | {".gitattributes": "ours"})
    assert (earlier / ".gitattributes").read_text() == "ours"
    put(earlier, {".gitattributes": "mine"})
    write(earlier, NEW | {".gitattributes": "ours"})
    assert (earlier / ".gitattributes").read_text() == "mine"


def test_the_files_are_made_in_a_folder_that_is_not_private(tmp_path):
    """On Windows, they would keep its permissions when they are moved."""
    (tmp_path / "usual").mkdir()
    with output_folder(tmp_path / "out") as folder:
        assert {path.stat().st_mode for path in (folder, folder.parent)} == {(tmp_path / "usual").stat().st_mode}


def test_a_list_cannot_claim_files_outside_its_folder(earlier, tmp_path):
    digest = json.loads((earlier / ".dasec").read_text())["files"][0][1]
    put(tmp_path, {"beside.txt": "old", "second/.dasec": json.dumps({"files": [["../beside.txt", digest]]})})
    write(tmp_path / "second", NEW)
    assert (tmp_path / "beside.txt").read_text() == "old"


def test_a_damaged_list_is_refused(earlier):
    put(earlier, {".dasec": "[1"})
    with pytest.raises(BadInput, match="is not dasec's list of what it wrote here"):
        write(earlier, NEW)
    assert visible(earlier) == OLD


@pytest.mark.parametrize("source", [".", "deep/..", "deep", "exchanges.csv"])
def test_an_input_is_not_replaced_even_if_dasec_wrote_it(earlier, source):
    with pytest.raises(BadInput, match="is an input of this command"):
        write(earlier, NEW, inputs=[earlier / source])
    assert visible(earlier) == OLD


def test_a_file_is_no_folder_for_output(earlier):
    with pytest.raises(BadInput, match="is a file, and the output needs a folder"):
        write(earlier / "exchanges.csv", NEW)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve session --out session", "is an input of this command"),
        ("solve session --out result", NOT_OURS),
        ("check session result --report result", "is an input of this command"),
        ("check session result --report session", "is an input of this command"),
    ],
)
def test_the_commands_spare_their_inputs(tmp_path, monkeypatch, command, cause):
    files = {
        "session/session.toml": "format = 1\ndelivery_day = 2026-04-21\nmtu_minutes = 15\nmtus = 1\n",
        "session/zones.csv": "zone\nA\nB\n",
        "session/borders.csv": "border,from_zone,to_zone,allocation,ccr,linear_cost,quadratic_cost\nL,A,B,cntc,R,1,1\n",
        "session/net_positions.csv": "level,id,mtu,net_position_mw\nzone,A,1,100\nzone,B,1,-100\n",
        "session/prices.csv": "zone,mtu,price_eur_mwh\nA,1,50\nB,1,50\n",
        "result/result.toml": "format = 1\n",
        "result/exchanges.csv": "level,line,from,to,mtu,sent_mw,received_mw\nzone,L,A,B,1,100,100\n",
    }
    put(tmp_path, files)
    monkeypatch.chdir(tmp_path)
    error = CliRunner().invoke(app, command.split()).exception
    assert isinstance(error, BadInput)
    assert cause in str(error)
    assert visible(tmp_path) == files


def writing(target, text):
    with output_folder(target, or_beside=True) as new:
        (new / "report.json").write_text(text)


def test_runs_that_share_a_folder_all_keep_their_work(tmp_path):
    target = tmp_path / "out"
    with output_folder(target, or_beside=True) as slowest:
        (slowest / "report.json").write_text("slowest")
        with output_folder(target, or_beside=True) as slow:
            (slow / "report.json").write_text("slow")
            writing(target, "quick")
    kept = {path.parent.name: path.read_text() for path in tmp_path.rglob("report.json")}
    assert kept == {"out": "quick", "out-2": "slow", "out-3": "slowest"}
    assert "another run" in str(kept_beside(target))
    assert sorted(path.name for path in target.iterdir()) == [".dasec", "report.json"]


def test_a_run_does_not_move_its_files_while_another_does(tmp_path, monkeypatch):
    listing = output.list_of

    def meanwhile(written):
        monkeypatch.setattr(output, "list_of", listing)
        writing(tmp_path / "out", "second")
        return listing(written)

    monkeypatch.setattr(output, "list_of", meanwhile)
    writing(tmp_path / "out", "first")
    assert [(tmp_path / name / "report.json").read_text() for name in ("out", "out-2")] == ["first", "second"]
