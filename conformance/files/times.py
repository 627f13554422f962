"""Times in place of MTU numbers: the start of an MTU, or its start and its end."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cached_property

from conformance.files.problems import quoted
from reference_solver.clock import MARKET_TIME, mtu_start

MOST_LABELS = 2000
"""Different times in one column. A day has a hundred MTUs at most."""

_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d{4}\.?"


def _moment(n: int) -> str:
    return (
        rf"(?:(?P<date{n}>{_DATE})[T, ]+)?(?P<hour{n}>\d\d?)(?P<twice{n}>[AB])?:(?P<minute{n}>\d\d)"
        rf"(?::(?P<second{n}>\d\d(?:\.\d+)?))? ?(?P<half{n}>[AP]M)? ?"
        rf"\(?(?P<zone{n}>Z|(?:UTC|GMT)?\+\d\d?(?::?\d\d)?|UTC|GMT|CES?T|MES?Z|CET/CEST)?\)?"
    )


_LABEL = re.compile(rf"{_moment(0)}(?: ?(?:[-/\u2013\u2014]|TO) ?{_moment(1)})?", re.ASCII)
_WEST = re.compile(r"(\d{4}-\d\d-\d\d(?:T\d\d:\d\d|[T ]\d\d:\d\d:[\d.]+))-([01]\d):?([0-5]\d)", re.ASCII)
"""Only in the full form of ISO 8601 does a minus begin an offset: 00:00-01:00 is an hour."""
_SUMMER = {"CEST": True, "MESZ": True, "A": True, "CET": False, "MEZ": False, "B": False}


@dataclass(frozen=True)
class _Moment:
    day: tuple[int, ...]
    """The numbers of its date as they are written, if it has one."""
    minutes: int
    """Since midnight on the clock."""
    zone: tzinfo
    summer: bool | None

    def is_at(self, instant: datetime, later: int = 0) -> bool:
        """`later` minutes are counted on the clock, whatever it does meanwhile."""
        wall = instant.astimezone(self.zone).replace(tzinfo=None) + timedelta(minutes=later - self.minutes)
        dates = (wall.year, wall.month, wall.day), (wall.day, wall.month, wall.year), (wall.month, wall.day, wall.year)
        return wall.hour == wall.minute == 0 and (not self.day or self.day in dates)


def looks_like_a_time(text: str) -> bool:
    return ":" in text or re.fullmatch(_DATE, text) is not None


@dataclass(frozen=True)
class Day:
    delivery_day: date
    mtu_minutes: int
    mtus: int

    @cached_property
    def _starts(self) -> list[datetime]:
        return [mtu_start(self.delivery_day, self.mtu_minutes, mtu) for mtu in range(1, self.mtus + 1)]

    def mtu_at(self, text: str, *, utc: bool) -> int:
        """Without an offset, a time is in Brussels, or else in UTC. ValueError has the cause."""
        start, end = _parse(text, UTC if utc else MARKET_TIME)
        if start.minutes >= 24 * 60:
            raise ValueError(f"{quoted(text)} is the end of a day. Give the time at which each MTU starts")
        found = [mtu for mtu, instant in enumerate(self._starts, 1) if start.is_at(instant)]
        if len(found) > 1 and start.summer is not None:
            found = found[:1] if start.summer else found[1:]
        if len(found) > 1:
            advice = "Add its offset, such as +02:00 for the first and +01:00 for the second, or give MTU numbers"
            raise ValueError(f"{quoted(text)} is ambiguous: it comes twice on this day. {advice}")
        if not found:
            first, last = (f"{self._starts[i].astimezone(MARKET_TIME):%H:%M}" for i in (0, -1))
            day = f"they start every {self.mtu_minutes} minutes from {first} to {last} on {self.delivery_day}"
            raise ValueError(f"{quoted(text)} is not the start of an MTU: {day}, in Brussels. Mark UTC with a Z")
        instant, length = self._starts[found[0] - 1], self.mtu_minutes
        if end and not (end.is_at(instant + timedelta(minutes=length)) or end.is_at(instant, length)):
            raise ValueError(f"{quoted(text)} is not one MTU long. Give a row for each MTU of {length} minutes")
        return found[0]

    def is_shifted(self, first: float, last: float) -> bool:
        """Whether rows from this first MTU to this last run through a day that does not start at midnight in Brussels.

        Their times are those of the MTUs' ends, in UTC, or in a neighbouring time zone. Each is a valid start.
        """
        hour = 60 // self.mtu_minutes
        return (
            self.mtus >= 23 * hour and first - 1 == last and last in (1, hour, self.mtus - hour, self.mtus - 2 * hour)
        )


def _parse(text: str, usual: tzinfo) -> tuple[_Moment, _Moment | None]:
    if west := _WEST.fullmatch(text):
        return replace(
            _parse(west[1], usual)[0], zone=timezone(-timedelta(hours=int(west[2]), minutes=int(west[3])))
        ), None
    match = _LABEL.fullmatch(f"{text} 0:00" if re.fullmatch(_DATE, text) else " ".join(text.upper().split()))
    if match is None:
        raise ValueError(f"{quoted(text)} is neither an MTU number nor a time such as 00:15 or 2026-04-20T22:15Z")

    def moment(n: int) -> _Moment:
        hour, zone = int(match[f"hour{n}"]), match[f"zone{n}"] or match[f"zone{1 - n}"] or ""
        if half := match[f"half{n}"]:
            hour = hour % 12 + 12 * (half == "PM")
        # A spreadsheet keeps a time as a fraction of a day, which can be a hair off.
        minutes, seconds = divmod(round(float(match[f"second{n}"] or 0)), 60)
        minutes += 60 * hour + int(match[f"minute{n}"])
        if seconds or hour > 24 or int(match[f"minute{n}"]) > 59:
            raise ValueError(f"{quoted(text)} is not the start of an MTU")
        day = tuple(map(int, re.findall(r"\d+", match[f"date{n}"] or "")))
        return _Moment(day, minutes, _zone(zone) if zone else usual, _SUMMER.get(match[f"twice{n}"] or zone))

    return moment(0), moment(1) if match["hour1"] else None


def _zone(name: str) -> tzinfo:
    """People say CET for the time in Brussels all year round."""
    if offset := re.search(r"\+(\d\d?):?(\d\d)?$", name):
        return timezone(timedelta(hours=int(offset[1]) % 24, minutes=int(offset[2] or 0) % 60))
    return UTC if name in ("Z", "UTC", "GMT") else MARKET_TIME


def is_bare(text: str) -> bool:
    """Whether a time has neither a date nor an offset."""
    return not re.search(f"{_DATE}|[+Z]|UTC|GMT", text.upper())
