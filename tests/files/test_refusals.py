"""Each refusal of a file, with its whole message."""

import pytest

from conformance.errors import BadInput
from conformance.files.session import read_session
from tests.files.sample import FILES, edit, refusals, rows_of, save, save_workbook, text_of

PRICES, LIMITS, BORDERS = "session/prices.csv", "session/limits.csv", "session/borders.csv"
POSITIONS, EXCHANGES = "session/net_positions.csv", "result/exchanges.csv"
FRACTION = "must be a fraction from 0 up to, but not including, 1"
QUOTE_IT = "A decimal comma needs quotation marks here"
RESPELL = "Spell them the same, or clearly apart"
ENCODING = "is damaged, or is not UTF-8, UTF-16 or Windows-1252 text. Save it as UTF-8"
CUT_OFF = "seems cut off: it has no line end, and stops short of the other rows. If it is whole, end the line"

# file, old text, new text, what follows the file's name in the message
EDITS = [
    (PRICES, "50.25", "NaN", "row 2, column price_eur_mwh: 'NaN' is not a number"),
    (PRICES, "50.25", "-inf", "row 2, column price_eur_mwh: '-inf' is not a finite number"),
    (PRICES, "50.25", "1e999", "row 2, column price_eur_mwh: '1e999' is beyond the limit of 1e+12 for a number"),
    (PRICES, "50.25", "5_0", "row 2, column price_eur_mwh: '5_0' is not a number"),
    (PRICES, "50.25", "", "row 2, column price_eur_mwh: is blank, but needs a value"),
    (LIMITS, "2000", "NaN", "row 4, column forward_mw: 'NaN' is not a number"),
    (LIMITS, "2000", "#N/A", "row 4, column forward_mw: '#N/A' is not a number"),
    (EXCHANGES, "300,300", "nan,300", "row 3, column sent_mw: 'nan' is not a number"),
    (EXCHANGES, "300,300", "300,Infinity", "row 3, column received_mw: 'Infinity' is not a finite number"),
    (EXCHANGES, "300,300", ",300", "row 3, column sent_mw: is blank, but needs a value"),
    (EXCHANGES, "A,2,", "A,1.5,", "row 3, column mtu: 1.5 must be a whole number"),
    (EXCHANGES, "area,", "region,", "row 6, column level: 'region' is not zone, area or hub"),
    (BORDERS, "600", "-600", "row 3, column linear_cost: -600 must be zero or more"),
    (BORDERS, "0.02", "2", f"row 3, column loss: 2 {FRACTION}"),
    (BORDERS, ",30,", ",20,", "row 3, column mtu_minutes: 20 must be 15, 30 or 60"),
    (BORDERS, "cntc", "ntc", "row 3, column allocation: 'ntc' is not cntc or flow_based"),
    (BORDERS, "yes,yes", "yes,maybe", "row 3, column pinned: 'maybe' is not yes or no"),
    (BORDERS, "Alps", '"Al\nps"', r"row 3, column ccr: 'Al\nps' has a line break or another control character"),
    (BORDERS, "B,Zürich", "B,B", "row 3: has 'B' at both ends"),
    (BORDERS, "Zürich", "Zurich", "row 3, column to_zone: the session has no zone 'Zurich'; did you mean 'Zürich'?"),
    (BORDERS, "Alps", "CORE", f"row 3, column ccr: 'CORE' is ambiguous beside 'Core'. {RESPELL}"),
    ("session/hubs.csv", "A2,X,CX", "A2,X,CX.", f"row 3, column ccp: 'CX.' is ambiguous beside 'CX'. {RESPELL}"),
    ("session/line_sets.csv", "S,BZ", "s,BZ", f"row 3, column line_set: 's' is ambiguous beside 'S'. {RESPELL}"),
    ("session/line_sets.csv", "-1", "2", "row 3, column sign: 2 must be 1 or -1"),
    (LIMITS, "2100,,,", "2100,,,0.1", "row 4, column loss: belongs to a border, and this is a line set"),
    (POSITIONS, "398\n", "398\nhub,B,1,0\n", "row 6: the session has no hub 'B'"),
    # Repeated and missing rows
    ("session/zones.csv", "B,\n", "B,\nB,\n", "row 4: repeats row 3: it has the same zone"),
    (PRICES, "62\n", "62\nB,2,40\n", "row 8: repeats row 5: it has the same zone and mtu"),
    (PRICES, "62\n", "62\nB,3,40\n", "row 8, column mtu: 3 must be an MTU of the session, from 1 to 2"),
    (PRICES, "Zürich,2,62\n", "", "row 6: the series of zone 'Zürich' is missing MTU 2 of 2"),
    (POSITIONS, "area,A2,1,500.5\n", "", "row 10: the series of area 'A2' is missing MTU 1 of 2"),
    (
        LIMITS,
        "S,2,,,,,,,\n",
        "",
        "row 4: the series of line 'S' is missing MTU 2 of 2. For no limit, give a row with blank cells",
    ),
    # Headers
    (LIMITS, "ramp_up_mw", "rampup", "row 1: unknown column 'rampup'; did you mean ramp_up_mw?"),
    (LIMITS, "forward_mw", "foward_mw", "row 1: unknown column 'foward_mw'; did you mean forward_mw?"),
    (BORDERS, "pinned", "pined", "row 1: unknown column 'pined'; did you mean pinned?"),
    (PRICES, "price_eur_mwh", "price", "row 1: unknown column 'price'; did you mean price_eur_mwh?"),
    (PRICES, "mtu", "hour", "row 1: the column mtu is missing"),
    (LIMITS, "backward_mw", "Forward_MW", "row 1: is ambiguous: it has the column forward_mw more than once"),
    (EXCHANGES, "level,", "zone,AB,B,A,1,5,5\nlevel,", "row 1: looks like data, but stands above the header"),
    # Rows that are cut off or damaged
    (
        EXCHANGES,
        "1125.375,1125.375\n",
        "11",
        "row 7: has fewer cells than the 7 of the header: it is cut off, or lacks a separator",
    ),
    (EXCHANGES, ",1125.375\n", ",1125.", f"row 7: {CUT_OFF}"),
    (EXCHANGES, ",1125.375\n", ",", f"row 7: {CUT_OFF}"),
    (PRICES, "50.25", "50,25", f"row 2: has more cells than the 3 of the header. {QUOTE_IT}"),
    (LIMITS, "2000", "2000,5", f"row 4: has more cells than the 9 of the header. {QUOTE_IT}"),
    (
        PRICES,
        "62\n",
        '"6',
        "row 7: a quotation mark is not closed or not doubled, or the file is cut off (unexpected end of data)",
    ),
    (PRICES, "62\n", "6\0\0", "line 7: has a zero byte: the file is damaged, or is not text"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), EDITS, ids=[case[-1] for case in EDITS])
def test_fault_in_a_table(tmp_path, name, old, new, message):
    assert refusals(save(tmp_path, edit(name, old, new))) == [f"{name}, {message}"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (PRICES, None, ": is missing"),
        (EXCHANGES, None, ": is missing"),
        ("result/result.toml", None, ": is missing"),
        (EXCHANGES, "", ": is empty: it needs at least its header row"),
        (LIMITS, "\ufeff \n", ": is empty: it needs at least its header row"),
        ("session/zones.csv", "zone\n", ": has no zone"),
        (PRICES, "A,1,50\nA,2,50\n", ": has no header row with the columns zone, mtu, price_eur_mwh"),
        (PRICES, FILES[PRICES].partition("Zürich")[0], ": zone 'Zürich' has no rows"),
        (LIMITS, "line,mtu,ntc\nS,1,5\nS,2,5\n", ": has none of the columns that hold a limit, such as forward_mw"),
        (PRICES, b"PK\x03\x04", ": is a workbook or an archive, not text. A workbook's name must end in .xlsx"),
        (PRICES, b"Z\xc3\xbcrich\xff", f", byte 8: {ENCODING}"),
        ("session/zones.csv", "zone\n\u0411\u044a\u043b\u0433\n".encode("cp1251"), f", byte 6: {ENCODING}"),
    ],
)
def test_fault_of_a_whole_file(tmp_path, name, content, message):
    assert refusals(save(tmp_path, {name: content})) == [name + message]


@pytest.mark.parametrize(("number", "separator"), [("1,234", ";"), ("1.234", ";"), ('"1,234"', ",")])
def test_a_number_that_nothing_decides(tmp_path, number, separator):
    rows = [["border", "mtu", "flow_mw"], ["BZ", "1", number], ["BZ", "2", "7"]]
    shown = number.strip('"')
    assert refusals(save(tmp_path, {"session/clearing_flows.csv": text_of(rows, separator)})) == [
        f"session/clearing_flows.csv, row 2, column flow_mw: '{shown}' is ambiguous: "
        "nothing in the file shows whether its decimal mark is a comma or a point. Write 1.2340 or 1234"
    ]


def test_a_last_number_with_fewer_decimals_than_all_others(tmp_path):
    header, *rows = rows_of(POSITIONS)
    text = text_of([header, *([*row[:3], f"{number}.25"] for number, row in enumerate(rows))])
    assert refusals(save(tmp_path, {POSITIONS: text[:-2]})) == [f"{POSITIONS}, row 19: {CUT_OFF}"]


@pytest.mark.parametrize(
    "name",
    ["limit.csv", "Limtis.csv", "limits.csv.txt", "21.04.2026_limits.csv", "ntc.csv", ".limits.csv", "limits (1).csv"],
)
def test_a_misspelt_optional_file_does_not_drop_its_constraints(tmp_path, name):
    assert refusals(save(tmp_path, {LIMITS: None, f"session/{name}": FILES[LIMITS]})) == [
        f"session/{name}: is not a file of this format; did you mean limits.csv? Rename it, or move it away"
    ]


def test_a_table_and_its_workbook(tmp_path):
    save_workbook(save(tmp_path) / "session/prices.xlsx", rows_of(PRICES))
    assert refusals(tmp_path) == [f"{PRICES}: is ambiguous: prices.xlsx is there too. Keep only one of them"]


@pytest.mark.parametrize(
    ("prepare", "message"),
    [
        (
            lambda book: book.active.merge_cells("C2:C3"),
            ", cells C2:C3: are merged, so all but the first would be read as blank. Unmerge and fill them",
        ),
        (
            lambda book: book.active.cell(2, 3, "=600*2"),
            ", cell C2: has a formula that was never calculated. Recalculate the workbook "
            "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it, or write the value",
        ),
        (
            lambda book: book.copy_worksheet(book.active),
            ": is ambiguous: the sheets 'Sheet' and 'Sheet Copy' both hold such a table. Keep only one of them",
        ),
        (lambda book: book.active.cell(2, 3, "#DIV/0!"), ", row 2, column forward_mw: '#DIV/0!' is not a number"),
        (lambda book: book.active.delete_rows(1, 9), ": has no header row with the columns line, mtu"),
    ],
)
def test_fault_in_a_workbook(tmp_path, prepare, message):
    save_workbook(save(tmp_path, {LIMITS: None}) / "session/limits.xlsx", rows_of(LIMITS), prepare)
    assert refusals(tmp_path) == [f"session/limits.xlsx{message}"]


def test_a_workbook_that_is_none(tmp_path):
    assert refusals(save(tmp_path, {LIMITS: None, "session/limits.xlsx": FILES[LIMITS]})) == [
        "session/limits.xlsx: is not a readable .xlsx workbook: it is damaged, encrypted or of an older kind "
        "('File is not a zip file')"
    ]


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("nowhere", "no such folder$"),
        ("session/zones.csv", "is not a folder, a zip archive or an .xlsx workbook$"),
        (".", "is not a session: it has no session.toml, zones.csv or borders.csv; did you mean .*session[?]$"),
    ],
)
def test_a_path_that_is_no_session(tmp_path, path, message):
    with pytest.raises(BadInput, match=message):
        read_session(save(tmp_path) / path)


def test_all_problems_of_a_session_come_at_once(tmp_path):
    changes = {
        **edit("session/session.toml", "tolerance_mw", "tolerence_mw"),
        BORDERS: FILES[BORDERS].replace("600", "-600").replace("A,B", "A,C").replace("0.03", "1"),
        PRICES: "Prices\n\n" + FILES[PRICES].replace("1250.75", "NaN").replace("A,2,-3.5\n", ""),
        **edit("session/clearing_flows.csv", "BZ,2,102.5", "BZ,2,102.5\nZB,1,0"),
    }
    assert refusals(save(tmp_path, changes)) == [
        "session/session.toml, key tolerence_mw: is unknown; did you mean tolerance_mw?",
        f"{BORDERS}, row 2, column to_zone: the session has no zone 'C'",
        f"{BORDERS}, row 3, column linear_cost: -600 must be zero or more",
        f"{BORDERS}, row 3, column loss_backward: 1 {FRACTION}",
        f"{PRICES}, row 5, column price_eur_mwh: 'NaN' is not a number",
        f"{PRICES}, row 4: the series of zone 'A' is missing MTU 2 of 2",
        "session/clearing_flows.csv, row 4, column border: the session has no border 'ZB'",
    ]


def test_all_problems_of_a_result_come_at_once(tmp_path):
    changes = edit("result/result.toml", "backup", "fast") | edit(EXCHANGES, "300,300", "x,")
    assert refusals(save(tmp_path, changes | edit("result/net_positions.csv", "hub", "nemo"))) == [
        "result/result.toml, key method: 'fast' is not default or backup",
        f"{EXCHANGES}, row 3, column sent_mw: 'x' is not a number",
        f"{EXCHANGES}, row 3, column received_mw: is blank, but needs a value",
        "result/net_positions.csv, row 4, column level: 'nemo' is not zone, area or hub",
    ]


def test_many_alike_problems_are_counted(tmp_path):
    messages = refusals(save(tmp_path, {EXCHANGES: FILES[EXCHANGES] + "zone,AB,A,B,1,x,0\n" * 2000}))
    assert len(messages) == 11
    assert messages[-1] == f"{EXCHANGES}, row 2007, column sent_mw: 'x' is not a number (and 1,989 more like this)"
