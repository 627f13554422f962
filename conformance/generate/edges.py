"""Chains of loops whose limits and costs have the values that a calculator is apt to treat as special."""

from dataclasses import replace

import numpy as np

from conformance.generate.chain import chain_session
from conformance.generate.day import Calendar
from conformance.generate.dice import Dice
from conformance.generate.loop import Kind
from conformance.generate.market import ragged
from reference_solver.session import Session

_LIMITS = (
    *(Kind(hold, edge="idle") for hold in ("pinned link", "capacity")),
    *(Kind(hold, edge="forced") for hold in ("capacity", "line set capacity")),
    *(Kind(hold, edge="alone") for hold in ("line set capacity", "line set ramping")),
    *(Kind(hold) for hold in ("pinned link", "capacity", "ramping", "line set ramping")),
    Kind("capacity", lossy=True),
)


def edge_limits(ample_mw: float, dice: Dice, calendar: Calendar, description: str) -> Session:
    """A limit that would be blank is `ample_mw`, and the pinned and lossy borders are the ones that are not HVDC."""
    session = chain_session(dice, calendar, _LIMITS, description)
    limits = session.limits.map(lambda mw: np.minimum(mw, ample_mw))
    return replace(session, limits=limits, borders=tuple(replace(b, hvdc=not b.hvdc) for b in session.borders))


def edge_costs(scale: float, dice: Dice, calendar: Calendar, description: str) -> Session:
    """Free loops of a few hundred MW, with quadratic costs of about `scale`. Each border has linear ones of its own."""
    session = chain_session(dice, calendar, [Kind("nothing", edge="small")] * 4, description)
    borders = (
        replace(b, linear_cost=ragged(scale * dice.within(5, 200)), quadratic_cost=ragged(scale * dice.within(0.5, 1)))
        for b in session.borders
    )
    return replace(session, borders=tuple(borders))
