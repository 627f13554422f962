"""Read a session."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from conformance.files import schemas, settings
from conformance.files.checks import Key, Known, distinct, locate
from conformance.files.folder import Folder
from conformance.files.market import Market, MarketTables, complete, joined
from conformance.files.problems import Problems, quoted, refusal
from conformance.files.provenance import parse_provenance, unknown_in
from conformance.files.structure import check_structure
from conformance.files.table import Table, read_table
from conformance.files.times import Day
from reference_solver import clock
from reference_solver.network import Floats, Level
from reference_solver.session import DEFAULT_TOLERANCE_MW, Limits, Session, positions
from reference_solver.topology import Area, Border, Hub, Zone

_MAP = {"session.toml": {}, **schemas.columns_of(schemas.zones(), schemas.borders(None))}
_TABLES = _MAP | schemas.columns_of(
    schemas.net_positions({}, None),
    *(series(None, None) for series in (schemas.prices, schemas.limits, schemas.clearing_flows)),
    *(listing(None) for listing in (schemas.line_sets, schemas.areas, schemas.hubs)),
    *(lines(None, None) for lines in (schemas.area_borders, schemas.hub_lines)),
)

_KEYS: dict[str, settings.Parser] = {
    "format": settings.whole_number([settings.FORMAT]),
    "delivery_day": settings.parse_date,
    "mtu_minutes": settings.whole_number(schemas.MTU_MINUTES),
    "mtus": settings.whole_number(range(1, 101), "a whole number from 1 to 100"),
    "alpha": settings.parse_share,
    "tolerance_mw": settings.number_between(0.01, 1),
    "time_limit_s": settings.number_between(0),
    "delayed": settings.parse_bool,
    "scope": settings.parse_scope,
    "description": settings.parse_text,
    "provenance": parse_provenance,
}


@dataclass(frozen=True, eq=False)
class ZoneMap:
    """Zones and borders without a day."""

    zones: tuple[Zone, ...]
    borders: tuple[Border, ...]
    loss: Floats
    """(border, direction)"""
    tariff_eur_mwh: Floats
    """(border)"""
    settings: dict[str, Any]
    """The keys that its session.toml gives, but for `format`."""


def read_map(folder: Path) -> ZoneMap:
    """Only zones.csv, borders.csv and, if it is there, a session.toml in which every key is optional."""
    files = Folder(folder, _MAP, Problems())
    values = _read_settings(files, required=()) if files.has("session.toml") else {}
    tables = MarketTables(files, published=True)
    files.problems.refuse_if_any()
    market = complete(tables)
    loss, tariff = _losses_and_tariffs(tables, None, 1)
    return ZoneMap(market.zones, market.borders, loss[0], tariff[0], values)


def read_session(folder: Path) -> Session:
    problems = Problems()
    files = Folder(folder, _TABLES, problems)
    if not any(map(files.has, _MAP)):
        hint = f"; did you mean {folder / 'session'}?" if (folder / "session").is_dir() else ""
        raise refusal(folder, f"is not a session: it has no session.toml, zones.csv or borders.csv{hint}")
    values = _read_settings(files, required=("format", "delivery_day", "mtu_minutes"))
    settings_read = not problems
    mtus = _count_mtus(files, values)
    day = Day(values["delivery_day"], values["mtu_minutes"], mtus) if mtus else None

    before = len(problems)
    tables = MarketTables(files, published="provenance" in values)
    market = None
    if len(problems) == before:
        with problems.gathering():
            market = complete(tables)
            check_structure(tables, market)
    if tables.hub_ids and settings_read and "alpha" not in values:
        problems.add(files.path_of("session.toml"), "key alpha", "is missing, and a session with hubs needs it")

    nodes: dict[str, Known] = {"zone": tables.zone_ids, "area": tables.area_ids, "hub": tables.hub_ids}
    net_positions = read_table(files, schemas.net_positions(nodes, mtus), day)
    listed = {**nodes, "area": tables.listed_area_ids}
    _need_series(net_positions, ("level", "id"), [(level, id_) for level in listed for id_ in listed[level] or ()])
    if net_positions and market and market.hubs:
        _need_zero_without_hub(net_positions, market, values.get("tolerance_mw", DEFAULT_TOLERANCE_MW))
    prices = read_table(files, schemas.prices(tables.zone_ids, mtus), day)
    _need_series(prices, ("zone",), [(zone,) for zone in tables.zone_ids or ()])
    limits = clearing = None
    if files.has("limits.csv"):
        limits = read_table(files, schemas.limits(joined(tables.border_ids, tables.line_set_ids), mtus), day)
        _check_limits(limits, tables.line_set_ids)
    if files.has("clearing_flows.csv"):
        clearing = read_table(files, schemas.clearing_flows(tables.border_ids, mtus), day)
    if "provenance" in values and not problems:
        for thing in unknown_in(values["provenance"], tables.zone_ids or (), tables.border_ids or (), mtus or 0):
            problems.add(files.path_of("session.toml"), "key provenance", f"names {thing}, which the session lacks")
    problems.refuse_if_any()
    assert market is not None
    assert mtus is not None

    border_ids = [border.id for border in market.borders]
    line_ids = [*border_ids, *(line_set.id for line_set in market.line_sets)]
    loss, tariff = _losses_and_tariffs(tables, limits, mtus)
    bounds = _spread(limits, "line", line_ids, mtus, [field.name for field in fields(Limits)])
    return Session(
        **vars(market),
        **values,
        net_position_mw=_net_positions(net_positions, market, mtus),
        price_eur_mwh=_spread(prices, "zone", [zone.id for zone in market.zones], mtus, ["price_eur_mwh"])[0],
        limits=Limits(*(_or_else(bound, np.inf) for bound in bounds)),
        loss=loss,
        tariff_eur_mwh=tariff,
        clearing_mw=_spread(clearing, "border", border_ids, mtus, ["flow_mw"])[0],
    )


def _read_settings(files: Folder, required: Collection[str]) -> dict[str, Any]:
    return settings.read_settings(files, _KEYS, required=required)


def _count_mtus(files: Folder, values: dict[str, Any]) -> int | None:
    """None if the settings have a problem that leaves it open. `mtus` is taken out of them."""
    first: int | None = values.pop("mtus", None)
    if "delivery_day" not in values or "mtu_minutes" not in values:
        return None
    in_day = clock.mtus_in_day(values["delivery_day"], values["mtu_minutes"])
    if first and first > in_day:
        files.problems.add(files.path_of("session.toml"), "key mtus", f"{first} is more than the day's {in_day} MTUs")
    elif first or not any("mtus" in f"{problem.place} {problem.cause}".casefold() for problem in files.problems.found):
        return first or in_day
    return None


def _need_series(table: Table | None, columns: Sequence[str], keys: Sequence[Key]) -> None:
    if table:
        present = set(distinct(table.frame, columns)[1])
        missing = [(*columns, *key)[-2:] for key in keys if key not in present]
        table.problems.add_alike(table.path, missing, lambda key: ("", f"{key[0]} {quoted(key[1])} has no rows"))


def _need_zero_without_hub(table: Table, market: Market, tolerance_mw: float) -> None:
    without = {area.id for area in market.areas}.difference(hub.area for hub in market.hubs)
    if without:
        rows = locate(table.frame, ("level", "id"), {("area", area): 0 for area in without}) == 0
        table.blame(
            rows & (np.abs(table.numbers("net_position_mw")) > tolerance_mw),
            "net_position_mw",
            lambda row: f"area {quoted(table.frame['id'][row])} has no hub, so its net position must be zero",
        )


def _check_limits(table: Table | None, line_set_ids: Known) -> None:
    if table is None:
        return
    if len(table.frame.columns) == 2 and len(table.frame):
        table.problems.add(table.path, "", "has none of the columns that hold a limit, such as forward_mw")
    if line_set_ids:
        of_set = table.frame["line"].isin(list(line_set_ids)).to_numpy()
        for column in ("loss", "loss_backward", "tariff"):
            table.blame(of_set & (table.numbers(column) > 0), column, "belongs to a border, and this is a line set")


def _spread(table: Table | None, key: str, ids: Sequence[str], mtus: int, columns: Sequence[str]) -> Floats:
    """(column, MTU, id), with NaN where the table has nothing."""
    return _spread_keys(table, (key,), [(id_,) for id_ in ids], mtus, columns)


def _spread_keys(table: Table | None, by: Key, keys: Sequence[Key], mtus: int, columns: Sequence[str]) -> Floats:
    values = np.full((len(columns), mtus, len(keys)), np.nan)
    if table:
        place = locate(table.frame, by, {key: place for place, key in enumerate(keys)})
        rows = place >= 0
        mtu = table.numbers("mtu")[rows].astype(np.intp) - 1
        values[:, mtu, place[rows]] = [table.numbers(column)[rows] for column in columns]
    return values


def _or_else(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def _net_positions(table: Table | None, market: Market, mtus: int) -> dict[Level, Floats]:
    nodes: dict[Level, Sequence[Zone | Area | Hub]] = {"zone": market.zones, "area": market.areas, "hub": market.hubs}
    keys = [(level, node.id) for level, members in nodes.items() for node in members]
    values = _spread_keys(table, ("level", "id"), keys, mtus, ["net_position_mw"])[0]
    zone, area, hub = np.split(values, np.cumsum([len(market.zones), len(market.areas)]), axis=1)
    of_zone = zone[:, positions((z.id for z in market.zones), (a.zone for a in market.areas))]
    return {"zone": zone.copy(), "area": _or_else(area, of_zone), "hub": hub.copy()}


def _losses_and_tariffs(tables: MarketTables, limits: Table | None, mtus: int) -> tuple[Floats, Floats]:
    own = tables.border_terms()
    in_mtu = _spread(limits, "line", list(tables.border_ids or ()), mtus, list(own))
    loss, backward, tariff = (_or_else(values, own[column]) for column, values in zip(own, in_mtu, strict=True))
    loss = _or_else(loss, 0.0)
    return np.stack([loss, _or_else(backward, loss)], axis=-1), _or_else(tariff, 0.0)
