"""What is given and not read is named, litter is not, and a report holds only what was read."""

import shutil

import pytest

from conformance import api
from conformance.files.cases import find_cases
from conformance.files.intake import noting, pass_over
from tests.files.sample import FILES, edit, refusals, rows_of, save, sheets_of, text_of, unread, workbook_of, zipped
from tests.support import TRIANGLE, record

LIMITS, PRICES = "session/limits.csv", "session/prices.csv"
LITTER = [
    *("Thumbs.db", "desktop.ini", "limits.csv:Zone.Identifier", ".DS_Store", "._hubs.csv", "__MACOSX/._limits.csv"),
    *("~$limits.xlsx", ".~lock.limits.csv#", ".gitattributes", ".dasec"),
]


def test_litter_is_no_table_and_is_not_named(tmp_path):
    litter = {f"{part}/{name}": FILES[LIMITS] for part in ("session", "result") for name in LITTER}
    assert unread(save(tmp_path, {LIMITS: None, **litter})) == []


def test_each_kind_of_thing_is_named(tmp_path):
    header, *rows = rows_of(PRICES)
    changes = {
        "session/notes.txt": "Hello",
        "session/limits (old).csv": FILES[LIMITS],
        "session/.hidden": "",
        "session/old/limits.csv": FILES[LIMITS],
        PRICES: text_of([["a", "b", "c"], [*header, "currency", ""], *([*row, "EUR", "x"] for row in rows)]),
        "session/zones.csv": None,
        "session/zones.xlsx": workbook_of({"Cover": [["Made today"]], "Data": rows_of("session/zones.csv")}),
        **edit("result/result.toml", '"1.10"', '"1.10"\noperator = "x"\n[solver]\nthreads = 2'),
        "result/a\x1b[2J.log": "",
    }
    (save(tmp_path, changes) / "result/latest").symlink_to("nowhere")
    assert sorted(unread(tmp_path)) == [
        "result/a\\x1b[2J.log",
        "result/latest",
        "result/result.toml, key operator",
        "result/result.toml, section solver",
        "session/.hidden",
        "session/limits (old).csv",
        "session/notes.txt",
        "session/old",
        f"{PRICES}, column 5: has no heading",
        f"{PRICES}, column currency",
        f"{PRICES}, row 1: above the header",
        "session/zones.xlsx, sheet Cover",
    ]


@pytest.mark.parametrize(
    ("table", "name", "content"),
    [
        (LIMITS, "Kapazitäten.txt", FILES[LIMITS].replace(",", ";").encode("utf-16")),
        (LIMITS, "export", f"Exported today\n{FILES[LIMITS]}"),
        (LIMITS, "ntc.xlsx", workbook_of({"Cover": [["x"]], "Data": rows_of(LIMITS)})),
        (LIMITS, "limits.xls", "?"),
        ("session/line_sets.csv", "groups.csv", FILES["session/line_sets.csv"]),
        ("session/hub_lines.csv", "links.csv", FILES["session/hub_lines.csv"]),
        ("result/net_positions.csv", "np.csv", FILES["result/net_positions.csv"]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_an_absent_table_under_another_name_is_refused(tmp_path, table, name, content):
    part, _, wanted = table.partition("/")
    messages = refusals(save(tmp_path, {table: None, f"{part}/{name}": content}))
    assert any(message.startswith(f"{part}/{name}: ") and f"did you mean {wanted}?" in message for message in messages)


def test_a_table_that_merely_shares_columns_is_named(tmp_path):
    other = {LIMITS: None, "session/outages.csv": "line,mtu,reason,owner\nBZ,1,storm,TSO\n"}
    assert unread(save(tmp_path, other)) == ["session/outages.csv"]


def test_a_flood_of_things_is_counted():
    with noting() as intake:
        for number in range(1200):
            pass_over(f"{number}.tmp")
    assert intake.unread()[999:] == ("999.tmp", "and 200 more")


def test_what_belongs_to_no_case_is_named(tmp_path):
    names = [
        "a/session/x",
        "a/result/x",
        "a/result_v2/x",
        "b/c/d.csv",
        "b/e.csv",
        ".old/session/x",
        "summary/result.xlsx",
    ]
    names += ["notes.txt", "broken.zip", "Thumbs.db", "report/report.json", "report/cases/a/session/x"]
    save(tmp_path, dict.fromkeys(FILES) | dict.fromkeys(names, "") | {"z.zip": zipped({"d/session/x": "", "y": ""})})
    (tmp_path / "empty").mkdir()
    (tmp_path / "gone").symlink_to("nowhere")
    (tmp_path / "loop").symlink_to(".")
    with noting() as intake:
        assert list(find_cases(tmp_path, ["session", "result"])) == ["a", "z.zip/d"]
    assert [line.partition(":")[0] for line in intake.unread(tmp_path)] == [
        *(".old", "a/result_v2", "b", "broken.zip", "empty", "gone", "loop", "notes.txt", "summary", "z.zip/y")
    ]


@pytest.fixture
def day(tmp_path):
    for part in ("session", "result"):
        shutil.copytree(TRIANGLE / part, tmp_path / "days/day" / part)
    return tmp_path / "days/day"


def test_our_own_output_leaves_nothing_unread(dasec, day, tmp_path):
    assert dasec("generate", "--out", day / "more/session").code == 0
    solved = dasec("solve", day / "more/session", "--out", day / "more/result")
    assert (solved.code, solved.err) == (0, "")
    assert dasec("check", "--cases", day, "--report", day / "report").code == 0
    for cases in (day, day / "report"):
        assert dasec("check", "--cases", cases, "--report", tmp_path / "again").code == 0
        report = record(tmp_path / "again")
        assert [report["unread"], *(case["unread"] for case in report["cases"])] == [[], [], []]


def test_solve_names_what_it_did_not_read(dasec, day, tmp_path):
    (day / "session/notes.txt").write_text("")
    run = dasec("solve", day / "session", "--out", tmp_path / "out")
    assert (run.code, run.err) == (0, f"Not read: {day / 'session/notes.txt'}\n")


def test_a_refused_case_keeps_only_what_was_read_and_verifies(dasec, day, tmp_path):
    (day / "session/order_book.csv").write_text("a,b\n")
    (day / "session/ntc.csv").write_text("line,mtu,forward_mw\nAB,1,5\n")
    assert dasec("check", "--cases", day, "--report", tmp_path / "report").code == 2
    kept = {path.name for path in (tmp_path / "report/cases").rglob("*.*")}
    assert kept == {"ntc.csv", *(path.name for path in (TRIANGLE / "session").iterdir())}
    assert dasec("verify", tmp_path / "report").code == 0


def test_tables_and_documents_must_agree(dasec, day, tmp_path):
    assert dasec("cim", "write", day / "session", day / "result", "--out", tmp_path / "xml").code == 0
    shutil.copy(tmp_path / "xml/zones.xml", day / "result")
    assert api.check(day / "session", day / "result").cases[0].unread == ("result/zones.xml",)
    shutil.copy(min(TRIANGLE.glob("wrong/*")) / "exchanges.csv", day / "result")
    with pytest.raises(api.BadInput, match="its tables and its CIM documents disagree on the exchange from"):
        api.check(day / "session", day / "result")


@pytest.mark.parametrize(("part", "name"), [("session", "prices.csv"), ("result", "exchanges.csv")])
def test_two_forms_of_a_part_must_agree(dasec, day, tmp_path, part, name):
    files = {path.name: path.read_text("utf-8") for path in (day / part).iterdir()}
    (day / f"{part}.zip").write_bytes(zipped(files))
    assert dasec("check", "--cases", day).code == 0
    (day / f"{part}.zip").write_bytes(zipped(files | {name: files[name].removesuffix("\n") + "9\n"}))
    assert dasec("check", "--cases", day, "--report", tmp_path / "report").code == 2
    assert f"disagrees with {part}.zip" in record(tmp_path / "report")["cases"][0]["error"]
    assert dasec("verify", tmp_path / "report").code == 0


def test_a_report_says_that_its_copy_of_a_workbook_has_the_sheets_that_were_not_read(dasec, tmp_path):
    book = workbook_of({"Orders": [["secret"]], "Data": rows_of("session/zones.csv")})
    save(tmp_path, {"session/zones.csv": None, "session/zones.xlsx": book})
    check = ("check", tmp_path / "session", tmp_path / "result")
    assert "whole files" not in dasec(*check).out
    assert "whole files" in dasec(*check, "--report", tmp_path / "report").out


def test_a_table_beside_a_workbook_that_is_named_by_itself_is_named(tmp_path):
    (tmp_path / "day.xlsx").write_bytes(workbook_of(sheets_of("session")))
    (tmp_path / "session.toml").write_text(FILES["session/session.toml"], encoding="utf-8")
    (tmp_path / "limits.csv").write_text(FILES[LIMITS])
    (tmp_path / "holiday.txt").touch()
    with noting() as intake:
        api.read_session(tmp_path / "day.xlsx")
    assert intake.unread(tmp_path) == ("limits.csv: lies beside day.xlsx. To have both read, name their folder",)


@pytest.mark.parametrize("report", ["days", "days/tuesday"])
def test_a_report_hides_no_case_in_its_folder(tmp_path, report):
    for case in ("days/monday", "days/tuesday", f"{report}/cases/copy"):
        (tmp_path / case / "session").mkdir(parents=True)
    (tmp_path / report / "report.json").touch()
    assert list(find_cases(tmp_path / "days", ["session"])) == ["monday", "tuesday"]
