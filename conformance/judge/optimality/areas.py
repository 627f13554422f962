"""The improving step for Article 5(3)(b)."""

import numpy as np

from conformance.judge.optimality.quadratic import quadratic_step
from conformance.judge.optimality.step import Step, mtus_with_a_loop
from reference_solver.network import Floats
from reference_solver.session import Session


def area_step(session: Session, flow_mw: Floats) -> Step:
    """Only the borders inside a zone move, and only they bear costs (reading 7)."""
    areas = session.networks["area"]
    free = areas.inside & session.area_border_takes_part
    costs = np.array([(line.linear_cost or 0.0, line.quadratic_cost or 0.0) for line in session.area_borders])
    step = quadratic_step(session, "area", flow_mw, free[:, None], costs * free[:, None])
    step.choices = int(mtus_with_a_loop(areas, np.tile(free, (session.mtus, 1))).sum())
    return step
