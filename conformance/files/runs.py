"""The hidden folders in which outputs are made, and how those of living and of killed processes are told apart."""

import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_RUN = ".dasec-run-"
_LOCK = "lock"


def new_run(root: Path) -> Path:
    """Not by mkdtemp: on Windows its folder is private to the owner, and files that are moved out of it stay so."""
    return root / f"{_RUN}{secrets.token_hex(6)}"


def other_runs(root: Path, run: Path) -> list[Path]:
    return [other for other in root.glob(f"{_RUN}*") if other != run]


@contextmanager
def under_way(run: Path) -> Iterator[None]:
    """The system takes the lock off when the process ends, however it ends."""
    with (run / _LOCK).open("wb") as file:
        with suppress(OSError):  # Not every file system has locks.
            _lock(file)
        yield


def is_under_way(run: Path) -> bool:
    try:
        with (run / _LOCK).open("r+b") as file:
            _lock(file)
    except OSError as error:
        return isinstance(error, BlockingIOError | PermissionError)
    return False


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
