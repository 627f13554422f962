"""What a table's rows stand for, day by day. A start is counted in quarter-hours, as in a timeline."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from conformance.cim.timeline import quarters_of
from reference_solver.network import Bools, Floats, Ints

CHANGING_HOURS = 12
"""Values that change on the hour so often, and never in between, are no quarter-hours of their own."""


def _days(starts: Ints, days: list[date]) -> Iterator[tuple[Bools, range]]:
    for quarters in map(quarters_of, days):
        yield (starts >= quarters.start) & (starts < quarters.stop), quarters


def lengths(starts: Ints, given: Bools, days: list[date]) -> Ints:
    """How many quarter-hours each value lasts: the table's own step, or on one day a longer one that fills that day.

    So an hourly series may stand beside quarter-hourly ones, and a table may change its step.
    """
    found = np.full(len(starts), np.gcd.reduce(starts, initial=4))
    for in_day, quarters in _days(starts, days):
        step = np.gcd.reduce(starts[given & in_day], initial=4)
        if len(np.unique(starts[given & in_day])) * step == len(quarters):
            found[given & in_day] = step
    return found


def undo_repeats(starts: Ints, values: Floats, days: list[date]) -> Ints:
    """The starts, moved to the full hour on the days on which all columns repeat hourly values. `values` is (row,
    column)."""
    starts = starts.copy()
    for in_day, quarters in _days(starts, days):
        order = np.argsort(starts[in_day])
        if np.array_equal(starts[in_day][order], quarters):
            hours = np.nan_to_num(values[in_day][order], nan=np.inf).reshape(-1, 4, values.shape[1])
            changes = (hours[1:, 0] != hours[:-1, 0]).any(axis=1).sum()
            if (hours == hours[:, :1]).all() and changes >= CHANGING_HOURS:
                starts[in_day] -= starts[in_day] % 4
    return starts


def zero_on_empty_days(starts: Ints, values: Floats, days: list[date]) -> Floats:
    """A virtual hub has no values before it exists. On a day with some, a missing one is a gap."""
    empty = [in_day for in_day, _ in _days(starts, days) if np.isnan(values[in_day]).all()]
    return np.where(np.any(empty, axis=0), 0.0, values)
