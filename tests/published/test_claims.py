"""What an import takes as given, leaves out or sums, and what is then still judged."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from conformance import api
from reference_solver.provenance import Hole
from tests.cim.documents import DAY, flows, rows
from tests.published.support import checked, frame, given, importing, jao_json, own_map, session_of, table

LOOP = {"BE_FR": 100, "FR_BE": 0, "FR_DE": 100, "DE_FR": 0, "BE_NL": 100, "NL_BE": 0, "NL_DE": 100, "DE_NL": 0}
"""BE sends DE 200 MW, half by each of two routes that are equally long."""
IN_CORE = {"BE": 200, "FR": 0, "NL": 0, "DE": -200}


@pytest.fixture
def border(dasec):
    """Imports one cNTC border of the SDAC map, which sends `mw` of a capacity of 1,000 MW."""

    def run(a, b, mw, prices, capacity=1000, write=table, day=DAY, minutes=15, price_minutes=15):
        name = "x.csv" if write is table else "x.json"
        files = {
            "--exchanges": write(name, {f"{a}_{b}": mw, f"{b}_{a}": 0}, day=day, minutes=minutes),
            "--capacities": table("c.csv", {f"{a}_{b}": capacity, f"{b}_{a}": 1000}, day=day),
            "--prices": table("p.csv", {a: 50, b: prices}, day=day, minutes=price_minutes),
        }
        assert importing(dasec, *(part for option in files.items() for part in option), day=day).code == 0
        return checked()[1]

    return run


def test_a_mean_is_held_to_its_capacity_only_under_price_differences_of_one_sign(border):
    rules = border("FR", "ES", 750, [60, 61, 62, 63, 60, 60, 60, 50, 60, 40, 60, 60, *[50] * 84], minutes=60)
    assert rules["4.3-price-difference"].failed_mtus == (1,)
    assert list(given().values()) == [(2, 3)]


def test_resampled_prices_cannot_show_one_sign(border):
    assert border("FR", "ES", 750, 60, minutes=60, price_minutes=60)["4.3-price-difference"].failed_mtus == ()


def test_hourly_means_that_are_repeated_in_each_quarter_are_still_means(border):
    hourly = np.repeat(np.arange(24), 4)
    assert border("FR", "ES", 750, 60 + hourly)["4.3-price-difference"].failed_mtus == ()
    assert border("FR", "ES", 750 + hourly, [60, 50])["4.3-price-difference"].failed_mtus == ()
    assert (session_of().mtu_minutes, session_of().provenance.means) == (60, True)


@pytest.mark.parametrize(("write", "blamed"), [(table, True), (jao_json, False)])
def test_long_term_nominations_are_no_possible_cause_in_jaos_data(border, write, blamed):
    capacity = border("FR", "ES", 1200, 60, write=write)["4.11-capacity"]
    assert (capacity.verdict, "long-term" in capacity.reason) == ("fail", blamed)


def test_a_gap_in_a_price_or_a_capacity_costs_only_its_mtus(border):
    rules = border("FR", "ES", 750, [None, *[60] * 95], capacity=[1000, None, *[1000] * 94])
    assert rules["4.3-price-difference"].failed_mtus == tuple(range(3, 97))
    assert given() == {("FR-ES", "its offered capacity is missing"): (2,), ("FR-ES", "a price is missing"): (1,)}


@pytest.mark.parametrize(
    ("write", "day", "reason"),
    [(jao_json, date(2026, 6, 10), None), (jao_json, date(2026, 6, 11), "hybrid"), (table, DAY, "long-term")],
)
def test_what_can_be_judged_depends_on_the_source_and_the_day(border, write, day, reason):
    rules = border("RO", "BG", 750, 60, write=write, day=day)
    assert (rules["4.3-price-difference"].verdict == "fail") == (reason is None)
    assert [reason in why for _, why in given()] == [True] * bool(reason)


@pytest.mark.parametrize(("a", "b", "sent", "received"), [("NO2", "DE", 1000, 969), ("NO2", "NL", 969, 937.992)])
def test_the_other_end_of_a_lossy_cable_is_derived(border, a, b, sent, received):
    assert border(a, b, 969, 60, capacity=969)["4.11-capacity"].verdict == "pass"
    first = rows(Path("out/result/exchanges.csv"))[0]
    assert (float(first["sent_mw"]), float(first["received_mw"])) == (sent, received)


def test_part_of_a_map_is_judged_and_the_rest_is_named(dasec):
    others = "--prices", table("p.csv", {"BE": 1, "HU": 2}), "--capacities", table("c.csv", {"HU_SK": 3})
    run = importing(dasec, "--exchanges", table("x.csv", LOOP | {"AT_CZ": 5, "CH_DE": 5}), *others, map="core")
    assert ("without exchanges: HU\n" in run.err, "without exchanges: HU to SK\n" in run.err) == (True, True)
    provenance = session_of().provenance
    assert (checked()[0], len(provenance.left_out), provenance.fitted) == ("conforms", 15, ("Core",))
    assert "left out border AT-CZ: the exchange from CZ to AT" in run.err
    assert "column CH_DE" in run.err


def test_a_day_with_a_gap_in_an_exchange_is_named_and_the_others_are_imported(dasec):
    values = frame(LOOP, days=3)
    values.iloc[100, 0] = None
    values.to_csv("x.csv")
    run = importing(dasec, "--exchanges", "x.csv", "--last-day", "2026-04-24")
    assert (run.code, sorted(path.name for path in Path("out").glob("2*"))) == (0, ["2026-04-21", "2026-04-23"])
    assert "left out 2026-04-22: the exchange from BE to FR" in run.err
    assert "missing in 1 of 96 MTUs, first at 01:00 CEST" in run.err
    assert "left out 2026-04-24" in run.err


def test_an_imported_session_serves_as_a_map(dasec):
    files = "--exchanges", table("x.csv", {"HR_SI": 50, "SI_HR": 400, "NO2_DE": 969, "DE_NO2": 0})
    assert importing(dasec, *files).code == importing(dasec, *files, map="out/session", out="again").code == 0
    assert (given("again"), flows(Path("again/result"))) == (given(), flows(Path("out/result")))
    assert session_of("again").description == session_of().description


def test_the_tolerance_of_one_source_is_not_handed_down_to_another(dasec):
    assert importing(dasec, "--exchanges", jao_json("x.json", LOOP)).code == 0
    assert importing(dasec, "--exchanges", table("x.csv", LOOP), map="out/session", out="again").code == 0
    assert (session_of().tolerance_mw, session_of("again").tolerance_mw) == (0.1, 0.5)


def test_a_missing_row_is_one_error_that_names_its_file(dasec):
    frame(LOOP).iloc[1:].to_csv("x.csv")
    [error] = importing(dasec, "--exchanges", "x.csv").err.splitlines()
    assert error.startswith("error: x.csv, border BE-FR: the exchange from BE to FR is missing in 1 of 96 MTUs")


def test_a_map_that_misstates_hybrid_coupling_or_is_unknown_is_refused(dasec):
    files = "--exchanges", table("x.csv", LOOP)
    assert "column hybrid" in importing(dasec, *files, map=own_map("BE,FR,cntc,soon", columns="hybrid")).err
    assert "core, nordic or sdac" in importing(dasec, *files, map="baltic").err


def balance(dasec, positions, exchanges=LOOP | {"FR_ES": 500, "ES_FR": 0}):
    run = importing(dasec, "--exchanges", table("x.csv", exchanges), "--net-positions", positions)
    assert run.code == 0
    rule = checked()[1]["4.10-zone-balance"]
    return {finding.subject for finding in rule.findings}, session_of().provenance.summed


@pytest.mark.parametrize(("error_mw", "failed"), [(0, set()), (30, {"DE-LU"})])
def test_jaos_net_positions_cover_cores_borders_and_include_the_virtual_hubs(dasec, error_mw, failed):
    hubs = IN_CORE | {"DE": -900 + error_mw, "DE_DK1_VH": 700, "DE_SE4_Baltic": None, "ALBE": 40, "ALDE": -40}
    assert balance(dasec, jao_json("n.json", hubs, "hub_")) == (failed, ("ES",))


def test_the_zones_at_the_edge_show_which_borders_a_table_of_net_positions_covers(dasec):
    assert balance(dasec, table("n.csv", IN_CORE | {"BE": 230})) == ({"BE"}, ("ES",))
    whole = {"BE": 200, "FR": 500, "NL": 0, "DE": -200, "ES": -500}
    assert balance(dasec, table("n.csv", whole | {"BE": 230}))[0] == {"BE"}


def test_a_net_position_is_no_test_where_it_covers_more_than_was_imported(dasec):
    with_other_borders = {"BE": 1200, "FR": 3500, "NL": -70, "DE": -4200, "ES": -900}
    assert balance(dasec, table("n.csv", with_other_borders)) == (set(), ("BE", "DE-LU", "ES", "FR", "NL"))


@pytest.mark.parametrize(("nl_mw", "failed"), [(-70, set()), (-500, {"FR", "NL"})])
def test_zones_whose_other_borders_are_idle_do_not_speak_for_the_rest(dasec, nl_mw, failed):
    exchanges = LOOP | {"DE_PL": 0, "PL_DE": 0, "DE_AT": 0, "AT_DE": 0}
    positions = table("n.csv", IN_CORE | {"PL": 0, "AT": 0, "FR": 500, "NL": nl_mw})
    assert balance(dasec, positions, exchanges)[0] == failed


def test_long_term_nominations_and_gaps_fail_no_net_position(dasec):
    exchanges = LOOP | {"HR_SI": 0, "SI_HR": 400}
    positions = jao_json("n.json", IN_CORE | {"HR": -100, "SI": 100, "NL": [None, *[0] * 95]}, "hub_")
    assert balance(dasec, positions, exchanges) == (set(), ("HR", "SI"))
    assert session_of().provenance.holes == (Hole("NL", (1,)),)


def test_a_gap_in_a_net_position_or_a_virtual_hub_costs_only_its_mtu(dasec):
    hubs = IN_CORE | {"DE": -900, "DE_DK1_VH": [700, None, *[700] * 94], "BE": [None, *[230] * 95]}
    assert balance(dasec, jao_json("n.json", hubs, "hub_")) == ({"BE"}, ("ES",))
    rule = checked()[1]["4.10-zone-balance"]
    assert (rule.failed_mtus, rule.checked) == (tuple(range(2, 97)), 4 * 96 - 2)
    assert dasec("check", "--cases", "out", "--report", "report").code == 1
    assert dasec("verify", "report").code == 0


def test_exchanges_without_another_route_show_nothing(dasec):
    assert importing(dasec, "--exchanges", table("x.csv", {"BE_NL": 200, "NL_BE": 0})).code == 0
    verdict, rules = checked()
    assert (verdict, rules["4.4-optimal"].verdict) == ("inconclusive", "not_tested")


def test_a_day_that_the_import_left_out_is_missing_at_either_end_too(dasec):
    values = frame(LOOP, days=4)
    values.iloc[[0, -1], 0] = None
    values.to_csv("x.csv")
    assert importing(dasec, "--exchanges", "x.csv", "--last-day", "2026-04-24").code == 0
    screen = dasec("check", "--cases", "out", "--report", "report").out
    assert "on 2 of 4 days" in screen
    assert "2 are missing: 2026-04-21 and 2026-04-24." in screen
    assert Path("report/report.html").read_text().count(">missing<") == 3  # two days, and the legend
    assert dasec("verify", "report").code == 0


def test_a_session_without_provenance_has_no_columns_of_a_map(dasec):
    """So an adapter gets none, and a session's own columns of such names are passed over."""
    assert importing(dasec, "--exchanges", table("x.csv", {"HR_SI": 50, "SI_HR": 400})).code == 0
    api.write_session(replace(session_of(), provenance=None), "plain")
    header, row = Path("plain/borders.csv").read_text().splitlines()
    assert ("long_term" in Path("out/session/borders.csv").read_text(), "long_term" in header) == (True, False)
    Path("plain/borders.csv").write_text(f"{header},long_term,published\n{row},300,yes\n")
    assert api.read_session("plain").borders[0].long_term is None
