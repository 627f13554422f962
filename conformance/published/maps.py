"""Maps: those that come with dasec, and what a map says about how each border is published."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

from conformance.cim.published import refuse_parallel
from conformance.cim.timeline import Source
from conformance.files.archives import entries, is_folder
from conformance.files.problems import either, refusal
from conformance.files.session import ZoneMap, read_map
from conformance.files.settings import parse_date
from conformance.files.spelling import NO, YES, plain
from reference_solver.provenance import Provenance
from reference_solver.topology import Border

SHIPPED = ("core", "nordic", "sdac")
TOLERANCE_MW: dict[Source, float] = {"ENTSO-E": 0.5, "JAO": 0.1}
"""Some of ENTSO-E's series are in whole MW."""


def shipped(name: str) -> Path:
    return Path(str(files("conformance") / "maps" / name))


def find_map(name: Path) -> Path:
    """A folder that has a table of zones, or else the name of a map that comes with dasec."""
    is_own = is_folder(name) and any(path.name.lower().startswith("zones.") for path in entries(name))
    if not is_own and str(name).lower() in SHIPPED:
        return shipped(str(name).lower())
    if not name.exists() and not is_folder(name):
        raise refusal(name, f"no such folder, and it is not one of the maps that come with dasec: {either(SHIPPED)}")
    return name


def open_map(folder: Path) -> ZoneMap:
    zone_map = read_map(folder)
    refuse_parallel(zone_map.borders, str(folder))
    for border in zone_map.borders:
        try:
            hybrid_since(border)
        except ValueError as error:
            raise refusal(folder, f"must be yes, no or a day: {error}", f"border {border.id}, column hybrid") from None
    return zone_map


def tolerance_mw(zone_map: ZoneMap, sources: Iterable[Source]) -> float:
    """The map's own, or else that of the coarsest source."""
    own = zone_map.settings.get("tolerance_mw")
    if not own or own == usual_tolerance_mw(zone_map.settings.get("provenance")):
        return max(TOLERANCE_MW[source] for source in sources)
    return float(own)


def usual_tolerance_mw(imported: Provenance | None) -> float | None:
    """The one that an import gave a session. It belongs to that data, and not to the session as a map."""
    sources = imported.source.split(" and ") if imported else []
    return max((mw for source, mw in TOLERANCE_MW.items() if source in sources), default=None)


def hybrid_since(border: Border) -> date:
    word = plain(border.hybrid or "no")
    return date.max if word in NO else date.min if word in YES else parse_date(border.hybrid)


def part_of(zone_map: ZoneMap, borders: Sequence[Border]) -> ZoneMap:
    """These borders, and the zones at their ends."""
    places = [zone_map.borders.index(border) for border in borders]
    ends = {end for border in borders for end in (border.from_zone, border.to_zone)}
    return replace(
        zone_map,
        zones=tuple(zone for zone in zone_map.zones if zone.id in ends),
        borders=tuple(borders),
        loss=zone_map.loss[places],
        tariff_eur_mwh=zone_map.tariff_eur_mwh[places],
    )
