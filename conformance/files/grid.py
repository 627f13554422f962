"""The cells of a CSV file or a sheet, from its header down."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from conformance.editions import since
from conformance.files import bounds
from conformance.files.numerals import format_number
from conformance.files.problems import refusal
from conformance.files.spelling import SPACES, plain
from conformance.files.text import read_text
from reference_solver.network import Bools, Ints

Cell = str | float
Row = Sequence[Cell]
Knows = Callable[[str], bool]
"""Whether a cell is a heading of the table that is looked for."""

TITLE_ROWS = 200
"""How far down the header may stand."""

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_SEPARATORS = ",;\t"
_MANY_ROWS = 500


class Flaw(NamedTuple):
    """Cells of a sheet that do not hold what they seem to."""

    rows: range
    """Their numbers in the sheet."""
    columns: range
    place: str
    cause: str
    merged: bool = False


@dataclass(frozen=True, eq=False)
class Grid:
    """Each distinct cell is kept once, so that a table is cleaned value by value instead of cell by cell."""

    path: Path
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
    guessed: bool = False
    """Whether its code page is."""
    flaws: Sequence[Flaw] = ()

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
        if position < (width := self._even_width):
            return self.cells[position::width].astype(np.intp)
        present = position < self.widths
        codes = np.zeros(len(self.widths), dtype=np.intp)
        codes[present] = self.cells[self.starts[present] + position]
        return codes

    def rows(self) -> list[list[str]]:
        """From the header down."""
        return [self.header, *(self.texts[row].tolist() for row in np.split(self.cells, self.starts[1:]))]

    def filled_from(self, position: int) -> Bools:
        """(row): whether anything stands in this column or to the right of it."""
        if width := self._even_width:
            return np.asarray(self.cells.reshape(-1, width)[:, position:].any(axis=1))
        filled = np.concatenate([np.zeros(1, np.intc), np.cumsum(self.cells != 0, dtype=np.intc)])
        ends = self.starts + self.widths
        return np.asarray(filled[ends] > filled[np.minimum(self.starts + position, ends)])

    def refuse_flaws(self, positions: Collection[int], *, merged: bool = True) -> None:
        """Those in these columns, from the header down. Merged cells do no harm where the table has no row."""
        if not self.flaws or not positions:
            return
        header = len(self.titles) + 1
        filled = self.row_numbers[np.any([self.column(position) for position in positions], axis=0)]
        for flaw in (flaw for flaw in self.flaws if merged or not flaw.merged):
            first, end = filled.searchsorted([flaw.rows.start, flaw.rows.stop])
            within = first < end if flaw.merged else flaw.rows.start >= header
            if since(2):
                within &= any(position in flaw.columns for position in positions)
            else:
                within = not flaw.merged or flaw.rows[-1] > header
            if within:
                raise refusal(self.path, flaw.cause, flaw.place)

    @cached_property
    def _even_width(self) -> int:
        """0 unless all rows are equally long."""
        return int(self.widths[0]) if len(self.widths) and (self.widths == self.widths[0]).all() else 0


def gather(path: Path, titles: Sequence[Row], rows: Iterator[Row], separator: str | None = None) -> Grid:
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
    return Grid(path, titles, header, texts, numeric, codes, np.array(widths, dtype=np.intp), separator)


def check_size(path: Path, rows: int, values: int) -> None:
    if rows > bounds.ROWS:
        raise refusal(path, bounds.too_many("rows", bounds.ROWS))
    if values > bounds.VALUES:
        raise refusal(path, bounds.too_many("values", bounds.VALUES))


def header_score(row: Iterable[Cell], knows: Knows) -> int:
    return len({plain(cell) for cell in set(row) if isinstance(cell, str) and knows(cell)})


def read_csv(path: Path, knows: Knows) -> Grid:
    """The header is the line of which it `knows` the most cells, and it decides the separator."""
    text, guessed = read_text(path)
    if not text.strip(SPACES):
        raise refusal(path, "is empty: it needs at least its header row")
    top, separators = _top(text)
    above, separator = _find_header(top, separators, knows)
    rows, marks = text.count("\n"), text.count(separator)
    check_size(path, rows - above - 1, marks + rows)
    grid = None
    if '"' in text:
        text = _without_spaces_around_quotes(text, separator)
    elif not above and rows > _MANY_ROWS and text.endswith("\n") and marks == rows * top[0].count(separator):
        grid = _read_even_rows(path, text, separator)
    if grid is None:
        reader = csv.reader(islice(_lines(text), above, None), delimiter=separator, strict=True)
        try:
            grid = gather(path, [_split(line, separator) for line in top[:above]], reader, separator)
        except csv.Error as error:
            cause = f"a quotation mark is not closed or not doubled, or the file is cut off ({error})"
            raise refusal(path, cause, f"row {above + reader.line_num}") from None
    return replace(grid, last_row_ended=text[-1000:].rstrip(" ").endswith("\n"), guessed=guessed)


def top_of_csv(path: Path) -> list[Row]:
    """The first lines of a file of unknown content, each split where that gives the most cells."""
    top, separators = _top(read_text(path).content)
    return [_split(line, max(separators, key=line.count)) for line in top]


def _read_even_rows(path: Path, text: str, separator: str) -> Grid | None:
    """Twice as fast, for a file that has as many cells as even rows would. pandas pads a short row, but then
    another is long, and it refuses that."""
    if separator not in _SEPARATORS or not 0 < text.count(separator, 0, text.index("\n")) < 100:
        return None
    data = io.BytesIO(text.encode("utf-8"))
    try:
        table = pd.read_csv(
            data, sep=separator, header=None, dtype=object, na_filter=False, skip_blank_lines=False, low_memory=False
        ).to_numpy()
    except pd.errors.ParserError:
        return None
    codes, distinct = _by_identity(table[1:].ravel("F"))
    if not text.isascii() or any(space in text for space in " \t\v\f" if space != separator):
        distinct = np.array([cell.strip(SPACES) for cell in distinct], dtype=object)
    places = np.where(distinct == "", 0, np.arange(1, len(distinct) + 1)).astype(np.intc)
    cells = places[codes].reshape(table.shape[1], -1).T.ravel()
    header, texts = [cell.strip(SPACES) for cell in table[0]], np.concatenate([np.array([""], dtype=object), distinct])
    widths = np.full(len(table) - 1, len(header))
    return Grid(path, [], header, texts, np.zeros(len(texts), dtype=bool), cells, widths, separator)


def _by_identity(cells: NDArray[np.object_]) -> tuple[Ints, NDArray[np.object_]]:
    """pandas makes one object of the equal cells of a column, and addresses are quicker to compare than texts."""
    codes, addresses = pd.factorize(np.frombuffer(cells.tobytes(), dtype=np.intp))
    places = np.empty(len(addresses), dtype=np.intp)
    places[codes] = np.arange(len(cells))
    return codes, cells[places]


def _top(text: str) -> tuple[list[str], str]:
    """The lines among which the header may stand, and the separators that it may have."""
    declared = _SEPARATOR_LINE.match(text)
    return text[:1_000_000].split("\n", TITLE_ROWS)[:TITLE_ROWS], declared[1] if declared else _SEPARATORS


def _lines(text: str) -> Iterator[str]:
    # A StringIO would take four bytes for each character.
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8")), encoding="utf-8")


def _split(line: str, separator: str) -> list[str]:
    return [cell.strip(f'{SPACES}"') for cell in line[:100_000].split(separator)]


def _find_header(lines: Sequence[str], separators: str, knows: Knows) -> tuple[int, str]:
    best, found = 0, (0, max(separators, key=lines[0].count))
    for number, line in enumerate(lines):
        for separator in sorted(separators, key=line.count, reverse=True):
            if (score := header_score(_split(line, separator), knows)) > best:
                best, found = score, (number, separator)
        if best > 1 and number > found[0] + 10:
            break
    return found


def _without_spaces_around_quotes(text: str, separator: str) -> str:
    cell = rf'(?<![^\n{re.escape(separator)}])[ \u00a0]*+("(?:[^"]++|"")*+")[ \u00a0]*+'
    return re.sub(cell, r"\1", text) if re.search(r'[ \u00a0]"|"[ \u00a0]', text) else text
