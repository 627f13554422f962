"""The sheets of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from conformance.editions import since
from conformance.errors import BadInput
from conformance.files import bounds
from conformance.files.archives import read_bytes
from conformance.files.grid import TITLE_ROWS, Cell, Flaw, Grid, Knows, Row, check_size, gather, header_score
from conformance.files.problems import quoted, refusal

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calc(OnSave|Completed)=["'](0|false)""")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_UNMERGE = "are merged, so all but the first would be read as blank. Unmerge and fill them"
# Merely to open and save it would not do: LibreOffice keeps the zeros.
_CALCULATE = (
    "has a formula that was never calculated. Recalculate the workbook "
    "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it, or write the value"
)


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._data = read_bytes(path)
        with self._refusing():
            self._archive = zipfile.ZipFile(io.BytesIO(self._data))
            _check_archive(path, self._archive)
            self._sheets = self._load(values=True)
        self._tops: dict[str, list[Row]] = {}

    @property
    def titles(self) -> list[str]:
        return list(self._sheets)

    @property
    def has_links(self) -> bool:
        """To other workbooks."""
        return any("externalLinks/" in name for name in self._archive.namelist())

    def top(self, title: str) -> list[Row]:
        """The rows among which the header may stand."""
        if title not in self._tops:
            with self._refusing():
                self._tops[title] = list(islice(_rows(self._sheets[title]), TITLE_ROWS))
        return self._tops[title]

    def is_empty(self, title: str) -> bool:
        with self._refusing():
            return not any(cell != "" for row in _rows(self._sheets[title]) for cell in row)

    def grid(self, title: str, knows: Knows, called: Path) -> Grid:
        """The header is the row of which it `knows` the most, or else the first that is filled."""
        scores = [(header_score(row, knows), any(cell != "" for cell in row)) for row in self.top(title)]
        above = scores.index(max(scores))
        with self._refusing():
            rows = _rows(self._sheets[title])
            grid = gather(called, list(islice(rows, above)), rows)
            return replace(grid, flaws=list(self._flaws(title)))

    def _flaws(self, title: str) -> Iterator[Flaw]:
        sheet = self._sheets[title]
        source = self._archive.read(sheet._worksheet_path)
        for cells in (merged[1].decode("ascii") for merged in _MERGED.finditer(source)):
            left, first, right, last = (int(bound or 0) for bound in range_boundaries(cells))
            yield Flaw(range(first, last + 1), range(left - 1, right), f"cells {cells}", _UNMERGE, merged=True)
        if not _FORMULA.search(source):
            return
        # A program that cannot calculate saves nothing for a formula, or else 0 and a request to calculate.
        books = [name for name in self._archive.namelist() if name.endswith("workbook.xml")]
        pending = since(2) and any(_NEVER_CALCULATED.search(self._archive.read(name)) for name in books)
        for values, formulas in zip(sheet.iter_rows(), self._formulas[title].iter_rows(), strict=True):
            for value, cell in zip(values, formulas, strict=True):
                unsaved = value.value is None and value.data_type != "str"
                if cell.data_type == "f" and (unsaved or (pending and value.value in (None, "", "0", 0))):
                    rows, columns = range(cell.row, cell.row + 1), range(cell.column - 1, cell.column)
                    yield Flaw(rows, columns, f"cell {cell.coordinate}", _CALCULATE)

    @cached_property
    def _formulas(self) -> dict[str, Any]:
        return self._load(values=False)

    def _load(self, *, values: bool) -> dict[str, Any]:
        book = load_workbook(io.BytesIO(self._data), read_only=True, data_only=values, keep_links=False)
        sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        if not sheets:
            raise refusal(self.path, "has no sheet")
        for sheet in sheets.values():
            sheet.reset_dimensions()  # Some programs state too small a range, which would hide rows.
        return sheets

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (BadInput, MemoryError):
            raise
        except Exception as error:  # openpyxl has no error of its own for a damaged file
            cause = f"is not a readable .xlsx workbook: it is damaged, encrypted or of an older kind ({quoted(error)})"
            raise refusal(self.path, cause) from None


def _check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > bounds.UNPACKED_BYTES:
        raise refusal(path, bounds.too_many("bytes when unpacked", bounds.UNPACKED_BYTES))
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refusal(path, "is packed in a way that no spreadsheet uses")
        with archive.open(part) as stream:
            rows = cells = 0
            # A part that understates its size fails its checksum here, in small steps.
            for number, piece in enumerate(iter(partial(stream.read, 1_000_000), b"")):
                if number == 0 and b"<!DOCTYPE" in piece.replace(b"\0", b""):
                    raise refusal(path, "declares a document type, which no spreadsheet does")
                rows += sum(map(piece.count, (b"<row ", b"<row>", b"<row/")))
                cells += sum(map(piece.count, (b"<c ", b"<c>", b"<c/")))
                check_size(path, rows, cells)


def _rows(sheet: Any) -> Iterator[Row]:
    # The empty row at the end gives an empty sheet a header to be refused for.
    return chain(([_cell(cell) for cell in row] for row in sheet.iter_rows()), [[]])


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime) and value.year <= 1900 and since(2):
        return str(value.time())  # A time without a date is kept as one of the calendar's first day.
    if not isinstance(value, int | float) or isinstance(value, bool) or not abs(value) < 1e15:
        return str(value)
    if "%" in cell.number_format and since(2):
        return _as_shown(value, scaled="%" in _LITERAL.sub("", cell.number_format))
    return float(value)


def _as_shown(value: float, *, scaled: bool) -> str:
    """A percentage, so that the heading "loss [%]" does not divide it again. It has no decimal mark to doubt."""
    whole, _, decimals = f"{Decimal(repr(value)).scaleb(2 if scaled else 0):f}".partition(".")
    return f"{int(whole + decimals)}e-{len(decimals)}%" if decimals else f"{whole}%"
