import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

from conformance.judge.terms.outcome import Exchange
from conformance.record.model import Exposure
from conformance.render.pictures import svg
from conformance.render.pictures.calendar import FILLS, calendars
from conformance.render.pictures.exposure import exposure_bars
from conformance.render.pictures.layout import layout
from conformance.render.pictures.network import MAX_NODES, network
from conformance.render.pictures.series import over_the_day
from conformance.render.pictures.timeline import LEFT, PLOT, timeline
from conformance.render.sentences.days import days_of
from tests.render.reports import DAY, case, finding, improvement, many_cases, march, off_by, outcome, report, ring, sdac


def shapes(figure, tag):
    return ElementTree.fromstring(figure.svg).findall(f"{{*}}{tag}")


def labels(figure):
    return [label.text for label in shapes(figure, "text")]


def failed_columns(figure, columns):
    """Where the first red mark starts, and how many columns it covers."""
    path = next(path for path in shapes(figure, "path") if path.get("stroke") == svg.RED).get("d")
    start, length = float(path[1:].split()[0]), float(path.partition("h")[2])
    return round((start - LEFT) / PLOT * columns) + 1, round(length / PLOT * columns)


def test_a_failure_is_marked_at_its_mtus():
    (figure,) = timeline(report(case(outcome("4.11-capacity", "fail", [finding(mtu=7), finding(mtu=8)]))))
    assert failed_columns(figure, DAY.mtus) == (7, 2)
    assert "2 of 23 failed" in labels(figure)


def test_a_failure_without_an_mtu_marks_the_whole_day():
    (figure,) = timeline(report(case(outcome("7.1f-method", "fail", [finding(mtu=None)]))))
    assert failed_columns(figure, DAY.mtus) == (1, DAY.mtus)


def test_a_rule_that_nothing_exercised_gets_no_mark_of_a_pass():
    (figure,) = timeline(report(case(outcome("4.11-capacity", decided=0))))
    assert {path.get("stroke") for path in shapes(figure, "path")} == {svg.FAINT}


def test_days_are_drawn_in_the_order_of_the_calendar():
    later = case(outcome("3.4-direction", "fail", [finding()]), session=replace(DAY, delivery_day="2026-03-30"))
    (figure,) = timeline(report(later, case(outcome("3.4-direction"), name="earlier")))
    assert failed_columns(figure, 2) == (2, 1)


def test_one_failed_day_shows_in_a_year():
    (figure,) = timeline(many_cases(365, failed=1))
    assert "the worst of 2 days" in figure.caption
    assert failed_columns(figure, 183) == (1, 1)


def test_the_network_shows_both_flows_of_each_line():
    assert labels(network(improvement(), "optimal")) == ["300", "200", "0", "100", "0", "100", "A", "B", "C"]


def test_a_flow_that_turns_round_is_one_arrow():
    figure = network(improvement([Exchange("AB", "A", "B", 30, 0), Exchange("AB", "B", "A", 0, 20)]), "optimal")
    assert labels(figure) == ["30", "-20", "A", "B"]
    assert "runs against its arrow" in figure.caption


def test_of_a_large_network_the_part_that_changes_is_drawn():
    figure = network(improvement(ring(400, changed=3)), "optimal")
    assert [label for label in labels(figure) if label.startswith("N")] == ["N0", "N1", "N2", "N3"]
    assert "with all changes" in figure.caption


@pytest.mark.parametrize("nodes", [2, 3, 8, MAX_NODES])
def test_nodes_stay_on_the_page_and_apart(nodes):
    points = layout(nodes, [(n, (n + 1) % nodes) for n in range(nodes)], 600, 400)
    assert all(0 <= x <= 600 and 0 <= y <= 400 for x, y in points)
    assert all(abs(a[0] - b[0]) + abs(a[1] - b[1]) > 40 for a, b in combinations(points, 2))


def test_an_exposure_and_its_allowance_have_one_scale():
    _axis, exposure, allowance, *_ = shapes(exposure_bars([Exposure("North", "South", -1000, 100)]), "rect")
    assert float(exposure.get("width")) == pytest.approx(10 * float(allowance.get("width")))


def test_the_zones_of_sdac_stand_where_they_lie_and_every_border_has_its_figures():
    figure = network(improvement(sdac()), "optimal")
    x, y = ({label.text: float(label.get(axis)) for label in shapes(figure, "text")} for axis in "xy")
    west_to_east = ["PT", "ES", "FR", "DE-LU", "CZ", "SK", "RO"]
    north_to_south = ["NO4", "SE2", "SE3", "DK1", "DE-LU", "AT", "IT-NORD", "IT-CSUD", "IT-SICI"]
    assert sorted(west_to_east, key=x.get) == west_to_east
    assert sorted(north_to_south, key=y.get) == north_to_south
    assert labels(figure).count("8,500") == len(sdac())


def test_a_line_is_drawn_over_the_day_as_submitted_and_at_the_optimum():
    (figure,) = over_the_day(off_by(100).gap.series, "optimal")
    heights = {path.get("stroke"): re.findall(r"V([\d.]+)", path.get("d")) for path in shapes(figure, "path")[:2]}
    assert [mtu for mtu, pair in enumerate(zip(*heights.values(), strict=True), 1) if len(set(pair)) > 1] == [7]
    assert float(heights[svg.RED][6]) < float(heights[svg.BLUE][6])
    assert labels(figure)[:3] == ["AC (A to C)", "300", "200"]


def test_the_calendar_has_a_colour_for_each_order_of_magnitude_and_shows_what_is_missing():
    (figure,) = calendars(days_of(march(absent=[2], off={3: 9, 4: 99, 5: 999, 6: 1000}, days=7)))
    good, *bands, _ = FILLS.values()
    cells = shapes(figure, "rect")[:7]
    assert [cell.get("fill") for cell in cells] == [good, "#fff", *bands, good]
    assert float(cells[0].get("x")) > float(cells[-1].get("x")) > float(cells[1].get("x"))  # 1 March is a Sunday.
