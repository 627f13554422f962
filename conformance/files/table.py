"""The one reader of every table: from a file to typed columns that their schema has checked."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.editions import since
from conformance.files import bounds, header, layout
from conformance.files.cells import Cells, read_columns
from conformance.files.folder import Folder
from conformance.files.grid import Grid
from conformance.files.numerals import why_not
from conformance.files.pandera_api import DataFrameSchema
from conformance.files.problems import Problems, refusal
from conformance.files.sources import Source, knowing
from conformance.files.times import Day
from conformance.files.validation import breaches
from reference_solver.network import Bools, Floats, Ints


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

    def things(self, column: str) -> dict[str, str | None]:
        """The ids in this column, sorted, each with the EIC of its row."""
        found = {record[column]: record.get("eic") for record in self.records.values() if column in record}
        return dict(sorted(found.items()))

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


def read_table(
    folder: Folder, schema: DataFrameSchema, day: Day | None = None, max_rows: int = bounds.ROWS
) -> Table | None:
    """Problems go to the folder's list. None stands for a table whose columns could not be found."""
    problems, before = folder.problems, len(folder.problems)
    with problems.gathering():
        first, *others = (_read(source, schema, day, max_rows, problems) for source in folder.sources(str(schema.name)))
        for other in others:
            if first and other and len(problems) == before:
                _compare(first, other)
        return first
    return None


def _read(source: Source, schema: DataFrameSchema, day: Day | None, max_rows: int, problems: Problems) -> Table | None:
    grid = source.grid(knowing(schema.columns))
    if len(grid.widths) > max_rows and grid.used.sum() > max_rows:
        raise refusal(grid.path, bounds.too_many("rows for this table", max_rows))
    positions, units = header.find_columns(grid, schema, problems)
    grid.refuse_flaws(positions.values())
    if any(column.required and name not in positions for name, column in schema.columns.items()):
        return None
    codes = {name: grid.column(position) for name, position in positions.items()}
    misshapen = layout.misshapen_rows(grid, positions, schema)
    # A row that has something only in columns that are not read is a note beside the table.
    used = np.any([*codes.values(), *misshapen.values()], axis=0) & grid.used if since(2) else grid.used
    cells = read_columns(grid, {name: column[used] for name, column in codes.items()}, schema.columns, units, day)
    table = Table(grid.path, grid.row_numbers[used], {name: column.values for name, column in cells.items()}, problems)

    above = layout.rows_above_header(grid, positions, schema)
    problems.add_alike(grid.path, above, lambda row: (f"row {row}", "looks like data, but stands above the header"))
    misshapen = {cause: rows[used] for cause, rows in misshapen.items()}
    totals = layout.totals(grid, schema, cells)
    trusted = np.ones(len(table.rows), dtype=bool)
    for cause, rows in {"is a row of totals, which is no data. Delete it": totals, **misshapen}.items():
        table.blame(rows & trusted, None, cause)
        trusted &= ~rows
    _check(table, grid, cells, schema, trusted)
    return table


def _check(table: Table, grid: Grid, cells: Mapping[str, Cells], schema: DataFrameSchema, trusted: Bools) -> None:
    """A cell is blamed only once."""
    fine = {}
    for name, column in cells.items():
        wrong = np.isin(column.codes, list(column.causes)) if column.causes else np.zeros_like(trusted)
        table.blame(trusted & wrong, name, _explainer(table, grid, column))
        fine[name] = trusted & ~wrong
    needed = [cells[name].codes == 0 for name in cells if not schema.columns[name].nullable]
    if np.count_nonzero(np.any(needed, axis=0) | ~np.all(list(fine.values()), axis=0)) > bounds.BAD_ROWS:
        raise refusal(table.path, bounds.too_many("rows with a cell that is blank or cannot be read", bounds.BAD_ROWS))
    for blamed, rows, why in breaches(table.frame, schema):
        if blamed is None:
            table.blame(rows & trusted & ~_garbled(cells, fine), None, why or "")
        else:
            blank = cells[blamed].codes == 0
            table.blame(rows & fine[blamed] & (True if why else blank), blamed, why or "is blank, but needs a value")


def _garbled(cells: Mapping[str, Cells], fine: Mapping[str, Bools]) -> Bools:
    """(row): whether one of its ids could not be read."""
    return np.asarray(np.any([~fine[n] for n in cells if isinstance(cells[n].values, pd.Categorical)], axis=0))


def _explainer(table: Table, grid: Grid, column: Cells) -> Callable[[int], str]:
    def explain(row: int) -> str:
        code = int(column.codes[table.rows.searchsorted(row)])
        return column.causes[code] or why_not(grid.texts[code])

    return explain


def _compare(first: Table, second: Table) -> None:
    """Two sources of one table have the same rows, to the digits that a spreadsheet keeps."""

    def rows(table: Table) -> dict[int, frozenset[tuple[str, Any]]]:
        return {
            row: frozenset((name, round(cell, 9) if isinstance(cell, float) else cell) for name, cell in record.items())
            for row, record in table.records.items()
        }

    both = {table: rows(table) for table in (first, second)}
    for table, other in ((first, second), (second, first)):
        spare = Counter(both[table].values()) - Counter(both[other].values())
        if row := next((row for row, record in both[table].items() if record in spare), None):
            cause = (
                f"disagrees with {other.path.name}, which has the same table without this row. Keep only one of them"
            )
            raise refusal(table.path, cause, f"row {row}")
