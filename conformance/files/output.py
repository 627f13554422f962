"""Replace an earlier output as a whole or not at all, and touch no file that dasec did not write."""

import errno
import os
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path

from conformance.errors import BadInput
from conformance.files.earlier import ADVICE, LIST, Written, as_written, files_in, list_of, replaceable, sha256_of
from conformance.files.intake import is_litter
from conformance.files.problems import refusal
from conformance.files.runs import is_under_way, new_run, other_runs, under_way

__all__ = ["Beside", "kept_beside", "output_folder", "sha256_of"]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


@dataclass(frozen=True)
class Beside:
    """Where an output went that could not take the place of the earlier one."""

    folder: Path
    why: str

    def __str__(self) -> str:
        return f"{self.why}. The new one is kept beside it, in {self.folder}"


_besides: dict[Path, Beside] = {}


def kept_beside(target: Path) -> Beside | None:
    """What became of this process's last output for `target`. None if it is where it was asked for."""
    return _besides.get(target)


@contextmanager
def output_folder(
    target: Path, inputs: Iterable[Path] = (), names: Collection[str] = (), *, or_beside: bool = False
) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the earlier output in `target` if the block succeeds.

    `names` are files that the block may write. Where one is taken, the refusal comes before the block instead of after.
    With `or_beside`, a target that is locked, edited or written by another run meanwhile is left as it is, and
    `kept_beside` tells where the output went.
    """
    _besides.pop(target, None)
    with _refusing(target):
        root = target.resolve()
        sources = [path.resolve() for path in inputs if path.exists()]
        earlier = replaceable(target, sources, names)
        if not or_beside:
            as_written(target, earlier)
        missing = [folder for folder in (root, *root.parents) if not folder.exists()]
        listed = _list_in(root)
    run, held = new_run(root), ExitStack()
    try:
        with _refusing(target):
            try:
                (run / "new").mkdir(parents=True)
            except PermissionError:
                if missing or not or_beside:
                    raise
                run = root.parent / run.name
                (run / "new").mkdir(parents=True)
            held.enter_context(under_way(run))
            (run / "old").mkdir()
        try:
            yield run / "new"
        except OSError as error:
            if error.errno not in _NO_ROOM and not str(error.filename).startswith(str(run)):
                raise
            raise _not_written(target, error) from None
        staged = files_in(run / "new")
        try:
            with _refusing(target):
                _claim(target, root, run, listed)
                _commit(target, root, sources, run)
        except BadInput as error:
            if not or_beside or not staged or files_in(run / "new") != staged:
                raise
            why = str(error.problems[0]).removesuffix(f". {ADVICE}")
            with _refusing(target):
                _besides[target] = Beside(_keep_beside(target, root, run), why)
    finally:
        held.close()
        # Files are left in `old` only if they could not be put back.
        if not files_in(run / "old"):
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


def _written(folder: Path) -> Written:
    """A .gitattributes is not listed: it is the user's to change, and one that is there already stays."""
    return {(name, sha256_of(folder / name)) for name in files_in(folder) if not is_litter(name)}


def _keep_beside(target: Path, root: Path, run: Path) -> Path:
    """In the first of NAME-2, NAME-3 and so on that is free."""
    beside = target if target.name == root.name and target.parent.resolve() == root.parent else root
    names = (beside.with_name(f"{root.name}-{n}") for n in count(2))
    (run / "new" / LIST).write_bytes(list_of(_written(run / "new")))
    with _signals_deferred():
        folder = next(filter(_made, names))
        for path in sorted((run / "new").iterdir(), key=lambda path: path.suffix == ".json"):
            shutil.move(path, folder)  # It copies, where a locked folder lets nothing go.
    return folder


def _made(folder: Path) -> bool:
    with suppress(FileExistsError):
        folder.mkdir()
        return True
    return False


def _list_in(root: Path) -> bytes | None:
    return (root / LIST).read_bytes() if (root / LIST).exists() else None


def _claim(target: Path, root: Path, run: Path, listed: bytes | None) -> None:
    """Each run leaves its mark before it looks for another's, so two never move their files at once."""
    if (run / "old").is_dir():
        (run / "moving").touch()
        rival = any((other / "moving").exists() and is_under_way(other) for other in other_runs(root, run))
        if not rival and _list_in(root) == listed:
            return
        (run / "moving").unlink()
    raise refusal(target, "was written by another run in the meantime")


def _commit(target: Path, root: Path, inputs: Sequence[Path], run: Path) -> None:
    new = _written(run / "new")
    old = as_written(target, replaceable(target, inputs, [name for name, _ in new]))
    for name, written in {"before": old, "during": old | new, "after": new}.items():
        (run / name).write_bytes(list_of(written))
    # A process that is killed among these moves leaves no folder that could be read as a whole: the old files all
    # go before a new one comes, and the file that a reader needs is the first to go and the last to come.
    moves = [(root / name, run / "old" / name) for name in reversed(_needed_last(old))]
    moves += [(run / "new" / name, root / name) for name in _needed_last(new)]
    unlisted = [path for path in (run / "new").iterdir() if is_litter(path.name) and path.is_file()]
    moves += [(path, root / path.name) for path in unlisted if not os.path.lexists(root / path.name)]
    had_list = (root / LIST).exists()
    kept = (root, run / "old", run / "new")
    begun = []
    with _signals_deferred():
        (run / "during").replace(root / LIST)
        try:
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
        killed = [other for other in other_runs(root, run) if not is_under_way(other)]
        for finished in (run / "old", *killed):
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
