"""Finds the best step with a linear programme. Nothing that it says is believed unchecked."""

import numpy as np

from conformance.judge.optimality.answers import THRESHOLD_IN_SOLVER, answers
from conformance.judge.optimality.evidence import Evidence, by_block, gains, most_gain
from conformance.judge.optimality.step import Step
from reference_solver.network import SIGN
from reference_solver.programme import Model, values_at
from reference_solver.solvers import LARGE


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

    for solution in answers(model.programme()):
        dual, move_mw = np.where(linear, rows.up, -values_at(solution.dual, row) / scale), solution[move] @ SIGN
        if most_gain(step, dual) <= step.threshold or sum(map(np.sum, gains(step, move_mw))) > step.threshold:
            break
    return Evidence(by_block(dual, step.row_blocks), by_block(move_mw, step.variable_blocks))
