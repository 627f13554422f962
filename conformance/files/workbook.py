"""The table in an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from conformance.errors import BadInput
from conformance.files import bounds
from conformance.files.folder import read_bytes
from conformance.files.grid import TITLE_ROWS, Cell, Grid, Row, check_size, gather, header_score
from conformance.files.problems import quoted, refusal
from conformance.files.spelling import plain

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+([0-9]+))""")


def read_workbook(path: Path, columns: Collection[str]) -> Grid:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(path, archive)
            return _read_table(path, data, archive, columns)
    except BadInput:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = f"is not a readable .xlsx workbook: it is damaged, encrypted or of an older kind ({quoted(error)})"
        raise refusal(path, cause) from None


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


def _read_table(path: Path, data: bytes, archive: zipfile.ZipFile, columns: Collection[str]) -> Grid:
    sheet, above = _find_header(path, _sheets(data, values=True), columns)
    source = archive.read(sheet._worksheet_path)
    for merged in _MERGED.finditer(source):
        if int(merged[2]) > above + 1:
            cause = "are merged, so all but the first would be read as blank. Unmerge and fill them"
            raise refusal(path, cause, f"cells {merged[1].decode('ascii')}")
    has_formulas = _FORMULA.search(source) is not None
    del source
    rows = _rows(sheet)
    grid = gather(path, list(islice(rows, above)), rows)
    if has_formulas:
        _check_formulas(path, sheet, next(s for s in _sheets(data, values=False) if s.title == sheet.title))
    return grid


def _sheets(data: bytes, *, values: bool) -> list[Any]:
    sheets: list[Any] = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state too small a range, which would hide rows.
    return sheets


def _find_header(path: Path, sheets: list[Any], columns: Collection[str]) -> tuple[Any, int]:
    """The sheet with the table, and the number of rows above its header."""
    scores = {
        sheet: [header_score(row, columns) for row in islice(_rows(sheet), TITLE_ROWS)] or [0] for sheet in sheets
    }
    best = max(map(max, scores.values()))
    tables = [sheet for sheet in sheets if max(scores[sheet]) >= min(best, max(2, best - 2, len(columns) // 3))]
    named = [sheet for sheet in tables if plain(sheet.title) == plain(path.stem)]
    if best and len(named or tables) > 1:
        titles = " and ".join(quoted(sheet.title) for sheet in tables[:2])
        raise refusal(path, f"is ambiguous: the sheets {titles} both hold such a table. Keep only one of them")
    sheet = (named or tables)[0]
    return sheet, scores[sheet].index(max(scores[sheet]))


def _rows(sheet: Any) -> Iterator[Row]:
    # The empty row at the end gives an empty sheet a header to be refused for.
    return chain(([_cell(value) for value in row] for row in sheet.iter_rows(values_only=True)), [[]])


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15:
        return float(value)
    return str(value)


def _check_formulas(path: Path, values: Any, formulas: Any) -> None:
    """A formula that was never calculated has no value, and would pass for a blank cell."""
    for value_row, formula_row in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for value, formula in zip(value_row, formula_row, strict=True):
            if formula.data_type == "f" and value.value is None and value.data_type != "str":
                cause = "has a formula without a saved value. Open the workbook in a spreadsheet and save it"
                raise refusal(path, cause, f"cell {formula.coordinate}")
