"""Faults that show only beyond some size, at some fine fraction, or on some date."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from conformance.faults.calculation import SOLVER, Calculation
from conformance.faults.combinations import CAPACITIES, without_limits
from conformance.faults.fault import seeded
from conformance.faults.publishing import day_cut_at_24_hours, with_exchanges, with_positions
from conformance.faults.zone_constraints import holding, ramping_forgotten_in_mtu_1, with_session
from conformance.faults.zone_costs import clearing_flows_passed_on, with_borders
from reference_solver import readings
from reference_solver.article6 import hub_exchanges
from reference_solver.clock import mtus_in_day
from reference_solver.network import Floats
from reference_solver.result import Result
from reference_solver.topology import Border


def _each_border(right: Calculation, changed: Callable[[Border], Border]) -> Result:
    borders = tuple(map(changed, right.session.borders))
    return right.result if borders == right.session.borders else with_borders(right, borders)


def _with_margin_test(right: Calculation, differs: Callable[[Floats], ArrayLike]) -> Result:
    """On the borders where a cent is the threshold."""
    session = right.session
    margin = np.take_along_axis(readings.margin_eur_mwh(session), readings.direction(session)[..., None], 2)[..., 0]
    cntc = np.array([border.allocation == "cntc" and not border.pinned for border in session.borders])
    held = np.where(cntc & readings.has_margin_threshold(session), differs(np.abs(margin)), right.clearing.held)
    return right.result if (held == right.clearing.held).all() else holding(right, held)


def _cut_to(right: Calculation, mtus: int) -> Result:
    beyond = np.arange(right.session.mtus)[:, None, None] >= mtus
    return with_exchanges(right.result, lambda mw: np.where(beyond, np.nan, mw)) if beyond.any() else right.result


@seeded("zones", "4.11-capacity")
def large_capacity_read_as_none(right: Calculation) -> Result:
    """Takes a border's capacity above 8,000 MW for a placeholder."""
    session = right.session
    least_mw = np.minimum(np.abs(session.limits.forward_mw), np.abs(session.limits.backward_mw))
    return without_limits(right, CAPACITIES, (least_mw > 8000) & (np.arange(least_mw.shape[1]) < len(session.borders)))


@seeded("publishing", "4.10-zone-balance", keeps_balances=False)
def exchanges_cut_at_8192_mw(right: Calculation) -> Result:
    """Publishes no exchange above 8,192 MW."""
    large = right.flow_mw["zone"].max(initial=0.0) > 8192
    return with_exchanges(right.result, lambda mw: np.minimum(mw, 8192)) if large else right.result


@seeded("publishing", "7.1-net-positions")
def net_positions_to_five_digits(right: Calculation) -> Result:
    """Publishes five significant digits, which from 10,000 MW on leaves no decimal."""
    if np.abs(right.session.net_position_mw["zone"]).max() < 10_000:
        return right.result
    return with_positions(right.result, lambda mw: np.where(np.abs(mw) < 10_000, mw, np.round(mw)))


@seeded("zones", "4.4-optimal")
def linear_costs_whole(right: Calculation) -> Result:
    """Reads the linear costs as whole numbers."""
    return _each_border(right, lambda b: replace(b, linear_cost=float(round(b.linear_cost))))


@seeded("zones", "4.4-optimal")
def slight_quadratic_cost_dropped(right: Calculation) -> Result:
    """Drops a quadratic cost that is less than a 15,000th of the linear one."""
    return _each_border(
        right, lambda b: replace(b, quadratic_cost=0.0) if b.linear_cost > 15e3 * b.quadratic_cost else b
    )


@seeded("zones", "4.3-price-difference")
def margin_rounded_to_a_tenth_of_a_cent(right: Calculation) -> Result:
    """Rounds a margin to three decimals before it compares it with a cent."""
    return _with_margin_test(right, lambda margin: np.round(margin, 3) > 0.01)


@seeded("zones", "4.4-optimal")
def margin_just_under_a_cent_counts(right: Calculation) -> Result:
    """Sees a price difference from a margin of 0.0097 EUR/MWh on."""
    return _with_margin_test(right, lambda margin: margin > 0.0097)


@seeded("zones", "4.11-ramping")
def initial_flow_of_zero_read_as_none(right: Calculation) -> Result:
    """Ramps freely into MTU 1 where the previous day ended idle."""
    return _each_border(right, lambda b: replace(b, initial_flow_mw=b.initial_flow_mw or None))


@seeded("zones", "4.4-optimal")
def room_for_50_zones(right: Calculation) -> Result:
    """Passes on the clearing's flows if there are more than 50 zones."""
    return clearing_flows_passed_on.calculate(right) if len(right.session.zones) > 50 else right.result


@seeded("zones", "4.4-optimal")
def virtual_zones_held(right: Calculation) -> Result:
    """Keeps the clearing's flows on the borders of a zone whose net position is zero all day."""
    zones = right.session.networks["zone"]
    touches = (np.count_nonzero(zones.net_position_mw, axis=0) == 0)[zones.sender].any(axis=1)
    return holding(right, right.clearing.held | touches) if touches.any() else right.result


@seeded("hubs", "6.3-optimal")
def six_hubs_are_joined_in_a_star(right: Calculation) -> Result:
    """In an area with six hubs or more, uses only the lines of the first."""
    session, hubs = right.session, right.session.networks["hub"]
    first = {hub.area: hub.id for hub in reversed(session.hubs)}
    crowded = {area for area, count in Counter(hub.area for hub in session.hubs).items() if count > 5}
    others = {hub.id for hub in session.hubs if hub.area in crowded} - set(first.values())
    used = np.array(
        [bool(x.area_border) or not {x.from_hub, x.to_hub} <= others for x in session.hub_lines], dtype=bool
    )
    if used.all():
        return right.result
    fewer = replace(
        session, hub_lines=tuple(line for line, is_used in zip(session.hub_lines, used, strict=True) if is_used)
    )
    flow_mw = np.zeros_like(hubs.loss)
    flow_mw[:, used] = hub_exchanges(fewer, right.flow_mw["area"], SOLVER)
    return right.with_flows("hub", flow_mw)


@seeded("zones", "4.11-line-set")
def line_sets_of_six_at_most(right: Calculation) -> Result:
    """Reads only the first six members of a line set."""
    session = right.session
    short = tuple(replace(line_set, members=line_set.members[:6]) for line_set in session.line_sets)
    return right.result if short == session.line_sets else with_session(right, replace(session, line_sets=short))


@seeded("zones", "4.11-regional-position")
def three_regions_at_most(right: Calculation) -> Result:
    """Keeps the regional positions of the first three flow-based regions only."""
    late = list(right.session.flow_based_regions)[3:]
    return _each_border(right, lambda b: replace(b, allocation="cntc") if b.ccr in late else b)


@seeded("zones", "4.5-backup-optimal")
def backup_gives_up_at_full_size(right: Calculation) -> Result:
    """Passes on the clearing's flows when the backup has more than 5,000 exchanges to find."""
    large = right.method == "backup" and right.session.clearing_mw.size > 5000
    return clearing_flows_passed_on.calculate(right) if large else right.result


@seeded("publishing", "7.1d-complete", keeps_balances=False)
def ordinary_day_of_half_hours_cut(right: Calculation) -> Result:
    """Takes an ordinary day of half-hours to have 24 MTUs."""
    return _cut_to(right, 24) if (right.session.mtu_minutes, right.session.mtus) == (30, 48) else right.result


@seeded("publishing", "7.1d-complete", keeps_balances=False)
def clocks_go_back_by_the_30th(right: Calculation) -> Result:
    """Takes October to have 30 days, and so misses a clock change on the 31st."""
    return day_cut_at_24_hours.calculate(right) if right.session.delivery_day.day == 31 else right.result


@seeded("publishing", "7.1d-complete", keeps_balances=False)
def clocks_go_forward_on_the_fourth_sunday(right: Calculation) -> Result:
    """Shortens the fourth Sunday of March, also where it is not the last."""
    day, minutes = right.session.delivery_day, right.session.mtu_minutes
    fourth = day.month == 3 and day.isoweekday() == 7 and 22 <= day.day <= 28
    return _cut_to(right, 23 * 60 // minutes if fourth else mtus_in_day(day, minutes))


@seeded("zones", "4.11-ramping")
def no_day_before_new_year(right: Calculation) -> Result:
    """Finds no initial flows on 1 January."""
    new_year = right.session.delivery_day.timetuple().tm_yday == 1
    return ramping_forgotten_in_mtu_1.calculate(right) if new_year else right.result


@seeded("zones", "4.11-ramping")
def no_leap_day(right: Calculation) -> Result:
    """Finds no initial flows on 29 February."""
    leap_day = (right.session.delivery_day.month, right.session.delivery_day.day) == (2, 29)
    return ramping_forgotten_in_mtu_1.calculate(right) if leap_day else right.result
