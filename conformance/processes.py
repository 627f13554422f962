"""Child processes: workers for `--jobs`, and process groups that end when dasec does."""

import multiprocessing
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Forking is quick, and lets a calculator be any callable. Elsewhere it is not safe, or not there.
if sys.platform == "linux":
    CONTEXT = multiprocessing.get_context("fork")
else:
    CONTEXT = multiprocessing.get_context("spawn")

_groups: set[int] = set()
_work: Callable[[Any], Any]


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
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(min(jobs, len(items)), CONTEXT, _start_worker, (work,)) as pool:
        try:
            futures = [pool.submit(_do, item) for item in items]
            while futures:
                yield futures.pop(0).result()
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _start_worker(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop_worker)


def _do(item: object) -> Any:
    return _work(item)


def _stop_worker(number: int, frame: object) -> None:
    for leader in list(_groups):
        _end(leader)
    os._exit(128 + number)
