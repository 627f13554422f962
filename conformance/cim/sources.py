"""The documents in the files, folders and zip archives that a user names."""

import os
import shutil
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance.cim.document import Document
from conformance.cim.limits import LIMITS, MAX_FILES, Budget
from conformance.cim.parse import parse
from conformance.errors import BadInput, Problem
from conformance.files.archives import entries, is_file, is_folder, read_bytes
from conformance.files.intake import pass_over

_XML = (".xml", ".xml.gz")


def files_in(folder: Path, suffixes: tuple[str, ...] = _XML, *, deep: bool = False) -> list[Path]:
    """Those with one of these endings. All else is noted as not read."""
    files = list(_walk(folder, suffixes, {os.path.realpath(folder)} if deep else None))
    if not files:
        raise BadInput(Problem(str(folder), "", f"it holds no {'XML documents' if suffixes == _XML else 'tables'}"))
    if len(files) > MAX_FILES:
        raise BadInput(Problem(str(folder), "", f"too large: {len(files):,} files, and the limit is {MAX_FILES:,}"))
    return files


def _walk(folder: Path, suffixes: tuple[str, ...], seen: set[str] | None) -> Iterator[Path]:
    for entry in entries(folder):
        if not is_folder(entry) and entry.name.rstrip().lower().endswith(suffixes):
            yield entry
        elif is_folder(entry) and seen is not None and os.path.realpath(entry) not in seen:
            seen.add(os.path.realpath(entry))
            yield from _walk(entry, suffixes, seen)
        else:
            pass_over(entry)


def open_document(path: Path, budget: Budget | None = None, name: str | None = None) -> Document:
    """`name` is what messages call it."""
    budget, name = budget or Budget(), name or path.name
    data = read_bytes(path, LIMITS["bytes"])
    budget.spend(len(data), "bytes", name)
    return read_document(data, name, budget)


def read_document(data: bytes, file: str, budget: Budget) -> Document:
    return Document(parse(data, file, budget), file, budget)


def files_named(paths: Sequence[Path]) -> list[Path]:
    """A folder or an archive stands for the documents directly in it."""
    if missing := [Problem(str(p), "", "no such file or folder") for p in paths if not (p.exists() or is_file(p))]:
        raise BadInput(*missing)
    return [file for path in paths for file in (files_in(path) if is_folder(path) else [path])]


def documents_in(paths: Iterable[Path]) -> Iterator[Document]:
    """One at a time, so that a year of downloads needs no more memory than its largest document."""
    files = [file for path in paths for file in (files_in(path, deep=True) if is_folder(path) else [path])]
    for file, name in zip(files, told_apart(files), strict=True):
        if file.is_file() and zipfile.is_zipfile(file):
            yield from _in_unnamed_archive(file, name)
        else:
            yield open_document(file, name=name)


def told_apart(files: Sequence[Path]) -> list[str]:
    """What messages call them: the name, or the path from the archive on, but the whole path where two are alike."""
    names = [file.relative_to(next(filter(Path.is_dir, file.parents), file.parent)).as_posix() for file in files]
    count = Counter(names)
    return [name if count[name] == 1 else file.as_posix() for file, name in zip(files, names, strict=True)]


def _in_unnamed_archive(file: Path, name: str) -> Iterator[Document]:
    """The platform answers a long request with an archive, which is saved under the name that was chosen for XML."""
    with TemporaryDirectory(prefix="dasec-") as folder:
        archive = Path(shutil.copyfile(file, Path(folder, f"{file.name}.zip")))
        for member in files_in(archive, deep=True):
            yield open_document(member, name=f"{name}/{member.relative_to(archive).as_posix()}")
