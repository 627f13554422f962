"""A progress bar on a terminal, and a few plain lines in a log. Both go to stderr."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from conformance.record.model import CaseRecord, WaiverRecord
from conformance.record.progress import Progress
from conformance.record.waivers import unwaived
from conformance.render.terminal import printable

PARTS = 4
NAMED = 3
LONGEST_SILENCE_S = 120


@contextmanager
def showing_steps() -> Iterator[Callable[[str, str, int, int], None]]:
    """Tell it each step's name, outcome and number, and how many there are. Details follow an outcome's colon."""
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeRemainingColumn())
    words, outcomes = rich.TextColumn("{task.description}", markup=False), Counter[str]()
    # Without a thread of its own, since worker processes are forked.
    with rich.Progress(*columns, words, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", total=None)

        def advance(name: str, outcome: str, number: int, total: int) -> None:
            description = printable(f"{_tally(outcomes, outcome)}  {name}")
            bar.update(task, completed=number, total=total, description=description, refresh=True)

        yield advance


def _tally(outcomes: Counter[str], outcome: str) -> str:
    outcomes[outcome.partition(":")[0]] += 1
    return ", ".join(f"{count} {word}" for word, count in outcomes.items())


class _Log:
    """The first few steps with details, and the tally after each quarter. Some CI servers end a job that is silent."""

    def __init__(self) -> None:
        self.outcomes, self.named, self.last_s = Counter[str](), 0, time.monotonic()

    def __call__(self, name: str, outcome: str, number: int, total: int) -> None:
        tally = _tally(self.outcomes, outcome)
        if ":" in outcome and self.named < NAMED:
            self.named += 1
            self._print(f"[{number}/{total}] {name} {outcome}")
        elif number * PARTS % total < PARTS or time.monotonic() - self.last_s > LONGEST_SILENCE_S:
            self._print(f"[{number}/{total}] {tally}")

    def _print(self, line: str) -> None:
        self.last_s = time.monotonic()
        print(printable(line), file=sys.stderr, flush=True)


@contextmanager
def showing_progress(waivers: Sequence[WaiverRecord] = ()) -> Iterator[Progress]:
    """The steps are cases."""
    with showing_steps() as show:
        yield lambda case, number, total: show(case.name, _outcome(case, waivers), number, total)


def _outcome(case: CaseRecord, waivers: Sequence[WaiverRecord]) -> str:
    if failures := unwaived(waivers, case):
        return f"failed: {', '.join(rule.id for rule in failures)}"
    if case.error or case.failures:
        return "unreadable" if case.error else "waived"
    return "passed" if case.verdict == "conforms" else case.verdict


@dataclass
class SignOfWaiting:
    """A line when one run has taken `first_s`, and another whenever its time has doubled."""

    first_s: float
    seen_s: float = 0.0

    def __call__(self, seconds: float, timeout_s: float) -> None:
        if int(seconds / self.first_s).bit_length() > int(self.seen_s / self.first_s).bit_length():
            line = f"Waiting for the calculator: {seconds:.0f} s of at most {timeout_s:g} (--timeout)"
            print(line, file=sys.stderr, flush=True)
        self.seen_s = seconds
