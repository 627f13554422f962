"""Hypothesis strategies, for testing your own Python code."""

from hypothesis import strategies as st

from conformance.generate.dice import Dice
from conformance.generate.small import as_published, small_session
from reference_solver.session import Session

__all__ = ["sessions"]


class _DrawnDice(Dice):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def below(self, count: int) -> int:
        return self._draw(st.integers(0, count - 1))


def sessions(*, exact: bool = False) -> st.SearchStrategy[Session]:
    """Valid sessions of 2 to 6 zones that have a solution. They shrink to two zones, one MTU and round numbers.

    With `exact`, they are as in a campaign: never rounded, without a scope, and with every clearing flow.
    """

    @st.composite
    def session(draw: st.DrawFn) -> Session:
        dice = _DrawnDice(draw)
        drawn = small_session(dice, "Synthetic session")
        return drawn if exact else as_published(dice, drawn)

    return session()
