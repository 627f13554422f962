"""How large a programme may be, and how PIQP gets through a large one."""

import numpy as np
from scipy.sparse import coo_array, csc_array

from reference_solver.errors import TooLarge

MOST_VARIABLES = 750_000
"""A day of a map ten times SDAC takes 540,000. Beyond this, the time grows far faster than the size."""
LARGEST_INDEX_SUM = 2**31 - 1


def refuse_too_large(variables: int) -> None:
    if variables > MOST_VARIABLES:
        raise TooLarge(
            f"the session is too large: it takes {variables:,} variables or more, and the solvers' limit is "
            f"{MOST_VARIABLES:,}. Each hub line inside an area takes two in each MTU"
        )


def safe_to_order(matrix: csc_array) -> csc_array:
    """The same matrix, with explicit zeros where PIQP needs them.

    It orders its equations by Eigen's minimum degree method, which adds up the indices of a row's or a column's entries
    in 32 bits, and uses the sum as an address. It sets aside those with more than 10 sqrt(n) entries. So one that is
    long enough to overflow, and too short to be set aside, is made longer.
    """
    size = sum(matrix.shape)
    safe, aside = LARGEST_INDEX_SUM // size, int(10 * np.sqrt(size)) + 1
    if safe >= aside:
        return matrix
    matrix = _lengthened(_lengthened(matrix, safe, aside).T.tocsc(), safe, aside).T.tocsc()
    if any(_at_risk(each, safe, aside).size for each in (matrix, matrix.T.tocsc())):
        raise TooLarge("too many of its constraints are too long for the solver PIQP")
    return matrix


def _at_risk(matrix: csc_array, safe: int, aside: int) -> np.ndarray:
    lengths = np.diff(matrix.indptr)
    return np.flatnonzero((lengths >= safe) & (lengths < aside))


def _lengthened(matrix: csc_array, safe: int, aside: int) -> csc_array:
    """Its columns, all with zeros in the same short rows, which fills the factors least."""
    columns, old = _at_risk(matrix, safe, aside), matrix.tocoo()
    rows = np.argsort(np.bincount(old.row, minlength=matrix.shape[0]), kind="stable")[:aside]
    row, column = np.concatenate([old.coords, np.reshape(np.meshgrid(rows, columns), (2, -1))], axis=1)
    return coo_array((np.pad(old.data, (0, len(row) - old.nnz)), (row, column)), matrix.shape).tocsc()
