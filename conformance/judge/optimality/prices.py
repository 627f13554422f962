"""Dual values for a large step, in a third of the time that its programme takes.

A pass needs no best step, only prices at which no move gains. Without the bound of 1 MW, a few iterations of an
interior point come near them. Each further round corrects the last, and sees finer since it caps the large margins.
"""

import numpy as np
from scipy.sparse import csc_array, diags_array, eye_array, hstack

from conformance.judge.optimality.evidence import most_gain
from conformance.judge.optimality.step import Step
from reference_solver.network import Floats
from reference_solver.programme import Programme
from reference_solver.solvers.interior import LARGEST_COST
from reference_solver.solvers.piqp import run_piqp

ROUNDS, ITERATIONS = 4, 10
CAP = 1e3
"""Times the worst shortfall."""
LEAST_PROGRESS = 3
"""A round that does not cut the gain by this factor has probably met a real improvement."""


def passing_dual_values(step: Step) -> Floats | None:
    """None says nothing of the result."""
    variables, rows, unit = step.variables, step.rows, step.row_units
    linear = rows.up + rows.down == 0  # Such a row is only a charge on its variables.
    dual = np.where(linear, rows.up, 0.0)
    charge, sums = step.sums.T @ dual, diags_array(1 / unit) @ step.sums
    either_way = variables.up + variables.down == 0
    friction = np.where(either_way, 0.0, variables.friction / 2)
    fall = np.where(either_way, np.inf, variables.down - charge + friction)
    cost = np.concatenate([variables.up + charge + friction, fall, rows.up * unit, rows.down * unit])
    exists = np.isfinite(cost) & np.concatenate([np.ones(2 * len(fall), dtype=bool), ~linear, ~linear])
    each = eye_array(len(unit))
    matrix = csc_array(hstack([sums, -sums, -each, each]))[:, exists][~linear, :]
    cost, free = cost[exists], np.pad(either_way, (0, len(exists) - len(fall)))[exists]

    zeros, balanced, gain = np.zeros(len(cost)), np.zeros(matrix.shape[0]), np.inf
    lower = np.where(free, -np.inf, 0.0)
    for _ in range(ROUNDS):
        margin = cost + matrix.T @ (dual * unit)[~linear]
        if (shortfall := np.where(free, np.abs(margin), -margin).max()) > 0:
            capped = np.minimum(margin, CAP * shortfall)
            cone = Programme(capped, zeros, lower, zeros + np.inf, zeros > 0, matrix, balanced, balanced)
            found = run_piqp(cone, cost=np.abs(capped).max() / LARGEST_COST, iterations=ITERATIONS, eps_abs=1e-12)
            dual[~linear] -= found.dual / unit[~linear]
        before, gain = gain, most_gain(step, dual)
        if gain <= step.threshold:
            return dual
        if not gain * LEAST_PROGRESS < before:
            break
    return None
