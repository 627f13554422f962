"""How far a schedule that is not optimal lies from the nearest one that is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """One part of the cost of Article 6: exposure, volume or maximum volume."""

    name: str
    cost: float
    optimum: float


@dataclass(frozen=True)
class PairExposure:
    """NFE of `ccp` towards `other_ccp` over the day. Unlike the cost, it counts the pair once."""

    ccp: str
    other_ccp: str
    submitted_eur: float
    optimal_eur: float
    allowance_eur: float


@dataclass(frozen=True)
class Series:
    """One line over the day, signed in the direction that `subject` names."""

    subject: str
    submitted_mw: tuple[float, ...]
    optimal_mw: tuple[float, ...]


@dataclass(frozen=True)
class Gap:
    cost: float
    optimum: float
    """In both, an exposure within rounding of zero counts as zero."""
    unit: str
    """EUR between hubs, which is a cost function and no money owed. The costs of Articles 4 and 5 have no unit."""
    largest_mw: float
    """The largest change of one exchange."""
    mtus: tuple[int, ...]
    """Those in which something changes by more than rounding explains."""
    line: str
    mtu: int
    """Where the largest change is."""
    at_least: bool = False
    """The solver gave up, so `optimum` is only the cost of a cheaper schedule, and the changes are those to it."""
    terms: tuple[Term, ...] = ()
    rounding: float = 0.0
    """What the exposures within rounding of zero would add to `cost`."""
    exposures: tuple[PairExposure, ...] = ()
    series: tuple[Series, ...] = ()
    """Of the lines that change most."""
