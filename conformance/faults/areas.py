"""Faults in the step between scheduling areas: Articles 3(6) and 5."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from conformance.faults.calculation import SOLVER, Calculation
from conformance.faults.fault import seeded
from reference_solver.article5 import area_exchanges, thermal_shares
from reference_solver.network import Floats, directed
from reference_solver.result import Result
from reference_solver.session import Session
from reference_solver.topology import AreaBorder


def _with_session(right: Calculation, session: Session) -> Result:
    return right.with_flows("area", area_exchanges(session, right.flow_mw["zone"], SOLVER))


def _with_area_borders(right: Calculation, changed: Callable[[AreaBorder], AreaBorder]) -> Result:
    return _with_session(right, replace(right.session, area_borders=tuple(map(changed, right.session.area_borders))))


def _sharing_out(right: Calculation, zone_mw: Floats) -> Result:
    return right.with_flows("area", area_exchanges(right.session, zone_mw, SOLVER))


def _without_hubs(session: Session) -> Session:
    """Then every area takes part."""
    return replace(session, hubs=(), hub_lines=())


@seeded("areas", "5.1-same-as-zone")
def areas_follow_the_clearing(right: Calculation) -> Result:
    """Shares out the clearing's flows, and not the exchanges of the zone step."""
    return _sharing_out(right, directed(right.clearing.flow_mw))


@seeded("areas", "3.6-area-sum", keeps_balances=False)
def area_border_not_turned(right: Calculation) -> Result:
    """Assumes that every area border points the same way as its zone border."""
    area_mw, turned = right.flow_mw["area"], right.session.networks["area"].turned
    return right.with_flows("area", np.where(turned[:, None], area_mw[..., ::-1], area_mw))


@seeded("areas", "3.6-area-sum", keeps_balances=False)
def share_of_area_without_hub_lost(right: Calculation) -> Result:
    """Gives an area without a hub nothing, but still counts its thermal capacity in the total."""
    session, areas = right.session, right.session.networks["area"]
    shares = thermal_shares(_without_hubs(session)) * session.area_border_takes_part
    kept = np.bincount(areas.carrier[~areas.inside], shares[~areas.inside], len(session.borders))
    return _sharing_out(right, right.flow_mw["zone"] * kept[:, None])


@seeded("areas", "5.2-area-has-nemo", keeps_balances=False)
def area_without_hub_takes_part(right: Calculation) -> Result:
    """Routes exchanges through an area without a hub, where no hub line can follow."""
    return _with_session(right, _without_hubs(right.session))


@seeded("areas", "5.3c-thermal-split")
def equal_split(right: Calculation) -> Result:
    """Shares a zone border equally among its area borders."""
    return _with_area_borders(right, lambda line: replace(line, thermal_mw=1.0))


@seeded("areas", "5.3c-thermal-split")
def inverse_split(right: Calculation) -> Result:
    """Shares a zone border as if thermal capacities were resistances."""
    return _with_area_borders(right, lambda line: replace(line, thermal_mw=1 / (line.thermal_mw or 1.0)))


@seeded("areas", "5.3c-thermal-split")
def thermal_capacity_less_a_margin(right: Calculation) -> Result:
    """Takes a reliability margin of 50 MW off each thermal capacity before sharing."""
    return _with_area_borders(right, lambda line: replace(line, thermal_mw=max((line.thermal_mw or 0.0) - 50, 1.0)))


@seeded("areas", "5.3b-optimal")
def area_quadratic_term_halved(right: Calculation) -> Result:
    """Halves the quadratic costs inside a zone."""
    return _with_area_borders(right, lambda line: replace(line, quadratic_cost=(line.quadratic_cost or 0.0) / 2))


@seeded("areas", "5.3b-optimal")
def area_linear_cost_ignored(right: Calculation) -> Result:
    """Minimises only the quadratic cost inside a zone."""
    return _with_area_borders(right, lambda line: replace(line, linear_cost=0.0))


@seeded("areas", "5.3b-optimal")
def area_shortest_path(right: Calculation) -> Result:
    """Minimises only the linear cost inside a zone."""
    return _with_area_borders(right, lambda line: replace(line, quadratic_cost=0.0))


@seeded("areas", "5.3b-optimal")
def area_costs_all_alike(right: Calculation) -> Result:
    """Uses coefficients of 1 on every border inside a zone."""
    return _with_area_borders(right, lambda line: replace(line, linear_cost=1.0, quadratic_cost=1.0))


@seeded("areas", "5.5-area-balance", keeps_balances=False)
def area_losses_ignored(right: Calculation) -> Result:
    """Balances the areas of a zone as if nothing were lost on the way to them."""
    return _with_session(right, replace(right.session, loss=np.zeros_like(right.session.loss)))


@seeded("areas", "5.5-area-balance", keeps_balances=False)
def area_positions_one_mtu_late(right: Calculation) -> Result:
    """Reads the areas' net positions from the MTU before."""
    position_mw = right.session.net_position_mw
    late_mw = np.vstack([position_mw["area"][:1], position_mw["area"][:-1]])
    return _with_session(right, replace(right.session, net_position_mw={**position_mw, "area": late_mw}))
