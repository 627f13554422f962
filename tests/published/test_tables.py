"""The forms of published tables that the import reads, and those that it refuses."""

import gzip
import re
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from conformance.files.session import read_map
from conformance.published.maps import shipped
from conformance.published.names import Names
from tests.cim.documents import DAY, flows
from tests.published.support import TRIANGLE, frame, importing, jao_json, own_map, session_of, table

SPRING, AUTUMN = date(2026, 3, 29), date(2026, 10, 25)
COUNTING = {"BE_NL": np.arange(1, 101) + 0.5, "NL_BE": 0}


def counted(mtus):
    return {("BE", "NL", mtu): mtu + 0.5 for mtu in range(1, mtus + 1)}


@pytest.fixture
def imported(dasec):
    def run(*files, **options):
        own_map("BE,NL,flow_based")
        return importing(dasec, *(part for file in files for part in ("--exchanges", file)), map="map", **options)

    return run


@pytest.mark.parametrize(
    ("header", "ends"),
    [
        ("AT_DE_LU", ("AT", "DE-LU")),
        ("DE_LU_NO_2", ("DE-LU", "NO2")),
        ("border_DE_DK1", ("DE-LU", "DK1")),
        ("se3 -> se4", ("SE3", "SE4")),
        ("BZN|DE-LU > BZN|AT [MW]", ("DE-LU", "AT")),
        ("BZN|AT > BZN|CZ Day Ahead [MW]", ("AT", "CZ")),
        ("AT > CZ Total [MW]", None),
        ("10YBE----------2_10YNL----------L", ("BE", "NL")),
        ("IT_NORD_IT_CNOR", ("IT-NORD", "IT-CNOR")),
        ("IT-North to FR (MW)", ("IT-NORD", "FR")),
        ("border_IT_AT", ("IT-NORD", "AT")),
        ("GR>IT", ("GR", "IT-SUD")),
        *((header, ("CZ", "AT")) for header in ("from CZ to AT", "AT from CZ", "to_AT_from_CZ")),
        ("to AT CZ", None),
        *((header, None) for header in ("DE_LU", "AT<CZ", "AT_CZ.1", "AT_CZ (MWh)", "DE_DK", "DE_AT_LU", "ALBE_ALDE")),
    ],
)
def test_a_direction_is_known_by_its_usual_spellings(header, ends):
    assert Names(read_map(shipped("sdac"))).direction(header) == ends


def local(values):
    return values.tz_convert("Europe/Brussels")


def spelt(values, pattern, header):
    return values.set_axis(values.index.strftime(pattern)).rename_axis(header)


def intervals(values, start, end):
    times = local(values).index
    return values.set_axis(times.strftime(start) + times.shift(1, "15min").strftime(end)).rename_axis("MTU (CET/CEST)")


FORMS = {
    "utc.csv": lambda values, name: values.to_csv(name),
    "market.csv": lambda values, name: local(values).to_csv(name),
    "athens.csv.gz": lambda values, name: values.tz_convert("Europe/Athens")[::-1].to_csv(name),
    "german.csv": lambda v, name: spelt(local(v), "%d.%m.%Y %H:%M", "Zeit (MEZ)").to_csv(name, sep=";", decimal=","),
    "platform.csv": lambda v, name: intervals(v, "%d/%m/%Y %H:%M:%S", " - %d/%m/%Y %H:%M:%S").to_csv(name),
    "hyphen.csv": lambda values, name: intervals(values, "%Y-%m-%d %H:%M", "-%H:%M").to_csv(name),
    "finnish.csv": lambda v, name: spelt(v.tz_convert("Europe/Helsinki"), "%d.%m.%Y %H.%M", "EET").to_csv(name),
    "american.csv": lambda v, name: spelt(v, "%m/%d/%Y %I:%M:%S %p", "DateTimeUtc").to_csv(name),
    "backwards.csv": lambda v, name: spelt(local(v), "%Y-%m-%d %H:%M", "CET")[::-1].to_csv(name),
    "ends.csv": lambda v, name: v.reset_index(names="start").set_index(v.index.shift(1).rename("end")).to_csv(name),
    "named.csv": lambda v, name: spelt(local(v), "%Y-%m-%d %H:%M (%Z)", "").to_csv(name),
    "utc.xlsx": lambda values, name: values.tz_localize(None).to_excel(name, startrow=2),
    "market.xlsx": lambda values, name: local(values).tz_localize(None).to_excel(name),
}


@pytest.mark.parametrize(("day", "mtus"), [(SPRING, 92), (AUTUMN, 100)])
@pytest.mark.parametrize("name", FORMS)
def test_each_value_gets_its_mtu_when_the_clocks_change(imported, name, day, mtus):
    FORMS[name](frame(COUNTING, day), name)
    run = imported(name, day=day)
    assert (run.code, "Not read" in run.err) == (0, name == "ends.csv")
    assert flows(Path("out/result")) == counted(mtus)


@pytest.mark.parametrize(("cells", "code"), [("n/e,", 0), ("5,0", 2)])
def test_the_hour_that_is_skipped_may_have_an_empty_row(imported, cells, code):
    lines = intervals(frame(COUNTING, SPRING, 60), "%d.%m.%Y %H:%M", "").to_csv().splitlines()
    Path("x.csv").write_text("\n".join([*lines[:3], f"29.03.2026 02:00 - 29.03.2026 03:00,{cells}", *lines[3:], ""]))
    run = imported("x.csv", day=SPRING)
    assert run.code == code
    assert "row 4: 2026-03-29 02:00 does not exist" in run.err if code else flows(Path("out/result")) == counted(23)


def test_an_offset_is_not_taken_for_the_end_of_an_interval(imported):
    spelt(frame(COUNTING).tz_convert("Etc/GMT+5"), "%Y-%m-%d %H:%M-05:00", "time (UTC)").to_csv("x.csv")
    assert "row 2: '2026-04-20 17:00-05:00' is not an interval" in imported("x.csv").err


def test_cet_is_market_time_in_summer_too(imported):
    spelt(local(frame(COUNTING)), "%Y-%m-%d %H:%M CET", "time").to_csv("x.csv")
    assert (imported("x.csv").code, flows(Path("out/result"))) == (0, counted(96))


def test_single_series_are_named_by_their_files_and_a_signed_one_gives_both_directions(imported):
    Path("series").mkdir()
    for name, column in frame(COUNTING).items():
        column.rename(0).to_csv(f"series/{name}.csv")
    Path("series/Thumbs.db").touch()
    Path("series/notes.txt").touch()
    assert imported("series").err == f"Not read: {Path('series/notes.txt')}\n"
    assert flows(Path("out/result")) == counted(96)
    assert imported(table("signed.csv", {"NL_BE": -COUNTING["BE_NL"]})).code == 0
    assert flows(Path("out/result")) == counted(96)


def test_single_series_are_named_by_their_sheets(imported):
    with pd.ExcelWriter("all.xlsx") as book:
        for name, column in frame(COUNTING).tz_localize(None).items():
            column.rename(0).to_excel(book, sheet_name=name)
    assert (imported("all.xlsx").err, flows(Path("out/result"))) == ("", counted(96))


def test_the_platforms_export_of_one_zones_prices_is_read(dasec):
    Path("prices").mkdir()
    for zone, price in {"BE": 5, "NL": 7}.items():
        values = frame({"Day-ahead Price [EUR/MWh]": price}).assign(**{"Currency": "EUR", f"BZN|{zone}": ""})
        intervals(values, "%d.%m.%Y %H:%M", " - %d.%m.%Y %H:%M").to_csv(f"prices/{price}.csv")
    assert importing(dasec, "--exchanges", table("x.csv", COUNTING), "--prices", "prices").code == 0
    assert session_of().price_eur_mwh.tolist() == [[5, 7]] * 96


def test_one_workbook_gives_each_option_its_sheet_and_the_rest_is_named(dasec):
    with pd.ExcelWriter("all.xlsx") as book:
        for title, columns in {"Prices": {"BE": 5, "NL": 7}, "Net positions": {"BE": 9}, "Flows": COUNTING}.items():
            frame(columns | {"remark": 1}).tz_localize(None).to_excel(book, sheet_name=title)
    run = importing(dasec, "--exchanges", "all.xlsx", "--prices", "all.xlsx")
    assert session_of().price_eur_mwh.tolist() == [[5, 7]] * 96
    assert re.findall(r"sheet ([\w ]+)\n", run.err) == ["Net positions"]
    assert run.err.count("column remark") == 2


def test_an_hourly_series_may_stand_beside_quarter_hours_and_a_table_may_change_its_step(dasec):
    last_hourly = date(2025, 9, 30)
    quarters = frame(TRIANGLE | {"BE_FR": [100, None, None, None], "FR_BE": [0, None, None, None]}, date(2025, 10, 1))
    pd.concat([frame(TRIANGLE, last_hourly, 60), quarters]).to_csv("x.csv")
    assert importing(dasec, "--exchanges", "x.csv", "--last-day", "2025-10-01", day=last_hourly).code == 0
    before, after = session_of("out/2025-09-30"), session_of("out/2025-10-01")
    assert (before.mtu_minutes, before.provenance.means, after.mtu_minutes) == (60, False, 15)
    assert {border.id: border.mtu_minutes for border in after.borders} == {"BE-FR": 60, "BE-NL": None}


@pytest.mark.parametrize(
    ("write", "source", "tolerance_mw"),
    [
        (lambda: jao_json("x.json", COUNTING), "JAO", 0.1),
        (lambda: frame({"BE>NL": 1, "NL>BE": 0}).rename_axis("mtu").to_csv("x.csv") or "x.csv", "JAO", 0.1),
        (lambda: frame({"BE>NL": 1, "NL>BE": 0}).rename_axis("MTU").to_csv("x.csv") or "x.csv", "ENTSO-E", 0.5),
        (lambda: table("x.csv", COUNTING), "ENTSO-E", 0.5),
    ],
)
def test_the_source_is_told_from_the_file(imported, write, source, tolerance_mw):
    assert imported(write()).err == ""
    assert (session_of().provenance.source, session_of().tolerance_mw) == (source, tolerance_mw)


ROWS = "2026-04-21 00:00+02:00,1,0\n2026-04-21 00:15+02:00"
REFUSALS = {
    "row 3, column BE_NL: 'x' is not a number": f",BE_NL,NL_BE\n{ROWS},x,0\n",
    "row 3, column BE_NL: the exchange from BE to NL is negative": f",BE_NL,NL_BE\n{ROWS},-1,0\n",
    "row 3: has more cells": f",BE_NL,NL_BE\n{ROWS},1,5,0\n",
    "row 3: has fewer cells": f",BE_NL,NL_BE\n{ROWS},1\n",
    "row 2: has fewer cells": f",BE_NL,NL_BE,remark\n{ROWS},1,0,x\n",
    "row 4: 'Total' is not a time": f",BE_NL,NL_BE\n{ROWS},1,0\nTotal,2,0\n",
    "is 2 here, but 1 in x.csv, row 3": f",BE_NL,NL_BE\n{ROWS},1,0\n2026-04-20 22:15Z,2,0\n",
    "not the start of a quarter-hour": ",BE_NL,NL_BE\n2026-04-21 00:10+02:00,1,0\n",
    "ambiguous without an offset": ",BE_NL,NL_BE\n2026-04-21 00:00,1,0\n2026-04-21 00:15,1,0\n",
    "the day or the month may come first": "UTC,BE_NL,NL_BE\n05/04/2026 00:00,1,0\n",
    "02:15 does not exist": "CET,BE_NL,NL_BE\n2026-03-29 02:15,1,0\n",
    "not a day of the calendar": "UTC,BE_NL,NL_BE\n2026-02-30 02:15,1,0\n",
    "column Period end: these are not the times": f"Period end,BE_NL,NL_BE\n{ROWS},1,0\n",
    "has no column of times": "BE_NL,NL_BE\n1,0\n",
    "has no column that is named after a direction": f",BE,NL\n{ROWS},1,0\n",
    "has no header with a column for each direction": "MTU,Border,MW\n2026-04-21 00:00Z,BE_NL,1\n",
    "x.json, line 1: is not valid JSON": '{"data": [',
    "JAO rejected: 'too long'": '{"data": [], "rejected": true, "messages": "too long"}',
    "is not as JAO gives it": '{"data": [1]}',
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_table_that_cannot_be_trusted_is_refused(imported, message):
    name = Path("x.json" if REFUSALS[message][0] == "{" else "x.csv")
    name.write_text(REFUSALS[message])
    run = imported(name)
    assert (run.code, Path("out").exists()) == (2, False)
    assert message in run.err


def test_two_files_may_repeat_a_value_but_not_contradict_it(imported):
    Path("b.json.gz").write_bytes(gzip.compress(Path(jao_json("b.json", COUNTING)).read_bytes()))
    assert imported(table("a.csv", COUNTING), "b.json.gz").code == 0
    run = imported("a.csv", table("c.csv", {"BE_NL": 1.5}))
    assert f"c.csv, row 3: conflicting values: the exchange from BE to NL at {DAY:%Y-%m}-20T22:15Z" in run.err


def test_jaos_exchanges_and_capacities_cannot_be_swapped(dasec):
    exchanges = {"AT_CZ": 1, "CZ_AT": 0, "AT_HU": 1, "HU_AT": 0, "AT_SI": 1, "SI_AT": 0}
    flow, room = jao_json("flow.json", exchanges), jao_json("room.json", dict.fromkeys(exchanges, 9))
    assert "holds capacities, not exchanges" in importing(dasec, "--exchanges", room).err
    assert "holds exchanges, not capacities" in importing(dasec, "--exchanges", flow, "--capacities", flow).err
