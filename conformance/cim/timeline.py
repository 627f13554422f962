"""Published series from any number of files, merged. Times are counted in quarter-hours from the start of 1970."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from conformance.cim.eic import REGION
from conformance.cim.values import decimal_text, time_text
from conformance.errors import BadInput, Problem
from reference_solver import clock
from reference_solver.network import Floats
from reference_solver.topology import Border

Content = Literal["exchange", "net position", "price", "capacity"]
Source = Literal["ENTSO-E", "JAO"]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
QUARTER = timedelta(minutes=15)
FLOAT_NOISE = 1e-6
STEP = np.dtype([("start", np.intp), ("length", np.intp), ("amount", float), ("place", np.intp), ("origin", np.intp)])
"""One value, with the line or row that has it."""

Steps = NDArray[np.void]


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


def quarters_of(day: date) -> range:
    first = (clock.mtu_start(day, 15) - EPOCH) // QUARTER
    return range(first, first + clock.mtus_in_day(day, 15))


@dataclass(frozen=True)
class Origin:
    file: str
    source: Source = "ENTSO-E"
    is_table: bool = False
    connecting_line: str = ""


class Timeline:
    """It keeps only what touches the days from the first to the last."""

    def __init__(self, first_day: date, last_day: date, tolerance_mw: float) -> None:
        self.span = range(quarters_of(first_day).start, quarters_of(last_day).stop)
        self.tolerance_mw = tolerance_mw
        self._origins: list[Origin] = []
        self._parts: dict[Key, list[Steps]] = defaultdict(list)

    def add(self, key: Key, origin: Origin, values: Iterable[tuple[int, int, float, int]]) -> None:
        """Each value has its start, its length, its amount and its line or row."""
        steps = _touching(np.array([(*value, len(self._origins)) for value in values], dtype=STEP), self.span)
        if len(steps):
            self._origins.append(origin)
            self._parts[key].append(steps)

    def __contains__(self, key: Key) -> bool:
        return key in self._parts

    def keys(self, content: Content) -> list[Key]:
        return [key for key in self._parts if key.content == content]

    def origins(self, day: date, keys: Collection[Key]) -> set[Origin]:
        return {self._origins[origin] for key in keys for origin in set(self._steps(day, key)["origin"].tolist())}

    def longest_mtu(self, day: date, keys: Collection[Key]) -> int:
        """The longest MTU, in minutes, within which none of these changes its step."""
        edges = [np.gcd.reduce(self._steps(day, key)[part]) for key in keys for part in ("start", "length")]
        return 15 * int(np.gcd.reduce([4, *edges]))

    def by_quarter(self, day: date, key: Key) -> Floats:
        """NaN where nothing is published. Where resolutions overlap, the finest counts, and the others must agree.

        Prices need not agree: before SDAC went to quarter-hours, those at a finer resolution were another auction's.
        """
        steps, quarters = self._steps(day, key), quarters_of(day)
        hourly_first = key.content == "price" and day < clock.QUARTER_HOUR_GO_LIVE
        amounts, taken = np.append(steps["amount"], np.nan), np.full(len(quarters), -1)
        for length in sorted(set(steps["length"].tolist()), key=lambda length: (hourly_first and length != 4, length)):
            alike = np.flatnonzero(steps["length"] == length)
            covers = np.subtract.outer(np.array(quarters), steps["start"][alike])
            covers = (covers >= 0) & (covers < length)
            first = np.where(covers.any(axis=1), alike[covers.argmax(axis=1)], -1)
            differs = covers & (np.abs(amounts[first, None] - amounts[alike]) > FLOAT_NOISE)
            for quarter, step in np.argwhere(differs)[:1]:
                raise self._conflict(key, steps[alike[step]], steps[first[quarter]], amounts[first[quarter]])
            finer, taken = taken, np.where(taken < 0, first, taken)
            means = np.nan_to_num(amounts[taken]) @ covers / covers.sum(axis=0)
            for step in np.flatnonzero(np.abs(means - amounts[alike]) > 2 * self.tolerance_mw)[:1]:
                if key.content != "price":
                    raise self._conflict(key, steps[alike[step]], steps[finer[covers[:, step]].max()], means[step])
        return np.asarray(amounts[taken])

    def _steps(self, day: date, key: Key) -> Steps:
        parts = self._parts.get(key, [np.empty(0, dtype=STEP)])
        if len(parts) > 1:
            parts[:] = [np.concatenate(parts)]
        steps = _touching(parts[0], quarters_of(day))
        if len({self._origins[origin].connecting_line for origin in set(steps["origin"].tolist())} - {""}) > 1:
            raise BadInput(self._problem(steps[-1], f"{key} is given for parallel lines, which a map cannot match"))
        return steps

    def _conflict(self, key: Key, step: np.void, other: np.void, amount: float) -> BadInput:
        elsewhere = self._problem(other, "")
        cause = (
            f"conflicting values: {key} at {time_text(EPOCH + int(step['start']) * QUARTER)} is "
            f"{decimal_text(float(step['amount']))} here, but {decimal_text(float(amount))} in {elsewhere.file}, "
            f"{elsewhere.place}"
        )
        return BadInput(self._problem(step, cause))

    def _problem(self, step: np.void, cause: str) -> Problem:
        origin = self._origins[step["origin"]]
        return Problem(origin.file, f"{'row' if origin.is_table else 'line'} {step['place']}", cause)


def _touching(steps: Steps, quarters: range) -> Steps:
    return steps.compress((steps["start"] < quarters.stop) & (steps["start"] + steps["length"] > quarters.start))
