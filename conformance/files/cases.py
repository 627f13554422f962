"""Finds the cases beneath a folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from conformance.errors import BadInput, Problem


def find_cases(folder: Path, parts: Sequence[str]) -> dict[str, dict[str, Path]]:
    """By name, each folder that has one of these parts. The copies in a report that lies beneath are no cases."""
    if not folder.is_dir():
        raise BadInput(Problem(str(folder), "", "no such folder"))
    found, seen = {}, set[Path]()

    def refuse(error: OSError) -> None:
        raise BadInput(Problem(error.filename, "", f"cannot be read: {error.strerror}"))

    for place, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        here, names = Path(place), {name.lower(): name for name in sorted(folders) if not name.startswith(".")}
        if here.resolve() in seen or ("report.json" in files and "cases" in names and here != folder):
            folders.clear()
            continue
        seen.add(here.resolve())
        if names.keys() & set(parts):
            name = here.relative_to(folder).as_posix()
            if name == "." and folder.resolve().name not in folders:
                name = folder.resolve().name
            found[name] = {part: here / names.get(part, part) for part in parts}
        folders[:] = [name for name in sorted(folders) if name[0] != "." and name.lower() not in ("session", "result")]
    if not found:
        raise BadInput(Problem(str(folder), "", f"no folder beneath it is called {' or '.join(parts)}"))
    return found
