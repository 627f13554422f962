"""Small sessions, which between them have every feature of the format."""

from dataclasses import replace
from datetime import date

import numpy as np

from conformance.generate.day import RAGGED, ROUND, Calendar, market_day
from conformance.generate.dice import Dice
from conformance.generate.market import small_market
from reference_solver import readings
from reference_solver.clock import mtus_in_day
from reference_solver.exactness import without_claim
from reference_solver.network import Floats
from reference_solver.session import Session

AMPLE_S = 3600.0
ALPHAS = (0.0025, 0.001, 1e-4, 1e-5)
ORDINARY_DAYS = (date(2026, 4, 21), date(2026, 1, 15), date(2026, 7, 4), date(2025, 10, 1), date(2025, 9, 30))
CLOCK_CHANGES = (date(2026, 3, 29), date(2026, 10, 25))


def small_session(dice: Dice, description: str, day: date | None = None) -> Session:
    """Exact, and with the clearing's flow on every border."""
    minutes = dice.pick((60, 15, 15, 30))
    market = small_market(dice, minutes)
    if day is None and dice.chance(10):
        day = dice.pick(CLOCK_CHANGES)
    period = max((border.mtu_minutes or minutes) // minutes for border in market.borders)
    mtus = mtus_in_day(day, minutes) if day else period * dice.pick((1, 2, 2, 3, 4) if period == 1 else (1, 2))
    calendar = Calendar(day or dice.pick(ORDINARY_DAYS), minutes, mtus)
    session = market_day(dice, market, calendar, RAGGED if dice.chance(30) else ROUND, description)
    return replace(
        session,
        alpha=dice.pick(ALPHAS) if session.hubs else None,
        time_limit_s=dice.pick((None, None, None, 0.0, 0.0, AMPLE_S)),
        delayed=dice.chance(10),
    )


def as_published(dice: Dice, session: Session) -> Session:
    """As real data can come: rounded, with another tolerance, a scope, or without some of the clearing's flows."""
    tolerance_mw = dice.pick((0.1, 0.1, 0.05, 0.01, 0.5, 1.0))
    session = replace(session, tolerance_mw=tolerance_mw, description=without_claim(session.description))
    if dice.chance(5):
        session = replace(session, scope=dice.pick((("3", "4"), ("3.4", "4", "5", "7"), ("4.10", "4.11", "6"))))
    if session.time_limit_s != 0 and dice.chance(25):
        unknown = [may and dice.chance(60) for may in may_lack_clearing_flows(session)]
        session = replace(session, clearing_mw=np.where(unknown, np.nan, session.clearing_mw))
    return to_the_tick(session, session.tolerance_mw * dice.pick((1, 2))) if dice.chance(50) else session


def to_the_tick(session: Session, tick_mw: float) -> Session:
    """Limits, prices and coefficients stay exact (reading 9)."""

    def to_tick(values_mw: Floats | float) -> Floats:
        return np.asarray(np.round(np.round(values_mw / tick_mw) * tick_mw, 6) + 0.0)

    return replace(
        session,
        description=without_claim(session.description),
        net_position_mw={level: to_tick(mw) for level, mw in session.net_position_mw.items()},
        clearing_mw=to_tick(session.clearing_mw),
        borders=tuple(
            b if b.initial_flow_mw is None else replace(b, initial_flow_mw=float(to_tick(b.initial_flow_mw)))
            for b in session.borders
        ),
    )


def may_lack_clearing_flows(session: Session) -> list[bool]:
    """Not a pinned border, nor one with a price difference that its capacity alone does not account for."""
    limits, count = session.limits, len(session.borders)
    ramps = (np.isfinite(limits.ramp_up_mw) | np.isfinite(limits.ramp_down_mw))[:, :count].any(axis=0)
    in_a_set = np.isin(np.arange(count), session.set_members[1])
    blind = replace(session, clearing_mw=np.full_like(session.clearing_mw, np.nan))
    differs = readings.price_difference(session) | readings.price_difference(blind)
    unlimited = np.isinf(np.stack([limits.forward_mw, limits.backward_mw], axis=2))[:, :count]
    nothing_to_fill = unlimited.all(axis=2) | (unlimited & readings.profitable(session)).any(axis=2)
    unaccounted = (differs & (ramps | in_a_set | nothing_to_fill)).any(axis=0)
    return [bool(may) for may in ~session.pinned & ~unaccounted]
