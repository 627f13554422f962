"""Finds the cases beneath a folder, and notes what belongs to none."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from conformance.errors import BadInput
from conformance.files.archives import entries, is_archive, is_file, is_folder
from conformance.files.intake import pass_over
from conformance.files.problems import refusal
from conformance.files.spelling import SPACES

Parts = dict[str, Path]

_PARTS = ("session", "result")
_BESIDE_A_STORED_CASE = ("evidence", "findings.csv")
_OF_A_REPORT = re.compile(r"report\.(json|html|pdf|md)|junit\.xml|findings\.csv|cases|inputs|schemas")


def find_cases(folder: Path, parts: Sequence[str]) -> dict[str, Parts]:
    """By name, each folder that has one of these parts. The copies in a report that lies beneath are no cases."""
    if not is_folder(folder):
        raise refusal(folder, "no such folder")
    search = _Search(folder, parts)
    unread = search.beneath(folder)
    if not search.found:
        raise refusal(folder, f"no folder beneath it is called {' or '.join(parts)}")
    for path, why in unread:
        pass_over(path, why=why)
    return search.found


def part_called(path: Path) -> str | None:
    """session, session.zip and session.xlsx are each a session."""
    name = path.name.strip(SPACES).lower().removesuffix(".zip").removesuffix(".xlsx")
    return name if name in _PARTS else None


def find_part(case: Path, part: str) -> Path:
    """A case's session or result, in whichever form it is there."""
    found = [entry for entry in (entries(case) if is_folder(case) else ()) if part_called(entry) == part]
    return min(found, key=lambda path: (bool(path.suffix), path.name != part), default=case / part)


def other_forms(part: Path) -> list[Path]:
    return [entry for entry in entries(part.parent) if entry != part and part_called(entry) == part_called(part)]


def beside_the_parts(case: Path) -> list[Path]:
    """What a case's folder holds besides its session and its result."""
    ours = {*(find_part(case, part).name for part in _PARTS), *_BESIDE_A_STORED_CASE}
    ours |= {f"{name[:-5].lower()}.toml" for name in ours if name.lower().endswith(".xlsx")}  # its settings
    return [entry for entry in entries(case) if entry.name not in ours]


class _Search:
    def __init__(self, top: Path, parts: Sequence[str]) -> None:
        self.top, self.parts = top, parts
        self.found: dict[str, Parts] = {}
        self.seen: set[str] = set()

    def beneath(self, here: Path) -> list[tuple[Path, str]]:
        """Adds the cases, and gives what is left, with the reason. A folder without a case is named as a whole."""
        if (real := os.path.realpath(here)) in self.seen:
            return [(here, "is a second way to a folder that was searched already")]
        self.seen.add(real)
        inside = entries(here)
        names = {entry.name for entry in inside}
        if is_report := {"report.json", "cases"} <= names:
            inside = [entry for entry in inside if not _OF_A_REPORT.fullmatch(entry.name)]
        before = len(self.found)
        if self._is_case(inside):
            name = here.relative_to(self.top).as_posix()
            if name == "." and Path(real).name not in names:
                name = Path(real).name
            self.found[name] = {part: find_part(here, part) for part in self.parts}
            inside = [entry for entry in beside_the_parts(here) if entry in inside]
        unread = [thing for entry in inside for thing in self._left_of(entry)]
        if is_report and here == self.top and not self.found:
            return unread + self.beneath(here / "cases")
        if len(self.found) > before or not unread:
            return unread
        return [(here, f"has no folder called {' or '.join(self.parts)}")]

    def _is_case(self, inside: Sequence[Path]) -> bool:
        """A folder or link of a part's name makes one. A lone result.xlsx does not."""
        found = {entry: part for entry in inside if (part := part_called(entry)) in self.parts}
        return set(found.values()) == set(self.parts) or not all(map(is_file, found))

    def _left_of(self, entry: Path) -> list[tuple[Path, str]]:
        if not is_folder(entry):
            return [(entry, "is a link that leads nowhere" if entry.is_symlink() and not entry.exists() else "")]
        if entry.name.startswith(".") or part_called(entry):
            return [(entry, "is hidden" if entry.name.startswith(".") else "")]
        try:
            return self.beneath(entry) if entries(entry) or _is_being_written(entry) else [(entry, "is empty")]
        except BadInput as error:
            if not is_archive(entry):
                raise
            return [(entry, error.problems[0].cause)]


def _is_being_written(folder: Path) -> bool:
    return any(folder.glob(".dasec*"))
