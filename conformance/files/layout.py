"""Rows that do not belong to a table, or whose cells cannot be trusted."""

import re
from collections.abc import Mapping

import numpy as np

from conformance.editions import since
from conformance.files.cells import Cells
from conformance.files.grid import Grid, Row
from conformance.files.numerals import parse_numbers
from conformance.files.pandera_api import DataFrameSchema
from conformance.files.times import looks_like_a_time
from reference_solver.network import Bools

_TOTAL = re.compile(
    r"((grand|sub|daily)\W?)?(tota+l(s|e|t|en)?|sum(me|ma|a)?|somme|som|gesamt(summe|ergebnis)?|celkem|razem|\u03c3)"
    r"( .*|:)?|.* total",
    re.IGNORECASE,
)
_PATTERN_ROWS = 10
"""So many different numbers with equally many decimals make a pattern, which a last row without its line end keeps."""


def rows_above_header(grid: Grid, positions: Mapping[str, int], schema: DataFrameSchema) -> list[int]:
    """Titles that are really data, as after sorting the header in with the rows."""
    numbers = [name for name in positions if schema.columns[name].required and schema.columns[name].dtype is not None]

    def is_data(row: Row) -> bool:
        if not numbers or len(row) <= max(positions[name] for name in numbers):
            return False
        if sum(cell != "" for cell in row) < 3:  # such as "Version, 2"
            return False
        cells = [str(row[positions[name]]).replace(",", ".") for name in numbers]
        cells = [cell for name, cell in zip(numbers, cells, strict=True) if name != "mtu" or not _is_time(cell)]
        return not np.isnan(parse_numbers(cells, point_by_default=True)).any()

    return [number for number, row in enumerate(grid.titles, 1) if is_data(row)]


def _is_time(cell: str) -> bool:
    return since(2) and looks_like_a_time(cell) and cell[0].isdigit()


def totals(grid: Grid, schema: DataFrameSchema, cells: Mapping[str, Cells]) -> Bools:
    """(row): whether it says so where that is no id, or it ends the table with numbers and without any id."""
    rows = np.zeros(len(next(iter(cells.values())).codes), dtype=bool)
    if not since(2) or not len(rows):
        return rows
    needed = [cells[name].codes == 0 for name in cells if not schema.columns[name].nullable]
    for name, column in cells.items():
        declared = schema.columns[name]
        metadata = declared.metadata or {}
        if declared.dtype is not None:
            rows |= np.isin(column.codes, [code for code in column.causes if _TOTAL.fullmatch(grid.texts[code])])
            continue
        known = {id_ for things in metadata.get("things", {}).values() for id_ in things}
        if words := [
            word for word in column.values.categories.tolist() if word not in known and _TOTAL.fullmatch(word)
        ]:
            rows |= column.values.isin(words) & (bool(known or "spellings" in metadata) | np.any(needed, axis=0))
    filled = [schema.columns[name].dtype is not None for name, column in cells.items() if column.codes[-1]]
    rows[-1] |= len(rows) > 2 and bool(filled) and all(filled) and not ("mtu" in cells and cells["mtu"].codes[-1])
    return rows


def misshapen_rows(grid: Grid, positions: Mapping[str, int], schema: DataFrameSchema) -> dict[str, Bools]:
    """The rows whose cells cannot be trusted to stand in their columns, by cause."""
    if grid.separator is None:
        return {}
    width, needed = len(grid.header), max(positions.values(), default=-1) + 1
    short, long = grid.widths < needed, np.zeros(len(grid.widths), dtype=bool)
    if (grid.widths > width).any():
        long = grid.widths > width if _may_hide_a_split(grid, positions, schema) else grid.filled_from(width)
    cut = np.zeros_like(long)
    if len(cut) and not grid.last_row_ended and grid.used[-1] and not short[-1]:
        # A lost EIC drops no constraint, and a blank one is common.
        suspect = positions.get("eic") != needed - 1 and _last_cell_breaks_pattern(grid, needed - 1)
        cut[-1] = grid.widths[-1] == needed and (needed < width or suspect)
    hint = ". A decimal comma needs quotation marks here" if grid.separator == "," else ""
    return {
        f"has fewer cells than the {width} of the header: it is cut off, or lacks a separator": short,
        f"has more cells than the {width} of the header{hint}": long,
        "seems cut off: it has no line end, and stops short of the other rows. If it is whole, end the line": cut,
    }


def _may_hide_a_split(grid: Grid, positions: Mapping[str, int], schema: DataFrameSchema) -> bool:
    """Whether a row's spare blank cell could be its last one, pushed out by the comma of a number such as 1200,5."""
    columns = {position: schema.columns[name] for name, position in positions.items()}
    last = columns.get(len(grid.header) - 1)
    if grid.separator != "," or all(column.dtype is None for column in columns.values()):
        return False
    all_alike = len(set(grid.widths[grid.used].tolist())) == 1
    return (last is None or last.nullable) and not (all_alike and any(map(_decimals, grid.texts)))


def _last_cell_breaks_pattern(grid: Grid, position: int) -> bool:
    column = grid.column(position)
    last, earlier = grid.texts[column[-1]], column[:-1][grid.used[:-1]]
    if re.fullmatch(r"-?[0-9]+[.,]", last):
        return True
    if not len(earlier) or not earlier.all():
        return False
    decimals = {_decimals(text) for text in grid.texts[np.unique(earlier)]}
    return not last or (len(decimals) == 1 and _decimals(last) < min(decimals) and len(set(earlier)) > _PATTERN_ROWS)


def _decimals(text: str) -> int:
    match = re.fullmatch(r"-?[0-9]+[.,]([0-9]+)", text)
    return len(match[1]) if match else 0
