"""Inputs on which an earlier release went wrong, through the command line."""

import shutil

import pytest

from conformance import api
from tests.support import record

CHECK = "check session result"


@pytest.fixture
def trouble(shared, tmp_path, monkeypatch):
    return lambda name: monkeypatch.chdir(shutil.copytree(shared / "troubles" / name, tmp_path / name))


@pytest.mark.parametrize(
    ("name", "command", "code", "said"),
    [
        ("dated-limits-file", CHECK, 2, ["21.04.2026_limits.csv", "did you mean limits.csv?"]),
        ("limits-column-other-name", CHECK, 0, ["limits.csv, column capacity_mw"]),
        ("skipped-days", "check --cases days", 1, ["d03.zip", "d04: has no folder called session"]),
        ("xlsxwriter-formulas", CHECK, 2, ["cell C2: has a formula that was never calculated"]),
        ("decimal-comma-times-1000", CHECK, 2, ["'50,500' is ambiguous"]),
        ("ccr-excel-error", CHECK, 2, ["column ccr: '#N/A' is a spreadsheet's error"]),
        ("cp1250", CHECK, 2, ["the file's encoding is not UTF-8"]),
        ("wide-table", CHECK, 2, ["Give each value a row of its own"]),
        *((name, CHECK, 0, []) for name in ("thumbs-db", "merged-outside-table", "one-workbook", "gzip", "mtu-labels")),
        ("zipped-session", "check session.zip result", 0, []),
    ],
)
def test_outcome(dasec, trouble, name, command, code, said):
    trouble(name)
    run = dasec(*command.split())
    assert run.code == code
    assert all(words in (run.err if code == 2 else run.out) for words in said), run
    assert said or "not read" not in run.out.lower()


def test_loss_header_percent(trouble):
    trouble("loss-header-percent")
    assert api.read_session("session").loss[0, 2].tolist() == [0.008, 0.008]


def test_output_replaces_report(dasec, trouble, tmp_path):
    trouble("output-replaces-report")
    assert dasec(*CHECK.split(), "--report", "out").code == 0
    run = dasec("solve", "session", "--out", "out")
    assert (run.code, "holds a report, which a result does not replace" in run.err) == (2, True)
    assert dasec("verify", "out").code == 0


def test_stray_files_in_report(dasec, trouble, tmp_path):
    trouble("stray-files-in-report")
    assert dasec(*CHECK.split(), "--report", tmp_path / "rep").code == 0
    assert not [path for path in (tmp_path / "rep").rglob("*") if path.name.startswith(("order_book", "~$"))]
    assert record(tmp_path / "rep")["cases"][0]["unread"] == ["session/order_book.csv"]
