"""EICs, percentages, units, times and code pages are read right, and what cannot be is refused with sound advice."""

import io
import re
import zipfile
from datetime import date, datetime, time

import pytest

from conformance.errors import BadInput
from conformance.files import schemas
from conformance.files.folder import Folder
from conformance.files.intake import noting
from conformance.files.problems import Problems
from conformance.files.table import read_table
from conformance.files.times import Day, looks_like_a_time
from tests.files.sample import (
    FILES,
    TABLES,
    contents,
    edit,
    read,
    refusals,
    rows_of,
    save,
    save_workbook,
    text_of,
    workbook_of,
    zipped,
)

PRICES, LIMITS, BORDERS = "session/prices.csv", "session/limits.csv", "session/borders.csv"
EXCHANGES, HUBS = "result/exchanges.csv", "session/hubs.csv"


def with_column(name, column, change, heading=None):
    header, *rows = rows_of(name)
    place = header.index(column)
    header[place] = heading or column
    return [header, *([*row[:place], change(row[place]), *row[place + 1 :]] for row in rows)]


def test_eics_in_place_of_ids(tmp_path, clean):
    eics = {"A": "10YAT-APG------L", "Zürich": "10ych-swissgridz", "A2": "10YDE-ENBW-----N", "AB": "10T-AT-DE-000061"}
    defining = {"session/zones.csv", BORDERS, "session/areas.csv"}
    changes = {
        name: text_of(
            [c if i == 0 and name in defining else eics.get(c, c) for i, c in enumerate(r)] for r in rows_of(name)
        )
        for name in TABLES
    }
    assert changes[EXCHANGES].count("10") > FILES[EXCHANGES].count("10") + 6
    assert contents(read(save(tmp_path, changes))) == clean


def test_an_eic_that_two_hubs_share_or_none_has(tmp_path):
    party = "11XNORDPOOLSPOT2"
    changes = edit(EXCHANGES, "A1.X", party)
    assert refusals(save(tmp_path, changes)) == [
        f"{EXCHANGES}, row 7, column from: '{party}' looks like an EIC, but the session has none for it. Give the id"
    ]
    hubs = text_of([*row, {"nemo": "eic", "X": party}.get(row[2], "")] for row in rows_of(HUBS))
    assert refusals(save(tmp_path, changes | {HUBS: hubs})) == [
        f"{EXCHANGES}, row 7, column from: '{party}' is ambiguous: it fits 'A1.X' and 'A2.X'. Give the id"
    ]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("loss", "0.7%"), ("loss", '"0,7\u00a0%"'), ("loss [%]", "0.7"), ("Loss in %", "0.7 %"), ("loss_pct", "0.7")],
)
def test_a_loss_in_percent(tmp_path, heading, cell):
    rows = with_column(BORDERS, "loss", lambda loss: loss and cell, heading)
    assert read(save(tmp_path, {BORDERS: text_of(rows)}))[0].loss[0, 1, 0] == 0.007


@pytest.mark.parametrize("heading", ["loss", "loss (%)"])
@pytest.mark.parametrize(("value", "style"), [(0.01234, "0.0%"), (1.234, '0.0"%"')])
def test_a_cell_that_shows_a_percentage_is_divided_once(tmp_path, heading, value, style):
    rows = with_column(BORDERS, "loss", lambda loss: loss and value, heading)
    path = save(tmp_path, {BORDERS: None}) / "session/borders.xlsx"
    save_workbook(path, rows, lambda book: setattr(book.active["J3"], "number_format", style))
    assert read(tmp_path)[0].loss[0, 1, 0] == 0.01234


def test_headings_with_their_units_and_alpha_in_percent(tmp_path, clean):
    changes = edit(PRICES, "price_eur_mwh", "Price [€/MWh]") | edit(LIMITS, "forward_mw", "Forward (MW)")
    assert contents(read(save(tmp_path, changes | edit("session/session.toml", "0.002", "0.2 %")))) == clean


CONVERT = "If that is what you mean, first convert the numbers to"
TOTALS = "is a row of totals, which is no data. Delete it"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (LIMITS, "2000", "70%", "row 4, column forward_mw: '70%' is not a number"),
        (LIMITS, "forward_mw", "forward [GW]", f"forward_mw is in MW. {CONVERT} MW"),
        (EXCHANGES, "sent_mw", "sent_mwh", f"sent_mw is in MW. {CONVERT} MW"),
        (PRICES, "price_eur_mwh", "price (£/MWh)", f"price_eur_mwh is in EUR/MWh. {CONVERT} EUR/MWh"),
        ("session/session.toml", "time_limit_s", "time_limit_min", f"time_limit_s is in seconds. {CONVERT} seconds"),
        (BORDERS, ",loss,", ",losses,", "did you mean loss? It is a fraction, so write 0.2% as 0.002"),
        (BORDERS, ",tariff,", ",loss [%],", "is ambiguous: it has the column loss more than once"),
        *((BORDERS, "Alps", error, "is a spreadsheet's error") for error in ("#N/A", "#NV", "#¡REF!", "Err:502")),
        *((BORDERS, "Alps", error, "is a spreadsheet's error") for error in ("#DZIEL/0!", "#DELING.DOOR.0!")),
        *((BORDERS, "Alps", formula, "is a formula, not a value") for formula in ("=Regions!B2", "=UPPER(A1)")),
        (
            BORDERS,
            "border,",
            "in %\nborder,",
            "row 1: 'in %' stands above the header, but a loss",
        ),
        (LIMITS, "line,", "Capacities in GW\nline,", "but power is read in MW"),
        (LIMITS, ",mtu,", ",MTU (EET),", "or the start in Brussels time. Convert any other first"),
        (EXCHANGES, "A1.X", "#DIV/0!", "row 7, column from: '#DIV/0!' is a spreadsheet's error"),
        (BORDERS, "Alps", "Z\ufffdrich", "lost a letter when its encoding was changed"),
        (PRICES, "62\n", "62\nTotal,,1460.5\n", f"row 8: {TOTALS}"),
        (PRICES, "62\n", "62\n,,1460.5\n", f"row 8: {TOTALS}"),
        (PRICES, "B,1,", "A,Summe,46.75\nB,1,", f"row 4: {TOTALS}"),
        (EXCHANGES, "area,", "Grand total,,,,,2003,1996.9\narea,", f"row 6: {TOTALS}"),
        ("result/net_positions.csv", "hub,", "zone,SUM,1,0\nhub,", f"row 4: {TOTALS}"),
    ],
)
def test_a_refusal_says_what_to_change(tmp_path, name, old, new, message):
    [refusal] = refusals(save(tmp_path, edit(name, old, new)))
    assert message in refusal


def test_total_can_be_an_id(tmp_path):
    session, _ = read(save(tmp_path, {name: FILES[name].replace("Zürich", "Total") for name in TABLES}))
    assert session.zones[2].id == "Total"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (PRICES, "mtu,A,B,Zürich\n1,1,2,3\n2,1,2,3\n"),
        (PRICES, "Zeit;A;B;Zürich\n00:00;1;2;3\n"),
        (PRICES, "zone,1,2\nA,1,2\n"),
        (PRICES, "mtu,price_A,price_B\n1,1,2\n"),
        (LIMITS, "mtu,BZ\n1,5\n"),
        (EXCHANGES, "mtu,A->B,B->Zürich\n1,5,5\n"),
    ],
)
def test_a_wide_table(tmp_path, name, text):
    [refusal] = refusals(save(tmp_path, {name: text}))
    assert "is a wide table, with a column for each id or MTU. Give each value a row of its own" in refusal


def test_hourly_limits_are_not_advised_away(tmp_path):
    changes = edit("session/session.toml", "mtus = 2", "mtus = 8")
    [refusal] = [message for message in refusals(save(tmp_path, changes)) if "line 'S'" in message]
    assert refusal.endswith("If it has a value for each hour or half-hour, repeat that in every MTU of it")


@pytest.mark.parametrize(
    ("separator", "mtu", "forward", "backward", "expected"),
    [
        (";", "1.0", "50,500", "7", None),
        (";", "1,0", "1.200", "7", None),
        (";", "1", "50,500", "60.0", None),
        (";", "1", "50,500", "0.5", None),
        (",", "1", "50.500", '"0,5"', None),
        (";", "1.0", "50,500", "0,5", 50.5),
        (";", "1", "1.200", "0,5", 1200),
        (",", "1.0", '"1,200"', "0.5", 1200),
    ],
)
def test_what_proves_a_decimal_mark(tmp_path, separator, mtu, forward, backward, expected):
    rows = [["line", "mtu", "forward_mw", "backward_mw"], ["S", mtu, forward, backward], ["S", "2", "9", "9"]]
    save(tmp_path, {LIMITS: text_of(rows, separator)})
    if expected:
        assert read(tmp_path)[0].limits.forward_mw[0, 2] == expected
    else:
        assert "is ambiguous" in refusals(tmp_path)[0]


def with_formula(cell, saved, *, calculated):
    """As XlsxWriter saves one, or else as a spreadsheet does."""
    archive = zipfile.ZipFile(io.BytesIO(workbook_of({"limits": rows_of(LIMITS)}, lambda s: s.__setitem__(cell, "=1"))))
    parts = {name: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % saved, archive.read(name)) for name in archive.namelist()}
    if calculated:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return {LIMITS: None, "session/limits.xlsx": zipped(parts)}


def test_a_zero_is_a_formula_s_value_only_if_it_was_calculated(tmp_path, clean):
    assert (
        "cell C4: has a formula that was never" in refusals(save(tmp_path, with_formula("C4", 0, calculated=False)))[0]
    )
    assert read(save(tmp_path, with_formula("C4", 0, calculated=True)))[0].limits.forward_mw[0, 2] == 0
    assert contents(read(save(tmp_path, with_formula("C4", 2000, calculated=False)))) == clean
    assert contents(read(save(tmp_path, with_formula("P9", 0, calculated=False)))) == clean


@pytest.mark.parametrize("cells", ["P2:R3", "A20:C21"])
def test_merged_cells_outside_the_table(tmp_path, clean, cells):
    path = save(tmp_path, {LIMITS: None}) / "session/limits.xlsx"
    save_workbook(path, rows_of(LIMITS), lambda book: book.active.merge_cells(cells))
    assert contents(read(tmp_path)) == clean


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("mtu", "00:00", "0:15:00"),
        ("mtu", "00:00-00:15", "00:15 \u2013 00:30"),
        ("MTU (CET/CEST)", "21.04.2026 00:00 - 21.04.2026 00:15", "21/04/2026 00:15:00 - 21/04/2026 00:30:00 (CEST)"),
        ("MTU (UTC)", "20.04.2026 22:00", "22:15"),
        ("Time", "2026-04-20T22:00Z/2026-04-20T22:15Z", "2026-04-21 00:15:00+02:00"),
        ("start", "2026-04-21", "4/21/2026 12:15 AM"),
    ],
)
def test_times_in_place_of_mtus(tmp_path, clean, heading, first, second):
    series = [name for name in TABLES if "mtu" in rows_of(name)[0]]
    changes = {name: text_of(with_column(name, "mtu", {"1": first, "2": second}.get, heading)) for name in series}
    assert contents(read(save(tmp_path, changes))) == clean


@pytest.mark.parametrize(
    "cells", [(time(0), time(0, 15)), (datetime(2026, 4, 21), datetime(2026, 4, 21, 0, 14, 59, 999000))]
)
def test_times_in_a_workbook(tmp_path, clean, cells):
    book = workbook_of({"prices": with_column(PRICES, "mtu", lambda mtu: cells[int(mtu) - 1])})
    assert contents(read(save(tmp_path, {PRICES: None, "session/prices.xlsx": book}))) == clean


SPRING, AUTUMN = Day(date(2026, 3, 29), 15, 92), Day(date(2026, 10, 25), 15, 100)


@pytest.mark.parametrize(
    ("day", "label", "outcome"),
    [
        *((SPRING, label, 8) for label in ("01:45 - 03:00", "01:45 - 02:00")),
        (SPRING, "03:00", 9),
        *((SPRING, label, 92) for label in ("23:45 - 24:00", "23:45 - 00:00", "29.03.2026 23:45 - 30.03.2026 00:00")),
        *(
            (AUTUMN, label, 9)
            for label in ("02:00+02:00", "02:00 CEST", "2A:00", "2026-10-25T00:00Z", "2026-10-24T20:00-04:00")
        ),
        *((AUTUMN, label, 13) for label in ("02:00+01:00", "02:00 - 02:15 (CET)", "02B:00")),
        (AUTUMN, "03:00", 17),
        (AUTUMN, "02:00", "comes twice on this day"),
        (AUTUMN, "24:00", "is the end of a day"),
        (AUTUMN, "04:00 - 05:00", "is not one MTU long"),
        *(
            (SPRING, label, "is not the start of an MTU")
            for label in ("02:15", "00:10", "00:15:30", "28.03.2026 23:00")
        ),
        (SPRING, "00:15 EET", "is neither an MTU number nor a time"),
    ],
)
def test_times_when_the_clocks_change(day, label, outcome):
    if isinstance(outcome, int):
        assert day.mtu_at(label, utc=False) == outcome
    else:
        with pytest.raises(ValueError, match=outcome):
            day.mtu_at(label, utc=False)


@pytest.mark.parametrize("first", [1, 22, 23], ids=["ends", "UTC in summer", "UTC in winter"])
def test_bare_times_of_a_day_that_starts_elsewhere(tmp_path, first):
    settings = {"session/session.toml": "format = 1\ndelivery_day = 2026-04-21\nmtu_minutes = 60\n"}
    prices = "zone,mtu,price_eur_mwh\n" + "".join(f"A,{(first + hour) % 24}:00,5\n" for hour in range(24))
    assert any(
        f"the day seems to begin at '{first}:00'" in m for m in refusals(save(tmp_path, settings | {PRICES: prices}))
    )


WORDS = """ČEPS Přeštice Plzeň Kočín Gabčíkovo Krško Divača Žerjavinec Đakovo Petrović Łódź Gdańsk Toruń Ełk Zamość Győr
Békéscsaba Gödöllő Cernavodă Reşiţa România Rīga Liepāja Rēzekne Ķegums Klaipėda Šiauliai Trakų Jõhvi Tromsø Sjælland
Århus Luleå Malmö Jyväskylä Straße Österreich Liège Rhône Besançon Île España Andalucía Ávila São Città Þórshöfn Çeşme
Ærø België FR–NL İzmir Kırklareli ЕСО Бг София ΑΔΜΗΕ Κω""".split()  # noqa: RUF001, SIM905
PAGES = """cp1250 cp1251 cp1252 cp1253 cp1254 cp1257 cp437 cp737 cp775 cp850 cp852 cp855 cp857 cp866 iso8859-1 iso8859-2
iso8859-3 iso8859-4 iso8859-5 iso8859-7 iso8859-9 iso8859-10 iso8859-13 iso8859-15 iso8859-16 koi8-r mac-roman
mac-latin2 mac-cyrillic mac-greek mac-turkish""".split()  # noqa: SIM905


COMMON = re.compile(r"cp125.|cp852|iso8859-(1|2|5|7|9|13|15|16)")


def encodings_of(word):
    """Each with a page that gives it, a common one if there is one."""
    return {
        data: page
        for page in sorted(PAGES, key=lambda page: bool(COMMON.fullmatch(page)))
        if (data := word.encode(page, "replace")).decode(page) == word
    }


def test_no_european_encoding_is_silently_misread(tmp_path):
    """In a rare code page, a word can come out as another that looks Western. The guess is named even so."""
    schema, right = schemas.zones(), set()
    for word in WORDS:
        for data, page in encodings_of(word).items():
            (tmp_path / "zones.csv").write_bytes(b"zone\n" + data + b"\n")
            folder = Folder(tmp_path, {"session.toml": {}, "zones.csv": {}}, Problems())
            with noting() as intake:
                table = read_table(folder, schema)
            if not folder.problems:
                [id_] = table.things("zone")
                right |= {word} & {id_}
                assert id_ == word or not COMMON.fullmatch(page), (word, page)
                assert intake.unread(tmp_path) == (
                    f"zones.csv, its encoding: is not stated, so '{id_}' was taken to be Windows-1252",
                )
    assert right >= {"Tromsø", "Sjælland", "Luleå", "Jyväskylä", "Straße", "Österreich", "Liège", "España", "São"}
    assert right >= {"Ærø", "België", "Île", "FR\u2013NL"}


@pytest.mark.parametrize(("word", "page"), [("ČEPS", "cp1250"), ("Łódź", "iso8859-2"), ("Rīga", "cp1257")])
def test_an_id_in_a_code_page_is_read_where_the_session_has_it(tmp_path, word, page):
    texts = {name: FILES[name].replace("Zürich", word) for name in TABLES}
    expected = contents(read(save(tmp_path, texts)))
    assert contents(read(save(tmp_path, texts | {n: texts[n].encode(page) for n in (PRICES, EXCHANGES)}))) == expected
    with pytest.raises(BadInput, match="depends on its code page"):
        read(save(tmp_path, {name: text.encode(page) for name, text in texts.items()}))


def test_a_point_stands_for_the_colon_only_after_a_date():
    assert [looks_like_a_time(text) for text in ("21.04.2026 00.15", "00.15")] == [True, False]
    assert Day(date(2026, 4, 21), 15, 96).mtu_at("21.04.2026 00.15", utc=False) == 2
