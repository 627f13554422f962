"""The column of times of a published table."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, tzinfo
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from conformance.cim.timeline import EPOCH, QUARTER
from conformance.files.moments import Moment, has_a_date, start_and_end
from conformance.files.problems import quoted, refusal
from reference_solver.clock import MARKET_TIME
from reference_solver.network import Bools, Ints

_CLOCKS: dict[str, tzinfo] = {
    "UTC|GMT": UTC,
    r"\bCES?T\b|\bMES?Z\b|BRUSSELS": MARKET_TIME,
    r"\bEES?T\b": ZoneInfo("Europe/Athens"),
    r"\bWES?T\b": ZoneInfo("Europe/Lisbon"),
}
"""What a header can say."""
_DAY_MINUTES = 24 * 60


def read_times(file: Path, header: str, texts: Sequence[str], rows: Sequence[int], empty: Bools) -> Ints:
    """The quarter-hour in which each row starts. `empty` marks the rows without any value."""
    starts = []
    for text, row in zip(texts, rows, strict=True):
        try:
            starts.append(_start(text))
        except ValueError as error:
            raise refusal(file, str(error), f"row {row}") from None
    times = _day_or_month_first(file, starts, rows)
    if any(moment.tzinfo is None for moment in times):
        order = -1 if times[0].replace(tzinfo=None) > times[-1].replace(tzinfo=None) else 1
        times = _folded(times[::order], _clock(file, header, times))[::order]
    for moment, row, is_empty in zip(times, rows, empty, strict=True):
        # The platform's exports have an empty row for the hour that is skipped in spring.
        if not is_empty and moment.astimezone(UTC).astimezone(moment.tzinfo).time() != moment.time():
            raise refusal(file, f"{moment:%Y-%m-%d %H:%M} does not exist: the clocks went forward", f"row {row}")
        if (moment - EPOCH) % QUARTER:
            raise refusal(file, f"{moment} is not the start of a quarter-hour", f"row {row}")
    return np.array([(moment - EPOCH) // QUARTER for moment in times], dtype=np.intp)


def _start(text: str) -> Moment:
    if not has_a_date(text):
        raise ValueError(f"{quoted(text)} is not a time such as 2026-04-21 00:15+02:00. Mend the row, or delete it")
    start, end = start_and_end(text)
    # When the clocks change, a step can seem an hour longer or shorter.
    if end and (end.minutes - start.minutes + 60) % _DAY_MINUTES > 180:
        raise ValueError(f"{quoted(text)} is not an interval of 15, 30 or 60 minutes")
    return start


def _day_or_month_first(file: Path, starts: Sequence[Moment], rows: Sequence[int]) -> list[datetime]:
    """Of the two readings of 05/04/2026, the one in which the days follow each other."""
    readings = []
    for month_first in (False, True) if any(map(_may_be_american, starts)) else (False,):
        with suppress(ValueError):
            readings.append([_on_calendar(start, month_first) for start in starts])
    if not readings:
        for start, row in zip(starts, rows, strict=True):
            try:
                _on_calendar(start, month_first=False)
            except ValueError:
                raise refusal(file, f"{quoted(start.date)} is not a day of the calendar", f"row {row}") from None
    spans = [max(days) - min(days) for days in ([moment.date() for moment in times] for times in readings)]
    if readings[0] != readings[-1] and spans[0] == spans[-1]:
        cause = f"{quoted(starts[0].date)} is ambiguous: the day or the month may come first. Write the year first"
        raise refusal(file, cause, f"row {rows[0]}")
    return readings[spans.index(min(spans))]


def _may_be_american(start: Moment) -> bool:
    return re.match(r"\d\d?[-/]", start.date) is not None


def _on_calendar(start: Moment, month_first: bool) -> datetime:
    year, month, day = start.day if start.date[:4].isdigit() else start.day[::-1]
    if month_first and _may_be_american(start):
        month, day = day, month
    if not 1990 <= year <= 2999:
        raise ValueError(year)
    moment = datetime(year, month, day, tzinfo=start.zone) + timedelta(minutes=start.minutes)
    return moment.replace(fold=int(start.summer is False))


def _clock(file: Path, header: str, times: Sequence[datetime]) -> tzinfo:
    """The one that the header names, or that the times themselves prove."""
    name = header.upper().replace("_", " ")
    named = [clock for pattern, clock in _CLOCKS.items() if re.search(pattern, name)]
    if len(named) == 1 and not re.search(r"(UTC|GMT) ?[+-]", name):
        return named[0]
    plain = sorted(moment for moment in times if moment.tzinfo is None)
    if _shows_the_clock_change(plain):
        return MARKET_TIME
    after = plain[-1] + (plain[-1] - plain[-2] if len(plain) > 1 else timedelta())
    midnights = [
        edge.replace(tzinfo=UTC).astimezone(MARKET_TIME).time() == time() for edge in (plain[0], plain[-1], after)
    ]
    if midnights[0] and any(midnights[1:]):
        return UTC
    cause = "its times are ambiguous without an offset from UTC. Call their column 'time (UTC)' or 'time (CET/CEST)'"
    raise refusal(file, cause)


def _shows_the_clock_change(times: Sequence[datetime]) -> bool:
    """Whether the steps are even in market time, and in no clock that stays the same all year."""
    as_written = {later - earlier for earlier, later in pairwise(times)}
    instants = sorted(moment.astimezone(UTC) for moment in _folded(times, MARKET_TIME))
    return len(as_written) > 1 and len({b - a for a, b in pairwise(instants)}) == 1


def _folded(times: Sequence[datetime], clock: tzinfo) -> list[datetime]:
    """In the hour that comes twice in autumn, a time's second row is the later one."""
    seen, folded = set(), []
    for moment in times:
        later = moment.fold or moment in seen
        folded.append(moment if moment.tzinfo else moment.replace(tzinfo=clock, fold=int(later)))
        seen.add(moment)
    return folded
