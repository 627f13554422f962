"""Which kinds of constraint were decisive in a campaign, and under which conditions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Coverage:
    constraint: str
    """Such as "ramping"."""
    condition: str
    """A method, a kind of border or an awkward place, such as "the repeated hour"."""
    cases: tuple[str, ...]
    """Those in which removing it lowers the optimal cost by more than rounding explains. None: not reached."""
