"""Where the tables of a session or a result are, and what else is there."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from conformance.editions import since
from conformance.errors import BadInput
from conformance.files.archives import entries, is_archive, is_file, is_folder, read_bytes
from conformance.files.cases import part_called
from conformance.files.intake import note_read, noting, pass_over
from conformance.files.lookalikes import Columns, by_header, by_name
from conformance.files.problems import Problems, refusal
from conformance.files.sources import WORKBOOKS, Source, is_workbook, open_workbook, sheet_with, sheets_of
from conformance.files.spelling import SPACES, plain

if TYPE_CHECKING:
    from conformance.files.workbook import Workbook

__all__ = ["Folder", "innermost", "read_bytes"]

_CONTENT = (".csv", ".gz", ".xml", *WORKBOOKS)
_NEVER_TABLES = (".md", ".pdf", ".html", ".png", ".svg", ".log", ".py", ".docx")


def innermost(path: Path, kind: str) -> Path:
    """Past the archives, and their folders, that only wrap a session or a result."""
    while since(2) and is_folder(path):
        inside = entries(path)
        wrappers = [entry for entry in inside if is_archive(entry) or (is_folder(entry) and not entry.exists())]
        wrappers = [entry for entry in wrappers if plain(entry.stem) == kind] or wrappers
        if len(wrappers) != 1 or any(entry.name.casefold().endswith((f"{kind}.toml", *_CONTENT)) for entry in inside):
            break
        path = wrappers[0]
        for entry in inside:
            if entry != path and {part_called(entry), part_called(path)} != {"session", "result"}:
                pass_over(entry)
    return path


class Folder:
    """A folder, an archive or one workbook.

    `tables` has what belongs here, by the name of its usual file: first the settings, then a table that it needs.
    """

    def __init__(self, path: Path, tables: Mapping[str, Columns], problems: Problems) -> None:
        self.settings, self._main, *_ = tables
        self._kind = Path(self.settings).stem
        self.path, self.problems = innermost(path, self._kind), problems
        self._tables = tables
        self._sources: dict[str, list[Source]] = {name: [] for name in tables}
        self._others: list[Source] = []
        self._misnamed: dict[str, Source] = {}
        self._unreadable: dict[str, BadInput] = {}
        alone = is_workbook(self.path) and is_file(self.path)
        if not alone and is_file(self.path) and not is_archive(self.path):
            raise refusal(self.path, "is not a folder, a zip archive or an .xlsx workbook")
        self._add_files([self.path] if alone else entries(self.path))
        if alone and is_file(beside := self.path.with_name(self.settings)):
            self._sources[self.settings].append(Source(beside))
        for entry in entries(self.path.parent) if alone else ():
            if entry != self.path and self._called(entry) not in (None, self.settings):
                pass_over(entry, why=f"lies beside {self.path.name}. To have both read, name their folder")
        for source in self._others:
            if name := self._resembled(source):
                self._misnamed.setdefault(name, source)
            pass_over(source.path)

    def has(self, name: str) -> bool:
        """Whether the user meant to give this table."""
        return bool(self._sources.get(name)) or name in self._misnamed or name in self._unreadable

    def is_given(self, name: str) -> bool:
        """Whether it is there under its own name."""
        return self.has(name) and name not in self._misnamed

    def path_of(self, name: str) -> Path:
        return self._sources[name][0].path if self._sources[name] else self.path / name

    def sources(self, name: str) -> list[Source]:
        """One or more, which must agree."""
        if name in self._unreadable:
            raise self._unreadable[name]
        if self._sources[name]:
            return self._sources[name]
        if source := self._misnamed.get(name):
            note_read(source.file)
            raise refusal(source.path, self._advice(source, name))
        if sheet := next((source for source in self._sources[self._main] if source.book), None):
            raise refusal(self.path_of(name), f"is missing, and {sheet.file.name} has no sheet {Path(name).stem}")
        raise refusal(self.path_of(name), "is missing")

    def _add_files(self, given: Iterable[Path]) -> None:
        files: dict[str, list[Path]] = {name: [] for name in self._tables}
        others = []
        for entry in given:
            if name := self._called(entry):
                files[name].append(entry)
            elif (inner := self._only_file(entry)) and (name := self._called(inner)):
                files[name].append(inner)
            else:
                others.append(entry)
        for name, paths in files.items():
            try:
                self._add_table(name, paths)
            except BadInput as error:
                self._unreadable[name] = error
        for entry in others:
            if since(2) and is_workbook(entry) and self._is_whole(entry, without_main=not files[self._main]):
                self._add_sheets(open_workbook(entry))
            else:
                self._others.append(Source(entry))

    def _called(self, entry: Path) -> str | None:
        name = entry.name.strip(SPACES).casefold()
        for ending in (".csv.gz", *WORKBOOKS) if since(2) else (".xlsx",):
            name = f"{name.removesuffix(ending)}.csv" if name.endswith(ending) else name
        return name if name in self._tables else None

    def _only_file(self, entry: Path) -> Path | None:
        """Of an archive such as limits.csv.zip."""
        with suppress(BadInput):
            if since(2) and f"{plain(entry.name.partition('.')[0])}.csv" in self._tables and is_archive(entry):
                return inside[0] if len(inside := entries(entry)) == 1 else None
        return None

    def _add_table(self, name: str, paths: list[Path]) -> None:
        loose = [path for path in paths if path.suffix.lower() != ".gz" and path.parent == self.path]
        if len(loose) > 1:
            note_read(loose[1])
            raise refusal(loose[0], f"is ambiguous: {loose[1].name} is there too. Keep only one of them")
        for path in paths:
            source = sheet_with(open_workbook(path), self._tables[name]) if is_workbook(path) else Source(path)
            self._sources[name].append(source)
            if source.book and since(2):
                self._add_sheets(source.book, but=source.sheet)

    def _is_whole(self, workbook: Path, *, without_main: bool) -> bool:
        """Whether it is the session or the result, with a sheet for each table."""
        if workbook == self.path or (plain(workbook.stem) == self._kind and without_main):
            return True
        with suppress(BadInput), noting():
            if plain(workbook.stem) == self._kind:
                return any(map(self._sheet_called, open_workbook(workbook).titles))
            return without_main and self._main in map(self._sheet_called, open_workbook(workbook).titles)
        return False

    def _sheet_called(self, title: str) -> str | None:
        stem = plain(title).replace("-", "_").removesuffix(".csv").removesuffix(".toml")
        if stem in (self._kind, "settings"):
            return self.settings
        return f"{stem}.csv" if f"{stem}.csv" in self._tables else None

    def _add_sheets(self, book: "Workbook", but: str | None = None) -> None:
        for source in sheets_of(book):
            if source.sheet != but and not book.is_empty(source.sheet):
                name = self._sheet_called(source.sheet)
                (self._sources[name] if name and self._may_hold(source, name, but is None) else self._others).append(
                    source
                )
        if book.has_links:
            pass_over(book.path, "links to other workbooks", "the values that were saved from them were read")

    def _may_hold(self, source: Source, name: str, whole: bool) -> bool:
        """A cover sheet can be called Session too, and in one table's workbook a title says little."""
        if name == self.settings:
            return any(plain(str(cell)) in ("format", "delivery_day") for row in source.top() for cell in row)
        return whole or by_header(source.top(), self._tables) == name

    def _resembled(self, source: Source) -> str | None:
        """The absent table that a file or a sheet plainly is."""
        absent = {name: self._tables[name] for name in self._tables if not self.is_given(name)}
        called = source.sheet or source.file.name
        if not absent or source.file.is_dir() or called.casefold().endswith(_NEVER_TABLES):
            return None
        if not since(2) and called.startswith((".", "~")):
            return None
        if (name := by_name(called, self._tables)) in absent:
            return name
        with suppress(BadInput), noting():
            sheets = sheets_of(open_workbook(source.file)) if is_workbook(source.file) and not source.book else [source]
            for sheet in sheets if since(2) else ():
                if (name := by_header(sheet.top(), self._tables)) in absent:
                    return name
        return None

    def _advice(self, source: Source, name: str) -> str:
        if source.book:
            place = f"Call it {Path(name).stem} in a workbook {self._kind}.xlsx, or save it as a file of that name"
            return f"is not read here; did you mean it as {name}? {place}. If not, remove it"
        if source.file.suffix.lower() in (".xls", ".ods", ".xlsb", ".json", ".parquet", ".zip", ".bz2", ".xz", ".7z"):
            return f"is not in a form that is read; did you mean {name}? Save it as that, or move it away"
        return f"is not a file of this format; did you mean {name}? Rename it, or move it away"
