"""Read a result's tables, and lay their rows out on the lines of its session."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.files import bounds, schemas, settings
from conformance.files.checks import Key, distinct
from conformance.files.folder import Folder
from conformance.files.intake import noting
from conformance.files.problems import Problems, refusal
from conformance.files.table import read_table
from conformance.files.times import Day
from conformance.files.write import exchange_keys, net_position_keys
from reference_solver.network import Floats, Level
from reference_solver.result import Exchanges, Result, StrayExchange, StrayNetPosition
from reference_solver.session import Session
from reference_solver.topology import Area, Hub, Zone

_TABLES = {"result.toml": {}, **schemas.columns_of(schemas.EXCHANGES, schemas.RESULT_NET_POSITIONS)}

KEYS: dict[str, settings.Parser] = {
    "format": settings.whole_number([settings.FORMAT]),
    "method": settings.one_of("default", "backup"),
    "notified_at": settings.parse_moment,
    "elapsed_s": settings.number_between(0),
    "alpha": settings.parse_share,
    "calculator": settings.parse_text,
    "version": settings.parse_text,
}


def has_tables(folder: Path) -> bool:
    with noting():
        return Folder(folder, _TABLES, Problems()).is_given("exchanges.csv")


def read_result(folder: Path, session: Session) -> Result:
    files = Folder(folder, _TABLES, Problems())
    values = settings.read_settings(files, KEYS, required=["format"], others_allowed=True)
    day = Day(session.delivery_day, session.mtu_minutes, session.mtus)
    members: dict[Level, Sequence[Zone | Area | Hub]] = {
        "zone": session.zones,
        "area": session.areas,
        "hub": session.hubs,
    }
    nodes = {level: {node.id: node.eic for node in members[level]} for level in members}
    borders = {border.id: border.eic for border in session.borders}
    between_areas = {line.id: borders.get(line.border or "") for line in session.area_borders}
    exchanges = read_table(
        files, schemas.exchanges(nodes, {"zone": borders, "area": between_areas, "hub": between_areas}), day
    )
    net_positions = None
    if files.has("net_positions.csv"):
        net_positions = read_table(files, schemas.result_net_positions(nodes), day)
    files.problems.refuse_if_any()
    assert exchanges is not None
    return place_rows(session, exchanges.frame, net_positions.frame if net_positions else None, source=folder, **values)


def place_rows(
    session: Session,
    exchanges: pd.DataFrame,
    net_positions: pd.DataFrame | None,
    *,
    source: Path = Path("result"),
    **settings: Any,
) -> Result:
    """The frames have the columns of the CSV files, and `settings` are fields of Result. `source` is for messages."""
    lines = {level: exchange_keys(session, level) for level in session.levels}
    flows, stray_flows = _place(source, exchanges, list(schemas.EXCHANGES.columns), lines, session.mtus, "unknown line")
    positions: dict[Level, Floats] = {}
    stray_positions: list[tuple[Any, ...]] = []
    if net_positions is not None:
        nodes = {level: net_position_keys(session, level) for level in session.levels}
        columns = list(schemas.RESULT_NET_POSITIONS.columns)
        positions, stray_positions = _place(source, net_positions, columns, nodes, session.mtus, "unknown id")
    return Result(
        exchanges={level: Exchanges(*both.reshape(2, session.mtus, -1, 2)) for level, both in flows.items()},
        net_position_mw={level: values[0] for level, values in positions.items()},
        stray_exchanges=tuple(StrayExchange(*row) for row in stray_flows),
        stray_net_positions=tuple(StrayNetPosition(*row) for row in stray_positions),
        **settings,
    )


def _place(
    source: Path, frame: pd.DataFrame, columns: Sequence[str], keys: Mapping[Level, list[Key]], mtus: int, unknown: str
) -> tuple[dict[Level, Floats], list[tuple[Any, ...]]]:
    """(column, MTU, key) for each level that has a row, and the rows without a place, each with its cause.

    The columns before `mtu` are a row's key, and those after it are its values.
    """
    key_columns, value_columns = columns[: columns.index("mtu")], columns[columns.index("mtu") + 1 :]
    places = {key: place for place, key in enumerate(chain.from_iterable(keys.values()))}
    group, found = distinct(frame, key_columns)
    place = np.array([places.get(key, -1) for key in found], dtype=np.intp)[group]
    mtu = frame["mtu"].to_numpy(np.int64)
    values = np.array([frame[column].to_numpy(float) for column in value_columns])

    in_day = (mtu >= 1) & (mtu <= mtus)
    cell = np.where((place >= 0) & in_day, place * mtus + mtu - 1, -1)
    placed = (cell >= 0) & ~pd.Index(cell).duplicated()
    spread = np.full((len(value_columns), mtus, len(places)), np.nan)
    spread[:, mtu[placed] - 1, place[placed]] = values[:, placed]
    parts = np.split(spread, np.cumsum([len(level) for level in keys.values()])[:-1], axis=2)
    present = {key[0] for key in found}

    stray = np.flatnonzero(~placed)
    if len(stray) > bounds.STRAY_ROWS:
        raise refusal(source, bounds.too_many("rows that have no place in the session", bounds.STRAY_ROWS))
    causes = np.where(place[stray] < 0, unknown, np.where(in_day[stray], "repeated", "unknown MTU"))
    strays = zip(group[stray].tolist(), mtu[stray].tolist(), *values[:, stray].tolist(), causes.tolist(), strict=True)
    return (
        {level: part.copy() for level, part in zip(keys, parts, strict=True) if level in present},
        sorted((*found[key], *rest) for key, *rest in strays),
    )
