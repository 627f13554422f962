"""Gather every problem of an input before refusing it, and say each in a few words."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from conformance.errors import BadInput, Problem

SHOWN = 10
"""Of problems that are alike."""

T = TypeVar("T")


class Problems:
    def __init__(self) -> None:
        self.found: list[Problem] = []

    def __len__(self) -> int:
        return len(self.found)

    def add(self, file: Path, place: str, cause: str) -> None:
        self.found.append(Problem(str(file), place, cause))

    def add_alike(self, file: Path, cases: Sequence[T], describe: Callable[[T], tuple[str, str]]) -> None:
        """`describe` gives the place and the cause. It is called only for the few cases that are shown."""
        for case in cases[:SHOWN]:
            self.add(file, *describe(case))
        if len(cases) > SHOWN:
            place, cause = describe(cases[-1])
            hidden = len(cases) - SHOWN - 1
            self.add(file, place, f"{cause} (and {hidden:,} more like this)" if hidden else cause)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note a refusal, and go on after the block."""
        try:
            yield
        except BadInput as error:
            self.found += error.problems

    def refuse_if_any(self) -> None:
        if self.found:
            raise BadInput(*self.found)


def refusal(file: Path, cause: str, place: str = "") -> BadInput:
    return BadInput(Problem(str(file), place, cause))


def quoted(value: object) -> str:
    """Short, and without control characters."""
    text = str(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def either(words: Iterable[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} or {last}" if first else last
