"""Folders and files, also inside zip archives. A path leads into an archive as into a folder: day.zip/session."""

import gzip
import io
import os
import stat
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from conformance.errors import BadInput
from conformance.files import bounds
from conformance.files.intake import is_litter, note_read
from conformance.files.problems import quoted, refusal

_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_DIRECTORY_ENTRY = b"PK\x01\x02"


@dataclass(frozen=True, eq=False)
class _Archive:
    zip: zipfile.ZipFile
    files: dict[Path, zipfile.ZipInfo]
    folders: dict[Path, set[Path]]


def entries(folder: Path) -> list[Path]:
    """What a folder or an archive holds, but for litter."""
    if archive := _open(folder) if is_archive(folder) else _around(folder):
        if folder not in archive.folders:
            raise refusal(folder, "is not a folder" if folder in archive.files else "no such folder")
        return sorted(archive.folders[folder])
    try:
        return [folder / name for name in sorted(os.listdir(folder)) if not is_litter(name)]  # noqa: PTH208
    except FileNotFoundError:
        raise refusal(folder, "no such folder") from None
    except NotADirectoryError:
        raise refusal(folder, "is not a folder") from None
    except OSError as error:
        raise refusal(folder, f"cannot be read: {error.strerror}") from None


def is_file(path: Path) -> bool:
    archive = _around(path)
    return path in archive.files if archive else os.path.isfile(path)  # noqa: PTH113  Path.is_file can raise.


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and is_file(path)


def is_folder(path: Path) -> bool:
    """An archive is one too."""
    archive = _around(path)
    return is_archive(path) or (path in archive.folders if archive else os.path.isdir(path))  # noqa: PTH112


def read_bytes(path: Path, limit: int = bounds.FILE_BYTES) -> bytes:
    """Noted as read. A file whose name ends in .gz is unpacked."""
    data = stored_bytes(path, limit)
    note_read(path)
    if not path.name.rstrip().lower().endswith(".gz"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            data = stream.read(limit + 1)
    except _DAMAGED as error:
        raise refusal(path, f"is damaged, or is not packed by gzip ({quoted(error)})") from None
    if len(data) > limit:
        raise refusal(path, bounds.too_many("bytes when unpacked", limit))
    return data


def stored_bytes(path: Path, limit: int = bounds.FILE_BYTES) -> bytes:
    if archive := _around(path):
        return _member(archive, path, limit)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise refusal(path, "is not an ordinary file")
        if status.st_size > limit:
            raise refusal(path, bounds.too_many("bytes", limit))
        return path.read_bytes()
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}") from None


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """An archive as a temporary folder, without its litter and the folder that wraps all else. Others as they are."""
    if not is_archive(path):
        yield path
        return
    archive, top = _open(path), path
    while len(inside := entries(top)) == 1 and inside[0] in archive.folders:
        top = inside[0]
    with TemporaryDirectory(prefix="dasec-", ignore_cleanup_errors=True) as name:
        for file in archive.files:
            copy = Path(name, file.relative_to(top))
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(_member(archive, file, bounds.UNPACKED_BYTES))
        yield Path(name)


def _around(path: Path) -> _Archive | None:
    """The innermost archive that the path leads into."""
    if ".zip" not in str(path).lower():
        return None
    return next((_open(parent) for parent in path.parents if is_archive(parent)), None)


def _open(path: Path) -> _Archive:
    on_disk = next(place for place in (path, *path.parents) if os.path.isfile(place))  # noqa: PTH113
    if sum(part.lower().endswith(".zip") for part in path.relative_to(on_disk).parts) >= bounds.ARCHIVE_DEPTH:
        raise refusal(path, f"lies inside {bounds.ARCHIVE_DEPTH} other archives. Unpack it")
    status = on_disk.stat()
    return _index(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=bounds.ARCHIVE_DEPTH)
def _index(path: Path, _version: object) -> _Archive:
    packed = stored_bytes(path)
    if packed.count(_DIRECTORY_ENTRY) > bounds.ARCHIVE_FILES:  # Opening an archive makes an object of each.
        raise refusal(path, bounds.too_many("files", bounds.ARCHIVE_FILES))
    with _refusing(path):
        archive = _Archive(zipfile.ZipFile(io.BytesIO(packed)), {}, defaultdict(set, {path: set()}))
    if sum(member.file_size for member in archive.zip.infolist()) > bounds.ARCHIVE_BYTES:
        raise refusal(path, bounds.too_many("bytes when unpacked", bounds.ARCHIVE_BYTES))
    for member in archive.zip.infolist():
        name = member.filename.replace("\\", "/")  # as PowerShell 5 writes them
        parts = PurePosixPath(name.lstrip("/")).parts
        if not parts or any(map(is_litter, parts)):
            continue
        if ".." in parts or parts[0][1:2] == ":" or len(parts) > bounds.FOLDER_DEPTH:
            raise refusal(path, f"has the path {quoted(name)}, which leads out of it or is too deep")
        place = path
        for part in parts:
            archive.folders[place].add(place := place / part)
        if name.endswith("/"):
            archive.folders.setdefault(place, set())
        elif archive.files.setdefault(place, member).CRC != member.CRC:
            raise refusal(path, f"is ambiguous: it has two different files called {quoted(name)}")
    return archive


def _member(archive: _Archive, path: Path, limit: int) -> bytes:
    if (member := archive.files.get(path)) is None:
        raise refusal(path, "is not an ordinary file" if path in archive.folders else "is missing")
    if member.file_size > limit:
        raise refusal(path, bounds.too_many("bytes when unpacked", limit))
    # zipfile cannot unpack the other methods a piece at a time, so their size could not be limited.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
        raise refusal(path, "is encrypted, or packed by another method than deflate. Unpack the archive first")
    with _refusing(path), archive.zip.open(member) as stream:
        return stream.read(member.file_size + 1)  # No further, even if the archive lies about the size.


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except _DAMAGED as error:
        raise refusal(path, f"cannot be unpacked: the zip archive is damaged, or is none ({quoted(error)})") from None
