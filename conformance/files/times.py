"""Times in place of MTU numbers: the start of an MTU, or its start and its end."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from conformance.files.moments import DATE, Moment, has_a_date, start_and_end
from conformance.files.problems import quoted
from reference_solver.clock import MARKET_TIME, mtu_start

MOST_LABELS = 2000
"""Different times in one column. A day has a hundred MTUs at most."""


def looks_like_a_time(text: str) -> bool:
    return ":" in text or has_a_date(text)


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
        start, end = start_and_end(text)
        if start.minutes >= 24 * 60:
            raise ValueError(f"{quoted(text)} is the end of a day. Give the time at which each MTU starts")
        found = [mtu for mtu, instant in enumerate(self._starts, 1) if _is_at(start, instant, utc=utc)]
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
        after = instant + timedelta(minutes=length)
        if end and not (_is_at(end, after, utc=utc) or _is_at(end, instant, utc=utc, later=length)):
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


def _is_at(moment: Moment, instant: datetime, *, utc: bool, later: int = 0) -> bool:
    """`later` minutes are counted on the clock, whatever it does meanwhile."""
    zone = moment.zone or (UTC if utc else MARKET_TIME)
    wall = instant.astimezone(zone).replace(tzinfo=None) + timedelta(minutes=later - moment.minutes)
    dates = (wall.year, wall.month, wall.day), (wall.day, wall.month, wall.year), (wall.month, wall.day, wall.year)
    return wall.hour == wall.minute == 0 and (not moment.date or moment.day in dates)


def is_bare(text: str) -> bool:
    """Whether a time has neither a date nor an offset."""
    return not re.search(f"{DATE}|[+Z]|UTC|GMT", text.upper())
