"""The places that a table can be in: a CSV file, a workbook of its own, or a sheet among others."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from conformance.files.grid import Grid, Knows, Row, header_score, read_csv, top_of_csv
from conformance.files.headings import heading
from conformance.files.problems import quoted, refusal
from conformance.files.spelling import SPACES, plain

if TYPE_CHECKING:
    from conformance.files.workbook import Workbook

WORKBOOKS = (".xlsx", ".xlsm")


def is_workbook(path: Path) -> bool:
    return path.name.strip(SPACES).casefold().endswith(WORKBOOKS)


def open_workbook(path: Path) -> "Workbook":
    from conformance.files.workbook import Workbook  # openpyxl is slow to load

    return Workbook(path)


def knowing(columns: Collection[str]) -> Knows:
    return lambda cell: heading(cell, columns) is not None


@dataclass(frozen=True)
class Source:
    file: Path
    book: "Workbook | None" = None
    sheet: str = ""

    @property
    def path(self) -> Path:
        """For messages."""
        return Path(f"{self.file}, sheet {self.sheet}") if self.book and len(self.book.titles) > 1 else self.file

    def grid(self, knows: Knows) -> Grid:
        return self.book.grid(self.sheet, knows, self.path) if self.book else read_csv(self.file, knows)

    def top(self) -> list[Row]:
        """The rows among which a header may stand."""
        return self.book.top(self.sheet) if self.book else top_of_csv(self.file)


def sheets_of(book: "Workbook") -> list[Source]:
    return [Source(book.path, book, title) for title in book.titles]


def sheet_with(book: "Workbook", columns: Collection[str]) -> Source:
    """In a workbook that is named after a table, the sheet that holds it."""
    knows = knowing(columns)
    scores = {title: max(header_score(row, knows) for row in book.top(title)) for title in book.titles}
    best = max(scores.values())
    tables = [title for title, score in scores.items() if score >= min(best, max(2, best - 2, len(columns) // 3))]
    named = [title for title in tables if plain(title) == plain(book.path.stem)]
    if best and len(named or tables) > 1:
        titles = " and ".join(map(quoted, tables[:2]))
        raise refusal(book.path, f"is ambiguous: the sheets {titles} both hold such a table. Keep only one of them")
    return Source(book.path, book, (named or tables)[0])


def read_grids(path: Path, knows: Knows) -> dict[str, Grid]:
    """Each sheet that is not empty, by its title, or a CSV file under a blank one."""
    if not is_workbook(path):
        return {"": read_csv(path, knows)}
    book = open_workbook(path)
    return {source.sheet: source.grid(knows) for source in sheets_of(book) if not book.is_empty(source.sheet)}
