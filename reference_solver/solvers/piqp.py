"""PIQP, for quadratic programmes."""

import numpy as np
import piqp
from scipy.sparse import csc_matrix, diags_array

from reference_solver.programme import Programme, Solution


def run_piqp(programme: Programme, iterations: int = 100, eps_rel: float = 1e-12) -> Solution:
    """Its last point, whatever its status: the caller measures how good that is."""
    equal = programme.row_lower == programme.row_upper
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = 1e-9
    solver.settings.eps_rel = eps_rel
    solver.settings.eps_duality_gap_rel = 1e-13
    solver.settings.max_iter = iterations
    solver.setup(
        csc_matrix(diags_array(2 * programme.quadratic)),
        programme.linear,
        csc_matrix(programme.matrix[equal, :]),
        programme.row_lower[equal],
        csc_matrix(programme.matrix[~equal, :]),
        programme.row_lower[~equal],
        programme.row_upper[~equal],
        programme.lower,
        programme.upper,
    )
    solver.solve()
    dual = np.empty(len(equal))
    dual[equal] = -solver.result.y
    dual[~equal] = solver.result.z_l - solver.result.z_u
    return Solution(np.array(solver.result.x), dual)
