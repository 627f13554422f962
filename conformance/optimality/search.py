"""Finds the best step with a linear programme. Nothing that it says is believed unchecked."""

import numpy as np

from conformance.optimality.evidence import Evidence, by_block
from conformance.optimality.step import Step
from reference_solver.network import SIGN
from reference_solver.programme import Model
from reference_solver.solvers import minimise

THRESHOLD_IN_SOLVER = 1e-3
"""Costs are scaled to put the threshold here, far above the solver's tolerance."""


def search(step: Step) -> Evidence:
    """Solved at half the friction, its dual values hold at the whole of it with room to spare."""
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
    model.add(row[:, None], model.variables(paid, linear=scale * row_prices), -SIGN)

    solution = minimise(model.programme())
    dual = np.where(linear, rows.up, -np.append(solution.dual, 0.0)[row] / scale)
    return Evidence(by_block(dual, step.row_blocks), by_block(solution[move] @ SIGN, step.variable_blocks))
