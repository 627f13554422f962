"""Where a table's columns and rows are in a grid, and what is wrong with its shape."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from conformance.files.grid import Grid, Row
from conformance.files.numerals import parse_numbers
from conformance.files.problems import Problems, quoted, refusal
from conformance.files.spelling import meant, plain
from conformance.files.validation import Schema
from reference_solver.network import Bools

_PATTERN_ROWS = 10
"""So many different numbers with equally many decimals make a pattern, which a last row without its line end keeps."""


def find_columns(path: Path, grid: Grid, schema: Schema, problems: Problems) -> dict[str, int]:
    """Other columns are ignored, unless one looks like a slip for a column that is absent."""
    names = [plain(cell) for cell in grid.header]
    positions = {name: names.index(name) for name in schema.columns if name in names}
    required = [name for name, column in schema.columns.items() if column.required]
    absent = [name for name in schema.columns if name not in positions]
    others = [cell for cell, name in zip(grid.header[:1000], names, strict=False) if name and name not in positions]
    slips = {cell: known for cell in others if (known := meant(cell, absent))}
    if not positions and not slips:
        raise refusal(path, f"has no header row with the columns {', '.join(required)}")
    place = f"row {len(grid.titles) + 1}"
    for cell, known in slips.items():
        problems.add(path, place, f"unknown column {quoted(cell)}; did you mean {known}?")
    for name in schema.columns:
        if names.count(name) > 1:
            problems.add(path, place, f"is ambiguous: it has the column {name} more than once")
        elif name in required and name in absent and name not in slips.values():
            problems.add(path, place, f"the column {name} is missing")
    return positions


def rows_above_header(grid: Grid, positions: Mapping[str, int], numbers: list[str]) -> list[int]:
    """Titles that are really data, as after sorting the header in with the rows."""

    def is_data(row: Row) -> bool:
        if not numbers or len(row) <= max(positions[name] for name in numbers):
            return False
        if sum(cell != "" for cell in row) < 3:  # such as "Version, 2"
            return False
        cells = [str(row[positions[name]]).replace(",", ".") for name in numbers]
        return not np.isnan(parse_numbers(cells, point_by_default=True)).any()

    return [number for number, row in enumerate(grid.titles, 1) if is_data(row)]


def misshapen_rows(grid: Grid, positions: Mapping[str, int], schema: Schema) -> dict[str, Bools]:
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


def _may_hide_a_split(grid: Grid, positions: Mapping[str, int], schema: Schema) -> bool:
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
