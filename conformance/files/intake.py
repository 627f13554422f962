"""What was read, and what was given and not read. Readers note both, and a command listens with `noting`."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path

from conformance.errors import BadInput, Problem

MOST_NAMED = 1000

_LITTER = re.compile(
    r"(eh)?thumbs(_vista)?\.db|desktop\.ini|\$recycle\.bin|system volume information|.*[:\uf03a]zone\.identifier"
    r"|\.ds_store|\._.*|__macosx|icon\r|\.(localized|appledouble|spotlight-v100|trashes|fseventsd|temporaryitems)"
    r"|~\$.*|~.*\.tmp|\.~lock\..*#|\.git(attributes|ignore|keep)?|\.dasec(-.*)?",
    re.IGNORECASE,
)


def is_litter(name: str) -> bool:
    """Whether Windows, macOS, a spreadsheet, git or dasec leaves a file or folder of this name about."""
    return _LITTER.fullmatch(name) is not None


@dataclass(eq=False)
class Intake:
    read: list[Path] = field(default_factory=list)
    passed_over: list[Problem] = field(default_factory=list)

    def unread(self, folder: Path | None = None, called: str = "") -> tuple[str, ...]:
        """A line for each thing. Paths start from `folder`, so that a report is the same wherever it lay."""
        lines = list(dict.fromkeys(_line(thing, folder, called) for thing in self.passed_over))
        more = len(lines) - MOST_NAMED
        return (*lines[:MOST_NAMED], *([f"and {more:,} more"] if more > 0 else []))


def _line(thing: Problem, folder: Path | None, called: str) -> str:
    if folder:
        path = Path(thing.file)
        told = Path(called, path.relative_to(folder)) if folder in path.parents else Path(path.name)
        thing = replace(thing, file=str(told).replace(os.sep, "/"))
    line = str(thing).removesuffix(": ")
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)


_listening: ContextVar[Intake | None] = ContextVar("intake", default=None)


@contextmanager
def noting() -> Iterator[Intake]:
    """What the readers note inside the block. A block inside another keeps its notes to itself."""
    token = _listening.set(intake := Intake())
    try:
        yield intake
    finally:
        _listening.reset(token)


@dataclass(eq=False)
class Given:
    """The inputs of one case."""

    files: dict[str, list[Path]] = field(default_factory=dict)
    """For its session and its result, the files that were read or refused."""
    unread: tuple[str, ...] = ()

    @contextmanager
    def reading(self, part: str, source: Path) -> Iterator[None]:
        with noting() as intake:
            try:
                yield
            except BadInput as error:
                intake.read += [path for problem in error.problems if source in (path := Path(problem.file)).parents]
                raise
            finally:
                self.files[part] = list(dict.fromkeys(intake.read))
                self.unread += intake.unread(source, part)


def note_read(path: Path) -> None:
    if intake := _listening.get():
        intake.read.append(path)


def pass_over(file: Path | str, place: str = "", why: str = "") -> None:
    """`place` is a part of the file, such as "column remark". Blank for a whole file, folder or link."""
    if intake := _listening.get():
        intake.passed_over.append(Problem(str(file), place, why))
