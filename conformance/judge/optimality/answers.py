"""Answers to a linear programme of moves, the quickest first. The caller takes the first that holds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reference_solver.errors import SolverGaveUp
from reference_solver.programme import Programme, Solution
from reference_solver.solvers import LARGE, minimise

THRESHOLD_IN_SOLVER = 1e-3
"""Costs are scaled to put the threshold here, far above the solver's tolerance."""
ITERATIONS = (60, 250)
"""A day of SDAC mostly takes fewer than the first. If not, it has by then shown where to look."""
PART_OF_A_MOVE_MW = (3e-2, 1e-3, 1e-5)


def answers(programme: Programme) -> Iterator[Solution]:
    """An interior point has the dual values, and shows on which few variables the simplex method finds the move."""
    if len(programme.linear) >= LARGE:
        from reference_solver.solvers.interior import near_optimum

        for iterations in ITERATIONS:
            near = near_optimum(programme, iterations)
            yield Solution(np.zeros_like(near.x), near.dual)
            for least_mw in PART_OF_A_MOVE_MW:
                with suppress(SolverGaveUp):
                    few = replace(programme, upper=np.where(near.x > least_mw, programme.upper, 0.0))
                    yield Solution(minimise(few).x, near.dual)
    yield minimise(programme)
