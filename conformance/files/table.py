"""The one reader of every table: from a file to typed columns that their schema has checked."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.files import bounds, layout
from conformance.files.folder import Folder
from conformance.files.grid import Grid, read_csv
from conformance.files.numerals import in_bounds, parse_numbers, why_not
from conformance.files.problems import Problems, quoted, refusal
from conformance.files.spelling import as_id, plain
from conformance.files.validation import Column, Schema, breaches
from reference_solver.network import Bools, Floats, Ints

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    rows: Ints
    """Their numbers in the file."""
    columns: Mapping[str, Any]
    """Text is categorical, numbers are floats, and a blank cell is NaN."""
    problems: Problems

    @cached_property
    def frame(self) -> pd.DataFrame:
        """Indexed by row number."""
        return pd.DataFrame(dict(self.columns), index=self.rows, copy=False)

    def ids(self, column: str) -> list[str]:
        return sorted(self.columns[column].categories.tolist())

    def numbers(self, column: str) -> Floats:
        return np.asarray(self.columns.get(column, np.full(len(self.rows), np.nan)))

    @cached_property
    def records(self) -> dict[int, dict[str, Any]]:
        """The cells that are not blank, by row number."""
        columns = {name: _cells(column) for name, column in self.columns.items()}
        return {
            row: {name: cells[i] for name, cells in columns.items() if cells[i] == cells[i]}
            for i, row in enumerate(self.rows.tolist())
        }

    def blame(self, where: Bools, column: str | None, cause: str | Callable[[int], str]) -> None:
        """`cause` is a text, or makes one from the row number."""
        if where.any():
            suffix = f", column {column}" if column else ""
            rows = self.rows[where].tolist()
            explain = (lambda _: cause) if isinstance(cause, str) else cause
            self.problems.add_alike(self.path, rows, lambda row: (f"row {row}{suffix}", explain(row)))


def _cells(column: Any) -> list[Any]:
    if isinstance(column, pd.Categorical):
        words = [*column.categories.tolist(), np.nan]
        return [words[code] for code in column.codes.tolist()]
    return list(column.tolist())


def read_table(folder: Folder, schema: Schema, max_rows: int = bounds.ROWS) -> Table | None:
    """Problems go to the folder's list. None stands for a table whose columns could not be found."""
    with folder.problems.gathering():
        path = folder.find(str(schema.name))
        if path.name.rstrip().casefold().endswith(".xlsx"):
            from conformance.files.workbook import read_workbook

            grid = read_workbook(path, schema.columns)
        else:
            grid = read_csv(path, schema.columns)
        if len(grid.widths) > max_rows and grid.used.sum() > max_rows:
            raise refusal(path, bounds.too_many("rows for this table", max_rows))
        positions = layout.find_columns(path, grid, schema, folder.problems)
        if all(name in positions for name, column in schema.columns.items() if column.required):
            return _checked(path, grid, positions, schema, folder.problems)
    return None


def _checked(path: Path, grid: Grid, positions: Mapping[str, int], schema: Schema, problems: Problems) -> Table:
    used = grid.used
    codes = {name: grid.column(position)[used] for name, position in positions.items()}
    numeric = [name for name in codes if schema.columns[name].dtype is not None]
    values = _numbers(grid, [codes[name] for name in numeric])
    columns = {
        name: values[column] if name in numeric else _words(grid, column, schema.columns[name])
        for name, column in codes.items()
    }
    table = Table(path, grid.row_numbers[used], columns, problems)

    above = layout.rows_above_header(grid, positions, [name for name in numeric if schema.columns[name].required])
    problems.add_alike(path, above, lambda row: (f"row {row}", "looks like data, but stands above the header"))
    trusted = np.ones(len(table.rows), dtype=bool)
    for cause, rows in layout.misshapen_rows(grid, positions, schema).items():
        table.blame(rows[used], None, cause)
        trusted &= ~rows[used]
    unfit = _unfit_as_ids(grid, [column for name, column in codes.items() if name not in numeric])
    for name, column in codes.items():
        if name in numeric:
            _blame_cells(table, grid, name, column, trusted & (column != 0) & np.isnan(values[column]), why_not)
        else:
            _blame_cells(table, grid, name, column, trusted & unfit[column], _why_not_an_id)
    for blamed, rows, why in breaches(table.frame, schema):
        if why:
            table.blame(trusted & rows, blamed, why)
        else:  # A cell that is not a number has no value either, but has been blamed already.
            table.blame(trusted & (codes[str(blamed)] == 0), blamed, "is blank, but needs a value")
    return table


def _occurring(grid: Grid, columns: list[Ints]) -> Bools:
    """(text): whether it stands in one of the columns, and is not blank."""
    found = np.zeros(len(grid.texts), dtype=bool)
    for column in columns:
        found[column] = True
    found[0] = False
    return found


def _numbers(grid: Grid, columns: list[Ints]) -> Floats:
    """(text): its value, where it stands in a column of numbers."""
    wanted = _occurring(grid, columns)
    values = np.full(len(grid.texts), np.nan)
    typed, stored = wanted & ~grid.numeric, wanted & grid.numeric
    values[typed] = parse_numbers(grid.texts[typed].tolist(), point_by_default=grid.separator == ",")
    values[stored] = in_bounds(grid.texts[stored].astype(float))
    return values


def _words(grid: Grid, column: Ints, declared: Column) -> "pd.Categorical":
    occurring = _occurring(grid, [column])
    words = [as_id(word) for word in grid.texts[occurring]]
    if declared.metadata:
        words = [declared.metadata["spellings"].get(plain(word), word) for word in words]
    places = {word: place for place, word in enumerate(dict.fromkeys(filter(None, words)))}
    codes = np.full(len(grid.texts), -1, dtype=np.intc)
    codes[occurring] = [places.get(word, -1) for word in words]
    return pd.Categorical.from_codes(codes[column], dtype=_categories(tuple(places)), validate=False)


@lru_cache(maxsize=64)
def _categories(words: tuple[str, ...]) -> pd.CategoricalDtype:
    """The tables of a session name the same few things, and pandas takes long to check that words are distinct."""
    return pd.CategoricalDtype(pd.Index(words, dtype=object))


def _unfit_as_ids(grid: Grid, columns: list[Ints]) -> Bools:
    unfit = _occurring(grid, columns)
    unfit[unfit] = [bool(_why_not_an_id(text)) for text in grid.texts[unfit]]
    return unfit


def _why_not_an_id(text: str) -> str:
    if len(text) > bounds.ID_CHARACTERS:
        return f"{quoted(text)} {bounds.too_many('characters', bounds.ID_CHARACTERS)}"
    return f"{quoted(text)} has a line break or another control character" if _CONTROL.search(text) else ""


def _blame_cells(table: Table, grid: Grid, name: str, column: Ints, where: Bools, why: Callable[[str], str]) -> None:
    table.blame(where, name, lambda row: why(grid.texts[column[table.rows.searchsorted(row)]]))
