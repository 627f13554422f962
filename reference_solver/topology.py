"""The things that a map is made of, and those that it implies without listing them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal


@dataclass(frozen=True)
class Zone:
    id: str
    eic: str | None = None


@dataclass(frozen=True)
class Border:
    """Losses, tariffs and limits can change by MTU, so the session holds them."""

    id: str
    from_zone: str
    to_zone: str
    allocation: Literal["cntc", "flow_based"]
    ccr: str
    linear_cost: float
    quadratic_cost: float
    hvdc: bool = False
    pinned: bool = False
    thermal_mw: float | None = None
    mtu_minutes: int | None = None
    initial_flow_mw: float | None = None
    eic: str | None = None
    long_term: bool | None = None
    hybrid: str | None = None
    published_end: Literal["sent", "received"] | None = None
    given: str | None = None
    """These four say how its exchange is published. Only an import reads them."""


@dataclass(frozen=True)
class LineSet:
    id: str
    members: tuple[tuple[str, int], ...]
    """Each border with its sign, 1 or -1."""


@dataclass(frozen=True)
class Area:
    id: str
    zone: str
    eic: str | None = None


@dataclass(frozen=True)
class AreaBorder:
    id: str
    from_area: str
    to_area: str
    border: str | None = None
    """None inside a zone."""
    thermal_mw: float | None = None
    linear_cost: float | None = None
    quadratic_cost: float | None = None


@dataclass(frozen=True)
class Hub:
    id: str
    area: str
    nemo: str
    ccp: str
    eic: str | None = None


@dataclass(frozen=True)
class HubLine:
    from_hub: str
    to_hub: str
    area_border: str | None = None
    """None inside an area."""


def implied_area(zone: Zone) -> Area:
    """What a zone is when no area is listed for it."""
    return Area(zone.id, zone.id, zone.eic)


def implied_area_border(border: Border) -> AreaBorder:
    """What a border between two zones without listed areas is."""
    return AreaBorder(border.id, border.from_zone, border.to_zone, border.id)


def implied_hub_lines(hubs: Sequence[Hub], area_borders: Sequence[AreaBorder]) -> tuple[HubLine, ...]:
    """Every two hubs of an area, and every pair across each area border."""
    hubs_in: dict[str, list[str]] = defaultdict(list)
    for hub in hubs:
        hubs_in[hub.area].append(hub.id)
    inside = [HubLine(a, b) for ids in hubs_in.values() for a, b in combinations(ids, 2)]
    across = [
        HubLine(a, b, line.id)
        for line in area_borders
        for a, b in product(hubs_in[line.from_area], hubs_in[line.to_area])
    ]
    return (*inside, *across)
