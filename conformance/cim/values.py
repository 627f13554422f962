"""Numbers, times and resolutions as documents spell them. What cannot be read is None, for the rules to report."""

import calendar
import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from reference_solver.clock import MARKET_TIME

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_DURATION = re.compile(r"P(?:#Y)?(?:#M)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#(?:\.0+)?S)?)?".replace("#", "([0-9]{1,7})"))


def number(text: str) -> float | None:
    value = float(text) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else None


def integer(text: str) -> int | None:
    return int(text) if _INTEGER.fullmatch(text) else None


def instant(text: str) -> datetime | None:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else None
    except (ValueError, OverflowError):
        return None


def decimal_text(value: float) -> str:
    """The shortest digits that read back as the same number, and no exponent, which the schemas reject."""
    return format(Decimal(repr(value + 0.0)), "f").removesuffix(".0")


def time_text(time: datetime, timespec: str = "minutes") -> str:
    return time.astimezone(UTC).isoformat(timespec=timespec).replace("+00:00", "Z")


@dataclass(frozen=True)
class Resolution:
    """One of the three is positive. Days and months are those of the market's calendar, so they vary in length."""

    months: int = 0
    days: int = 0
    minutes: int = 0

    @property
    def is_usual(self) -> bool:
        if self.minutes:
            return 60 % self.minutes == 0 or (self.minutes % 60 == 0 and 1440 % self.minutes == 0)
        return self.days in (1, 7) or self.months in (1, 3, 6, 12)

    @property
    def nominal_minutes(self) -> int:
        return self.minutes + 1440 * self.days + 43_830 * self.months

    def after(self, start: datetime, steps: int) -> datetime:
        if self.minutes:
            return start + timedelta(minutes=self.minutes * steps)
        local = start.astimezone(MARKET_TIME) + timedelta(days=self.days * steps)
        year, month = divmod(local.year * 12 + local.month - 1 + self.months * steps, 12)
        day = min(local.day, calendar.monthrange(year, month + 1)[1])
        return local.replace(year=year, month=month + 1, day=day).astimezone(UTC)

    def steps(self, start: datetime, end: datetime) -> int:
        """How many whole steps fit between two times."""
        nearest = round((end - start) / timedelta(minutes=1) / self.nominal_minutes)
        for steps in (nearest + 1, nearest, nearest - 1):
            try:
                if steps > 0 and self.after(start, steps) <= end:
                    return steps
            except (OverflowError, ValueError):  # Past the year 9999.
                continue
        return 0


def resolution(text: str) -> Resolution | None:
    """None unless it is a positive number of minutes, of days or of months."""
    match = _DURATION.fullmatch(text)
    if not match:
        return None
    years, months, days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
    parts = (12 * years + months, days, 60 * hours + minutes + seconds // 60)
    return Resolution(*parts) if sum(map(bool, parts)) == 1 and seconds % 60 == 0 else None
