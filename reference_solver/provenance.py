"""What an import from published data had to derive, take as given or fit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Given:
    """An exchange that the data cannot judge. It is held where it was published, and the others are judged."""

    border: str
    reason: str
    mtus: tuple[int, ...] | None = None
    """From 1. None for the whole day."""


@dataclass(frozen=True)
class Hole:
    """The MTUs, from 1, in which a zone's published net position has no value. There it was summed."""

    zone: str
    mtus: tuple[int, ...]


@dataclass(frozen=True)
class Provenance:
    """In a session that has one, the clearing's flows are only the published exchanges over again."""

    source: str
    summed: tuple[str, ...] = ()
    """The zones whose net position was summed from the exchanges."""
    given: tuple[Given, ...] = ()
    fitted: tuple[str, ...] = ()
    """The CCRs whose cost coefficients were fitted or made up."""
    left_out: tuple[str, ...] = ()
    """The borders of the map for which there was no data."""
    unpriced: tuple[str, ...] = ()
    """The zones whose prices are placeholders."""
    means: bool = False
    """Whether each exchange is a mean over several of the market's MTUs."""
    missing_days: tuple[str, ...] = ()
    """The days that the same import was asked for and left out, in ISO form."""
    holes: tuple[Hole, ...] = ()
