"""Linear and quadratic programmes, stated with arrays of variables and rows and known to no particular solver."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from reference_solver.network import Bools, Floats, Ints

ABSENT = -1
"""Stands in an array of variables or rows where there is none."""


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimise `linear @ x + quadratic @ x**2`, with bounds on `x` and on the rows `matrix @ x`."""

    linear: Floats
    quadratic: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: "csc_array[np.float64]"
    row_lower: Floats
    row_upper: Floats

    def rows(self, x: Floats) -> Floats:
        return np.asarray(self.matrix @ x)

    def through(self, x: Floats) -> "Programme":
        """Move each bound that `x` misses by dust onto it, so that redundant rows agree exactly."""
        lower, upper = _including(self.lower, self.upper, x)
        row_lower, row_upper = _including(self.row_lower, self.row_upper, self.rows(x))
        return replace(self, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def violation(self, x: Floats) -> float:
        """By how much `x` misses a bound or a row at most."""
        rows = self.rows(x)
        misses = np.concatenate([self.lower - x, x - self.upper, self.row_lower - rows, rows - self.row_upper])
        return float(misses.max(initial=0.0))


def _including(lower: Floats, upper: Floats, value: Floats) -> tuple[Floats, Floats]:
    equality = lower == upper
    return np.where(equality, value, np.minimum(lower, value)), np.where(equality, value, np.maximum(upper, value))


@dataclass(frozen=True, eq=False)
class Solution:
    x: Floats
    dual: Floats
    """The cost's derivative by each row's bound."""

    def __getitem__(self, variables: Ints) -> Floats:
        return values_at(self.x, variables)


def values_at(values: Floats, indices: Ints) -> Floats:
    """Zero where the index is `ABSENT`."""
    return np.append(values, 0.0)[indices]


class Table:
    """Numbered entries with a few values each, added an array at a time."""

    def __init__(self, width: int) -> None:
        self.size = 0
        self._parts: list[Floats] = [np.empty((width, 0))]

    def append(self, where: ArrayLike, *values: ArrayLike) -> Ints:
        """Add an entry wherever `where` is true. Everything broadcasts, and the entries' numbers come back."""
        mask, *arrays = np.broadcast_arrays(where, *values)
        numbers = np.full(mask.shape, ABSENT, dtype=np.intp)
        count = int(mask.sum())
        numbers[mask] = np.arange(self.size, self.size + count)
        self.size += count
        self._parts.append(np.array([array[mask] for array in arrays], dtype=float))
        return numbers

    def columns(self) -> Floats:
        return np.concatenate(self._parts, axis=1)


class Coefficients:
    """A sparse matrix, filled an array at a time."""

    def __init__(self) -> None:
        self._entries = Table(3)

    def add(self, rows: Ints, variables: Ints, coefficient: ArrayLike = 1.0) -> None:
        """Add `coefficient * variable` to each row. Everything broadcasts, and what is `ABSENT` is passed over."""
        present = (rows != ABSENT) & (variables != ABSENT) & (np.asarray(coefficient) != 0)
        self._entries.append(present, rows, variables, coefficient)

    def matrix(self, rows: int, variables: int) -> "csc_array[np.float64]":
        row, variable, value = self._entries.columns()
        return csc_array((value, (row.astype(np.int32), variable.astype(np.int32))), shape=(rows, variables))


class Model(Coefficients):
    """A programme under construction."""

    def __init__(self) -> None:
        super().__init__()
        self._variables = Table(5)
        self._rows = Table(2)
        self.names: list[tuple[Ints, list[str]]] = []
        """(MTU, thing) arrays of rows, with a name for each thing, to say what a session fails on."""

    def variables(
        self,
        where: ArrayLike = True,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        linear: ArrayLike = 0.0,
        quadratic: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Ints:
        return self._variables.append(where, linear, quadratic, lower, upper, integer)

    def rows(self, lower: ArrayLike, upper: ArrayLike, where: ArrayLike = True, names: list[str] | None = None) -> Ints:
        """A row without any bound is left out."""
        rows = self._rows.append(np.logical_and(where, np.isfinite(lower) | np.isfinite(upper)), lower, upper)
        if names:
            self.names.append((rows, names))
        return rows

    def programme(self) -> Programme:
        linear, quadratic, lower, upper, integer = self._variables.columns()
        row_lower, row_upper = self._rows.columns()
        matrix = self.matrix(self._rows.size, self._variables.size)
        return Programme(linear, quadratic, lower, upper, integer.astype(bool), matrix, row_lower, row_upper)
