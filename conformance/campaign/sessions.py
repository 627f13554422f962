"""The sessions that a campaign generates. Each depends on the seed and its own name alone."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import cycle, product
from typing import Any, TypeVar

import numpy as np

from conformance.generate import dates, generate
from conformance.generate.chain import chain_session, kinds, one_of_each
from conformance.generate.day import LARGE_MAP, Calendar, market_day
from conformance.generate.dice import Dice, SeededDice
from conformance.generate.edges import edge_costs, edge_limits
from conformance.generate.large import large_market
from conformance.generate.market import ragged
from conformance.generate.small import ALPHAS, AMPLE_S, CLOCK_CHANGES, small_session
from reference_solver.clock import QUARTER_HOUR_GO_LIVE, mtus_in_day
from reference_solver.session import Session
from reference_solver.topology import AreaBorder, Border

Line = TypeVar("Line", Border, AreaBorder)
Maker = Callable[[Dice, str], Session]
"""From its dice and its description."""

TIME_LIMITS_S = {"default": None, "backup": 0.0}
MTU_MINUTES = (15, 30, 60)
FEW_MTUS = 8
AMPLE_MW = {"default": 30_000.0, "backup": math.inf}
"""On the backup's linear programme, limits that are far away now and then stall an interior-point solver."""
COST_SCALES = {"small": 0.001, "large": 300.0}
FEW_HUBS, MANY_HUBS = (1, 1, 1, 2, 3), (1, 2, 2, 3, 4, 5, 7)
LEAST_ALPHA_BY_PRICE = 5e-7
"""Below this ratio, a solver with the usual tolerance of 1e-7 can lose the volume terms beside the exposure."""


def made(maker: Maker, seed: int, name: str) -> Session:
    return maker(SeededDice(f"{seed}/{name}"), f"Synthetic session {name} of seed {seed}")


def full_size_day(seed: int) -> Session:
    return replace(generate(seed, "sdac"), time_limit_s=AMPLE_S)


def example(seed: int, number: int) -> Session:
    """In turn: round costs, with their ties; costs with fractions; and real magnitudes, with more hubs."""
    session = made((_two_loops, _small, _with_fractions)[number % 3], seed, str(number))
    if session.alpha is None:
        return session
    least = max(session.alpha, LEAST_ALPHA_BY_PRICE * np.abs(session.price_eur_mwh).max())
    return replace(session, alpha=min((alpha for alpha in ALPHAS if alpha >= least), default=max(ALPHAS)))


def _small(dice: Dice, description: str) -> Session:
    while _singular(session := small_session(dice, description)):
        pass
    return (
        session
        if session.delivery_day in CLOCK_CHANGES
        else replace(session, delivery_day=dates.ordinary_day(dice, dates.YEARS))
    )


def _singular(session: Session) -> bool:
    """An ordinary solver now and then stalls where a border costs nothing, or where the regional positions only repeat
    the balances of a small map. That would fail a right calculator."""
    free = any(border.linear_cost == border.quadratic_cost == 0 for border in session.borders)
    return free or all(border.allocation == "flow_based" for border in session.borders)


def _with_fractions(dice: Dice, description: str) -> Session:
    def off(cost: float | None) -> Any:
        return cost and ragged(cost * dice.within(0.6, 1.5))

    def each(lines: Sequence[Line]) -> tuple[Line, ...]:
        return tuple(replace(x, linear_cost=off(x.linear_cost), quadratic_cost=off(x.quadratic_cost)) for x in lines)

    session = _small(dice, description)
    return replace(session, borders=each(session.borders), area_borders=each(session.area_borders))


def _two_loops(dice: Dice, description: str) -> Session:
    minutes = dice.pick(MTU_MINUTES)
    calendar = Calendar(dates.ordinary_day(dice, dates.YEARS), minutes, 4)
    session = chain_session(dice, calendar, dice.some(kinds(minutes), 2), description, MANY_HUBS)
    return replace(session, alpha=dice.pick(ALPHAS[:2]), time_limit_s=dice.pick((None, 0.0)))


def large_days() -> Iterator[tuple[str, Maker]]:
    for (method, limit_s), minutes in zip(TIME_LIMITS_S.items(), (30, 15), strict=True):
        yield f"large-map-{method}", partial(_large_day, minutes, limit_s)


def coverage_cases(seed: int) -> Iterator[tuple[str, Maker]]:
    """The shortest first."""
    for minutes, (method, limit_s) in product(MTU_MINUTES, TIME_LIMITS_S.items()):
        yield f"decisive-{minutes}-min-{method}", partial(_every_kind, minutes, limit_s)
    dice = SeededDice(f"{seed}/days")
    days = dates.awkward_days(dice).items()
    for (name, day), (minutes, limit_s) in zip(days, cycle(_lengths_and_limits(dice)), strict=False):
        yield f"day-{name}", partial(_whole_day, day, minutes, limit_s, ())
    before = dates.sunday(dice, 11, dice.between(1, 30), range(2014, QUARTER_HOUR_GO_LIVE.year))
    yield "day-before-any-backup", partial(_whole_day, before, 60, 0.0, ())
    yield "day-of-the-first-backup", partial(_whole_day, QUARTER_HOUR_GO_LIVE, 60, 0.0, ())
    for minutes, (method, limit_s) in product(MTU_MINUTES[::-1], TIME_LIMITS_S.items()):
        hubs = FEW_HUBS if method == "default" or minutes == 60 else ()
        yield f"day-{minutes}-min-{method}", partial(_whole_day, dates.ordinary_day(dice), minutes, limit_s, hubs)
    for method, limit_s in TIME_LIMITS_S.items():
        yield f"decisive-100-mtus-{method}", partial(_longest_day, limit_s)
    day = dates.sunday(dice, dates.AUTUMN, dice.pick(dates.LAST_WEEK))
    yield "day-100-mtus-with-hubs", partial(_whole_day, day, 15, None, FEW_HUBS)


def edge_cases() -> Iterator[tuple[str, Maker]]:
    for method, limit_s in TIME_LIMITS_S.items():
        yield f"edge-limits-{method}", partial(_edge, partial(edge_limits, AMPLE_MW[method]), limit_s)
    for name, scale in COST_SCALES.items():
        yield f"edge-{name}-costs", partial(_edge, partial(edge_costs, scale), None)


def _edge(maker: Callable[[Dice, Calendar, str], Session], limit_s: float | None, dice: Dice, text: str) -> Session:
    calendar = Calendar(dates.ordinary_day(dice, dates.LATE_YEARS), 15, FEW_MTUS)
    return replace(maker(dice, calendar, text), time_limit_s=limit_s)


def _lengths_and_limits(dice: Dice) -> list[tuple[int, float | None]]:
    """So few that the seven dates of each clock change get them all."""
    return dice.shuffled([*((minutes, None) for minutes in MTU_MINUTES), (60, 0.0), (60, 0.0)])


def _whole(day: date, minutes: int) -> Calendar:
    return Calendar(day, minutes, mtus_in_day(day, minutes))


def _every_kind(minutes: int, limit_s: float | None, dice: Dice, description: str) -> Session:
    calendar = Calendar(dates.ordinary_day(dice), minutes, FEW_MTUS)
    return replace(chain_session(dice, calendar, kinds(minutes), description), time_limit_s=limit_s)


def _longest_day(limit_s: float | None, dice: Dice, description: str) -> Session:
    """It has all four awkward places."""
    day = dates.sunday(dice, dates.AUTUMN, dice.pick(dates.LAST_WEEK), dates.WITH_A_BACKUP)
    return replace(chain_session(dice, _whole(day, 15), kinds(15, mixed=False), description), time_limit_s=limit_s)


def _whole_day(
    day: date, minutes: int, limit_s: float | None, hub_counts: tuple[int, ...], dice: Dice, description: str
) -> Session:
    session = chain_session(dice, _whole(day, minutes), one_of_each(dice, minutes), description, hub_counts)
    return replace(session, time_limit_s=limit_s)


def _large_day(minutes: int, limit_s: float | None, dice: Dice, description: str) -> Session:
    session = market_day(dice, large_market(dice), _whole(dates.ordinary_day(dice), minutes), LARGE_MAP, description)
    return replace(session, time_limit_s=limit_s)
