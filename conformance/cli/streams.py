"""Standard streams whose reader may go away, as `head` does, without changing what a command does or how it ends."""

import errno
import io
import os
import sys
from typing import Any, TextIO

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _Outlet(io.FileIO):
    """After its first error, what is written goes nowhere. Only output that a full disk lost is worth that error."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self.fileno())
            if self.fileno() == 1 and error.errno in _NO_ROOM:
                raise
            return len(data)


def forgive_closed_streams() -> None:
    """One that was closed from the start is opened on nothing, or the next file to be opened would take its number."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)
    sys.stdout, sys.stderr = _forgiving(sys.stdout, 1), _forgiving(sys.stderr, 2)


def _forgiving(stream: TextIO | None, number: int) -> TextIO:
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():  # The console of Windows is no plain file.
        stream.reconfigure(errors="backslashreplace")
        return stream
    outlet = io.BufferedWriter(_Outlet(number, "w", closefd=False))
    return io.TextIOWrapper(outlet, stream.encoding if stream else "utf-8", "backslashreplace", line_buffering=True)
