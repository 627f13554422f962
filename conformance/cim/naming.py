"""The codes by which our profile names a session's zones, areas, hubs and lines."""

import hashlib
from collections import Counter
from typing import TypeVar

from conformance.cim.document import EIC, OWN_ID, Code
from conformance.cim.eic import is_eic
from conformance.errors import BadInput, Problem
from reference_solver.network import Level
from reference_solver.session import Session
from reference_solver.topology import Hub

PARTY_LENGTH, AREA_LENGTH, LINE_LENGTH = 16, 18, 60

End = tuple[Code | None, Code | None]
"""A domain, and for a hub a party as well."""
Name = TypeVar("Name", End, Code)


def shorten(id: str, length: int) -> str:
    """An id that does not fit keeps its start, then ~ and the first eight hex digits of its SHA-256."""
    if len(id) <= length and id.isprintable() and id == id.strip():
        return id
    start = "".join(filter(str.isprintable, id)).strip()[: length - 9]
    return f"{start}~{hashlib.sha256(id.encode('utf-8')).hexdigest()[:8]}"


def _code(id: str, eic: str | None, length: int) -> Code:
    if eic and not is_eic(eic):
        raise BadInput(Problem("session", id, f"{eic} is not a valid EIC, so no document can name it"))
    return Code(eic, EIC) if eic else Code(shorten(id, length), OWN_ID)


class Naming:
    """Refuses a session in which two things of one level would have the same name."""

    def __init__(self, session: Session) -> None:
        areas = {area.id: _code(area.id, area.eic, AREA_LENGTH) for area in session.areas}
        hubs_of_nemo = Counter((hub.area, hub.nemo) for hub in session.hubs)

        def hub_end(hub: Hub, id: str) -> End:
            return areas[hub.area], _code(id, hub.eic, PARTY_LENGTH)

        self._ends: dict[Level, dict[str, End]] = {
            "zone": {zone.id: (_code(zone.id, zone.eic, AREA_LENGTH), None) for zone in session.zones},
            "area": {id: (code, None) for id, code in areas.items()},
            "hub": {h.id: hub_end(h, h.nemo if hubs_of_nemo[h.area, h.nemo] == 1 else h.id) for h in session.hubs},
        }
        borders = {border.id: _code(border.id, border.eic, LINE_LENGTH) for border in session.borders}
        area_borders = {line.id: _code(line.id, None, LINE_LENGTH) for line in session.area_borders}
        self._lines: dict[Level, dict[str, Code]] = {"zone": borders, "area": area_borders, "hub": area_borders}
        self._node_ids = {level: _inverse(ends, f"{level}s") for level, ends in self._ends.items()}
        self._line_ids = {level: _inverse(lines, "borders") for level, lines in self._lines.items()}

        # Other names that can mean only one thing: a hub's own id, and the EIC of a border that is its own area border.
        self._node_ids["hub"] = {hub_end(hub, hub.id): hub.id for hub in session.hubs} | self._node_ids["hub"]
        implied = {borders[line.id]: line.id for line in session.area_borders if line.id == line.border}
        self._line_ids["area"] = self._line_ids["hub"] = implied | self._line_ids["area"]

    def end(self, level: Level, id: str) -> End:
        if id in self._ends[level]:
            return self._ends[level][id]
        end = _code(id, None, AREA_LENGTH), _code(id, None, PARTY_LENGTH) if level == "hub" else None
        return _unless_taken(end, id, self._node_ids[level])

    def line(self, level: Level, id: str) -> Code | None:
        if not id or id in self._lines[level]:
            return self._lines[level].get(id)
        return _unless_taken(_code(id, None, LINE_LENGTH), id, self._line_ids[level])

    def node_id(self, level: Level, end: End) -> str:
        """An unknown end is named with its coding scheme, so that it cannot pass for an id of the session."""
        return self._node_ids[level].get(end) or _spell(end)

    def line_id(self, level: Level, code: Code | None) -> str:
        return self._line_ids[level].get(code) or str(code) if code else ""


def _spell(name: End | Code) -> str:
    return str(name) if isinstance(name, Code) else " with ".join(str(code) for code in name if code) or "(none)"


def _inverse(names: dict[str, Name], things: str) -> dict[Name, str]:
    ids: dict[Name, str] = {}
    for id, name in names.items():
        if ids.setdefault(name, id) != id:
            cause = f"documents cannot tell these apart, since both would be named {_spell(name)}"
            raise BadInput(Problem("session", f"{things} {ids[name]} and {id}", cause))
    return ids


def _unless_taken(name: Name, unknown_id: str, ids: dict[Name, str]) -> Name:
    if name in ids:
        cause = f"the session has no such id, and documents could not tell it from {ids[name]}"
        raise BadInput(Problem("result", unknown_id, cause))
    return name
