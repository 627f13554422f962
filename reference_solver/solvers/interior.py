"""Large linear programmes by interior point, without the crossover to a vertex.

A few rows that join all MTUs slow the simplex method tenfold, and an interior-point method hardly at all. But PIQP is
not made for linear programmes, so its answer is verified, and the simplex method remains for when that fails.
"""

import numpy as np

from reference_solver.programme import Programme, Solution
from reference_solver.solvers.piqp import run_piqp

LARGEST_COST, LARGEST_BOUND = 1e4, 1e2
"""At these magnitudes, PIQP was found to converge in the fewest iterations."""
ITERATIONS = 250
"""A day of SDAC takes 25 to 50, and a map ten times as large about 100."""
COST_ERROR = 1e-9
"""Relative to the largest cost."""
MISS_MW = 1e-7
DUST = (1.0, 1e-2, 1e-4)
"""A value below this times its reduced cost belongs at zero. Where a tiny flow is needed, the first leaves none."""


def near_optimum(programme: Programme, iterations: int = ITERATIONS) -> Solution:
    """Near the centre of the optimal face, if all goes well."""
    bounds = np.concatenate([programme.lower, programme.upper, programme.row_lower, programme.row_upper])
    size = np.abs(bounds).max(where=np.isfinite(bounds), initial=1.0) / LARGEST_BOUND
    cost = np.abs(programme.linear).max() / LARGEST_COST
    return run_piqp(programme, size=size, cost=cost, iterations=iterations, eps_abs=1e-9)


def central_optimum(programme: Programme) -> Solution | None:
    """For variables from zero up, and rows with an upper bound. Those that belong at zero are freed of their dust."""
    near = near_optimum(programme)
    return next(filter(None, (_on_the_face(programme, near, dust) for dust in DUST)), None)


def _on_the_face(programme: Programme, near: Solution, dust: float) -> Solution | None:
    unit = np.abs(programme.linear).min(where=programme.linear != 0, initial=1.0)
    reduced_cost = programme.linear - programme.matrix.T @ near.dual
    used = near.x > dust * reduced_cost / unit
    slack = programme.row_upper - programme.rows(near.x)
    tight = (programme.row_lower == programme.row_upper) | (-near.dual / unit * dust > slack)
    if not used.any():
        return None

    # The nearest point on that face, with small values moved least.
    x, count = np.where(used, near.x, 0.0), used.sum()
    missed, free = (programme.row_upper - programme.rows(x))[tight], np.full(count, np.inf)
    weights, matrix = 1 / np.clip(x[used], 1e-9, 1), programme.matrix[tight, :][:, used]
    nearest = Programme(np.zeros(count), weights, -free, free, programme.integer[used], matrix, missed, missed)
    x[used] += run_piqp(nearest, iterations=10, eps_abs=1e-8).x

    # What a move of up to 1 MW in any one variable or row could still gain.
    gains = np.concatenate(
        [reduced_cost * np.minimum(x, 1), -reduced_cost, -near.dual[~tight] * slack[~tight].clip(0, 1)]
    )
    is_optimal = gains.max() <= COST_ERROR * np.abs(programme.linear).max()
    on_face = np.abs(programme.row_upper - programme.rows(x))[tight].max(initial=0.0) <= MISS_MW
    return Solution(x, near.dual) if is_optimal and on_face and programme.violation(x) <= MISS_MW else None
