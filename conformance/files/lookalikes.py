"""Which of our tables a file or a sheet under another name plainly is."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from conformance.editions import since
from conformance.files.grid import Row
from conformance.files.headings import heading
from conformance.files.spelling import meant

Columns = Mapping[str, bool]
"""Whether each is required."""


def by_name(called: str, tables: Iterable[str]) -> str | None:
    stems = {Path(name).stem: name for name in tables}
    stem = meant(called.partition(".")[0], stems) or (meant(called.rpartition(".")[0], stems) if since(2) else None)
    return stems.get(stem or "")


def by_header(rows: Iterable[Row], tables: Mapping[str, Columns]) -> str | None:
    """The table that has most of a row's cells as columns, if the row has all those that it needs."""
    for row in rows:
        cells = {cell for cell in row[:100] if isinstance(cell, str) and cell}
        fits = {}
        for name, columns in tables.items():
            found = {match.column for cell in cells if (match := heading(cell, columns))}
            needed = {column for column, required in columns.items() if required}
            # Two columns such as line and mtu say little, unless there are no others.
            if needed and found >= needed and (len(found) > 2 or len(found) == len(cells) > 1):
                fits[name] = len(found) if 2 * len(found) >= len(cells) else 0
        if any(fits.values()):
            return max(fits, key=fits.__getitem__)
    return None
