"""The zones and directions that the headers of published tables name, in their usual spellings."""

import re
from functools import cache

from conformance.files.session import ZoneMap, read_map
from conformance.published.maps import shipped
from reference_solver.topology import Border, Zone

_OTHER_NAMES = {
    "DE-LU": ("DE", "GER", "DE-LUX"),
    "IT-NORD": ("NORD", "IT-North", "ITN"),
    "IT-CNOR": ("CNOR", "IT-Centre-North"),
    "IT-CSUD": ("CSUD", "IT-Centre-South"),
    "IT-SUD": ("SUD", "IT-South"),
    "IT-CALA": ("CALA", "IT-Calabria"),
    "IT-SICI": ("SICI", "IT-Sicily"),
    "IT-SARD": ("SARD", "IT-Sardinia"),
}
_ITALY = {"FR": "IT-NORD", "AT": "IT-NORD", "SI": "IT-NORD", "GR": "IT-SUD"}
"""The zone that is meant where a border of these leads to IT."""

_TRIMMINGS = re.compile(
    r"^\W*(BORDER|HUB|PRICE)(?![A-Z0-9])|BZN\s*\||DAY[\W_]?AHEAD(\W+PRICES?)?"
    r"|(?<![A-Z0-9])(MW|(EUR|€)(\W?|_)MWH)\W*$"
)


@cache
def sdac() -> ZoneMap:
    return read_map(shipped("sdac"))


def words(header: str) -> list[str]:
    """Without a unit, and without JAO's or the platform's prefix. An arrow to the left or a separator is a word,
    so that such a header is not taken for a direction."""
    return re.findall(r"[^\W_]+|[<←◄◀,;\t]", _TRIMMINGS.sub(" ", header[:200].upper()))


def _squashed(name: str) -> str:
    return "".join(words(name))


def _spellings(zone: Zone) -> set[str]:
    return {_squashed(name) for name in (zone.id, zone.eic or zone.id, *_OTHER_NAMES.get(zone.id, ()))}


def in_sdac(zone: Zone) -> Zone | None:
    name = _squashed(zone.eic or zone.id)
    return next((known for known in sdac().zones if name in _spellings(known)), None)


def borders_beyond(zone_map: ZoneMap) -> list[tuple[str, Border]]:
    """The borders of SDAC that a zone of the map has and the map has not, each with that zone."""
    ours = {known.id: zone.id for zone in zone_map.zones if (known := in_sdac(zone))}
    joined = {frozenset((border.from_zone, border.to_zone)) for border in zone_map.borders}
    return [
        (ours[end], border)
        for border in sdac().borders
        for end in (border.from_zone, border.to_zone)
        if end in ours and frozenset(map(ours.get, (border.from_zone, border.to_zone))) not in joined
    ]


class Names:
    """The zones of SDAC that the map lacks are known too, so that their columns are not mistaken for anything else."""

    def __init__(self, zone_map: ZoneMap) -> None:
        ours = {known.id: zone.id for zone in zone_map.zones if (known := in_sdac(zone))}
        self._zones = {name: ours.get(known.id, known.id) for known in sdac().zones for name in _spellings(known)}
        self._zones |= {_squashed(name): zone.id for zone in zone_map.zones for name in (zone.eic, zone.id) if name}
        self._italy = {ours.get(zone, zone): ours.get(italian, italian) for zone, italian in _ITALY.items()}

    def zone(self, header: str) -> str | None:
        return self._zones.get(_squashed(header))

    def direction(self, header: str) -> tuple[str, str] | None:
        """The sender and the receiver, if the header can be read in one way only."""
        parts, found = words(header), set()
        if "FROM" in parts:  # In "AT from CZ" and "to AT from CZ", the sender comes last.
            parts = parts[parts.index("FROM") + 1 :] + parts[: parts.index("FROM")]
        parts = parts if parts[:1] == ["TO"] else [word for word in parts if word != "TO"]
        for cut in range(1, len(parts)):
            first, second = "".join(parts[:cut]), "".join(parts[cut:])
            sender, receiver = self._end(first, second), self._end(second, first)
            if sender and receiver and sender != receiver:
                found.add((sender, receiver))
        return found.pop() if len(found) == 1 else None

    def _end(self, name: str, other: str) -> str | None:
        return self._zones.get(name) or (self._italy.get(self._zones.get(other, "")) if name == "IT" else None)
