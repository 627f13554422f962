"""A time as people write it in a table: the start of a step, or its start and its end."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, timezone, tzinfo

from conformance.files.problems import quoted
from reference_solver.clock import MARKET_TIME

DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d{4}\.?"


def _pattern(n: int) -> str:
    """Only after a date can a point stand for the colon."""
    return (
        rf"(?:(?P<date{n}>{DATE})[T, ]+)?(?P<hour{n}>\d\d?)(?P<twice{n}>[AB])?(?(date0)[:.]|:)(?P<minute{n}>\d\d)"
        rf"(?::(?P<second{n}>\d\d(?:\.\d+)?))? ?(?P<half{n}>[AP]M)? ?"
        rf"\(?(?P<zone{n}>Z|(?:UTC|GMT)?\+\d\d?(?::?\d\d)?|UTC|GMT|CES?T|MES?Z|CET/CEST)?\)?"
    )


_LABEL = re.compile(rf"{_pattern(0)}(?: ?(?:[-/\u2013\u2014]|TO) ?{_pattern(1)})?", re.ASCII)
_WEST = re.compile(r"(\d{4}-\d\d-\d\d(?:T\d\d:\d\d|[T ]\d\d:\d\d:[\d.]+))-([01]\d):?([0-5]\d)", re.ASCII)
"""Only in the full form of ISO 8601 does a minus begin an offset: 00:00-01:00 is an hour."""
_SUMMER = {"CEST": True, "MESZ": True, "A": True, "CET": False, "MEZ": False, "B": False}


@dataclass(frozen=True)
class Moment:
    date: str
    """As it is written. Blank if it has none."""
    minutes: int
    """Since midnight on the clock."""
    zone: tzinfo | None
    summer: bool | None
    """Which it is, if the hour comes twice."""

    @property
    def day(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", self.date)))


def has_a_date(text: str) -> bool:
    """Whether it is a time that starts with one."""
    match = _match(west[1] if (west := _WEST.fullmatch(text)) else text)
    return bool(match and match["date0"])


def _match(text: str) -> re.Match[str] | None:
    return _LABEL.fullmatch(f"{text} 0:00" if re.fullmatch(DATE, text) else " ".join(text.upper().split()))


def start_and_end(text: str) -> tuple[Moment, Moment | None]:
    """ValueError has the cause."""
    if west := _WEST.fullmatch(text):
        offset = timedelta(hours=int(west[2]), minutes=int(west[3]))
        return replace(start_and_end(west[1])[0], zone=timezone(-offset)), None
    if (match := _match(text)) is None:
        raise ValueError(f"{quoted(text)} is neither an MTU number nor a time such as 00:15 or 2026-04-20T22:15Z")

    def moment(n: int) -> Moment:
        hour, zone = int(match[f"hour{n}"]), match[f"zone{n}"] or match[f"zone{1 - n}"] or ""
        if half := match[f"half{n}"]:
            hour = hour % 12 + 12 * (half == "PM")
        # A spreadsheet keeps a time as a fraction of a day, which can be a hair off.
        minutes, seconds = divmod(round(float(match[f"second{n}"] or 0)), 60)
        minutes += 60 * hour + int(match[f"minute{n}"])
        if seconds or hour > 24 or int(match[f"minute{n}"]) > 59:
            raise ValueError(f"{quoted(text)} is not the start of an MTU")
        summer = _SUMMER.get(match[f"twice{n}"] or zone)
        return Moment(match[f"date{n}"] or "", minutes, _zone(zone) if zone else None, summer)

    return moment(0), moment(1) if match["hour1"] else None


def _zone(name: str) -> tzinfo:
    """People say CET for the time in Brussels all year round."""
    if offset := re.search(r"\+(\d\d?):?(\d\d)?$", name):
        return timezone(timedelta(hours=int(offset[1]) % 24, minutes=int(offset[2] or 0) % 60))
    return UTC if name in ("Z", "UTC", "GMT") else MARKET_TIME
