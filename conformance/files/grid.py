"""The cells of a CSV file or a sheet, from its header down."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from conformance.files import bounds
from conformance.files.folder import read_text
from conformance.files.numerals import format_number
from conformance.files.problems import refusal
from conformance.files.spelling import SPACES, plain
from reference_solver.network import Bools, Ints

Cell = str | float
Row = Sequence[Cell]

TITLE_ROWS = 200
"""How far down the header may stand."""

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Grid:
    """Each distinct cell is kept once, so that a table is cleaned value by value instead of cell by cell."""

    titles: Sequence[Row]
    """The rows above the header."""
    header: list[str]
    texts: NDArray[np.object_]
    """The distinct cells without their stray spaces. The first is blank."""
    numeric: Bools
    """(text): stored as a number in a workbook, so that its decimal mark is not in doubt."""
    cells: NDArray[np.intc]
    """Places in `texts`, row after row."""
    widths: Ints
    """(row)"""
    separator: str | None = None
    last_row_ended: bool = True

    @cached_property
    def starts(self) -> Ints:
        """(row): the place of its first cell."""
        return np.cumsum(self.widths) - self.widths

    @cached_property
    def used(self) -> Bools:
        """(row): whether it is not empty."""
        return self.filled_from(0)

    @property
    def row_numbers(self) -> Ints:
        return np.arange(len(self.widths)) + len(self.titles) + 2

    def column(self, position: int) -> Ints:
        present = position < self.widths
        codes = np.zeros(len(self.widths), dtype=np.intp)
        codes[present] = self.cells[self.starts[present] + position]
        return codes

    def filled_from(self, position: int) -> Bools:
        """(row): whether anything stands in this column or to the right of it."""
        filled = np.concatenate([np.zeros(1, np.intc), np.cumsum(self.cells != 0, dtype=np.intc)])
        ends = self.starts + self.widths
        return np.asarray(filled[ends] > filled[np.minimum(self.starts + position, ends)])


def gather(
    path: Path, titles: Sequence[Row], rows: Iterator[Row], separator: str | None = None, last_row_ended: bool = True
) -> Grid:
    """`rows` begins with the header."""
    first = next(rows)
    if len(first) > bounds.COLUMNS:
        raise refusal(path, bounds.too_many("columns", bounds.COLUMNS))
    header = [str(cell).strip(SPACES) for cell in first]
    places: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
    widths: list[int] = []
    parts, values = [np.zeros(0, dtype=np.intc)], 0
    while batch := list(islice(rows, 256)):
        widths += map(len, batch)
        values += sum(widths[-len(batch) :])
        check_size(path, len(widths), values)
        parts.append(np.fromiter(map(places.__getitem__, chain.from_iterable(batch)), dtype=np.intc))
    texts = np.array([c.strip(SPACES) if isinstance(c, str) else format_number(c) for c in places], dtype=object)
    numeric = np.array([separator is None and not isinstance(cell, str) for cell in places])
    codes = np.concatenate(parts)
    codes[(texts == "")[codes]] = 0
    return Grid(titles, header, texts, numeric, codes, np.array(widths, dtype=np.intp), separator, last_row_ended)


def check_size(path: Path, rows: int, values: int) -> None:
    if rows > bounds.ROWS:
        raise refusal(path, bounds.too_many("rows", bounds.ROWS))
    if values > bounds.VALUES:
        raise refusal(path, bounds.too_many("values", bounds.VALUES))


def header_score(row: Iterable[Cell], columns: Collection[str]) -> int:
    return len({plain(cell) for cell in row if isinstance(cell, str)}.intersection(columns))


def read_csv(path: Path, columns: Collection[str]) -> Grid:
    """The header is the line that names the most of `columns`, and it decides the separator."""
    text = read_text(path)
    if not text.strip(SPACES):
        raise refusal(path, "is empty: it needs at least its header row")
    declared = _SEPARATOR_LINE.match(text)
    top = list(islice(_lines(text[:1_000_000]), TITLE_ROWS))
    above, separator = _find_header(top, declared[1] if declared else ",;\t", columns)
    rows = text.count("\n")
    check_size(path, rows - above - 1, text.count(separator) + rows)
    if '"' in text:
        text = _without_spaces_around_quotes(text, separator)
    titles = [_split(line, separator) for line in top[:above]]
    reader = csv.reader(islice(_lines(text), above, None), delimiter=separator, strict=True)
    try:
        return gather(path, titles, reader, separator, text[-1000:].rstrip(" ").endswith("\n"))
    except csv.Error as error:
        cause = f"a quotation mark is not closed or not doubled, or the file is cut off ({error})"
        raise refusal(path, cause, f"row {above + reader.line_num}") from None


def _lines(text: str) -> Iterator[str]:
    # A StringIO would take four bytes for each character.
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8")), encoding="utf-8")


def _split(line: str, separator: str) -> list[str]:
    return [cell.strip(f'{SPACES}"') for cell in line[:100_000].split(separator)]


def _find_header(lines: Sequence[str], separators: str, columns: Collection[str]) -> tuple[int, str]:
    best, found = 0, (0, separators[0])
    for number, line in enumerate(lines):
        lower = line.casefold()
        if any(column.partition("_")[0] in lower for column in columns):
            for separator in sorted(separators, key=line.count, reverse=True):
                if (score := header_score(_split(line, separator), columns)) > best:
                    best, found = score, (number, separator)
        if best > 1 and (best == len(columns) or number > found[0] + 10):
            break
    return found


def _without_spaces_around_quotes(text: str, separator: str) -> str:
    cell = rf'(?<![^\n{re.escape(separator)}])[ \u00a0]*+("(?:[^"]++|"")*+")[ \u00a0]*+'
    return re.sub(cell, r"\1", text) if re.search(r'[ \u00a0]"|"[ \u00a0]', text) else text
