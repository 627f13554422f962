"""Where a table's columns are in a grid, and what is wrong with its header."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from conformance.editions import since
from conformance.files.grid import Grid
from conformance.files.headings import against_its_unit, did_you_mean, heading
from conformance.files.intake import pass_over
from conformance.files.numerals import parse_numbers
from conformance.files.pandera_api import DataFrameSchema
from conformance.files.problems import Problems, quoted, refusal
from conformance.files.spelling import meant, plain


def find_columns(grid: Grid, schema: DataFrameSchema, problems: Problems) -> tuple[dict[str, int], dict[str, str]]:
    """The position and the unit of each. Others are passed over, unless one looks like a slip for an absent one."""
    headings = {i: found for i, cell in enumerate(grid.header) if (found := heading(cell, schema.columns))}
    places = {name: [i for i in headings if headings[i].column == name] for name in schema.columns}
    if "mtu" in places:  # Times often stand beside the numbers, or beside other times.
        places["mtu"] = [i for i in places["mtu"] if plain(grid.header[i]) == "mtu"] or places["mtu"][:1]
    positions = {name: found[0] for name, found in places.items() if found}
    required = [name for name, column in schema.columns.items() if column.required]
    absent = [name for name in schema.columns if name not in positions]
    others = {i: cell for i, cell in enumerate(grid.header) if cell and i not in positions.values()}
    slips = {cell: known for i, cell in others.items() if i < 1000 and (known := meant(cell, absent))}
    place = f"row {len(grid.titles) + 1}"
    if _is_wide(grid, schema, positions, others, slips):
        advice = f"Give each value a row of its own, under the columns {', '.join(_long_form(schema))}"
        raise refusal(grid.path, f"is a wide table, with a column for each id or MTU. {advice}", place)
    if not positions and not slips:
        raise refusal(grid.path, f"has no header row with the columns {', '.join(required)}")
    for cell, known in slips.items():
        problems.add(grid.path, place, f"unknown column {quoted(cell)}; {did_you_mean(cell, known)}")
    for name in schema.columns:
        if len(places[name]) > 1:
            problems.add(grid.path, place, f"is ambiguous: it has the column {name} more than once")
        elif name in required and name in absent and name not in slips.values():
            problems.add(grid.path, place, f"the column {name} is missing")
    _pass_over_others(grid, others, positions.values())
    if since(2):
        _check_titles(grid, [name for name, place in positions.items() if not headings[place].unit], problems)
    return positions, {name: headings[position].unit for name, position in positions.items()}


def _check_titles(grid: Grid, columns: Collection[str], problems: Problems) -> None:
    """A unit above the header is not applied to the numbers."""
    for number, row in enumerate(grid.titles, 1):
        for cell in row:
            if isinstance(cell, str) and (advice := against_its_unit(cell, columns)):
                problems.add(grid.path, f"row {number}", f"{quoted(cell)} stands above the header, but {advice}")


def _long_form(schema: DataFrameSchema) -> list[str]:
    return [name for name, column in schema.columns.items() if column.required or name.endswith("ward_mw")]


def _is_wide(
    grid: Grid, schema: DataFrameSchema, found: Collection[str], others: Mapping[int, str], slips: Mapping[str, str]
) -> bool:
    """Whether a series lacks a column of its key and all its values, and has unknown columns of numbers instead."""
    names = list(schema.columns)
    if "mtu" not in names or not grid.used.any():
        return False
    key, values = names[: names.index("mtu") + 1], names[names.index("mtu") + 1 :]
    if all(name in found for name in key) or any(name in found for name in values):
        return False
    once = [cell for cell, known in slips.items() if list(slips.values()).count(known) == 1]
    row = int(np.argmax(grid.used))
    first = grid.texts[grid.cells[grid.starts[row] :][: grid.widths[row]]]
    cells = [first[i].replace(",", ".") for i, cell in others.items() if cell not in once and i < len(first)]
    filled = np.count_nonzero(~np.isnan(parse_numbers(cells, point_by_default=True)))
    named = len({id_ for name in key for known in _things(schema, name) for id_ in known}.intersection(others.values()))
    return bool(named or filled > 1) if found else named > 1


def _things(schema: DataFrameSchema, name: str) -> Sequence[Collection[str]]:
    return list((schema.columns[name].metadata or {}).get("things", {}).values())


def _pass_over_others(grid: Grid, others: Mapping[int, str], read: Collection[int]) -> None:
    if rows := [number for number, row in enumerate(grid.titles, 1) if sum(cell != "" for cell in row) > 2]:
        pass_over(
            grid.path, f"row {rows[0]}" if len(rows) == 1 else f"rows {rows[0]} to {rows[-1]}", "above the header"
        )
    for cell in others.values():
        pass_over(grid.path, f"column {quoted(cell)[1:-1]}")
    if "" in grid.header or grid.widths.max(initial=0) > len(grid.header):
        filled = np.flatnonzero(grid.cells)
        positions = np.unique(filled - grid.starts[grid.starts.searchsorted(filled, side="right") - 1])
        for position in (p for p in positions.tolist() if p not in others and p not in read):
            pass_over(grid.path, f"column {position + 1}", "has no heading")
