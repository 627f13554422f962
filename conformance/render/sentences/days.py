"""A check of several delivery days: which there are, which are missing, and how far each is from the optimum."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from conformance.judge.terms.gap import Gap
from conformance.judge.terms.outcome import Verdict
from conformance.record.model import CaseRecord, Report
from conformance.render.words import amount, counted, dates

BAND_STARTS_MW = (10, 100, 1000)
BANDS = ("under 10 MW", "10 to 100 MW", "100 to 1,000 MW", "1,000 MW or more")
WORST_FIRST: tuple[Verdict, ...] = ("does_not_conform", "inconclusive", "conforms")


def widest_gap(cases: Sequence[CaseRecord]) -> Gap | None:
    gaps = (rule.gap for case in cases for rule in case.rules if rule.gap)
    return max(gaps, key=lambda gap: gap.largest_mw, default=None)


def band(gap: Gap) -> int:
    return bisect(BAND_STARTS_MW, gap.largest_mw)


@dataclass(frozen=True)
class Day:
    date: date
    cases: list[CaseRecord]

    @property
    def verdict(self) -> Verdict:
        return min((case.verdict for case in self.cases), key=WORST_FIRST.index)

    @property
    def gap(self) -> Gap | None:
        return widest_gap(self.cases)

    @property
    def backup(self) -> bool:
        return any(case.method == "backup" for case in self.cases)

    @property
    def method_unknown(self) -> bool:
        return any(case.method not in ("default", "backup") for case in self.cases)


def days_of(report: Report) -> list[Day]:
    """In the calendar's order. None, unless several recorded results were checked."""
    cases = defaultdict(list)
    for case in report.cases if report.kind == "check" and len(report.cases) > 1 else ():
        if case.session:
            cases[date.fromisoformat(case.session.delivery_day)].append(case)
    return [Day(day, cases[day]) for day in sorted(cases)]


def missing(days: Sequence[Day]) -> list[date]:
    """Between the first and the last, and those before or after them that an import left out."""
    pairs = pairwise(day.date for day in days)
    between = {one + timedelta(n) for one, other in pairs for n in range(1, (other - one).days)}
    imports = [case.session.provenance for day in days for case in day.cases if case.session]
    left_out = {date.fromisoformat(day) for provenance in imports if provenance for day in provenance.missing_days}
    return sorted(between | (left_out - {day.date for day in days}))


def period(report: Report) -> Iterator[str]:
    if not (days := days_of(report)):
        return
    span = f"from {days[0].date} to {days[-1].date}" if len(days) > 1 else str(days[0].date)
    results = sum(len(day.cases) for day in days)
    span += f", with {results:,} results" * (results > len(days))
    unreadable = " or unreadable" * any(case.error for case in report.cases)
    absent = missing(days)
    gaps = f"{len(absent):,} {'is' if len(absent) == 1 else 'are'} missing{unreadable}: {dates(absent)}."
    yield f"{counted(len(days), 'day')}, {span}. {gaps if absent else 'None is missing.' * (len(days) > 1)}".strip()
    backup, unknown = [day.date for day in days if day.backup], [day.date for day in days if day.method_unknown]
    methods = f"{_on('The backup ran', backup)} {_on('The method is unknown', unknown)}".strip()
    yield methods or "The default method ran on every day."


def _on(what: str, days: Sequence[date]) -> str:
    return f"{what} on {counted(len(days), 'day')}: {dates(days)}." if days else ""


def distances(report: Report) -> Iterator[str]:
    """By orders of magnitude, so that an odd day is set apart from the ordinary ones."""
    bands = defaultdict(list)
    for day in days_of(report):
        if gap := day.gap:
            bands[band(gap)].append((day.date, gap.largest_mw))
    for _, entries in sorted(bands.items(), reverse=True):
        days, sizes = zip(*entries, strict=True)
        least, most = amount(min(sizes), "MW"), amount(max(sizes), "MW")
        yield _on(f"By {most}" if least == most else f"By {least.removesuffix(' MW')} to {most}", days)
