"""A progress bar on a terminal, and plain lines in a log. Both go to stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from conformance.record.model import CaseRecord
from conformance.record.progress import Progress
from conformance.render.terminal import printable


@contextmanager
def showing_steps() -> Iterator[Callable[[str, str, int, int], None]]:
    """Tell it each step's name, outcome and number, and how many there are."""
    if not sys.stderr.isatty():
        yield _log
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeRemainingColumn())
    words = rich.TextColumn("{task.description}", markup=False)
    # Without a thread of its own, since worker processes are forked.
    with rich.Progress(*columns, words, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", total=None)

        def advance(name: str, outcome: str, number: int, total: int) -> None:
            bar.update(task, completed=number, total=total, description=printable(name), refresh=True)

        yield advance


def _log(name: str, outcome: str, number: int, total: int) -> None:
    print(printable(f"[{number}/{total}] {name}: {outcome}"), file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """The steps are cases."""
    with showing_steps() as show:
        yield lambda case, number, total: show(case.name, _outcome(case), number, total)


def _outcome(case: CaseRecord) -> str:
    failed = ", ".join(rule.id for rule in case.failures)
    return "could not be read" if case.error else f"fails {failed}" if failed else case.verdict
