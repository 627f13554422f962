"""Write sessions and results in the plainest form of their format. The same input gives the same bytes."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.files.csv_text import write_csv, write_frame
from conformance.files.numerals import format_number
from conformance.files.provenance import as_toml
from conformance.files.schemas import how_published
from reference_solver import clock
from reference_solver.network import BACKWARD, FORWARD, LEVELS, Floats, Level
from reference_solver.result import Result
from reference_solver.session import Session
from reference_solver.topology import implied_area, implied_area_border, implied_hub_lines

__all__ = [
    "exchange_keys",
    "exchange_rows",
    "net_position_keys",
    "net_position_rows",
    "write_csv",
    "write_result",
    "write_session",
]

Key = tuple[str, ...]

_BORDER_COLUMNS = ("border", "from_zone", "to_zone", "allocation", "ccr", "linear_cost", "quadratic_cost")
_LIMIT_COLUMNS = ("forward_mw", "backward_mw", "ramp_up_mw", "ramp_down_mw")


def exchange_keys(session: Session, level: Level) -> list[Key]:
    """The level, line, sender and receiver of each (line, direction)."""
    network = session.networks[level]
    return [
        (level, line, network.nodes[sender], network.nodes[receiver])
        for line, ends in zip(network.lines, network.sender.tolist(), strict=True)
        for sender, receiver in (ends, ends[::-1])
    ]


def net_position_keys(session: Session, level: Level) -> list[Key]:
    return [(level, node) for node in session.networks[level].nodes]


def exchange_rows(result: Result, session: Session) -> pd.DataFrame:
    """The table exchanges.csv. Stray rows come last, so that a repeated row is again the one that is stray."""
    levels = [level for level in LEVELS if level in result.exchanges]
    keys = [key for level in levels for key in exchange_keys(session, level)]
    values = {
        column: _side_by_side([getattr(result.exchanges[level], column) for level in levels], session.mtus)
        for column in ("sent_mw", "received_mw")
    }
    return _with_strays(_long(("level", "line", "from", "to"), keys, values), result.stray_exchanges)


def net_position_rows(result: Result, session: Session) -> pd.DataFrame:
    return _with_strays(_net_positions(result.net_position_mw, session), result.stray_net_positions)


def write_result(result: Result, session: Session, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    keys = ("method", "notified_at", "elapsed_s", "alpha", "calculator", "version")
    _write_toml(folder / "result.toml", {key: getattr(result, key) for key in keys})
    write_frame(folder / "exchanges.csv", exchange_rows(result, session))
    _write_optional(folder / "net_positions.csv", net_position_rows(result, session))


def write_session(session: Session, folder: Path) -> None:
    """What the format implies is left out, but for net positions, which every node gets."""
    folder.mkdir(parents=True, exist_ok=True)
    whole_day = session.mtus == clock.mtus_in_day(session.delivery_day, session.mtu_minutes)
    settings = {
        "description": session.description or None,
        "delivery_day": session.delivery_day,
        "mtu_minutes": session.mtu_minutes,
        "mtus": None if whole_day else session.mtus,
        "alpha": session.alpha,
        "tolerance_mw": session.tolerance_mw,
        "time_limit_s": session.time_limit_s,
        "delayed": session.delayed or None,
        "scope": session.scope,
    }
    _write_toml(folder / "session.toml", settings)
    if session.provenance:
        with (folder / "session.toml").open("ab") as stream:
            stream.write(as_toml(session.provenance).encode())
    own_terms, varying_terms = _border_terms(session)
    _write_market(session, own_terms, folder)
    write_frame(folder / "net_positions.csv", _net_positions(session.net_position_mw, session))
    prices = _long(["zone"], [(zone.id,) for zone in session.zones], {"price_eur_mwh": session.price_eur_mwh})
    write_frame(folder / "prices.csv", prices)
    clearing = _long(["border"], [(border.id,) for border in session.borders], {"flow_mw": session.clearing_mw})
    _write_optional(folder / "clearing_flows.csv", clearing)

    limits = {column: getattr(session.limits, column) for column in _LIMIT_COLUMNS}
    limits = {column: np.where(np.isinf(values), np.nan, values) for column, values in limits.items()}
    no_terms = np.full((session.mtus, len(session.line_sets)), np.nan)
    limits |= {c: np.hstack([values, no_terms]) for c, values in varying_terms.items() if not np.isnan(values).all()}
    lines = [(line,) for line in session.limited_lines]
    _write_optional(folder / "limits.csv", _long(["line"], lines, limits, whole_series=True))


def _border_terms(session: Session) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The losses and tariffs for borders.csv, by border, and for limits.csv, by MTU and border. NaN is blank."""
    loss, backward = session.loss[..., FORWARD], session.loss[..., BACKWARD]
    own, varying = {}, {}
    for column, values in {"loss": loss, "loss_backward": backward, "tariff": session.tariff_eur_mwh}.items():
        constant = (values == values[0]).all(axis=0)
        own[column] = np.where(constant, values[0], np.nan)
        varying[column] = np.where(constant, np.nan, values)
    own["loss_backward"][(backward == loss).all(axis=0)] = np.nan
    own["tariff"][own["tariff"] == 0] = np.nan
    return own, varying


def _write_market(session: Session, terms: Mapping[str, Floats], folder: Path) -> None:
    borders = [
        vars(border)
        | {"hvdc": "yes" if border.hvdc else "no", "pinned": "yes" if border.pinned else "no"}
        | {"long_term": "yes" if border.long_term else None}
        | dict.fromkeys(() if session.provenance else how_published())
        | {column: None if np.isnan(values[i]) else values[i] for column, values in terms.items()}
        for i, border in enumerate(session.borders)
    ]
    _write_records(folder / "zones.csv", ["zone"], [vars(zone) for zone in session.zones])
    _write_records(folder / "borders.csv", _BORDER_COLUMNS, borders)

    areas_in = Counter(area.zone for area in session.areas)
    areas = set(session.areas)
    whole = {zone.id for zone in session.zones if areas_in[zone.id] == 1 and implied_area(zone) in areas}
    sharing = Counter(line.border for line in session.area_borders)
    implied = {
        implied_area_border(b) for b in session.borders if {b.from_zone, b.to_zone} <= whole and sharing[b.id] == 1
    }
    all_joined = set(session.hub_lines) == set(implied_hub_lines(session.hubs, session.area_borders))
    members = [{"id": s.id, "border": border, "sign": sign} for s in session.line_sets for border, sign in s.members]
    optional = {
        "line_sets.csv": (["line_set", "border", "sign"], members),
        "areas.csv": (["area", "zone"], [vars(area) for area in session.areas if area.zone not in whole]),
        "area_borders.csv": (
            ["area_border", "from_area", "to_area", "border", "thermal_mw", "linear_cost", "quadratic_cost"],
            [vars(line) for line in session.area_borders if line not in implied],
        ),
        "hubs.csv": (["hub", "area", "nemo", "ccp"], [vars(hub) for hub in session.hubs]),
        "hub_lines.csv": (
            ["from_hub", "to_hub", "area_border"],
            [] if all_joined else list(map(vars, session.hub_lines)),
        ),
    }
    for name, (columns, records) in optional.items():
        if records:
            _write_records(folder / name, columns, records)
        else:
            (folder / name).unlink(missing_ok=True)


def _write_records(path: Path, columns: Sequence[str], records: Sequence[Mapping[str, Any]]) -> None:
    """The first of `columns` holds the id. Further columns are written where some record has a value."""
    records = [{columns[0] if key == "id" else key: value for key, value in record.items()} for record in records]
    others = [key for key in (records[0] if records else ()) if any(record[key] is not None for record in records)]
    header = list(dict.fromkeys([*columns, *others]))
    write_csv(path, header, ([record[column] for column in header] for record in records))


def _write_optional(path: Path, frame: pd.DataFrame) -> None:
    if len(frame):
        write_frame(path, frame)
    else:
        path.unlink(missing_ok=True)


def _net_positions(by_level: Mapping[Level, Floats], session: Session) -> pd.DataFrame:
    levels = [level for level in LEVELS if level in by_level]
    keys = [key for level in levels for key in net_position_keys(session, level)]
    values = _side_by_side([by_level[level] for level in levels], session.mtus)
    return _long(("level", "id"), keys, {"net_position_mw": values})


def _side_by_side(arrays: Sequence[Floats], mtus: int) -> Floats:
    return np.hstack([np.empty((mtus, 0)), *(array.reshape(mtus, array.size // mtus) for array in arrays)])


def _long(
    key_columns: Sequence[str], keys: Sequence[Key], values: Mapping[str, Floats], *, whole_series: bool = False
) -> pd.DataFrame:
    """(MTU, key) arrays as a row for each cell that has a value, or for every MTU of each key that has one."""
    given = ~np.isnan(list(values.values())).all(axis=0)
    key, mtu = np.nonzero((given | given.any(axis=0) if whole_series else given).T)
    words = np.array(keys, dtype=object).reshape(len(keys), len(key_columns))
    columns: dict[str, Any] = {
        name: pd.Series(words[key, i], dtype=object, copy=False) for i, name in enumerate(key_columns)
    }
    return pd.DataFrame(columns | {"mtu": mtu + 1} | {name: array[mtu, key] for name, array in values.items()})


def _with_strays(frame: pd.DataFrame, strays: Sequence[Any]) -> pd.DataFrame:
    if not strays:
        return frame
    rows = pd.DataFrame([astuple(stray)[:-1] for stray in strays], columns=frame.columns)
    return pd.concat([frame, rows.astype(frame.dtypes)], ignore_index=True)


def _write_toml(path: Path, values: Mapping[str, object]) -> None:
    lines = [f"{key} = {_toml(value)}\n" for key, value in {"format": 1, **values}.items() if value is not None]
    path.write_bytes("".join(lines).encode("utf-8"))


def _toml(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        return format_number(float(value)) or "nan"
    # JSON's strings, lists, integers and booleans are TOML's too, but for this one character.
    return json.dumps(value, ensure_ascii=False, default=int).replace("\x7f", "\\u007f")
