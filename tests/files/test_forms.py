"""Each way of saving or typing the sample reads as the clean files do."""

import re
from contextlib import suppress

import pytest

from tests.files.sample import FILES, TABLES, contents, edit, read, rows_of, save, save_workbook, text_of

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
KEYWORDS = {"yes": "TRUE", "no": "False", "flow_based": "Flow_Based", "cntc": "cNTC", "zone": "Zone", "hub": "HUB"}


def each_cell(change, separator=","):
    return lambda rows: text_of([map(change, row) for row in rows], separator)


def each_number(change, separator=","):
    return each_cell(lambda cell: change(cell) if NUMBER.fullmatch(cell) else cell, separator)


def grouped(thousands, decimal):
    return lambda number: f"{float(number):,}".translate({ord(","): thousands, ord("."): decimal})


def decimal_comma(number):
    return number.replace(".", ",")


TABLE_FORMS = {
    "semicolons": lambda rows: text_of(rows, ";"),
    "tabs": lambda rows: text_of(rows, "\t"),
    "sep= line": lambda rows: "sep=;\n" + text_of(rows, ";"),
    "sep= line with another separator": lambda rows: "SEP=|\n" + text_of(rows, "|"),
    "decimal commas": each_number(decimal_comma, ";"),
    "quoted decimal commas": each_number(lambda number: f'"{decimal_comma(number)}"'),
    "1,234.5": each_number(lambda number: f'"{grouped(",", ".")(number)}"'),
    "1.234,5": each_number(grouped(".", ","), ";"),
    "1 234,5": each_number(grouped(" ", ","), ";"),
    "1 234,5 with a narrow space": each_number(grouped("\u202f", ","), "\t"),
    "1'234.5": each_number(grouped("'", "."), ";"),
    "exponents": each_number(lambda number: f"{float(number):.8E}"),
    "plus signs": each_number(lambda number: f"{float(number):+}"),
    "typographic minus": each_number(lambda number: number.replace("-", "\u2212")),
    "keywords in another case": each_cell(lambda cell: KEYWORDS.get(cell, cell)),
    "upper-case headers": lambda rows: text_of([map(str.upper, rows[0]), *rows[1:]]),
    "headers in words": lambda rows: text_of([[name.replace("_", " ").title() for name in rows[0]], *rows[1:]]),
    "spaces": each_cell(lambda cell: f" {cell}  "),
    "non-breaking spaces": each_cell(lambda cell: f"\u00a0{cell}\u00a0"),
    "quoted cells": each_cell(lambda cell: f'"{cell}"'),
    "spaces around quoted cells": each_cell(lambda cell: f' "{cell}" '),
    "decomposed accents in one table": lambda rows: text_of(rows).replace("ü", "u\u0308", rows[0] == ["zone", "eic"]),
    "rows reversed": lambda rows: text_of([rows[0], *rows[:0:-1]]),
    "columns reversed": lambda rows: text_of(row[::-1] for row in rows),
    "extra columns": lambda rows: text_of([["No.", *rows[0], "remark"], *(["7", *r, '"a, b"'] for r in rows[1:])]),
    "trailing separators": lambda rows: text_of([*row, "", ""] for row in rows),
    "trailing separators below the header": lambda rows: text_of([rows[0], *([*row, ""] for row in rows[1:])]),
    "empty rows": lambda rows: text_of(line for row in rows for line in ([], row, [""] * len(row), [" "])),
    "titles": lambda rows: 'Export of the "zone" data; 21.04.2026\nVersion,2\n\n' + text_of(rows),
}
FILE_FORMS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE with a mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 LE without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.removesuffix("\n"),
}


@pytest.mark.parametrize("form", TABLE_FORMS)
def test_form_of_a_table(tmp_path, clean, form):
    changes = {name: TABLE_FORMS[form](rows_of(name)) for name in TABLES}
    assert any(changes[name] != FILES[name] for name in TABLES)
    assert contents(read(save(tmp_path, changes))) == clean


@pytest.mark.parametrize("form", FILE_FORMS)
def test_form_of_a_file(tmp_path, clean, form):
    assert contents(read(save(tmp_path, {name: FILE_FORMS[form](text) for name, text in FILES.items()}))) == clean


def test_file_names_in_any_case(tmp_path, clean):
    renamed = {re.sub("/.*", lambda file: file[0].upper(), name): text for name, text in FILES.items()}
    assert contents(read(save(tmp_path, dict.fromkeys(FILES) | renamed))) == clean


def test_other_files_are_passed_over(tmp_path, clean):
    others = ["README.md", "notes.txt", "~$limits.xlsx", ".DS_Store", "limits.pdf", "old/limits.csv"]
    assert contents(read(save(tmp_path, {f"session/{name}": "?" for name in others}))) == clean


def typed(cell):
    with suppress(ValueError):
        return float(cell)
    return {"yes": True, "no": False}.get(cell, cell)


def add_cover(book):
    book.create_sheet("Cover", 0).append(["Made for the test"])
    book.worksheets[1].insert_rows(1, 2)
    book.worksheets[1]["A1"] = "A title"
    book.worksheets[1].merge_cells("A1:B1")


@pytest.mark.parametrize(("cell", "prepare"), [(str, id), (typed, id), (typed, add_cover)])
def test_workbooks(tmp_path, clean, cell, prepare):
    save(tmp_path, dict.fromkeys(TABLES))
    for name in TABLES:
        save_workbook((tmp_path / name).with_suffix(".xlsx"), [map(cell, row) for row in rows_of(name)], prepare)
    assert contents(read(tmp_path)) == clean


@pytest.mark.parametrize("zone", ["NA", "NO", "nan", "null", "TRUE", "001", "1E5", "1.0", "ČEPS", "DE LU", "#1"])
def test_an_id_stays_as_typed(tmp_path, zone):
    session, result = read(save(tmp_path, {name: FILES[name].replace("Zürich", zone) for name in TABLES}))
    assert {each.id for each in session.zones} == {"A", "B", zone}
    assert session.borders[1].to_zone == zone
    assert not result.stray_exchanges


@pytest.mark.parametrize(
    ("first", "second", "separator", "prices"),
    [
        ("1,234", "0,5", ";", [1.234, 0.5]),
        ("1,234", "0.5", ";", [1234, 0.5]),
        ("1.234", "0,5", ";", [1234, 0.5]),
        ("1.234", "0.5", ";", [1.234, 0.5]),
        ("1.234", "1.234.567", ";", [1234, 1234567]),
        ("1.234", "5", ",", [1.234, 5]),
    ],
)
def test_other_numbers_show_the_decimal_mark(tmp_path, first, second, separator, prices):
    header, *rows = rows_of("session/prices.csv")
    rows = [[*row[:2], price] for row, price in zip(rows, [first, second, *"0000"], strict=True)]
    session, _ = read(save(tmp_path, {"session/prices.csv": text_of([header, *rows], separator)}))
    assert session.price_eur_mwh[:, 0].tolist() == prices


@pytest.mark.parametrize(
    ("folder", "old", "new"),
    [
        *(
            ("session", "2026-04-21", day)
            for day in ('"2026-04-21"', "21.04.2026", '"21.04.2026"', "21.4.2026 # Tuesday", "21/04/2026", "4/21/2026")
        ),
        ("session", "mtu_minutes = 15", 'MTU_Minutes\u00a0=\u00a0"15"'),
        ("session", "0.05", "0,05"),
        ("session", "true", "TRUE"),
        ("session", "true", "yes"),
        ("session", '["4.10", "5"]', '"4.10, 5"'),
        ("session", '["4.10", "5"]', "[4.10, 5]"),
        ("result", '"backup"', "Backup"),
        ("result", '"1.10"', "1.10"),
        ("result", "2026-04-20T12:55:00+02:00", '"2026-04-20 10:55Z"'),
        ("result", "2026-04-20T12:55:00+02:00", "20.04.2026 12:55 +02:00"),
        ("result", "format = 1", 'format = 1\noperator = "someone"'),
    ],
)
def test_form_of_a_setting(tmp_path, clean, folder, old, new):
    assert contents(read(save(tmp_path, edit(f"{folder}/{folder}.toml", old, new)))) == clean
