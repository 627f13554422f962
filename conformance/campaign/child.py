"""One run of a command or a Python function, in a process group of its own."""

import gc
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from typing import Any

from conformance.campaign.log import Log, descriptor
from conformance.errors import BadInput
from conformance.judge.rules.protocol import Run
from conformance.processes import CONTEXT, STOPS, end_with_parent, group
from reference_solver.errors import Unsolvable

Waiting = Callable[[float, float], None]
"""Told, many times a second, how many seconds a run has taken and may take."""
Poll = Callable[[float], int | None]
"""Waits at most so many seconds for the exit code."""

POLL_S = 0.05
REFUSED = 2
USUAL_GC_THRESHOLD = 700


def silently(seconds: float, timeout_s: float) -> None:
    """No sign of waiting is given."""


def run_child(call: Sequence[str] | Callable[[], object], timeout_s: float, waiting: Waiting = silently) -> Run:
    log, start = Log(), time.perf_counter()
    with ExitStack() as cleanup:
        try:
            poll = _function(call, log, cleanup) if callable(call) else _command(call, log, cleanup)
        finally:
            log.listen()
        while (exit_code := poll(POLL_S)) is None and (seconds := time.perf_counter() - start) < timeout_s:
            waiting(seconds, timeout_s)
        seconds = time.perf_counter() - start
    return Run("timed out" if exit_code is None else "exited", exit_code, seconds, log.tail())


def _command(words: Sequence[str], log: Log, cleanup: ExitStack) -> Poll:
    nothing = subprocess.DEVNULL
    process = subprocess.Popen(words, stdin=nothing, stdout=nothing, stderr=log.writer, start_new_session=True)
    cleanup.enter_context(process)
    cleanup.enter_context(group(process.pid))

    def poll(seconds: float) -> int | None:
        try:
            return process.wait(seconds)
        except subprocess.TimeoutExpired:
            return None

    return poll


def _function(function: Callable[[], object], log: Log, cleanup: ExitStack) -> Poll:
    with closing(log.carried()) as stderr:
        process = CONTEXT.Process(target=_call, args=(function, stderr, os.getpid()))
        process.start()
        cleanup.callback(process.join)
        cleanup.callback(process.kill)  # It may not have made its group yet.
        assert process.pid
        cleanup.enter_context(group(process.pid))

    def poll(seconds: float) -> int | None:
        process.join(seconds)
        return process.exitcode

    return poll


def _call(function: Callable[[], object], stderr: Any, parent: int) -> None:
    if sys.platform != "win32":
        os.setsid()
        end_with_parent(parent, signal.SIGKILL)
    _start_afresh(descriptor(stderr))
    try:
        function()
    except (BadInput, Unsolvable) as refusal:
        print(refusal, file=sys.stderr)
        sys.exit(REFUSED)
    except Exception as error:
        sys.__excepthook__(type(error), error, error.__traceback__)
        sys.exit(1)


def _start_afresh(stderr: int) -> None:
    """A forked process has dasec's streams, signal handlers and sparing collection of garbage."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for number, source in enumerate((nowhere, nowhere, stderr)):
        os.dup2(source, number)
    sys.stdout, sys.stderr = (
        os.fdopen(number, "w", 1, "utf-8", "backslashreplace", closefd=False) for number in (1, 2)
    )
    for number in STOPS:
        signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
    gc.freeze()
    gc.set_threshold(USUAL_GC_THRESHOLD)
