"""What dasec wrote in a folder before, and whether a new output may take its place."""

import hashlib
import json
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatch
from functools import cache
from itertools import takewhile
from pathlib import Path

from conformance.files.archives import stored_bytes
from conformance.files.problems import SHOWN, Problems, refusal

LIST = ".dasec"
"""The file in the target that lists what was written."""

Written = set[tuple[str, str]]
"""Each file's path beneath the target, with its SHA-256."""

ADVICE = "Move it away, or choose another folder for the output"
_KINDS = {
    "report.json": "a report",
    "report.*": "a set of renderings",
    "result.toml": "a result",
    "prices.csv": "a session",
    "zones.csv": "a map",
    "*session/session.toml": "days with their sessions",
    "*-ack.xml": "acknowledgements",
    "*-ack-*.xml": "acknowledgements",
    "*.xml": "documents",
}
"""An output's kind shows in the names of its files, whichever release wrote it. The first that fits decides."""


def files_in(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_symlink() or not p.is_dir())


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def list_of(written: Written) -> bytes:
    return json.dumps({"files": sorted(written)}, indent=1).encode("ascii")


def replaceable(target: Path, inputs: Sequence[Path], names: Collection[str]) -> Written:
    """The earlier output. Refuses unless it is of the kind of `names`, and nothing else would be lost to them."""
    root = target.resolve()
    if root.exists() and not root.is_dir():
        raise refusal(target, "is a file, and the output needs a folder")
    if root.exists() and any(root.samefile(source) for source in inputs):
        raise refusal(target, "is an input of this command. Choose another folder for the output")
    listed = _read_list(target, root)
    earlier = {(name, digest) for name, digest in listed if (root / name).is_file()}
    ours = {name for name, _ in earlier}
    within = {source for source in inputs if root in source.parents}
    given = [name for name in ours.union(names) if within.intersection([root / name, *(root / name).parents])]
    _refuse(target, given, "is an input of this command, or lies in one")
    if ours and names and (kind := _kind(name for name, _ in listed)) != _kind(names):
        raise refusal(target, f"holds {kind}, which {_kind(names)} does not replace. {ADVICE}")
    _refuse(target, _in_the_way(root, names, ours), "was not written by dasec, so it is not replaced")
    return earlier


def as_written(target: Path, earlier: Written) -> Written:
    """Refuses if a file has been edited. After a killed run, the list has two checksums for one name."""
    now = {(name, sha256_of(target / name)) for name, _ in earlier}
    _refuse(target, [name for name, _ in now - earlier], "was changed after dasec wrote it, so it is not replaced")
    return now


def _refuse(target: Path, names: Iterable[str], cause: str) -> None:
    problems = Problems()
    for name in sorted(names)[:SHOWN]:
        problems.add(target / name, "", f"{cause}. {ADVICE}")
    problems.refuse_if_any()


def _kind(names: Iterable[str]) -> str:
    names = list(names)
    return next((kind for mark, kind in _KINDS.items() if any(fnmatch(name, mark) for name in names)), "other output")


def _read_list(target: Path, root: Path) -> Written:
    """A path that leads out of the target does not count as ours."""
    if not os.path.lexists(root / LIST):
        return set()
    try:
        listed = {(str(name), str(digest)) for name, digest in json.loads(stored_bytes(root / LIST))["files"]}
        paths = {entry: root / entry[0] for entry in listed}
        return {entry for entry, path in paths.items() if root in path.parents and path.resolve() == path}
    except (ValueError, TypeError, KeyError, RuntimeError):
        raise refusal(target / LIST, f"is not dasec's list of what it wrote here. {ADVICE}") from None


def _in_the_way(root: Path, names: Iterable[str], ours: Collection[str]) -> set[str]:
    """Letter case is ignored, as Windows and the readers ignore it."""

    @cache
    def entries(folder: Path) -> dict[str, list[Path]]:
        found = defaultdict(list)
        for entry in folder.iterdir() if folder.is_dir() else ():
            found[entry.name.casefold()].append(entry)
        return found

    taken = set()
    for path in (root / name for name in names):
        for step in (path, *takewhile(root.__ne__, path.parents)):
            for entry in entries(step.parent).get(step.name.casefold(), ()):
                name = entry.relative_to(root).as_posix()
                if entry.is_symlink() or not entry.is_dir():
                    taken.add(name)
                elif step == path:
                    taken.update([f"{name}/{inner}" for inner in files_in(entry)] or [name])
    return taken.difference(ours)
