"""Faults in what the zone step must respect: Articles 3(4), 3(5), 4(3), 4(10) and 4(11)."""

from dataclasses import replace

import numpy as np

from conformance.faults.calculation import Calculation
from conformance.faults.fault import seeded
from conformance.faults.zone_costs import with_borders
from reference_solver import readings
from reference_solver.allocation import running
from reference_solver.network import FORWARD, Bools, Floats
from reference_solver.result import Result
from reference_solver.session import Session
from reference_solver.topology import LineSet


def with_session(right: Calculation, session: Session) -> Result:
    return right.with_clearing(replace(right.clearing, session=session))


def with_limits(right: Calculation, **limits_mw: Floats) -> Result:
    return with_session(right, replace(right.session, limits=replace(right.session.limits, **limits_mw)))


def _without_limits(right: Calculation, *names: str, of_line_sets: bool) -> Result:
    session = right.session
    dropped = (np.arange(len(session.limited_lines)) >= len(session.borders)) == of_line_sets
    return with_limits(right, **{name: np.where(dropped, np.inf, getattr(session.limits, name)) for name in names})


def holding(right: Calculation, held: Bools) -> Result:
    """These (MTU, border) cells keep the clearing's flow, and no others."""
    return right.with_clearing(replace(right.clearing, held=np.broadcast_to(held, right.clearing.held.shape)))


def _with_price_differences_of(right: Calculation, session: Session) -> Result:
    return holding(right, session.pinned | readings.price_difference(session))


@seeded("zones", "3.4-direction")
def tariff_border_reversed(right: Calculation) -> Result:
    """Lets a border with a tariff but no loss run against the clearing's direction."""
    lossy = readings.over_period(right.session, right.session.loss.sum(axis=2)) > 0
    either_way = running(readings.direction(right.session), np.zeros_like(lossy))
    return right.with_clearing(replace(right.clearing, open=either_way.where(lossy, right.clearing.open)))


@seeded("zones", "3.5-pinned-link")
def pinned_link_freed(right: Calculation) -> Result:
    """Optimises a pinned link like any other border."""
    return holding(right, readings.price_difference(right.session))


@seeded("zones", "4.4-optimal")
def every_hvdc_link_pinned(right: Calculation) -> Result:
    """Keeps the clearing's flow on every HVDC link, pinned or not."""
    return holding(right, right.clearing.held | np.array([b.hvdc for b in right.session.borders], dtype=bool))


@seeded("zones", "4.3-price-difference")
def price_difference_ignored(right: Calculation) -> Result:
    """Reroutes cNTC borders that have a price difference."""
    return holding(right, right.session.pinned)


@seeded("zones", "4.4-optimal")
def flow_based_borders_held(right: Calculation) -> Result:
    """Keeps the clearing's flow under a price difference on flow-based borders too."""
    borders = tuple(replace(border, allocation="cntc") for border in right.session.borders)
    return _with_price_differences_of(right, replace(right.session, borders=borders))


@seeded("zones", "4.4-optimal")
def loss_left_out_of_the_margin(right: Calculation) -> Result:
    """Sees a price difference where the prices differ only by the loss."""
    return _with_price_differences_of(right, replace(right.session, loss=np.zeros_like(right.session.loss)))


@seeded("zones", "4.4-optimal")
def tariff_left_out_of_the_margin(right: Calculation) -> Result:
    """Sees a price difference where the prices differ only by the tariff."""
    session = right.session
    return _with_price_differences_of(right, replace(session, tariff_eur_mwh=np.zeros_like(session.tariff_eur_mwh)))


@seeded("zones", "4.10-zone-balance", keeps_balances=False)
def losses_ignored(right: Calculation) -> Result:
    """Reroutes the clearing's flows as if no border had a loss."""
    return with_session(right, replace(right.session, loss=np.zeros_like(right.session.loss)))


@seeded("zones", "4.10-zone-balance", keeps_balances=False)
def losses_at_the_wrong_end(right: Calculation) -> Result:
    """Schedules what arrives over a lossy border as what is sent."""
    return right.with_flows("zone", right.flow_mw["zone"] * (1 - right.session.loss))


def _sending_for(right: Calculation, loss: Floats) -> Result:
    """Each border sends what would give the receiver its due, if these were the losses."""
    return right.with_flows("zone", right.flow_mw["zone"] * (1 - right.session.loss) / (1 - loss))


@seeded("zones", "4.10-zone-balance", keeps_balances=False)
def loss_backward_ignored(right: Calculation) -> Result:
    """Makes up for the forward loss in both directions."""
    return _sending_for(right, right.session.loss[..., [FORWARD]])


@seeded("zones", "4.10-zone-balance", keeps_balances=False)
def losses_by_mtu_ignored(right: Calculation) -> Result:
    """Makes up for the losses of MTU 1 all day."""
    return _sending_for(right, right.session.loss[:1])


@seeded("zones", "4.11-capacity")
def capacity_ignored(right: Calculation) -> Result:
    """Reroutes without regard to the borders' capacities."""
    return _without_limits(right, "forward_mw", "backward_mw", of_line_sets=False)


@seeded("zones", "4.11-capacity")
def forward_capacity_both_ways(right: Calculation) -> Result:
    """Takes the forward capacity for the backward one too."""
    return with_limits(right, backward_mw=right.session.limits.forward_mw)


@seeded("zones", "4.11-capacity")
def negative_capacity_read_as_zero(right: Calculation) -> Result:
    """Does not let a negative capacity force a flow."""
    limits = right.session.limits
    return with_limits(right, forward_mw=limits.forward_mw.clip(0), backward_mw=limits.backward_mw.clip(0))


@seeded("zones", "4.11-capacity")
def capacity_overrun_by_1_mw(right: Calculation) -> Result:
    """Pads every capacity by 1 MW, to keep its solver from finding no solution."""
    limits = right.session.limits
    return with_limits(right, forward_mw=limits.forward_mw + 1, backward_mw=limits.backward_mw + 1)


@seeded("zones", "4.11-ramping")
def ramping_forgotten(right: Calculation) -> Result:
    """Has no ramping limits on borders."""
    return _without_limits(right, "ramp_up_mw", "ramp_down_mw", of_line_sets=False)


@seeded("zones", "4.11-ramping")
def ramping_forgotten_in_mtu_1(right: Calculation) -> Result:
    """Does not ramp from the last flow of the previous day."""
    return with_borders(right, (replace(border, initial_flow_mw=None) for border in right.session.borders))


@seeded("zones", "4.11-ramping")
def ramps_up_and_down_swapped(right: Calculation) -> Result:
    """Limits a rise by the ramp down, and a fall by the ramp up."""
    limits = right.session.limits
    return with_limits(right, ramp_up_mw=limits.ramp_down_mw, ramp_down_mw=limits.ramp_up_mw)


@seeded("zones", "4.11-line-set")
def line_set_sign_lost(right: Calculation) -> Result:
    """Adds up the members of a line set without their signs."""
    unsigned = tuple(LineSet(s.id, tuple((border, 1) for border, _ in s.members)) for s in right.session.line_sets)
    return with_session(right, replace(right.session, line_sets=unsigned))


@seeded("zones", "4.11-line-set")
def line_set_capacity_forgotten(right: Calculation) -> Result:
    """Has no capacities on line sets."""
    return _without_limits(right, "forward_mw", "backward_mw", of_line_sets=True)


@seeded("zones", "4.11-line-set")
def line_set_ramp_forgotten(right: Calculation) -> Result:
    """Has no ramping limits on line sets."""
    return _without_limits(right, "ramp_up_mw", "ramp_down_mw", of_line_sets=True)


@seeded("zones", "4.11-regional-position")
def regional_position_dropped(right: Calculation) -> Result:
    """Reroutes between a flow-based region and the borders around it."""
    return with_borders(right, (replace(border, allocation="cntc") for border in right.session.borders))


@seeded("zones", "4.11-regional-position")
def flow_based_regions_merged(right: Calculation) -> Result:
    """Treats all flow-based borders as one region."""
    return with_borders(right, (replace(border, ccr="all") for border in right.session.borders))


@seeded("zones", "4.11-resolution")
def longer_mtu_ignored(right: Calculation) -> Result:
    """Lets a border change within its own longer MTU."""
    return with_borders(right, (replace(border, mtu_minutes=None) for border in right.session.borders))
