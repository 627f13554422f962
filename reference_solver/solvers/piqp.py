"""PIQP, an interior-point method for quadratic programmes."""

import numpy as np
import piqp
from scipy.sparse import csc_matrix, diags_array

from reference_solver.programme import Programme, Solution
from reference_solver.solvers.size import refuse_too_large, safe_to_order


def run_piqp(
    programme: Programme,
    *,
    size: float = 1.0,
    cost: float = 1.0,
    iterations: int = 100,
    eps_abs: float = 1e-7,
) -> Solution:
    """Its last point, whatever its status: the caller measures how good that is. It counts in units of `size` and
    `cost`, on which its convergence depends."""
    refuse_too_large(len(programme.linear))
    equal, matrix = programme.row_lower == programme.row_upper, safe_to_order(programme.matrix)
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = eps_abs
    solver.settings.eps_rel = 1e-10
    solver.settings.eps_duality_gap_rel = 1e-13
    solver.settings.eps_duality_gap_abs = 100 * eps_abs
    solver.settings.eps_primal_inf = 1e-9  # At its default, dust in redundant rows passes for infeasibility.
    solver.settings.tau = 0.95 if len(programme.linear) > 150_000 else 0.99  # Long steps jam on a very large one.
    solver.settings.max_iter = iterations
    solver.setup(
        csc_matrix(diags_array(2 * programme.quadratic * size / cost)),
        programme.linear / cost,
        csc_matrix(matrix[equal, :]),
        programme.row_lower[equal] / size,
        csc_matrix(matrix[~equal, :]),
        programme.row_lower[~equal] / size,
        programme.row_upper[~equal] / size,
        programme.lower / size,
        programme.upper / size,
    )
    solver.solve()
    dual = np.empty(len(equal))
    dual[equal] = -solver.result.y
    dual[~equal] = solver.result.z_l - solver.result.z_u
    return Solution(np.array(solver.result.x) * size, dual * cost)
