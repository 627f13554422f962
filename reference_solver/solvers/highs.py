"""HiGHS, for linear programmes, and for the rare quadratic one on which PIQP fails."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np

from reference_solver.errors import Infeasible, SolverGaveUp
from reference_solver.programme import Programme, Solution

OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
    "mip_feasibility_tolerance": 1e-9,
    "mip_max_nodes": 100,  # Any choice of directions that it has by then conforms, and the best can take hours.
    "simplex_dual_edge_weight_strategy": 1,  # Devex
    "qp_regularization_value": 1e-12,
    "qp_iteration_limit": 100_000,
}


def run_highs(programme: Programme) -> Solution:
    """A thread's first run of HiGHS fixes how many workers all its later ones have, and one that asks for another
    number fails. So ours have a thread of their own, and neither meet nor leave a setting in the caller's."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(_run, programme).result()


def _run(programme: Programme) -> Solution:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    matrix = programme.matrix
    highs.passModel(
        len(programme.linear),
        len(programme.row_lower),
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        programme.linear,
        programme.lower,
        programme.upper,
        programme.row_lower,
        programme.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        programme.integer.astype(np.int32),
    )
    if programme.quadratic.any():
        diagonal, size = np.arange(len(programme.linear) + 1, dtype=np.int32), len(programme.linear)
        triangular = int(highspy.HessianFormat.kTriangular)
        highs.passHessian(size, size, triangular, diagonal, diagonal[:-1], 2 * programme.quadratic)
    highs.run()
    highs.resetGlobalScheduler(True)  # This thread's. Left to the thread's end, that can hang on Windows.
    status = highs.getModelStatus()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
        raise Infeasible("HiGHS found no solution")
    will_do = status == highspy.HighsModelStatus.kSolutionLimit and highs.getSolution().value_valid
    if status != highspy.HighsModelStatus.kOptimal and not will_do:
        raise SolverGaveUp(f"HiGHS ended with the status: {highs.modelStatusToString(status)}")
    solution = highs.getSolution()
    return Solution(np.array(solution.col_value), np.array(solution.row_dual))
