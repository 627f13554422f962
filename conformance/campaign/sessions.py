"""The sessions that a campaign generates. Each depends on the seed and its own name alone."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import cycle, product

import numpy as np

from conformance.generate import dates, generate
from conformance.generate.chain import chain_session, kinds, one_of_each
from conformance.generate.day import REAL_SIZE, Calendar, market_day
from conformance.generate.dice import Dice, SeededDice
from conformance.generate.large import large_market
from conformance.generate.market import FEW_HUBS
from conformance.generate.small import ALPHAS, AMPLE_S, real_size_session, small_session
from reference_solver.clock import QUARTER_HOUR_GO_LIVE, mtus_in_day
from reference_solver.session import Session

Maker = Callable[[Dice, str], Session]
"""From its dice and its description."""

TIME_LIMITS_S = {"default": None, "backup": 0.0}
MTU_MINUTES = (15, 30, 60)
FEW_MTUS = 8
LEAST_ALPHA_BY_PRICE = 5e-7
"""Below this ratio, a solver with the usual tolerance of 1e-7 can lose the volume terms beside the exposure."""


def made(maker: Maker, seed: int, name: str) -> Session:
    return maker(SeededDice(f"{seed}/{name}"), f"Synthetic session {name} of seed {seed}")


def full_size_day(seed: int) -> Session:
    return replace(generate(seed, "sdac"), time_limit_s=AMPLE_S)


def example(seed: int, number: int) -> Session:
    """Round numbers, with their ties, and real magnitudes in turn."""
    session = made(small_session if number % 2 else real_size_session, seed, str(number))
    if session.alpha is None:
        return session
    least = max(session.alpha, LEAST_ALPHA_BY_PRICE * np.abs(session.price_eur_mwh).max())
    return replace(session, alpha=min((alpha for alpha in ALPHAS if alpha >= least), default=max(ALPHAS)))


def large_days() -> Iterator[tuple[str, Maker]]:
    for method, limit_s in TIME_LIMITS_S.items():
        yield f"large-map-{method}", partial(_large_day, limit_s)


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
        yield f"day-{minutes}-min-{method}", partial(_whole_day, dates.ordinary_day(dice), minutes, limit_s, FEW_HUBS)
    for method, limit_s in TIME_LIMITS_S.items():
        yield f"decisive-100-mtus-{method}", partial(_longest_day, limit_s)
    day = dates.sunday(dice, dates.AUTUMN, dice.pick(dates.LAST_WEEK))
    yield "day-100-mtus-with-hubs", partial(_whole_day, day, 15, None, FEW_HUBS)


def _lengths_and_limits(dice: Dice) -> list[tuple[int, float | None]]:
    """Six, so that the seven dates of each clock change get them all."""
    return dice.shuffled(list(product(MTU_MINUTES, TIME_LIMITS_S.values())))


def _whole(day: date, minutes: int) -> Calendar:
    return Calendar(day, minutes, mtus_in_day(day, minutes))


def _every_kind(minutes: int, limit_s: float | None, dice: Dice, description: str) -> Session:
    calendar = Calendar(dates.ordinary_day(dice), minutes, FEW_MTUS)
    return replace(chain_session(dice, calendar, kinds(minutes, mixed=True), description), time_limit_s=limit_s)


def _longest_day(limit_s: float | None, dice: Dice, description: str) -> Session:
    """It has all four awkward places."""
    day = dates.sunday(dice, dates.AUTUMN, dice.pick(dates.LAST_WEEK), dates.WITH_A_BACKUP)
    return replace(chain_session(dice, _whole(day, 15), kinds(15), description), time_limit_s=limit_s)


def _whole_day(
    day: date, minutes: int, limit_s: float | None, hub_counts: tuple[int, ...], dice: Dice, description: str
) -> Session:
    session = chain_session(dice, _whole(day, minutes), one_of_each(dice, minutes), description, hub_counts)
    return replace(session, time_limit_s=limit_s)


def _large_day(limit_s: float | None, dice: Dice, description: str) -> Session:
    session = market_day(dice, large_market(dice), _whole(dates.ordinary_day(dice), 15), REAL_SIZE, description)
    return replace(session, time_limit_s=limit_s)
