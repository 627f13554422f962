"""What rounding can explain in each MTU may add up over a day. That changes no verdict."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Drift:
    """By how much a node's exchanges, or its restated net position, exceed the session's net position over the day."""

    level: str
    node: str
    quantity: Literal["exchanges", "restated net position"]
    mwh: float
    eur: float
    """At the prices of the node's zone."""
    one_way: bool
    """Whether it keeps to one sign, as rounding to the nearest does not."""
