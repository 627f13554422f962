"""`dasec cim import`: from published documents to a session and a result."""

import re
import shutil
import tomllib
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.cim.documents import (
    BE,
    DAY,
    FR,
    NL,
    RECORDED,
    REGION,
    exchange,
    fixture,
    flows,
    midnight,
    period,
    price,
    publication,
    publish,
    rows,
    save,
    series,
)
from tests.published.support import checked, given

OUT, BACK = exchange(BE, NL, [100] * 23 + [0]), exchange(NL, BE, [0] * 23 + [40])
FLOWS = {("BE", "NL", mtu): 100 for mtu in range(1, 24)} | {("NL", "BE", 24): 40}
PRICES = publication("A44", price(BE, [50] * 24), price(NL, [50] * 23 + [-5]))
BORDER = "BN,BE,NL,cntc,R,1,1,no"


def write_map(*borders):
    Path("map").mkdir(exist_ok=True)
    Path("map/zones.csv").write_text(f"zone,eic\nBE,{BE}\nNL,{NL}\n")
    header = "border,from_zone,to_zone,allocation,ccr,linear_cost,quadratic_cost,pinned"
    Path("map/borders.csv").write_text("\n".join([header, *borders, ""]))


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_map(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_map(BORDER)


@pytest.fixture
def imported(dasec):
    """Imports a day of two zones. A document replaces the usual one of its name."""

    def run(*options, day=DAY, **documents):
        save(Path("in"), **{"exchanges": publication("A09", OUT, BACK), "prices": PRICES} | documents)
        return dasec("cim", "import", "in", "--map", "map", "--day", day, "--out", "out", *options)

    return run


def settings():
    return tomllib.loads(Path("out/session/session.toml").read_text(encoding="utf-8"))


def column(table, name, **where):
    found = rows(Path(f"out/session/{table}.csv"))
    return [float(row[name]) for row in found if where.items() <= row.items()]


def capacities(auction="A01", contract="A01", type="A31"):
    both_ways = ((BE, NL, [period([100] * 24)]), (NL, BE, [period([700] * 24)]))
    return publication(
        type, *(series({"A31": "A31", "A61": "A27"}[type], *way, contract, auction) for way in both_ways)
    )


@pytest.mark.parametrize(
    ("day", "form", "zone_map"),
    [
        ("core-2026-02-10-hourly", "files", "core"),
        ("core-2026-03-29-hourly", "zip", "core"),
        ("core-2026-04-21", "folder", "core"),
        ("core-2026-04-21", "zip", None),
        ("italy-2025-04-17", "folder", None),
    ],
)
def test_a_recorded_day_imports_to_the_same_exchanges_and_verdict(dasec, shared, day, form, zone_map):
    case = shared / "recorded" / day
    folder = publish(case, Path("in/deep"))
    files = {"files": folder.iterdir(), "folder": ["in"], "zip": [shutil.make_archive("download", "zip", "in")]}[form]
    options = "--map", zone_map or case / "session", "--day", re.search(r"\d{4}-\d\d-\d\d", day)[0], "--out", "out"
    assert dasec("cim", "import", *files, *options).code == 0
    assert flows(Path("out/result")) == flows(case / "result")
    (verdict, ours), (_, theirs) = checked(), checked(case)
    assert verdict == ("inconclusive" if RECORDED[day] else "conforms")
    assert ours["4.4-optimal"].gap == theirs["4.4-optimal"].gap
    assert ours["4.3-price-difference"].decided == theirs["4.3-price-difference"].decided


def test_net_positions_are_summed_and_a_pinned_flow_is_the_clearings_and_the_session_says_so(imported):
    write_map(BORDER.replace("no", "yes"))
    Path("map/session.toml").write_text('tolerance_mw = 0.3\ndescription = "My map."\n')
    assert imported().code == 0
    assert flows(Path("out/result")) == FLOWS
    assert column("net_positions", "net_position_mw", level="zone", id="NL") == [-100] * 23 + [40]
    assert column("clearing_flows", "flow_mw") == [100] * 23 + [-40]
    assert column("prices", "price_eur_mwh", zone="NL") == [50] * 23 + [-5]
    assert settings()["tolerance_mw"] == 0.3
    assert settings()["description"].startswith("My map.")
    assert (settings()["provenance"]["summed"], [border for border, _ in given()]) == (["BE", "NL"], ["BN"])


@pytest.mark.parametrize(("options", "first"), [((), 100), (("--published-net-positions",), 99)])
def test_published_net_positions_count_only_when_asked_for(imported, options, first):
    early, late = [period([99] * 23)], [period([40], start=midnight() + timedelta(hours=23))]
    sides = (BE, REGION, early), (REGION, NL, early), (REGION, BE, late), (NL, REGION, late)
    assert imported(*options, net=publication("A25", *(series("B09", *side) for side in sides))).code == 0
    assert column("net_positions", "net_position_mw", level="zone", id="BE") == [first] * 23 + [-40]
    assert column("net_positions", "net_position_mw", level="zone", id="NL") == [-first] * 23 + [40]


def test_implicit_day_ahead_capacity_becomes_a_limit(imported):
    assert imported(offered=capacities()).code == 0
    assert (column("limits", "forward_mw"), column("limits", "backward_mw")) == ([100] * 24, [700] * 24)
    assert settings()["scope"] == ["3.4", "3.5", "4"]


@pytest.mark.parametrize("other", [{"auction": "A02"}, {"contract": "A07"}, {"type": "A61"}], ids=str)
def test_other_capacity_is_no_limit_and_the_border_is_then_taken_as_given(imported, other):
    assert "left out 2 series" in imported(offered=capacities(**other)).err
    assert not Path("out/session/limits.csv").exists()
    assert given() == {("BN", "its offered capacity is missing"): None}


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        (publication("A09", OUT), ""),
        (publication("A09", exchange(BE, NL, [99.9, 100.1], minutes=30)), ""),
        (publication("A09", exchange(BE, NL, [7], "A05")), "left out 1 series: not day-ahead (contract A05)"),
        (publication("A09", exchange(BE, NL, [7], "A07")), "left out 1 series: not day-ahead (contract A07)"),
        (publication("A09", exchange(BE, NL, [7], start=midnight(date(2026, 4, 22)))), "left out 1 series: other days"),
        (publication("A09", exchange(BE, FR, [7])), f"from BE to EIC {FR}, which is not in the map"),
        (publication("A44", price(BE, [7], sequence=2)), "left out 1 series: another auction (sequence 2)"),
        (fixture("cim-valid-acknowledgement"), "Its reason: 999 There is no data for this day"),
    ],
    ids=["duplicate", "finer steps", "total", "intraday", "next day", "other border", "second auction", "no data"],
)
def test_what_else_a_download_holds_changes_no_energy(imported, more, warning):
    run = imported(more=more)
    assert (run.code, bool(run.err)) == (0, bool(warning))
    assert warning in run.err
    assert sum(flows(Path("out/result")).values()) * settings()["mtu_minutes"] / 60 == pytest.approx(2340)


REFUSALS = {
    "conflicting values: the exchange from BE to NL at 2026-04-20T22:00Z is 7 here, but 100 in exchanges.xml": {
        "more": publication("A09", exchange(BE, NL, [7]))
    },
    "conflicting values: .* is 100 here, but 15 in more.xml": {
        "more": publication("A09", exchange(BE, NL, [10, 20], minutes=30))
    },
    "the price of BE is in PLN, not in EUR": {"prices": PRICES.replace("EUR", "PLN")},
    f"border BN: the exchange from NL to BE .out_Domain {NL}, .* missing in 24 of 24": {
        "exchanges": publication("A09", OUT)
    },
    "border BN: .* missing in 1 of 24 MTUs, first at 23:00 CEST on 2026-04-21": {
        "exchanges": publication("A09", OUT, exchange(NL, BE, [0] * 23))
    },
    "none has a day-ahead exchange": {"exchanges": fixture("cim-valid-acknowledgement")},
    r"exchanges.xml, line \d+: .*cim-sign": {"exchanges": publication("A09", OUT, BACK.replace(">40<", ">-40<"))},
    r"exchanges.xml, line \d+: .*cim-unit": {"exchanges": publication("A09", OUT, BACK.replace("MAW", "MWH"))},
}


@pytest.mark.parametrize("message", REFUSALS)
def test_documents_that_do_not_give_the_day_are_refused(imported, message):
    run = imported(**REFUSALS[message])
    assert (run.code, Path("out").exists()) == (2, False)
    assert re.search(message, run.err), run.err


def test_parallel_borders_are_refused(imported):
    write_map(BORDER, "NB,NL,BE,cntc,R,1,1,no")
    run = imported()
    assert run.code == 2
    assert "BN and NB: published documents cannot tell parallel borders apart" in run.err


@pytest.mark.parametrize(("day", "lengths"), [(date(2026, 3, 28), [96, 92, 96]), (date(2026, 10, 24), [96, 100, 96])])
def test_one_long_period_is_cut_at_each_midnight_around_a_clock_change(imported, day, lengths):
    values, timing = [1 + i // 5 for i in range(sum(lengths))], {"minutes": 15, "start": midnight(day)}
    zeros = [0] * len(values)
    exchanges = publication("A09", exchange(BE, NL, values, **timing), exchange(NL, BE, zeros, **timing))
    prices = publication("A44", price(BE, zeros, **timing), price(NL, zeros, **timing))
    assert imported("--last-day", day + timedelta(days=2), day=day, exchanges=exchanges, prices=prices).code == 0
    by_day = [list(flows(Path(f"out/{day + timedelta(days=n)}/result")).values()) for n in range(3)]
    assert [len(sent) for sent in by_day] == lengths
    assert [mw for sent in by_day for mw in sent] == values


@pytest.mark.parametrize(
    ("last_day", "message"),
    [
        ("2026-04-20", "from 1 to 100 days"),
        ("2027-04-20", "from 1 to 100 days"),
        ("05/04/2026", "is ambiguous"),
    ],
)
def test_a_last_day_that_makes_no_sense_is_refused(imported, last_day, message):
    run = imported("--last-day", last_day)
    assert (run.code, Path("out").exists()) == (2, False)
    assert re.search(message, run.err), run.err


@pytest.mark.parametrize("own_map", [True, False])
def test_a_folder_called_core_hides_the_shipped_map_only_if_it_is_a_map(dasec, own_map):
    save(Path("map").rename("core") if own_map else Path("core"), a=publication("A09", OUT, BACK), b=PRICES)
    run = dasec("cim", "import", "core", "--map", "core", "--day", DAY, "--out", "out")
    assert (run.code, "AT-CZ" in run.out) == (0, not own_map)
