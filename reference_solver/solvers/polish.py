"""Takes an interior-point answer to a quadratic programme the rest of the way to the optimum.

Where a bound is reached but not pressed, such a method stops at the square root of its tolerance. So the programme is
solved again under a magnifying glass, around the first answer and with the bounds that clearly press held fast.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reference_solver.errors import SolverGaveUp
from reference_solver.network import Bools, Floats
from reference_solver.programme import Programme, Solution

GOAL_MW = 1e-7
ACCEPTED_MW = 1e-5
ROUNDS = 4


def polished(programme: Programme, run: Callable[[Programme], Solution]) -> Solution:
    solution = run(programme)
    error, caution = distance_from_optimum(programme, solution), 1.0
    for _ in range(ROUNDS):
        if error <= GOAL_MW or caution > 100:
            break
        before = error
        with suppress(SolverGaveUp):
            closer = _magnified(programme, solution, run, zoom=float(np.clip(1 / error, 1, 1e3)) / caution)
            if (closer_error := distance_from_optimum(programme, closer)) < error:
                solution, error = closer, closer_error
        caution *= 1 if error < before / 2 else 30
    if not error <= ACCEPTED_MW:
        raise SolverGaveUp(f"the quadratic solver stopped {error:.3g} MW from the conditions of optimality")
    return solution


def distance_from_optimum(programme: Programme, solution: Solution) -> float:
    """The residual of the Karush-Kuhn-Tucker conditions: how far a projected gradient step would still move."""
    x, rows = solution.x, programme.rows(solution.x)
    curvature = np.where(programme.quadratic > 0, 2 * programme.quadratic, 1.0)
    step = _reduced_cost(programme, x, solution.dual) / curvature
    moves = np.concatenate(
        [
            x - np.clip(x - step, programme.lower, programme.upper),
            rows - np.clip(rows - solution.dual, programme.row_lower, programme.row_upper),
        ]
    )
    return float(np.nan_to_num(np.abs(moves).max(), nan=np.inf))


def _reduced_cost(programme: Programme, x: Floats, dual: Floats) -> Floats:
    return np.asarray(programme.linear + 2 * programme.quadratic * x - programme.matrix.T @ dual)


def _magnified(programme: Programme, around: Solution, run: Callable[[Programme], Solution], zoom: float) -> Solution:
    x = around.x
    _, lower, upper = _room(x, programme.lower, programme.upper, _reduced_cost(programme, x, around.dual))
    held, row_lower, row_upper = _room(programme.rows(x), programme.row_lower, programme.row_upper, around.dual)
    dual = np.where(held, around.dual, 0.0)
    step = run(
        replace(
            programme,
            linear=zoom * _reduced_cost(programme, x, dual),
            lower=zoom * lower,
            upper=zoom * upper,
            row_lower=zoom * row_lower,
            row_upper=zoom * row_upper,
        )
    )
    return Solution(x + step.x / zoom, dual + step.dual / zoom)


def _room(value: Floats, lower: Floats, upper: Floats, pressure: Floats) -> tuple[Bools, Floats, Floats]:
    """Which values are held at a bound, and how far each may move down and up."""
    # Dust in redundant rows, once magnified, would leave no solution.
    down, up = (np.where(np.abs(room) < GOAL_MW / 2, 0.0, room) for room in (lower - value, upper - value))
    at_lower = pressure > np.maximum(1e-3, 1e3 * -down)
    at_upper = -pressure > np.maximum(1e-3, 1e3 * up)
    return at_lower | at_upper | (lower == upper), np.where(at_upper, up, down), np.where(at_lower, down, up)
