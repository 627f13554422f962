"""A progress bar on a terminal, and plain lines in a log. Both go to stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from conformance.report.record import CaseRecord
from conformance.report.terminal import printable
from conformance.runs import Progress


@contextmanager
def showing_progress() -> Iterator[Progress]:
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

        def advance(case: CaseRecord, number: int, total: int) -> None:
            bar.update(task, completed=number, total=total, description=printable(case.name), refresh=True)

        yield advance


def _log(case: CaseRecord, number: int, total: int) -> None:
    failed = ", ".join(rule.id for rule in case.failures)
    outcome = "could not be read" if case.error else f"fails {failed}" if failed else case.verdict
    print(printable(f"[{number}/{total}] {case.name}: {outcome}"), file=sys.stderr, flush=True)
