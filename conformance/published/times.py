"""The column of times of a published table."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from conformance.cim.timeline import EPOCH, QUARTER
from conformance.files.problems import quoted, refusal
from reference_solver.clock import MARKET_TIME
from reference_solver.network import Ints

_CLOCKS: dict[str, tzinfo] = {
    "UTC|GMT": UTC,
    r"\bCES?T\b|\bMES?Z\b|BRUSSELS": MARKET_TIME,
    r"\bEES?T\b": ZoneInfo("Europe/Athens"),
    r"\bWES?T\b": ZoneInfo("Europe/Lisbon"),
}
"""What a header can say."""
_DAY = r"(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})\.?"
_CLOCK = r"(\d{1,2})[:.](\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)?"
_OFFSET = r"\(?(?:(CEST|CET|Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d)(?::?(\d\d))?)\)?"
_TIME = re.compile(rf"{_DAY}(?:(?:T|,? ){_CLOCK} ?(?:{_OFFSET})?)?(?: [-\u2013] \d.*|/\d{{4}}-.*)?", re.ASCII)
"""An interval counts by its start."""


def is_time(text: str) -> bool:
    return _match(text) is not None


def _match(text: str) -> re.Match[str] | None:
    return _TIME.fullmatch(" ".join(text[:100].upper().replace("\u2212", "-").split()))


def read_times(file: Path, header: str, texts: Sequence[str], rows: Sequence[int]) -> Ints:
    """The quarter-hour in which each row starts."""
    found = []
    for text, row in zip(texts, rows, strict=True):
        if (match := _match(text)) is None:
            raise refusal(file, f"{quoted(text)} is not a time such as 2026-04-21 00:15+02:00", f"row {row}")
        found.append(match)
    times = _day_or_month_first(file, found, rows)
    if any(moment.tzinfo is None for moment in times):
        times = _on_clock(file, times, rows, _clock(file, header, times))
    for moment, row in zip(times, rows, strict=True):
        if (moment - EPOCH) % QUARTER:
            raise refusal(file, f"{moment} is not the start of a quarter-hour", f"row {row}")
    return np.array([(moment - EPOCH) // QUARTER for moment in times], dtype=np.intp)


def _day_or_month_first(file: Path, found: Sequence[re.Match[str]], rows: Sequence[int]) -> list[datetime]:
    """Of the two readings of 05/04/2026, the one in which the days follow each other."""
    readings = []
    for month_first in (False, True) if any(len(m[1]) < 4 and m[2] != "." for m in found) else (False,):
        with suppress(ValueError):
            readings.append([_moment(match, month_first) for match in found])
    if not readings:
        for match, row in zip(found, rows, strict=True):
            try:
                _moment(match, month_first=False)
            except ValueError:
                raise refusal(file, f"{quoted(match[0])} is not a time of the calendar", f"row {row}") from None
    spans = [max(days) - min(days) for days in ([moment.date() for moment in times] for times in readings)]
    if readings[0] != readings[-1] and spans[0] == spans[-1]:
        cause = f"{quoted(found[0][0])} is ambiguous: the day or the month may come first. Write the year first"
        raise refusal(file, cause, f"row {rows[0]}")
    return readings[spans.index(min(spans))]


def _moment(match: re.Match[str], month_first: bool) -> datetime:
    first, mark, second, third, hour, minute, seconds, half, name, sign, hours, minutes = match.groups()
    year, month, day = (first, second, third) if len(first) == 4 else (third, second, first)
    if month_first and len(first) < 4 and mark != ".":
        month, day = day, month
    if not 1990 <= int(year) <= 2999:
        raise ValueError(year)
    offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    clock = time(int(hour) % 12 + 12 * (half == "PM") if half else int(hour or 0), int(minute or 0))
    zone = timezone(-offset if sign == "-" else offset) if name or sign else None
    # A spreadsheet's times are fractions of a day, and can be a millisecond off.
    start = datetime.combine(date(int(year), int(month), int(day)), clock, zone)
    if name in ("CET", "CEST"):  # People say CET all year round. It only tells the two hours of autumn apart.
        start = start.replace(tzinfo=MARKET_TIME, fold=int(name == "CET")).astimezone(UTC)
    return start + timedelta(seconds=round(float(seconds or 0)))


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
        folded.append(moment if moment.tzinfo else moment.replace(tzinfo=clock, fold=int(moment in seen)))
        seen.add(moment)
    return folded


def _on_clock(file: Path, times: Sequence[datetime], rows: Sequence[int], clock: tzinfo) -> list[datetime]:
    order = -1 if times[0].replace(tzinfo=None) > times[-1].replace(tzinfo=None) else 1
    folded = _folded(times[::order], clock)[::order]
    for moment, row in zip(folded, rows, strict=True):
        if moment.astimezone(UTC).astimezone(moment.tzinfo).time() != moment.time():
            raise refusal(file, f"{moment:%Y-%m-%d %H:%M} does not exist: the clocks went forward", f"row {row}")
    return [moment.astimezone(UTC) for moment in folded]
