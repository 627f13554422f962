"""Delivery days from many years."""

from calendar import SUNDAY, isleap
from datetime import date, timedelta

from conformance.generate.dice import Dice
from reference_solver.clock import QUARTER_HOUR_GO_LIVE, mtus_in_day

YEARS = range(2022, 2038)
"""Some libraries know no clock change after 2037."""
WITHOUT_A_BACKUP = range(YEARS.start, QUARTER_HOUR_GO_LIVE.year)
WITH_A_BACKUP = range(QUARTER_HOUR_GO_LIVE.year + 1, YEARS.stop)
LATE_YEARS = range(2039, 2041)
"""Their seconds since 1970 do not fit 32 bits."""
SPRING, AUTUMN = 3, 10
LAST_WEEK = range(25, 32)


def ordinary_day(dice: Dice, years: range = WITH_A_BACKUP) -> date:
    """It has 24 hours."""
    day = date(dice.pick(years), 1, 1) + timedelta(days=dice.below(365))
    return day if mtus_in_day(day, 60) == 24 else day + timedelta(days=1)


def sunday(dice: Dice, month: int, day: int, years: range = YEARS) -> date:
    """In the last week of March or October, the clocks change on it."""
    return dice.pick([date(year, month, day) for year in years if date(year, month, day).weekday() == SUNDAY])


def awkward_days(dice: Dice) -> dict[str, date]:
    """Each date on which the clocks can change, and the other days that a calendar can get wrong."""
    leap_year = dice.pick([year for year in range(YEARS.start, 2041) if isleap(year)])
    seasons = {"spring": SPRING, "autumn": AUTUMN}
    return {
        **{f"{name}-{day}": sunday(dice, month, day) for name, month in seasons.items() for day in LAST_WEEK},
        **{f"{name}-a-week-early": sunday(dice, month, LAST_WEEK.start - 1) for name, month in seasons.items()},
        "leap-day": date(leap_year, 2, 29),
        "after-a-leap-day": date(leap_year, 3, 1),
        "new-years-eve": date(leap_year, 12, 31),
        "new-year": date(dice.pick(WITH_A_BACKUP), 1, 1),
    }
