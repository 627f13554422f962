"""Gurobi, for linear and quadratic programmes."""

from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy.sparse import csr_matrix, diags_array

from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.programme import Programme, Solution

OPTIONS: dict[str, int | float | str] = {
    "OutputFlag": 0,
    "Threads": 1,
    "FeasibilityTol": 1e-8,
    "OptimalityTol": 1e-8,
    "BarConvTol": 1e-12,
}


def run_gurobi(programme: Programme) -> Solution:
    try:
        with gurobipy.Env(params=OPTIONS) as env, gurobipy.Model(env=env) as model:
            return _optimise(model, programme)
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise Unsolvable(
                f"this session is too large for the Gurobi licence: one step has {len(programme.linear):,} variables "
                f"and {len(programme.row_lower):,} constraints. The licence that comes with gurobipy stops at 2,000, "
                "or 200 with a quadratic cost. Use the default solver (HiGHS and PIQP, --solver highs), "
                "or install a full licence."
            ) from None
        if error.errno == GRB.Error.NO_LICENSE:
            raise Unsolvable(
                f"Gurobi has no valid licence ({error}). The one that comes with gurobipy expires, as that of "
                "gurobipy 12 has. Upgrade gurobipy, or use the default solver, --solver highs."
            ) from None
        raise SolverGaveUp(f"Gurobi failed: {error}") from None


def _optimise(model: gurobipy.Model, programme: Programme) -> Solution:
    x = model.addMVar(len(programme.linear), lb=programme.lower, ub=programme.upper)
    # The stubs of gurobipy do not know that it takes sparse matrices.
    quadratic: Any = csr_matrix(diags_array(programme.quadratic)) if programme.quadratic.any() else None
    model.setMObjective(quadratic, programme.linear, 0.0, x, x, x, GRB.MINIMIZE)
    equal = programme.row_lower == programme.row_upper
    sides = [
        (equal, "=", programme.row_lower),
        (~equal & np.isfinite(programme.row_lower), ">", programme.row_lower),
        (~equal & np.isfinite(programme.row_upper), "<", programme.row_upper),
    ]
    matrix: Any = csr_matrix(programme.matrix)
    constraints = [
        (rows, model.addMConstr(matrix[rows], x, sense, bound[rows])) for rows, sense, bound in sides if rows.any()
    ]
    model.optimize()
    if model.Status != GRB.OPTIMAL and not (quadratic is not None and model.Status == GRB.SUBOPTIMAL):
        raise SolverGaveUp(f"Gurobi ended with status {model.Status}")
    dual = np.zeros(len(equal))
    for rows, constraint in constraints:
        dual[rows] += constraint.Pi
    return Solution(np.array(x.X), dual)
