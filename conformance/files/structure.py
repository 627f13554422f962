"""Whether a market holds together: each step must be able to carry the one before."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from conformance.files.market import Market, MarketTables
from conformance.files.problems import quoted
from reference_solver.topology import Area, AreaBorder, HubLine

Flaw = tuple[str, int | None, str]
"""A file, a row if one is to blame, and the cause."""


def check_structure(tables: MarketTables, market: Market) -> None:
    """Each stage relies on the one before, so the first stage with a flaw is the last."""
    stages = (
        (_line_set_ids, _area_ids),
        (_area_border_ids, _area_border_ends, _hub_line_ends, _zones_have_hubs),
        (_inside_costs, _thermal_shares, _borders_are_carried, _areas_are_connected, _hubs_are_connected),
    )
    for stage in stages:
        flaws = [list(check(tables, market)) for check in stage]
        for alike in filter(None, flaws):
            name = alike[0][0]
            path = tables.tables[name].path if name in tables.tables else tables.folder.path_of(name)
            tables.folder.problems.add_alike(path, alike, lambda flaw: (f"row {flaw[1]}" if flaw[1] else "", flaw[2]))
        if any(flaws):
            return


def _area_borders(tables: MarketTables) -> Iterable[tuple[int, AreaBorder]]:
    return tables.listed("area_borders.csv", AreaBorder, "area_border").items()


def _taking_part(market: Market) -> tuple[set[str], list[AreaBorder]]:
    """Article 5(2)."""
    areas = {hub.area for hub in market.hubs} or {area.id for area in market.areas}
    return areas, [line for line in market.area_borders if {line.from_area, line.to_area} <= areas]


def _line_set_ids(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    borders = {border.id for border in market.borders}
    for row, record in tables.records("line_sets.csv").items():
        if record["line_set"] in borders:
            yield (
                "line_sets.csv",
                row,
                f"{quoted(record['line_set'])} is a border's id too, so its limits are ambiguous",
            )


def _area_ids(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    uses = Counter(area.id for area in market.areas)
    for row, area in tables.listed("areas.csv", Area, "area").items():
        if uses[area.id] > 1:
            yield "areas.csv", row, f"the id {quoted(area.id)} is taken by the zone that is one area of that name"


def _area_border_ids(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    uses = Counter(line.id for line in market.area_borders)
    for row, line in _area_borders(tables):
        if uses[line.id] > 1:
            cause = f"the id {quoted(line.id)} is taken by the border that is one area border of that name"
            yield "area_borders.csv", row, cause


def _area_border_ends(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    zone_of = {area.id: area.zone for area in market.areas}
    ends = {border.id: {border.from_zone, border.to_zone} for border in market.borders}
    for row, line in _area_borders(tables):
        if cause := _misplaced((zone_of[line.from_area], zone_of[line.to_area]), "zone", line.border, "border", ends):
            yield "area_borders.csv", row, cause


def _hub_line_ends(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    area_of = {hub.id: hub.area for hub in market.hubs}
    ends = {line.id: {line.from_area, line.to_area} for line in market.area_borders}
    rows: dict[tuple[frozenset[str], str | None], int] = {}
    for row, line in tables.listed("hub_lines.csv", HubLine).items():
        areas = area_of[line.from_hub], area_of[line.to_hub]
        first = rows.setdefault((frozenset((line.from_hub, line.to_hub)), line.area_border), row)
        if cause := _misplaced(areas, "area", line.area_border, "area_border", ends):
            yield "hub_lines.csv", row, cause
        elif first != row:
            yield "hub_lines.csv", row, f"repeats row {first}: a hub line runs both ways"


def _misplaced(
    owners: tuple[str, str], kind: str, carrier: str | None, column: str, ends: Mapping[str, set[str]]
) -> str:
    """Why a line between two zones or areas does not fit the line that it says carries it."""
    first, second = map(quoted, owners)
    if owners[0] == owners[1]:
        return f"lies inside {kind} {first}, so its {column} must be blank" if carrier else ""
    if carrier is None:
        return f"joins the {kind}s {first} and {second}, so it needs its {column}"
    if ends.get(carrier) != set(owners):
        return f"joins the {kind}s {first} and {second}, but its {column} {quoted(carrier)} does not"
    return ""


def _zones_have_hubs(_: MarketTables, market: Market) -> Iterator[Flaw]:
    areas, _lines = _taking_part(market)
    served = {area.zone for area in market.areas if area.id in areas}
    for zone in market.zones:
        if zone.id not in served:
            yield "hubs.csv", None, f"zone {quoted(zone.id)} has no hub. Every zone needs one, a virtual zone too"


def _inside_costs(tables: MarketTables, _: Market) -> Iterator[Flaw]:
    for row, line in _area_borders(tables):
        if line.border is None and None in (line.linear_cost, line.quadratic_cost):
            yield "area_borders.csv", row, "lies inside a zone, so it needs linear_cost and quadratic_cost"


def _thermal_shares(tables: MarketTables, market: Market) -> Iterator[Flaw]:
    sharing = Counter(line.border for line in market.area_borders)
    taking_part = set(_taking_part(market)[1])
    weighted = {line.border for line in taking_part if line.thermal_mw != 0}
    for row, line in _area_borders(tables):
        if line.border and line.thermal_mw is None and sharing[line.border] > 1:
            yield "area_borders.csv", row, f"shares border {quoted(line.border)} with others, so it needs thermal_mw"
        elif line.border and line in taking_part and line.border not in weighted:
            yield "area_borders.csv", row, f"thermal_mw adds up to zero over border {quoted(line.border)}"


def _borders_are_carried(_: MarketTables, market: Market) -> Iterator[Flaw]:
    carried = {line.border for line in _taking_part(market)[1]}
    between = " between areas with a hub" if market.hubs else ""
    for border in market.borders:
        if border.id not in carried:
            yield "area_borders.csv", None, f"border {quoted(border.id)} has no area border{between}"


def _areas_are_connected(_: MarketTables, market: Market) -> Iterator[Flaw]:
    areas, lines = _taking_part(market)
    zone_of = {area.id: area.zone for area in market.areas if area.id in areas}
    for zone, first, second in _apart(zone_of, [(b.from_area, b.to_area) for b in lines if b.border is None]):
        through = " through areas with a hub" if len(areas) < len(market.areas) else ""
        yield "area_borders.csv", None, f"the areas {first} and {second} are not connected inside zone {zone}{through}"


def _hubs_are_connected(_: MarketTables, market: Market) -> Iterator[Flaw]:
    carried = {line.area_border for line in market.hub_lines}
    for line in _taking_part(market)[1] if market.hubs else ():
        if line.id not in carried:
            yield "hub_lines.csv", None, f"area border {quoted(line.id)} has no hub line"
    inside = [(line.from_hub, line.to_hub) for line in market.hub_lines if line.area_border is None]
    for area, first, second in _apart({hub.id: hub.area for hub in market.hubs}, inside):
        yield "hub_lines.csv", None, f"the hubs {first} and {second} are not connected inside area {area}"


def _apart(owner_of: Mapping[str, str], lines: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str, str]]:
    """For each part of a zone or area that its first node cannot reach: the owner, that node, and one of the part."""
    neighbours = defaultdict(set)
    for one, other in lines:
        neighbours[one].add(other)
        neighbours[other].add(one)
    first: dict[str, str] = {}
    reached: set[str] = set()
    for node, owner in owner_of.items():
        if node not in reached and first.setdefault(owner, node) != node:
            yield quoted(owner), quoted(first[owner]), quoted(node)
        frontier = {node} - reached
        while frontier:
            reached |= frontier
            frontier = {beyond for near in frontier for beyond in neighbours[near]} - reached
