"""The part of the step that Articles 4 and 5 share: a linear and a quadratic cost on each line."""

import numpy as np

from conformance.judge.optimality.step import Step
from reference_solver.network import Bools, Floats, Level
from reference_solver.session import Session

THRESHOLD = 1e-3
"""Times the price of misplacing 1 MW on the cheapest line."""
SOLVER_ERROR_MW = 1e-4
RELATIVE_NOISE = 1e-9


def quadratic_step(
    session: Session, level: Level, flow_mw: Floats, moves: Bools, costs: Floats, reference_mw: Floats | None = None
) -> Step:
    """`costs` is (line, 2). With signed reference flows for each direction, the cost is that of Article 4(5)."""
    lc, qc = costs[:, :1], costs[:, 1:]
    around_mw = flow_mw if reference_mw is None else reference_mw
    at_mw = np.maximum(around_mw, 0)

    def cost(mw: Floats) -> float:
        return float((lc * mw + (qc * mw**2 if reference_mw is None else 2 * qc * at_mw * (mw - at_mw))).sum())

    unit = next((float(price[price > 0].min()) for price in (2 * qc, lc) if price.any()), 1.0)
    step = Step(session, level, flow_mw, cost, THRESHOLD * unit)
    higher_mw, lower_mw = (np.maximum(around_mw + side * step.tolerance_mw, 0) for side in (1, -1))
    gradient = lc + 2 * qc * at_mw
    step.add_flows(
        moves,
        gradient,
        spread=(2 * qc * (higher_mw - at_mw), 2 * qc * (at_mw - lower_mw)),
        quadratic=qc if reference_mw is None else 0.0,
        friction=2 * qc * SOLVER_ERROR_MW + RELATIVE_NOISE * gradient,
    )
    return step
