"""Finds the best step with a linear programme. Nothing that it says is believed unchecked."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from conformance.judge.optimality.evidence import Evidence, by_block, gains, most_gain
from conformance.judge.optimality.step import Step
from reference_solver.errors import SolverGaveUp
from reference_solver.network import SIGN
from reference_solver.programme import Model, Programme, Solution, values_at
from reference_solver.solvers import LARGE, minimise

THRESHOLD_IN_SOLVER = 1e-3
"""Costs are scaled to put the threshold here, far above the solver's tolerance."""
PART_OF_A_STEP_MW = 1e-5


def search(step: Step) -> Evidence:
    """Solved at half the friction, its dual values hold at the whole of it with room to spare."""
    if len(step.variables.up) >= LARGE:
        from conformance.judge.optimality.prices import passing_dual_values

        if (found := passing_dual_values(step)) is not None:
            return Evidence(by_block(found, step.row_blocks))
    variables, rows, scale = step.variables, step.rows, THRESHOLD_IN_SOLVER / step.threshold
    linear = rows.up + rows.down == 0  # Such a row is only a charge on its variables.
    charge = step.sums.T @ np.where(linear, rows.up, 0.0)
    prices = np.stack([variables.up + charge, variables.down - charge], axis=1) + variables.friction[:, None] / 2

    model = Model()
    move = model.variables(np.isfinite(prices), upper=1.0, linear=scale * prices)
    row = model.rows(np.where(rows.down == 0, -np.inf, 0.0), np.where(rows.up == 0, np.inf, 0.0), ~linear)
    sums = step.sums.tocoo()
    model.add(row[sums.row, None], move[sums.col], sums.data[:, None] * SIGN)
    row_prices = np.stack([rows.up, rows.down], axis=1)
    paid = ~linear[:, None] & (row_prices > 0) & np.isfinite(row_prices)
    unit = step.row_units[:, None]
    model.add(row[:, None], model.variables(paid, linear=scale * row_prices * unit), -SIGN * unit)

    for solution in _answers(model.programme()):
        dual, move_mw = np.where(linear, rows.up, -values_at(solution.dual, row) / scale), solution[move] @ SIGN
        if most_gain(step, dual) <= step.threshold or sum(map(np.sum, gains(step, move_mw))) > step.threshold:
            break
    return Evidence(by_block(dual, step.row_blocks), by_block(move_mw, step.variable_blocks))


def _answers(programme: Programme) -> Iterator[Solution]:
    """The quickest first. An interior point has dual values for a pass, and shows where to look for a failure."""
    if len(programme.linear) >= LARGE:
        from reference_solver.solvers.interior import near_optimum

        near = near_optimum(programme, gap=THRESHOLD_IN_SOLVER / 10)
        yield Solution(np.zeros_like(near.x), near.dual)
        moves = (near.x > PART_OF_A_STEP_MW) | np.isinf(programme.upper)
        with suppress(SolverGaveUp):
            yield minimise(replace(programme, upper=np.where(moves, programme.upper, 0.0)))
    yield minimise(programme)
