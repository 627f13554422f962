"""One schema for each table. A schema that refers to other tables is a function of their ids."""

from collections.abc import Mapping, Sequence

import numpy as np

from conformance.files.checks import (
    Key,
    Known,
    different,
    every_mtu,
    is_mtu,
    keyword,
    label,
    must_be,
    node_of_its_level,
    number,
    of_its_level,
    reference,
    table,
    text,
    yes_or_no,
)
from conformance.files.pandera_api import Check, Column, DataFrameSchema
from reference_solver.network import LEVELS, Level

MTU_MINUTES = (15, 30, 60)

_NOT_NEGATIVE = Check.ge(0, error="must be zero or more")
_FRACTION = Check.in_range(0, 1, include_max=False, error="must be a fraction from 0 up to, but not including, 1")
_WHOLE = must_be("a whole number", lambda values: values == np.round(values))


def _losses_and_tariff() -> dict[str, Column]:
    return {
        "loss": number(_FRACTION, optional=True),
        "loss_backward": number(_FRACTION, optional=True),
        "tariff": number(_NOT_NEGATIVE, optional=True),
    }


def zones() -> DataFrameSchema:
    return table("zones.csv", {"zone": text(), "eic": text(optional=True)}, unique=["zone"])


def how_published() -> dict[str, Column]:
    """The further columns of the borders of a map, and of an imported session."""
    return {
        "long_term": yes_or_no(),
        "hybrid": text(optional=True),
        "published_end": keyword("sent", "received", optional=True),
        "given": text(optional=True),
    }


def borders(zone_ids: Known, *, published: bool = False) -> DataFrameSchema:
    columns = {
        "border": text(),
        "from_zone": reference(zone_ids, "zone"),
        "to_zone": reference(zone_ids, "zone"),
        "allocation": keyword("cntc", "flow_based"),
        "ccr": label(),
        "linear_cost": number(_NOT_NEGATIVE),
        "quadratic_cost": number(_NOT_NEGATIVE),
        "hvdc": yes_or_no(),
        "pinned": yes_or_no(),
        **_losses_and_tariff(),
        "thermal_mw": number(_NOT_NEGATIVE, optional=True),
        "mtu_minutes": number(Check.isin(MTU_MINUTES, error="must be 15, 30 or 60"), optional=True),
        "initial_flow_mw": number(optional=True),
        "eic": text(optional=True),
        **(how_published() if published else {}),
    }
    return table("borders.csv", columns, different("from_zone", "to_zone"), unique=["border"])


def line_sets(border_ids: Known) -> DataFrameSchema:
    columns = {
        "line_set": label(),
        "border": reference(border_ids, "border"),
        "sign": number(Check.isin((1, -1), error="must be 1 or -1")),
    }
    return table("line_sets.csv", columns, unique=["line_set", "border"])


def areas(zone_ids: Known) -> DataFrameSchema:
    columns = {"area": text(), "zone": reference(zone_ids, "zone"), "eic": text(optional=True)}
    return table("areas.csv", columns, unique=["area"])


def area_borders(area_ids: Known, border_ids: Known) -> DataFrameSchema:
    columns = {
        "area_border": text(),
        "from_area": reference(area_ids, "area"),
        "to_area": reference(area_ids, "area"),
        "border": reference(border_ids, "border", optional=True),
        "thermal_mw": number(_NOT_NEGATIVE, optional=True),
        "linear_cost": number(_NOT_NEGATIVE, optional=True),
        "quadratic_cost": number(_NOT_NEGATIVE, optional=True),
    }
    return table("area_borders.csv", columns, different("from_area", "to_area"), unique=["area_border"])


def hubs(area_ids: Known) -> DataFrameSchema:
    columns = {
        "hub": text(),
        "area": reference(area_ids, "area"),
        "nemo": text(),
        "ccp": label(),
        "eic": text(optional=True),
    }
    return table("hubs.csv", columns, unique=["hub"])


def hub_lines(hub_ids: Known, area_border_ids: Known) -> DataFrameSchema:
    columns = {
        "from_hub": reference(hub_ids, "hub"),
        "to_hub": reference(hub_ids, "hub"),
        "area_border": reference(area_border_ids, "area border", optional=True),
    }
    return table("hub_lines.csv", columns, different("from_hub", "to_hub"))


def _mtu(mtus: int | None) -> Column:
    if mtus is None:
        return number(_WHOLE)
    return number(must_be(f"an MTU of the session, from 1 to {mtus}", lambda values: is_mtu(values, mtus)))


def _series(
    name: str, columns: dict[str, Column], keys: Sequence[Key], mtus: int | None, *checks: Check, advice: str = ""
) -> DataFrameSchema:
    """The columns before `mtu` say whose series a row is part of."""
    by = list(columns)[: list(columns).index("mtu")]
    whole = [every_mtu(by, keys, mtus, advice)] if mtus else []
    return table(name, columns, *checks, *whole, unique=[*by, "mtu"])


def _keys(ids: Known, *before: str) -> list[Key]:
    return [(*before, id_) for id_ in ids or ()]


def net_positions(node_ids: Mapping[str, Known], mtus: int | None) -> DataFrameSchema:
    columns = {"level": keyword(*LEVELS), "id": of_its_level(node_ids), "mtu": _mtu(mtus), "net_position_mw": number()}
    keys = [key for level, ids in node_ids.items() for key in _keys(ids, level)]
    return _series("net_positions.csv", columns, keys, mtus, node_of_its_level(node_ids))


def prices(zone_ids: Known, mtus: int | None) -> DataFrameSchema:
    columns = {"zone": reference(zone_ids, "zone"), "mtu": _mtu(mtus), "price_eur_mwh": number()}
    return _series("prices.csv", columns, _keys(zone_ids), mtus)


def limits(line_ids: Known, mtus: int | None) -> DataFrameSchema:
    columns = {
        "line": reference(line_ids, "border or line set"),
        "mtu": _mtu(mtus),
        "forward_mw": number(optional=True),
        "backward_mw": number(optional=True),
        "ramp_up_mw": number(_NOT_NEGATIVE, optional=True),
        "ramp_down_mw": number(_NOT_NEGATIVE, optional=True),
        **_losses_and_tariff(),
    }
    return _series("limits.csv", columns, _keys(line_ids), mtus, advice=". For no limit, give a row with blank cells")


def clearing_flows(border_ids: Known, mtus: int | None) -> DataFrameSchema:
    columns = {"border": reference(border_ids, "border"), "mtu": _mtu(mtus), "flow_mw": number()}
    return _series("clearing_flows.csv", columns, _keys(border_ids), mtus)


# A result's unknown, repeated and missing rows are for the rules to judge, so its schemas let them through.


def exchanges(nodes: Mapping[Level, Known], lines: Mapping[Level, Known]) -> DataFrameSchema:
    columns = {
        "level": keyword(*LEVELS),
        "line": of_its_level(lines, blank=True),
        "from": of_its_level(nodes),
        "to": of_its_level(nodes),
        "mtu": number(_WHOLE),
        "sent_mw": number(),
        "received_mw": number(),
    }
    return table("exchanges.csv", columns)


def result_net_positions(nodes: Mapping[Level, Known]) -> DataFrameSchema:
    columns = {"level": keyword(*LEVELS), "id": of_its_level(nodes), "mtu": number(_WHOLE), "net_position_mw": number()}
    return table("net_positions.csv", columns)


def columns_of(*schemas: DataFrameSchema) -> dict[str, dict[str, bool]]:
    """For each table by its file's name, whether each column is required."""
    return {str(s.name): {name: column.required for name, column in s.columns.items()} for s in schemas}


EXCHANGES, RESULT_NET_POSITIONS = exchanges({}, {}), result_net_positions({})
