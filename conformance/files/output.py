"""Replace an earlier output as a whole or not at all, and touch no file that dasec did not write."""

import errno
import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from itertools import takewhile
from pathlib import Path

from conformance.errors import BadInput
from conformance.files.folder import read_bytes
from conformance.files.problems import SHOWN, Problems, refusal

LIST = ".dasec"
"""The file in the target that lists what was written."""

_RUN = ".dasec-run-"
"""How the folder of a run under way begins."""

Written = set[tuple[str, str]]
"""Each file's path beneath the target, with its SHA-256."""

_ADVICE = "Move it away, or choose another folder for the output"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


@contextmanager
def output_folder(target: Path, inputs: Iterable[Path] = (), names: Collection[str] = ()) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the earlier output in `target` if the block succeeds.

    `names` are files that the block may write. Where one is taken, the refusal comes before the block instead of after.
    """
    with _refusing(target):
        root = target.resolve()
        sources = [path.resolve() for path in inputs if path.exists()]
        _check(target, root, sources, names)
        missing = [folder for folder in (root, *root.parents) if not folder.exists()]
    run = None
    try:
        with _refusing(target):
            root.mkdir(parents=True, exist_ok=True)
            run = Path(tempfile.mkdtemp(prefix=_RUN, dir=root))
            (run / "new").mkdir()
            (run / "old").mkdir()
        try:
            yield run / "new"
        except OSError as error:
            if error.errno not in _NO_ROOM and not str(error.filename).startswith(str(run)):
                raise
            raise _not_written(target, error) from None
        with _refusing(target):
            _commit(target, root, sources, run)
    finally:
        # Files are left in `old` only if they could not be put back.
        if run and not _files(run / "old"):
            shutil.rmtree(run, ignore_errors=True)
        for folder in missing:
            with suppress(OSError):
                folder.rmdir()


def _not_written(target: Path, error: OSError) -> BadInput:
    return refusal(target, f"cannot be written: {error.strerror or error}")


@contextmanager
def _refusing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _not_written(target, error) from None
    except RuntimeError:  # Path.resolve, before Python 3.13
        raise refusal(target, "cannot be written: its links form a loop") from None


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_symlink() or not p.is_dir())


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _read_list(target: Path, root: Path) -> Written:
    """A path that leads out of the target does not count as ours."""
    if not os.path.lexists(root / LIST):
        return set()
    try:
        listed = {(str(name), str(digest)) for name, digest in json.loads(read_bytes(root / LIST))["files"]}
        paths = {entry: root / entry[0] for entry in listed}
        return {entry for entry, path in paths.items() if root in path.parents and path.resolve() == path}
    except (ValueError, TypeError, KeyError, RuntimeError):
        raise refusal(target / LIST, f"is not dasec's list of what it wrote here. {_ADVICE}") from None


def _check(target: Path, root: Path, inputs: Sequence[Path], names: Collection[str]) -> Written:
    """Refuse unless the earlier output can go and `names` can be written. Give the files of that output."""
    if root.exists() and not root.is_dir():
        raise refusal(target, "is a file, and the output needs a folder")
    if root.exists() and any(root.samefile(source) for source in inputs):
        raise refusal(target, "is an input of this command. Choose another folder for the output")
    listed = _read_list(target, root)
    earlier = {(name, sha256_of(root / name)) for name, _ in listed if (root / name).is_file()}
    ours = {name for name, _ in earlier}
    within = {source for source in inputs if root in source.parents}
    causes = {
        f"is an input of this command, or lies in one. {_ADVICE}": [
            name for name in ours.union(names) if within.intersection([root / name, *(root / name).parents])
        ],
        f"was changed after dasec wrote it, so it is not replaced. {_ADVICE}": [name for name, _ in earlier - listed],
        f"was not written by dasec, so it is not replaced. {_ADVICE}": _in_the_way(root, names, ours),
    }
    problems = Problems()
    for cause, found in causes.items():
        for name in sorted(found)[:SHOWN]:
            problems.add(target / name, "", cause)
        problems.refuse_if_any()
    return earlier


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
                    taken.update([f"{name}/{inner}" for inner in _files(entry)] or [name])
    return taken.difference(ours)


def _commit(target: Path, root: Path, inputs: Sequence[Path], run: Path) -> None:
    if not (run / "old").is_dir():
        raise refusal(target, "was written by another run in the meantime")
    new = {(name, sha256_of(run / "new" / name)) for name in _files(run / "new") if name != LIST}
    old = _check(target, root, inputs, [name for name, _ in new])
    for name, written in {"before": old, "during": old | new, "after": new}.items():
        (run / name).write_bytes(json.dumps({"files": sorted(written)}, indent=1).encode("ascii"))
    # A process that is killed among these moves leaves no folder that could be read as a whole: the old files all
    # go before a new one comes, and the file that a reader needs is the first to go and the last to come.
    moves = [(root / name, run / "old" / name) for name in reversed(_needed_last(old))]
    moves += [(run / "new" / name, root / name) for name in _needed_last(new)]
    had_list = (root / LIST).exists()
    kept = (root, run / "old")
    begun = []
    with _signals_deferred():
        try:
            (run / "during").replace(root / LIST)
            for source, destination in moves:
                begun.append((source, destination))
                _move(source, destination, kept)
            (run / "after").replace(root / LIST)
        except BaseException:
            for source, destination in reversed(begun):
                if destination.is_file() and not source.is_file():
                    _move(destination, source, kept)
            (run / "before").replace(root / LIST)
            if not had_list:
                (root / LIST).unlink()
            raise
        for finished in root.glob(f"{_RUN}*"):  # also what killed runs left
            shutil.rmtree(finished, ignore_errors=True)


def _needed_last(written: Written) -> list[str]:
    return sorted((name for name, _ in written), key=lambda n: (n.endswith((".toml", ".json")), -n.count("/"), n))


def _move(source: Path, destination: Path, kept: Collection[Path]) -> None:
    """Folders come and go with their files."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(destination)
    finally:
        for path in (source, destination):
            with suppress(OSError):
                for folder in takewhile(lambda parent: parent not in kept, path.parents):
                    folder.rmdir()


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Let Ctrl+C and a request to terminate wait until the block is over."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for waiting in caught:
            signal.raise_signal(waiting)
