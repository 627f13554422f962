"""Article 4: Scheduled Exchanges between bidding zones."""

import numpy as np

from reference_solver.allocation import add_allocation_constraints, exactly
from reference_solver.errors import Unsolvable
from reference_solver.flow_problem import exchange_problem, netted
from reference_solver.network import Floats, Ints, directed
from reference_solver.programme import Model, Programme, Solution
from reference_solver.reconcile import Clearing
from reference_solver.session import Session


def default_programme(clearing: Clearing) -> Programme:
    """Article 4(4)."""
    lc, qc = costs(clearing.session)
    return zone_programme(clearing, linear=lc, quadratic=qc)


def backup_programme(clearing: Clearing) -> Programme:
    """Article 4(5), without its constant term."""
    session = clearing.session
    missing = [b.id for b, flow in zip(session.borders, session.clearing_mw[0], strict=True) if np.isnan(flow)]
    if missing:
        raise Unsolvable(
            f"the backup method needs the clearing's flow on every border, and clearing_flows.csv has none for "
            f"{', '.join(missing)}"
        )
    lc, qc = costs(session)
    return zone_programme(clearing, linear=lc + 2 * qc * directed(session.clearing_mw), quadratic=np.zeros_like(qc))


def costs(session: Session) -> tuple[Floats, Floats]:
    """Linear and quadratic, as (border, 1): both directions bear them."""
    both = np.array([(border.linear_cost, border.quadratic_cost) for border in session.borders]).reshape(-1, 2)
    return both[:, :1], both[:, 1:]


def zone_programme(clearing: Clearing, linear: Floats, quadratic: Floats) -> Programme:
    session = clearing.session
    allowed = clearing.open.where(clearing.held, exactly(clearing.flow_mw))
    model, flow, _ = exchange_problem(session.networks["zone"], allowed.lower_mw, allowed.upper_mw, linear, quadratic)
    add_allocation_constraints(model, session, flow)
    _keep_regional_positions(model, session, flow)
    return model.programme().through(directed(clearing.flow_mw).ravel())


def _keep_regional_positions(model: Model, session: Session, flow: Ints) -> None:
    """Reading 5. These equalities take their values when the programme is put through the clearing's flows."""
    zones = session.networks["zone"]
    for borders in session.flow_based_regions.values():
        if not np.isnan(session.clearing_mw[:, borders]).any():
            export = model.rows(np.zeros_like(zones.net_position_mw), 0.0)
            model.add(export[:, zones.sender[borders]], flow[:, borders])
            model.add(export[:, zones.receiver[borders]], flow[:, borders], -(1 - zones.loss[:, borders]))


def zone_exchanges(session: Session, solution: Solution) -> Floats:
    return netted(solution.x.reshape(session.loss.shape))
