"""The map of a session: its tables of nodes and lines, sorted by id and completed with what they imply."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from conformance.files import bounds, schemas
from conformance.files.checks import Known
from conformance.files.folder import Folder
from conformance.files.pandera_api import DataFrameSchema
from conformance.files.problems import refusal
from conformance.files.table import Table, read_table
from reference_solver.network import Floats
from reference_solver.topology import (
    Area,
    AreaBorder,
    Border,
    Hub,
    HubLine,
    LineSet,
    Zone,
    implied_area,
    implied_area_border,
    implied_hub_lines,
)

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Market:
    zones: tuple[Zone, ...]
    borders: tuple[Border, ...]
    line_sets: tuple[LineSet, ...]
    areas: tuple[Area, ...]
    area_borders: tuple[AreaBorder, ...]
    hubs: tuple[Hub, ...]
    hub_lines: tuple[HubLine, ...]


class MarketTables:
    """Each table is checked against the ids of those before it, as far as they could be read."""

    def __init__(self, folder: Folder, *, published: bool) -> None:
        self.folder = folder
        self.tables: dict[str, Table] = {}
        self.zone_ids = self._read(schemas.zones(), "zone", bounds.NODES)
        if self.zone_ids == {}:
            folder.problems.add(self.tables["zones.csv"].path, "", "has no zone")
            self.zone_ids = None
        self.border_ids = self._read(schemas.borders(self.zone_ids, published=published), "border", bounds.LINES)
        self.line_set_ids = self._optional(
            "line_sets.csv", "line_set", bounds.LINES, schemas.line_sets, self.border_ids
        )
        self.listed_area_ids = self._optional("areas.csv", "area", bounds.NODES, schemas.areas, self.zone_ids)
        self.area_ids: Known = None
        if self.zone_ids is not None and self.listed_area_ids is not None:
            split = self.tables["areas.csv"].things("zone") if self.listed_area_ids else {}
            self.area_ids = joined(
                {id_: eic for id_, eic in self.zone_ids.items() if id_ not in split}, self.listed_area_ids
            )
        listed = self._optional(
            "area_borders.csv", "area_border", bounds.LINES, schemas.area_borders, self.area_ids, self.border_ids
        )
        self.hub_ids = self._optional("hubs.csv", "hub", bounds.NODES, schemas.hubs, self.area_ids)
        self._optional(
            "hub_lines.csv", "from_hub", bounds.LINES, schemas.hub_lines, self.hub_ids, joined(listed, self.border_ids)
        )

    def _optional(
        self, name: str, column: str, limit: int, schema: Callable[..., DataFrameSchema], *known: Known
    ) -> Known:
        return self._read(schema(*known), column, limit) if self.folder.has(name) else {}

    def _read(self, schema: DataFrameSchema, column: str, limit: int) -> Known:
        table = read_table(self.folder, schema, max_rows=limit)
        if table is None:
            return None
        self.tables[str(schema.name)] = table
        return table.things(column)

    def records(self, name: str) -> dict[int, dict[str, Any]]:
        return self.tables[name].records if name in self.tables else {}

    def listed(self, name: str, kind: Callable[..., T], id_column: str | None = None) -> dict[int, T]:
        """The things of a table without problems, by row number."""
        names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
        things = {}
        for row, record in self.records(name).items():
            values = {"id" if column == id_column else column: value for column, value in record.items()}
            things[row] = kind(**{key: _typed(key, value) for key, value in values.items() if key in names})
        return things

    def border_terms(self) -> dict[str, Floats]:
        """(border): the loss, backward loss and tariff that borders.csv gives, or NaN."""
        table = self.tables["borders.csv"]
        order = np.argsort(np.asarray(table.columns["border"]))
        return {column: table.numbers(column)[order] for column in ("loss", "loss_backward", "tariff")}


def joined(first: Known, second: Known) -> Known:
    return None if first is None or second is None else {**first, **second}


def _typed(key: str, value: Any) -> Any:
    if key in ("hvdc", "pinned", "long_term"):
        return value == "yes"
    return int(value) if key == "mtu_minutes" else value


def by_id(things: Iterable[T]) -> tuple[T, ...]:
    return tuple(sorted(things, key=attrgetter("id")))


def hub_line_order(line: HubLine) -> tuple[str, str, str]:
    return line.area_border or "", line.from_hub, line.to_hub


def complete(tables: MarketTables) -> Market:
    """The market of tables without problems. Whether it holds together is for `structure` to say."""
    zones = by_id(tables.listed("zones.csv", Zone, "zone").values())
    borders = by_id(tables.listed("borders.csv", Border, "border").values())
    members = defaultdict(list)
    for record in tables.records("line_sets.csv").values():
        members[record["line_set"]].append((record["border"], int(record["sign"])))
    line_sets = by_id(LineSet(id_, tuple(sorted(borders))) for id_, borders in members.items())

    areas = list(tables.listed("areas.csv", Area, "area").values())
    split = {area.zone for area in areas}
    areas += [implied_area(zone) for zone in zones if zone.id not in split]
    lines = list(tables.listed("area_borders.csv", AreaBorder, "area_border").values())
    carried = {line.border for line in lines}
    lines += [
        implied_area_border(b) for b in borders if b.id not in carried and split.isdisjoint((b.from_zone, b.to_zone))
    ]
    area_borders = by_id(lines)

    hubs = by_id(tables.listed("hubs.csv", Hub, "hub").values())
    if "hub_lines.csv" in tables.tables:
        hub_lines: Iterable[HubLine] = tables.listed("hub_lines.csv", HubLine).values()
    elif count_implied_hub_lines(hubs, area_borders) > bounds.LINES:
        raise refusal(tables.tables["hubs.csv"].path, bounds.too_many("implied hub lines", bounds.LINES))
    else:
        hub_lines = implied_hub_lines(hubs, area_borders)
    for name, kind, things, limit in (
        ("areas.csv", "areas", areas, bounds.NODES),
        ("area_borders.csv", "area borders", lines, bounds.LINES),
    ):
        if len(things) > limit:
            raise refusal(tables.tables[name].path, bounds.too_many(f"{kind}, counting the implied ones", limit))
    return Market(
        zones, borders, line_sets, by_id(areas), area_borders, hubs, tuple(sorted(hub_lines, key=hub_line_order))
    )


def count_implied_hub_lines(hubs: Iterable[Hub], area_borders: Iterable[AreaBorder]) -> int:
    hubs_in = Counter(hub.area for hub in hubs)
    inside = sum(n * (n - 1) // 2 for n in hubs_in.values())
    return inside + sum(hubs_in[line.from_area] * hubs_in[line.to_area] for line in area_borders)
