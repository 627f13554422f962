"""The documents in the files, folders and zip archives that a user names."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from conformance.cim.document import Document
from conformance.cim.limits import LIMITS, MAX_FILES, MAX_UNPACKED_BYTES, Budget
from conformance.cim.parse import parse
from conformance.errors import BadInput, Problem
from conformance.files.folder import read_bytes

_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_DIRECTORY_ENTRY = b"PK\x01\x02"


def files_in(folder: Path, suffixes: tuple[str, ...] = (".xml",), *, deep: bool = False) -> list[Path]:
    try:
        entries = folder.rglob("*") if deep else folder.iterdir()
        files = sorted(path for path in entries if _is_wanted(path.name, suffixes) and not path.is_dir())
    except OSError as error:
        raise BadInput(Problem(str(folder), "", f"cannot be read: {error.strerror}")) from None
    _check_count(len(files), str(folder))
    return files


def open_document(path: Path, budget: Budget | None = None) -> Document:
    budget = budget or Budget()
    return read_document(_read(path, budget), path.name, budget)


def read_document(data: bytes, file: str, budget: Budget) -> Document:
    return Document(parse(data, file, budget), file, budget)


def _read(path: Path, budget: Budget) -> bytes:
    data = read_bytes(path, LIMITS["bytes"])
    budget.spend(len(data), "bytes", path.name)
    return data


def files_named(paths: Iterable[Path]) -> list[Path]:
    """A folder stands for the documents directly in it."""
    files = [file for path in paths for file in (files_in(path) if path.is_dir() else [path])]
    if missing := [Problem(str(file), "", "no such file or folder") for file in files if not file.exists()]:
        raise BadInput(*missing)
    return files


def documents_in(paths: Iterable[Path]) -> Iterator[Document]:
    """One at a time, so that a year of downloads needs no more memory than its largest document."""
    for path in paths:
        for file in files_in(path, (".xml", ".zip"), deep=True) if path.is_dir() else [path]:
            if file.is_file() and (file.suffix.lower() == ".zip" or zipfile.is_zipfile(file)):
                yield from _unpack(file)
            else:
                yield open_document(file)


def _unpack(path: Path) -> Iterator[Document]:
    packed = _read(path, Budget())
    _check_count(packed.count(_DIRECTORY_ENTRY) or 1, path.name)  # Opening an archive makes an object of each.
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            for member in _members(archive, path.name):
                name = f"{path.name}/{member.filename}"
                with archive.open(member) as stream:
                    data = stream.read(member.file_size + 1)  # No further, even if the archive lies about the size.
                yield read_document(data, name, Budget())
    except BadInput:
        raise
    except _DAMAGED as error:
        raise BadInput(Problem(path.name, "", f"the zip archive cannot be read: {error}")) from None


def _members(archive: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    members = [m for m in archive.infolist() if _is_wanted(m.filename.rpartition("/")[2], (".xml", ".zip"))]
    _check_count(len(members), name)
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile cannot unpack the other methods a piece at a time, so their size could not be limited.
            raise BadInput(Problem(name, member.filename, "only stored and deflated files are read: unpack it first"))
        _check_size(member.file_size, LIMITS["bytes"], name, member.filename)
    _check_size(sum(member.file_size for member in members), MAX_UNPACKED_BYTES, name, "")
    return members


def _is_wanted(name: str, suffixes: tuple[str, ...]) -> bool:
    return name.lower().endswith(suffixes) and not name.startswith("._")  # macOS keeps a file's attributes in these.


def _check_size(size: int, limit: int, file: str, place: str) -> None:
    if size > limit:
        raise BadInput(Problem(file, place, f"too large: {size:,} bytes when unpacked, and the limit is {limit:,}"))


def _check_count(count: int, name: str) -> None:
    if not count:
        raise BadInput(Problem(name, "", "it holds no XML documents"))
    if count > MAX_FILES:
        raise BadInput(Problem(name, "", f"too large: {count:,} files, and the limit is {MAX_FILES:,}"))
