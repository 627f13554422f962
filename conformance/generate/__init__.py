"""Synthetic sessions. Each is built backwards from flows that meet all its constraints, so none is thrown away."""

from datetime import date
from typing import Literal

from conformance.generate.day import FULL_SIZE, Calendar, market_day
from conformance.generate.dice import SeededDice
from conformance.generate.sdac import sdac_market
from conformance.generate.small import small_session
from reference_solver.clock import mtus_in_day
from reference_solver.session import Session

USUAL_DAY = date(2026, 4, 21)


def generate(seed: int, size: Literal["small", "sdac"] = "small", day: date | None = None) -> Session:
    """A valid and exact session, the same for the same arguments. A day that is given is covered whole."""
    dice = SeededDice(seed)
    if size == "small":
        return small_session(dice, f"Synthetic session, seed {seed}", day)
    calendar = Calendar(day or USUAL_DAY, 15, mtus_in_day(day or USUAL_DAY, 15))
    description = f"Synthetic day on the SDAC map, seed {seed}. All quantities and coefficients are made up."
    return market_day(dice, sdac_market(dice), calendar, FULL_SIZE, description)
