"""A calculator's stderr: a pipe of which only the end is kept, so that there is no file to spoil or to fill."""

import os
import sys
import threading
from multiprocessing import connection
from typing import Any

KEPT_BYTES = 4000
LAST_WORDS_S = 0.5
"""A child that has left the calculator's process group can keep the pipe open for ever."""


class Log:
    def __init__(self) -> None:
        self._reader, self.writer = os.pipe()
        self._tail = b""
        self._thread = threading.Thread(target=self._drain, daemon=True)

    def listen(self) -> None:
        """Call it once the child has its end of the pipe, or has failed to start: a fork should meet no thread."""
        os.close(self.writer)
        self._thread.start()

    def _drain(self) -> None:
        while chunk := os.read(self._reader, 1 << 16):
            self._tail = (self._tail + chunk)[-KEPT_BYTES - 1 :]
        os.close(self._reader)

    def tail(self) -> str:
        self._thread.join(LAST_WORDS_S)
        kept = self._tail
        return "..." * (len(kept) > KEPT_BYTES) + kept[-KEPT_BYTES:].decode(errors="replace")

    def carried(self) -> Any:
        """A copy of the writer's end, in a form that multiprocessing can hand to a spawned process."""
        if sys.platform == "win32":
            import msvcrt
            from multiprocessing.reduction import duplicate

            return connection.PipeConnection(duplicate(msvcrt.get_osfhandle(self.writer)), readable=False)
        return connection.Connection(os.dup(self.writer), readable=False)


def descriptor(carried: Any) -> int:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.open_osfhandle(carried.fileno(), os.O_WRONLY)
    return int(carried.fileno())
