"""The improving step for Articles 4(4) and 4(5)."""

import numpy as np

from conformance.judge.optimality.quadratic import quadratic_step
from conformance.judge.optimality.step import Step, mtus_with_a_loop
from conformance.judge.terms.arithmetic import FLOATING_POINT_MW, rounded
from conformance.judge.terms.quantities import capacity_use, ramp_use
from reference_solver import readings
from reference_solver.network import SIGN, Bools, Floats, Ints
from reference_solver.result import Method
from reference_solver.session import Session


def zone_step(session: Session, flow_mw: Floats, method: Method) -> Step:
    zones, moves = session.networks["zone"], _may_move(session, flow_mw)
    costs = np.array([(border.linear_cost, border.quadratic_cost) for border in session.borders]).reshape(-1, 2)
    reference_mw = session.clearing_mw[..., None] * SIGN if method == "backup" else None
    step = quadratic_step(session, "zone", flow_mw, moves, costs, reference_mw)
    flow = step.variable_blocks["flow"]

    sent = rounded(flow_mw)
    for name, use in (("capacity", capacity_use(session, sent)), ("ramping", ramp_use(session, sent))):
        value = use.amount
        rows = step.bounds(name, use.upper_mw - value.mw, value.mw - use.lower_mw, use.reached(session))
        _add_lines(step, session, rows, flow, 1.0)
        if name == "ramping":
            _add_lines(step, session, rows[1:], flow[:-1], -1.0)

    constant = step.equalities("resolution", session.period_start < np.arange(session.mtus)[:, None])[..., None]
    step.add(constant, flow, SIGN)
    step.add(constant[1:], flow[:-1], -SIGN)

    region = np.full(len(zones.lines), -1)
    for number, (ccr, borders) in enumerate(session.flow_based_regions.items()):
        region[borders] = number
        inside = np.isin(np.arange(len(zones.nodes)), zones.sender[borders])
        export = step.equalities(f"regional position in {ccr}", np.tile(inside, (session.mtus, 1)))
        step.add(export[:, zones.sender[borders]], flow[:, borders])
        step.add(export[:, zones.receiver[borders]], flow[:, borders], -(1 - zones.loss[:, borders]))

    # No loop can cross from one flow-based region into another, or into the cNTC borders.
    loops = [mtus_with_a_loop(zones, moves.any(axis=2) & (region == number)) for number in np.unique(region)]
    step.choices = int(np.any(loops, axis=0).sum())
    return step


def _may_move(session: Session, flow_mw: Floats) -> Bools:
    """A one-way border is never reversed, and an idle one is opened only in the direction that the clearing used."""
    runs = flow_mw > session.tolerance_mw + FLOATING_POINT_MW
    its_way = np.where(runs.any(axis=2, keepdims=True), runs, readings.clearing_used(session))
    return np.asarray(~readings.held(session)[..., None] & (its_way | ~readings.one_way(session)[..., None]))


def _add_lines(step: Step, session: Session, rows: Ints, flow: Ints, factor: float) -> None:
    """The signed flow of each border, and then of each line set."""
    line_set, border, sign = session.set_members
    step.add(rows[:, : len(session.borders), None], flow, factor * SIGN)
    step.add(rows[:, line_set, None], flow[:, border], factor * sign[:, None] * SIGN)
