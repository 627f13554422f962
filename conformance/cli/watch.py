"""A crash in a solver, or the system's answer to a lack of memory, ends a process before it can say anything. So on
Linux the command runs in a child, forked before any library is loaded, and this process only waits for it."""

import mmap
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from conformance.processes import STOPS, end_with_parent

INTERRUPTED = 130
ECHO_S = 1.0
"""Ctrl+C reaches the child twice within this time: from the terminal, and from the process that waits."""


def stop_gently() -> None:
    """A request to terminate works as Ctrl+C does, so that children and temporary files go too."""
    last = -ECHO_S

    def interrupt(number: int, frame: object) -> None:
        nonlocal last
        if time.monotonic() - last >= ECHO_S:
            last = time.monotonic()
            raise KeyboardInterrupt

    def insist(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an interrupt that comes during a fork's hooks or a finaliser. So it is sent again."""
        nonlocal last
        if lost.exc_type is KeyboardInterrupt:
            last = -ECHO_S
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGTERM)).start()
        else:
            sys.__unraisablehook__(lost)

    if sys.unraisablehook is sys.__unraisablehook__ and sys.platform != "win32":
        sys.unraisablehook = insist
    for number in STOPS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)


@contextmanager
def watched() -> Iterator[None]:
    """The exit code counts only if the block chose it: a library that gives up may call exit(1) itself."""
    if sys.platform != "linux":
        yield
        return
    chosen, watcher = mmap.mmap(-1, 1), os.getpid()
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD, *STOPS])
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # Where it is ignored, no child's exit code can be had.
    with suppress(OSError):  # With no room for another process, it runs in this one.
        if child := os.fork():
            _wait(child, chosen)
        end_with_parent(watcher, signal.SIGKILL)
    try:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        yield
    except SystemExit:
        chosen[0] = True
        raise


def _wait(child: int, chosen: mmap.mmap) -> NoReturn:
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if (number := signal.sigwait([signal.SIGCHLD, *STOPS])) != signal.SIGCHLD:
            os.kill(child, number)
    code = os.waitstatus_to_exitcode(ended[1])
    if -code in STOPS:
        os._exit(INTERRUPTED)
    if code < 0 or not chosen[0]:
        print(f"error: {_cause(code)}, and no verdict was reached", file=sys.stderr, flush=True)
        os._exit(3)
    os._exit(code)


def _cause(code: int) -> str:
    if code == -signal.SIGKILL:
        return "dasec was killed, as the system does when it runs out of memory"
    how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return f"a solver or another library crashed ({how}), perhaps for lack of memory"
