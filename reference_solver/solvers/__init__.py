"""One way to solve a programme, whichever solver does the work. A solver is imported only when it is used."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from reference_solver.errors import Infeasible, SolverGaveUp
from reference_solver.programme import Programme, Solution
from reference_solver.solvers.polish import polished
from reference_solver.solvers.size import refuse_too_large

Solver = Literal["highs", "gurobi"]
"""`highs` is HiGHS, with PIQP for quadratic programmes."""

FEASIBLE_WITHIN = 1e-6
LARGE = 5000
"""From so many variables on, an interior point can beat the simplex method."""


def minimise(programme: Programme, solver: Solver = "highs", *, dense_rows: bool = False) -> Solution:
    """An optimum that has been checked against the programme. `dense_rows` marks one that the simplex is slow at."""
    refuse_too_large(int(np.sum(programme.lower != programme.upper)))
    solution = _without_fixed(programme, partial(_minimise_free, solver=solver, dense_rows=dense_rows))
    x = solution.x
    if not programme.violation(x) <= FEASIBLE_WITHIN and not programme.integer.any():
        raise SolverGaveUp(f"the solver's answer misses a constraint by {programme.violation(x):.3g}")
    return Solution(np.clip(x, programme.lower, programme.upper), solution.dual)


def _without_fixed(programme: Programme, run: Callable[[Programme], Solution]) -> Solution:
    """Fixed variables stall an interior-point method, and count against the size of Gurobi's licence."""
    free = programme.lower != programme.upper
    x = np.where(free, 0.0, programme.lower)
    fixed_part = programme.matrix @ x
    matrix = programme.matrix[:, free]
    used = np.bincount(matrix.indices, minlength=len(fixed_part)) > 0
    row_lower, row_upper = programme.row_lower - fixed_part, programme.row_upper - fixed_part
    if np.any(np.maximum(row_lower, -row_upper)[~used] > FEASIBLE_WITHIN):
        raise Infeasible("fixed values contradict a constraint")
    dual = np.zeros(len(used))
    if free.any():
        columns = (programme.linear, programme.quadratic, programme.lower, programme.upper)
        linear, quadratic, lower, upper = (column[free] for column in columns)
        solution = run(
            Programme(
                linear,
                quadratic,
                lower,
                upper,
                programme.integer[free],
                matrix[used, :],
                row_lower[used],
                row_upper[used],
            )
        )
        x[free], dual[used] = solution.x, solution.dual
    return Solution(x, dual)


def _minimise_free(programme: Programme, solver: Solver, dense_rows: bool) -> Solution:
    """Only the ratios of the costs matter (Article 4(7)), but a solver's tolerances are absolute."""
    curvature = 2 * programme.quadratic[programme.quadratic > 0]
    # With a curvature of 1, an error in a gradient is one in MW.
    unit = float(np.median(curvature)) if curvature.size else min(1.0, float(np.abs(programme.linear).max()) or 1.0)
    scaled = replace(programme, linear=programme.linear / unit, quadratic=programme.quadratic / unit)
    if curvature.size:
        solution = _with_costless_bounded(scaled, partial(_minimise_quadratic, solver=solver))
    else:
        solution = _minimise_linear(scaled, solver, dense_rows)
    return Solution(solution.x, solution.dual * unit)


def _with_costless_bounded(programme: Programme, run: Callable[[Programme], Solution]) -> Solution:
    """On a line without costs, an interior point runs off to infinity in both directions. So such flows get an ample
    bound, and are then made as small as the others allow."""
    costless = (programme.linear == 0) & (programme.quadratic == 0) & np.isinf(programme.upper)
    if not costless.any():
        return run(programme)
    ample = 100 * max(programme.row_lower.max(initial=1.0), -programme.row_upper.min(initial=0.0))
    solution = run(replace(programme, upper=np.where(costless, ample, programme.upper)))
    lower, upper = (np.where(costless, bound, solution.x) for bound in (programme.lower, programme.upper))
    rest = replace(programme, linear=costless * 1.0, quadratic=costless * 0.0, lower=lower, upper=upper)
    x = minimise(rest.through(solution.x)).x
    if x[costless].max() >= 0.99 * ample:
        raise SolverGaveUp("a line without costs carries more than the bound that it was given")
    return Solution(x, solution.dual)


def _minimise_linear(programme: Programme, solver: Solver, dense_rows: bool) -> Solution:
    if dense_rows and solver == "highs" and len(programme.linear) >= LARGE:
        from reference_solver.solvers.interior import central_optimum

        if solution := central_optimum(programme):
            return solution
    return _back_end(solver)(programme)


def _minimise_quadratic(programme: Programme, solver: Solver) -> Solution:
    """Now and then PIQP fails. Other units mend most of that, and HiGHS, which is slow, the rest."""
    if solver == "highs":
        from reference_solver.solvers.piqp import run_piqp

        for unit_mw in (1.0, 100.0):
            with suppress(SolverGaveUp):
                return polished(programme, partial(_without_fixed, run=partial(run_piqp, size=unit_mw, cost=unit_mw)))
    return polished(programme, partial(_without_fixed, run=_back_end(solver)))


def _back_end(solver: Solver) -> Callable[[Programme], Solution]:
    if solver == "gurobi":
        from reference_solver.solvers.gurobi import run_gurobi

        return run_gurobi
    from reference_solver.solvers.highs import run_highs

    return run_highs
