"""The day-ahead values of one delivery day, picked out of published documents and merged."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np

from conformance.cim.document import Document, Period, Series, brief
from conformance.cim.eic import REGION
from conformance.cim.values import decimal_text, time_text
from conformance.errors import BadInput, Problem
from reference_solver import clock
from reference_solver.network import Floats
from reference_solver.topology import Border, Zone

Content = Literal["exchange", "net position", "price", "capacity"]
CONTENTS: dict[tuple[str, str], Content] = {
    ("A09", "A06"): "exchange",
    ("A25", "B09"): "net position",
    ("A44", "A62"): "price",
    ("A31", "A31"): "capacity",
}
QUARTER = timedelta(minutes=15)
OTHER_DAYS = "other days"


class Key(NamedTuple):
    content: Content
    sender: str
    receiver: str
    """Zones of the map, or REGION."""

    def __str__(self) -> str:
        if self.content in ("price", "net position"):
            return f"the {self.content} of {self.receiver if self.sender == REGION else self.sender}"
        return f"the {self.content} from {self.sender} to {self.receiver}"


def directions(content: Content, border: Border) -> tuple[Key, Key]:
    return Key(content, border.from_zone, border.to_zone), Key(content, border.to_zone, border.from_zone)


def sides(zone: str) -> tuple[Key, Key]:
    """Its exports and its imports."""
    return Key("net position", zone, REGION), Key("net position", REGION, zone)


class Value(NamedTuple):
    amount: float
    connecting_line: str
    file: str
    line: int


def why_not_day_ahead(series: Series) -> str | None:
    content = CONTENTS.get((series.document_type, series.business_type))
    if content is None:
        return f"other contents (type {brief(series.document_type)}, business type {brief(series.business_type)})"
    if series.contract != "A01" and (series.contract or content != "price"):
        return f"not day-ahead (contract {brief(series.contract) or 'not stated'})"
    if series.sequence.lstrip("+0") != "1" and series.sequence:
        return f"another auction (sequence {brief(series.sequence)})"
    if content == "capacity" and series.text("auction.type") != "A01":
        return "capacity that was not offered to an implicit auction"
    return None


def zones_by_eic(zones: Sequence[Zone], borders: Sequence[Border], folder: str) -> dict[str, str]:
    """Published documents know a border only by the EICs of its ends, so the map must be that plain too."""
    problems = [Problem(folder, f"zone {z.id}", "it has no EIC to match documents by") for z in zones if not z.eic]
    groups: dict[tuple[str, object], list[str]] = defaultdict(list)
    for zone in zones:
        groups["zones with one EIC", zone.eic or zone].append(zone.id)
    for border in borders:
        groups["parallel borders", frozenset((border.from_zone, border.to_zone))].append(border.id)
    for (things, _), ids in groups.items():
        if len(ids) > 1:
            problems.append(Problem(folder, " and ".join(ids), f"published documents cannot tell {things} apart"))
    if problems:
        raise BadInput(*problems)
    return {zone.eic: zone.id for zone in zones if zone.eic}


class PublishedDay:
    """Times are counted in quarter-hours from the start of the day."""

    def __init__(self, day: date, zone_of_eic: dict[str, str], tolerance_mw: float) -> None:
        self.day, self.zone_of_eic, self.tolerance_mw = day, zone_of_eic, tolerance_mw
        self.start, self.quarters = clock.mtu_start(day, 15), clock.mtus_in_day(day, 15)
        self.left_out: Counter[str] = Counter()
        """How many series, by the reason."""
        self._values: dict[Key, dict[range, Value]] = defaultdict(dict)

    def add(self, document: Document, why_unwanted: Callable[[Key], str | None]) -> list[Series]:
        """Take what the document says of the day. Returns the series that it was taken from."""
        taken, withdrawn = [], document.is_withdrawn
        for series in document.series:
            reason = "cancelled or withdrawn" if withdrawn else why_not_day_ahead(series)
            reason = reason or why_unwanted(self._key(series))
            if not reason and series.periods and all(map(self._is_on_other_days, series.periods)):
                reason = OTHER_DAYS
            if reason:
                self.left_out[reason] += 1
            else:
                self._add_series(series)
                taken.append(series)
        return taken

    def _key(self, series: Series) -> Key:
        ends = (series.text(f"{side}_Domain.mRID") for side in ("out", "in"))
        zones = (self.zone_of_eic.get(end, end if end == REGION else f"EIC {brief(end)}") for end in ends)
        return Key(CONTENTS[series.document_type, series.business_type], *zones)

    def _is_on_other_days(self, period: Period) -> bool:
        """A period without a proper interval could be on any day."""
        if not period.times or period.times[0] >= period.times[1]:
            return False
        return period.times[1] <= self.start or period.times[0] >= self.start + self.quarters * QUARTER

    def _add_series(self, series: Series) -> None:
        key = self._key(series)
        if key.content == "price" and series.currency != "EUR":
            raise BadInput(series.problem(f"{key} is in {brief(series.currency) or 'no currency'}, not in EUR"))
        steps = (step for period in series.periods for step in self._steps(period, key.content))
        line = series.text("connectingLine_RegisteredResource.mRID")
        for quarters, amount, line_number in steps:
            value = Value(amount, line, series.file, line_number)
            earlier = self._values[key].setdefault(quarters, value)
            if earlier.connecting_line != line and earlier.connecting_line and line:
                raise BadInput(series.problem(f"{key} is given for parallel lines, which a map cannot match"))
            if earlier.amount != amount:
                raise self._conflict(key, quarters, value, earlier)

    def _steps(self, period: Period, content: Content) -> Iterator[tuple[range, float, int]]:
        if not (period.steps and period.times and period.resolution):
            return
        first = period.resolution.steps(period.times[0], self.start)
        last = period.resolution.steps(period.times[0], self.start + self.quarters * QUARTER)
        ended = bisect_right(period.blocks, first, key=lambda block: block.steps.stop)
        begun = bisect_right(period.blocks, last, key=lambda block: block.steps.start)
        for steps, point in period.blocks[ended:begun]:
            amount = point.price if content == "price" else point.quantity
            for step in range(max(steps.start, first), min(steps.stop, last + 1)):
                start, end = ((period.time(edge) - self.start) / QUARTER for edge in (step, step + 1))
                if amount is not None and start < self.quarters and end > 0:
                    if start % 1 or end % 1:
                        raise BadInput(period.problem("its steps do not start and end on quarter-hours"))
                    yield range(int(start), int(end)), period.bounded(amount), point.value_line

    def _conflict(self, key: Key, quarters: range, value: Value, other: Value) -> BadInput:
        cause = (
            f"conflicting values: {key} at {time_text(self.start + quarters.start * QUARTER)} is "
            f"{decimal_text(value.amount)} here, but {decimal_text(other.amount)} in {other.file}, line {other.line}"
        )
        return BadInput(Problem(value.file, f"line {value.line}", cause))

    def keys(self, content: Content) -> list[Key]:
        return [key for key in self._values if key.content == content]

    def longest_mtu(self, keys: Collection[Key]) -> int:
        """The longest MTU, in minutes, within which none of these changes its step."""
        edges = {edge for key in keys for step in self._values.get(key, ()) for edge in (step.start, step.stop)}
        return next(minutes for minutes in (60, 30, 15) if all(edge * 15 % minutes == 0 for edge in edges))

    def by_quarter(self, key: Key) -> Floats:
        """NaN where nothing is published. Where resolutions overlap, the finest counts, and the others must agree.

        Prices need not agree: before SDAC went to quarter-hours, those at a finer resolution were another auction's.
        """
        values = self._values.get(key, {})
        hourly_first = key.content == "price" and self.day < clock.QUARTER_HOUR_GO_LIVE
        amounts = np.full(self.quarters, np.nan)
        sources: dict[int, Value] = {}
        for step in sorted(values, key=lambda step: (hourly_first and len(step) != 4, len(step))):
            inside = range(max(step.start, 0), min(step.stop, self.quarters))
            free = [quarter for quarter in inside if quarter not in sources]
            amounts[free] = values[step].amount
            mean = float(amounts[inside].mean())
            if key.content != "price" and not abs(mean - values[step].amount) <= 2 * self.tolerance_mw:
                finer = next(sources[quarter] for quarter in inside if quarter in sources)
                raise self._conflict(key, inside, values[step], finer._replace(amount=mean))
            sources |= dict.fromkeys(free, values[step])
        return amounts

    def by_mtu(self, key: Key, mtu_minutes: int) -> Floats:
        """Each MTU's mean, which is exact where its quarter-hours are equal."""
        quarters = self.by_quarter(key).reshape(-1, mtu_minutes // 15)
        return np.asarray(quarters.mean(axis=1))

    def summary(self) -> list[str]:
        return [f"left out {count} series: {reason}" for reason, count in sorted(self.left_out.items())]
