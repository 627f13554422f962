"""A session or a result as one workbook, in an archive or gzipped reads as the clean files do, and is stored so."""

import gzip
import tomllib
import zipfile
from datetime import datetime

import pytest

from conformance import api
from conformance.errors import BadInput
from conformance.files import bounds
from conformance.files.archives import unpacked
from tests.files.sample import (
    FILES,
    TABLES,
    contents,
    files_of,
    read,
    refusals,
    rows_of,
    save,
    sheets_of,
    unread,
    workbook_of,
    zipped,
)
from tests.support import TRIANGLE, record

LIMITS = "session/limits.csv"
NONE = dict.fromkeys(FILES)


def read_apart(session, result):
    day = api.read_session(session)
    return contents((day, api.read_result(result, day)))


def test_gzipped_tables(tmp_path, clean):
    changes = dict.fromkeys(TABLES) | {f"{name}.GZ": gzip.compress(FILES[name].encode("utf-16")) for name in TABLES}
    assert contents(read(save(tmp_path, changes))) == clean


def test_a_table_zipped_on_its_own(tmp_path, clean):
    changes = {LIMITS: None, f"{LIMITS}.zip": zipped({"limits.csv": FILES[LIMITS]})}
    assert contents(read(save(tmp_path, changes))) == clean


@pytest.mark.parametrize("prefix", ["", "./", "export/", "export\\day 1\\"])
def test_zipped_folders(tmp_path, clean, prefix):
    for part in ("session", "result"):
        files = {prefix + name: text for name, text in files_of(part).items()}
        (tmp_path / f"{part}.ZIP").write_bytes(zipped(files | {"__MACOSX/._x": "", f"{prefix}Thumbs.db": ""}))
    assert read_apart(tmp_path / "session.ZIP", tmp_path / "result.ZIP") == clean


@pytest.mark.parametrize("paths", [("day.zip", "day.zip"), ("day.zip/session", "day.zip/result")])
def test_one_archive_for_both(tmp_path, clean, paths):
    (tmp_path / "day.zip").write_bytes(zipped(FILES))
    assert read_apart(*(tmp_path / path for path in paths)) == clean


def test_a_folder_that_holds_only_the_archive(tmp_path, clean):
    save(tmp_path, NONE | {f"{part}/sent.zip": zipped(files_of(part)) for part in ("session", "result")})
    assert contents(read(tmp_path)) == clean


def settings_of(part):
    typed = tomllib.loads(FILES[f"{part}/{part}.toml"])
    return [
        [k, v.isoformat() if isinstance(v, datetime) else str(v) if isinstance(v, list) else v]
        for k, v in typed.items()
    ]


@pytest.mark.parametrize(
    "layout",
    [
        lambda rows: rows,
        lambda rows: [["A title"], [], [None, "Key", "Value"], *([None, *row] for row in rows)],
        lambda rows: list(zip(*rows, strict=True)),
    ],
    ids=["plain", "with a title", "across"],
)
def test_one_workbook_with_its_settings(tmp_path, clean, layout):
    for part in ("session", "result"):
        sheets = {title.replace("_", " ").title(): rows for title, rows in sheets_of(part).items()}
        (tmp_path / f"my {part}.xlsx").write_bytes(workbook_of(sheets | {part: layout(settings_of(part))}))
    assert read_apart(tmp_path / "my session.xlsx", tmp_path / "my result.xlsx") == clean


@pytest.mark.parametrize("name", ["session.xlsx", "SEC 21.04.2026.xlsx", "zones.xlsx"])
def test_one_workbook_beside_the_settings(tmp_path, clean, name):
    sheets = sheets_of("session") | {"Notes": [["Ask Ops"]], "Empty": []}
    save(tmp_path, {table: None for table in TABLES if "session/" in table} | {f"session/{name}": workbook_of(sheets)})
    assert contents(read(tmp_path)) == clean == read_apart(tmp_path / "session" / name, tmp_path / "result")
    assert unread(tmp_path) == [f"session/{name}, sheet Notes"]


def test_a_problem_names_its_sheet(tmp_path):
    sheets = sheets_of("result") | {"result": [["format", 1], ["calculator", "#REF!"]]}
    sheets["exchanges"][1][5] = "x"
    save(tmp_path, {name: None for name in FILES if "result/" in name} | {"result/result.xlsx": workbook_of(sheets)})
    assert refusals(tmp_path) == [
        "result/result.xlsx, sheet result, key calculator: '#REF!' is a spreadsheet's error, not a value",
        "result/result.xlsx, sheet exchanges, row 2, column sent_mw: 'x' is not a number",
    ]


SECOND_SOURCES = {
    "limits.csv.gz": lambda text: gzip.compress(text.encode()),
    "session.xlsx": lambda text: workbook_of({"limits": [line.split(",") for line in text.splitlines()]}),
}


@pytest.mark.parametrize("name", SECOND_SOURCES)
def test_two_sources_must_agree(tmp_path, clean, name):
    assert contents(read(save(tmp_path, {f"session/{name}": SECOND_SOURCES[name](FILES[LIMITS])}))) == clean
    save(tmp_path, {f"session/{name}": SECOND_SOURCES[name](FILES[LIMITS].replace("2000", "1999"))})
    cause = f"disagrees with {name}, which has the same table without this row. Keep only one of them"
    assert refusals(tmp_path) == [f"{LIMITS}, row 4: {cause}"]


def test_two_sources_of_the_settings_must_agree(tmp_path):
    rows = [[key, 1 if key == "tolerance_mw" else value] for key, value in settings_of("session")]
    assert refusals(save(tmp_path, {"session/session.xlsx": workbook_of({"Settings": rows})})) == [
        "session/session.xlsx, key tolerance_mw: disagrees with session.toml. Keep only one of them"
    ]


def test_a_scope_that_a_spreadsheet_may_have_shortened(tmp_path):
    rows = [[key, 4.10 if key == "scope" else value] for key, value in settings_of("session")]
    changes = {"session/session.toml": None, "session/session.xlsx": workbook_of({"session": rows})}
    assert "key scope: is ambiguous, since a spreadsheet shortens 4.10" in refusals(save(tmp_path, changes))[0]


@pytest.mark.parametrize("title", ["limits 2026", "NTC"])
def test_an_absent_table_on_a_sheet_of_another_name(tmp_path, title):
    book = workbook_of({"Sheet1": rows_of("session/zones.csv"), title: rows_of(LIMITS)})
    [message] = refusals(save(tmp_path, {LIMITS: None, "session/zones.csv": None, "session/zones.xlsx": book}))
    assert message.startswith(f"session/zones.xlsx, sheet {title}: is not read here; did you mean it as limits.csv?")


def encrypted():
    data = bytearray(zipped(files_of("session")))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (b"no archive", "the zip archive is damaged, or is none"),
        (zipped({"../zones.csv": ""}), "leads out of it"),
        (zipped({"zones.csv": "a", "./zones.csv": "b"}), "two different files called"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(files_of("session"))})})}), "inside 3 other"),
        (zipped(files_of("session"), zipfile.ZIP_BZIP2), "Unpack the archive first"),
        (encrypted(), "is encrypted"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_that_is_refused(tmp_path, archive, cause):
    (tmp_path / "session.zip").write_bytes(archive)
    with pytest.raises(BadInput, match=cause):
        api.read_session(tmp_path / "session.zip")


@pytest.mark.parametrize(("limit", "things"), [("ARCHIVE_BYTES", "bytes when unpacked"), ("ARCHIVE_FILES", "files")])
def test_the_limits_of_an_archive(tmp_path, monkeypatch, limit, things):
    monkeypatch.setattr(bounds, limit, 5)
    (tmp_path / "session.zip").write_bytes(zipped(files_of("session")))
    with pytest.raises(BadInput, match=f"more than the limit of 5 {things}"):
        api.read_session(tmp_path / "session.zip")


def test_an_archive_is_unpacked_without_its_wrapping_and_litter(tmp_path):
    (tmp_path / "a.zip").write_bytes(
        zipped({"r/report.json": "1", "r/cases/x": "2", "r/.DS_Store": "", "__MACOSX/r": ""})
    )
    with unpacked(tmp_path / "a.zip") as folder:
        assert sorted(path.name for path in folder.rglob("*")) == ["cases", "report.json", "x"]
    assert not folder.exists()


def triangle(part):
    return {path.name: path.read_text("utf-8") for path in (TRIANGLE / part).iterdir()}


def test_a_case_that_came_packed_is_judged_again_from_its_copies(dasec, tmp_path):
    tables = {
        name[:-4]: [r.split(",") for r in text.splitlines()]
        for name, text in triangle("session").items()
        if ".csv" in name
    }
    assert dasec("cim", "write", TRIANGLE / "session", TRIANGLE / "result", "--out", tmp_path / "xml").code == 0
    documents = {f"out/{path.name}": path.read_bytes() for path in (tmp_path / "xml").glob("*.xml")}
    files = {
        "days/book/session.xlsx": workbook_of(tables),
        "days/book/session.toml": triangle("session")["session.toml"],
        "days/book/result.zip": zipped(triangle("result") | {"order_book.csv": "a,b\n"}),
        "days/cim.zip": zipped({"session.zip": zipped(triangle("session")), "result.zip": zipped(documents)}),
    }
    save(tmp_path, NONE | files)
    assert dasec("check", "--cases", tmp_path / "days", "--report", tmp_path / "report").code == 0
    report = record(tmp_path / "report")
    book, cim = report["cases"]
    assert set(book["inputs"]) == {
        *(f"cases/book/session/{name}" for name in ("session.xlsx", "session.toml")),
        *(f"cases/book/result/{name}" for name in triangle("result")),
    }
    assert (book["unread"], cim["unread"], report["unread"]) == (["result/order_book.csv"], [], [])
    assert "cases/cim.zip/result/zones.xml" in cim["inputs"]
    assert dasec("verify", tmp_path / "report").code == 0
