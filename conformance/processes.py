"""Child processes: workers for `--jobs`, and process groups that end when dasec does."""

import multiprocessing
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Forking is quick, and lets a calculator be any callable. Elsewhere it is not safe, or not there.
# DASEC_SPAWN lets the tests take the way of Windows and macOS on Linux too.
if sys.platform == "linux" and not os.environ.get("DASEC_SPAWN"):
    CONTEXT = multiprocessing.get_context("fork")
else:
    CONTEXT = multiprocessing.get_context("spawn")  # type: ignore[assignment]

STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_PR_SET_PDEATHSIG = 1

_groups: set[int] = set()
_work: Callable[[Any], Any]


def use_one_thread() -> None:
    """Call it before NumPy is loaded. Nothing here gains by more threads, and they take time to start."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def end_with_parent(parent: int, number: int) -> None:
    """Have Linux send this process that signal when its parent ends, even by a crash."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(number))
        if os.getppid() != parent:
            signal.raise_signal(number)


@contextmanager
def group(leader: int) -> Iterator[None]:
    """However the block ends, that process and all that it started end too."""
    _groups.add(leader)
    try:
        yield
    finally:
        _end(leader)
        _groups.discard(leader)


def _end(leader: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def map_in_order(work: Callable[[Item], Answer], items: Sequence[Item], jobs: int) -> Generator[Answer, None, None]:
    """Close the iterator to end the workers early."""
    if jobs == 1 or len(items) < 2:
        yield from map(work, items)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    from reference_solver.errors import SolverGaveUp

    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(min(jobs, len(items)), CONTEXT, _start_worker, (work, os.getpid())) as pool:
        try:
            futures = [pool.submit(_do, item) for item in items]
            while futures:
                yield futures.pop(0).result()
        except BrokenProcessPool:
            raise SolverGaveUp(
                "a worker process died, and no verdict was reached. A solver crashed, or memory ran out: try fewer jobs"
            ) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _start_worker(work: Callable[[Any], Any], parent: int) -> None:
    global _work
    _work = work
    for number in STOPS:
        if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop_worker)
    end_with_parent(parent, signal.SIGTERM)


def _do(item: object) -> Any:
    return _work(item)


def _stop_worker(number: int, frame: object) -> None:
    for leader in list(_groups):
        _end(leader)
    os._exit(128 + number)
