"""What the clean files mean. Every expected value is taken from the text of the sample."""

from dataclasses import astuple
from datetime import UTC, date, datetime
from math import inf

import pytest

from conformance.files.session import read_map
from tests.files.sample import FILES, contents, edit, read, save

NO_ROW = [None, None]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return read(save(tmp_path_factory.mktemp("sample")))


def test_settings_of_the_session(sample):
    session, _ = sample
    assert (session.delivery_day, session.mtu_minutes, session.mtus) == (date(2026, 4, 21), 15, 2)
    assert (session.alpha, session.tolerance_mw, session.time_limit_s) == (0.002, 0.05, 90)
    assert (session.delayed, session.scope, session.description) == (True, ("4.10", "5"), "Every table")


def test_borders(clean):
    assert clean[0]["borders"][1] == {
        "id": "BZ",
        "from_zone": "B",
        "to_zone": "Zürich",
        "allocation": "cntc",
        "ccr": "Alps",
        "linear_cost": 600,
        "quadratic_cost": 1,
        "hvdc": True,
        "pinned": True,
        "thermal_mw": None,
        "mtu_minutes": 30,
        "initial_flow_mw": -1200.5,
        **dict.fromkeys(("long_term", "hybrid", "published_end", "given")),
        "eic": None,
    }
    assert clean[0]["line_sets"] == [{"id": "S", "members": [["AB", 1], ["BZ", -1]]}]


def test_series(clean):
    session = clean[0]
    assert session["price_eur_mwh"] == [[50.25, 1250.75, 61], [-3.5, 40, 62]]
    assert session["clearing_mw"] == [[None, 100], [None, 102.5]]
    assert session["net_position_mw"]["zone"] == [[1500.5, -1402.5, -98], [-300, 398, -98]]


def test_a_blank_is_no_limit_and_zero_is_a_limit(clean):
    assert clean[0]["limits"] == {
        "forward_mw": [[inf, 1200.5, 2000], [inf, inf, inf]],
        "backward_mw": [[inf, -50, 2100], [inf, 700, inf]],
        "ramp_up_mw": [[inf, 0, inf], [inf, 300, inf]],
        "ramp_down_mw": [[inf, inf, inf], [inf, 250, inf]],
    }


def test_an_mtu_overrides_the_loss_and_tariff_of_its_border(clean):
    assert clean[0]["loss"] == [[[0, 0], [0.02, 0.03]], [[0, 0], [0.04, 0.03]]]
    assert clean[0]["tariff_eur_mwh"] == [[0, 1.5], [0, 2]]


def test_the_backward_loss_defaults_to_the_loss(tmp_path):
    session, _ = read(save(tmp_path, edit("session/borders.csv", "0.02,0.03", "0.02,")))
    assert session.loss[:, 1].tolist() == [[0.02, 0.02], [0.04, 0.04]]


def test_a_zone_without_areas_is_one_area(sample):
    session, _ = sample
    assert list(map(astuple, session.areas))[2:] == [("B", "B", None), ("Zürich", "Zürich", "10YCH-SWISSGRIDZ")]
    assert session.net_position_mw["area"].tolist() == [[1000, 500.5, -1402.5, -98], [-100, -200, 398, -98]]
    assert astuple(session.area_borders[-1])[:4] == ("BZ", "B", "Zürich", "BZ")


def test_hub_lines_are_implied(tmp_path):
    session, _ = read(save(tmp_path, {"session/hub_lines.csv": None}))
    joined = {(line.area_border, *sorted([line.from_hub, line.to_hub])) for line in session.hub_lines}
    assert joined == {("A1A2", "A1.X", "A2.X"), ("A1B", "A1.X", "B.Y"), ("BA2", "A2.X", "B.Y"), ("BZ", "B.Y", "Z.Y")}


@pytest.mark.parametrize(("day", "mtus"), [("2026-03-29", 92), ("2026-04-21", 96), ("2026-10-25", 100)])
def test_a_day_has_as_many_quarter_hours_as_its_clock(tmp_path, day, mtus):
    rows = "".join(f"zone,A,{mtu},0\n" for mtu in range(1, mtus + 1))
    files = dict.fromkeys(name for name in FILES if name.startswith("session")) | {
        "session/session.toml": f"format = 1\ndelivery_day = {day}\nmtu_minutes = 15\n",
        "session/zones.csv": "zone\nA\n",
        "session/borders.csv": FILES["session/borders.csv"].splitlines(keepends=True)[0],
        "session/net_positions.csv": "level,id,mtu,net_position_mw\n" + rows,
        "session/prices.csv": "level,zone,mtu,price_eur_mwh\n" + rows,
    }
    session, _ = read(save(tmp_path, files))
    assert (session.mtus, session.tolerance_mw, session.delayed, session.scope) == (mtus, 0.1, False, None)


def test_result(sample):
    _, result = sample
    assert (result.method, result.elapsed_s, result.calculator, result.version) == ("backup", 91.5, "Sample", "1.10")
    assert result.notified_at == datetime(2026, 4, 20, 10, 55, tzinfo=UTC)
    assert contents(result.exchanges["zone"]) == {
        "sent_mw": [[[1500.5, None], [100, None]], [[None, 300], [102.5, None]]],
        "received_mw": [[[1500.5, None], [98, None]], [[None, 300], [98.4, None]]],
    }
    assert contents(result.exchanges["area"].sent_mw) == [[NO_ROW, NO_ROW, [None, 375.125], NO_ROW], [NO_ROW] * 4]
    assert contents(result.net_position_mw) == {
        "zone": [[1500.5, None, None], [-300, None, None]],
        "hub": [[None] * 4, [None, None, 398, None]],
    }


def test_rows_without_a_place_are_kept_for_the_rules(tmp_path, clean):
    rows = "zone,AB,A,B,1,7,7\nzone,AB,A,B,3,8,8\nzone,AB,A,Zürich,1,9,9\n"
    changes = {"result/exchanges.csv": FILES["result/exchanges.csv"] + rows}
    _, result = read(save(tmp_path, changes | edit("result/net_positions.csv", "B.Y", "C.Y")))
    assert contents(result.exchanges) == clean[1]["exchanges"]
    causes = [(row.sent_mw, row.cause) for row in result.stray_exchanges]
    assert causes == [(7, "repeated"), (8, "unknown MTU"), (9, "unknown line")]
    assert list(map(astuple, result.stray_net_positions)) == [("hub", "C.Y", 2, 398, "unknown id")]


def test_a_map_is_zones_and_borders_without_a_day(tmp_path):
    zone_map = read_map(save(tmp_path, {"session/session.toml": "tolerance_mw = 0.5\n"}) / "session")
    assert [zone.id for zone in zone_map.zones] == ["A", "B", "Zürich"]
    assert (zone_map.loss.tolist(), zone_map.tariff_eur_mwh.tolist()) == ([[0, 0], [0.02, 0.03]], [0, 1.5])
    assert zone_map.settings == {"tolerance_mw": 0.5}
