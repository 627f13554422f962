"""A stored report is verified by the readers and the rules of the release that wrote it, which its format names.

Whatever changes a verdict, or how a file is read, asks `since` and keeps the earlier way beside the new one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LATEST = 2

_in_force = ContextVar("edition", default=LATEST)


def since(edition: int) -> bool:
    """Always true, unless a report of an earlier format is being verified."""
    return _in_force.get() >= edition


@contextmanager
def as_in(edition: int) -> Iterator[None]:
    token = _in_force.set(edition)
    try:
        yield
    finally:
        _in_force.reset(token)
