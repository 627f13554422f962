"""The keys of session.toml or result.toml as a sheet of a workbook."""

from itertools import zip_longest

from conformance.files.ids import is_spreadsheet_error
from conformance.files.intake import pass_over
from conformance.files.problems import quoted, refusal
from conformance.files.sources import Source
from conformance.files.spelling import plain

_HEADINGS = ("key", "setting", "name", "parameter")


def read_settings_sheet(source: Source) -> dict[str, str]:
    """A key without a value is left out."""
    document: dict[str, str] = {}
    for key, value, *rest in ([*row, "", ""] for row in _rows(source)):
        if plain(key) in _HEADINGS:
            continue
        if cause := "is given twice" if key and key in document else _why_not(key, value):
            raise refusal(source.path, cause, f"key {quoted(key)[1:-1]}")
        if any(rest):
            pass_over(source.path, f"the cells beyond the value of {quoted(key)}")
        document[key] = value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value
    return {key: value for key, value in document.items() if value}


def _rows(source: Source) -> list[list[str]]:
    """Each key with its value, which stands to the right of it, or else below it. Titles above them are dropped."""
    grid = source.grid(lambda _: False)
    grid.refuse_flaws(range(max(len(grid.header), grid.widths.max(initial=0))), merged=False)
    rows = [row for row in grid.rows() if any(row)]
    rows = rows[next((i for i, row in enumerate(rows) if sum(map(bool, row)) > 1), 0) :]
    left = min(next(i for i, cell in enumerate(row) if cell) for row in rows)
    rows = [row[left:] for row in rows]
    if len(rows) == 2 and "format" in map(plain, rows[0]) and not any(cell[:1].isdigit() for cell in rows[0]):
        return [list(pair) for pair in zip_longest(*rows, fillvalue="")]
    return rows


def _why_not(key: str, value: str) -> str:
    if is_spreadsheet_error(value):
        return f"{quoted(value)} is a spreadsheet's error, not a value"
    if plain(key) == "scope" and value == "4.1":
        return 'is ambiguous, since a spreadsheet shortens 4.10. Write "4.1" or "4.10", with the quotation marks'
    return ""
