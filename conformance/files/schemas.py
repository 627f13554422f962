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
    reference,
    text,
    unique,
    yes_or_no,
)
from conformance.files.validation import Column, Requirement, Schema
from reference_solver.network import LEVELS

MTU_MINUTES = (15, 30, 60)

_NOT_NEGATIVE = must_be("zero or more", lambda values: values >= 0)
_FRACTION = must_be("a fraction from 0 up to, but not including, 1", lambda values: (values >= 0) & (values < 1))
_WHOLE = must_be("a whole number", lambda values: values == np.round(values))


def _losses_and_tariff() -> dict[str, Column]:
    return {
        "loss": number(_FRACTION, optional=True),
        "loss_backward": number(_FRACTION, optional=True),
        "tariff": number(_NOT_NEGATIVE, optional=True),
    }


def zones() -> Schema:
    return Schema({"zone": text(), "eic": text(optional=True)}, [unique("zone")], name="zones.csv")


def borders(zone_ids: Known) -> Schema:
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
        "mtu_minutes": number(must_be("15, 30 or 60", lambda values: np.isin(values, MTU_MINUTES)), optional=True),
        "initial_flow_mw": number(optional=True),
        "eic": text(optional=True),
        "long_term": yes_or_no(),
        "hybrid": text(optional=True),
        "published_end": keyword("sent", "received", optional=True),
        "given": text(optional=True),
    }
    return Schema(columns, [unique("border"), different("from_zone", "to_zone")], name="borders.csv")


def line_sets(border_ids: Known) -> Schema:
    columns = {
        "line_set": label(),
        "border": reference(border_ids, "border"),
        "sign": number(must_be("1 or -1", lambda values: np.abs(values) == 1)),
    }
    return Schema(columns, [unique("line_set", "border")], name="line_sets.csv")


def areas(zone_ids: Known) -> Schema:
    columns = {"area": text(), "zone": reference(zone_ids, "zone"), "eic": text(optional=True)}
    return Schema(columns, [unique("area")], name="areas.csv")


def area_borders(area_ids: Known, border_ids: Known) -> Schema:
    columns = {
        "area_border": text(),
        "from_area": reference(area_ids, "area"),
        "to_area": reference(area_ids, "area"),
        "border": reference(border_ids, "border", optional=True),
        "thermal_mw": number(_NOT_NEGATIVE, optional=True),
        "linear_cost": number(_NOT_NEGATIVE, optional=True),
        "quadratic_cost": number(_NOT_NEGATIVE, optional=True),
    }
    return Schema(columns, [unique("area_border"), different("from_area", "to_area")], name="area_borders.csv")


def hubs(area_ids: Known) -> Schema:
    columns = {
        "hub": text(),
        "area": reference(area_ids, "area"),
        "nemo": text(),
        "ccp": label(),
        "eic": text(optional=True),
    }
    return Schema(columns, [unique("hub")], name="hubs.csv")


def hub_lines(hub_ids: Known, area_border_ids: Known) -> Schema:
    columns = {
        "from_hub": reference(hub_ids, "hub"),
        "to_hub": reference(hub_ids, "hub"),
        "area_border": reference(area_border_ids, "area border", optional=True),
    }
    return Schema(columns, [different("from_hub", "to_hub")], name="hub_lines.csv")


def _mtu(mtus: int | None) -> Column:
    if mtus is None:
        return number(_WHOLE)
    return number(must_be(f"an MTU of the session, from 1 to {mtus}", lambda values: is_mtu(values, mtus)))


def _series(columns: Sequence[str], keys: Sequence[Key], mtus: int | None, advice: str = "") -> list[Requirement]:
    return [unique(*columns, "mtu"), *([every_mtu(columns, set(keys), mtus, advice)] if mtus else [])]


def _keys(ids: Known, *before: str) -> list[Key]:
    return [(*before, id_) for id_ in ids or ()]


def net_positions(node_ids: Mapping[str, Known], mtus: int | None) -> Schema:
    columns = {"level": keyword(*LEVELS), "id": text(), "mtu": _mtu(mtus), "net_position_mw": number()}
    keys = [key for level, ids in node_ids.items() for key in _keys(ids, level)]
    checks = [node_of_its_level(node_ids), *_series(["level", "id"], keys, mtus)]
    return Schema(columns, checks, name="net_positions.csv")


def prices(zone_ids: Known, mtus: int | None) -> Schema:
    columns = {"zone": reference(zone_ids, "zone"), "mtu": _mtu(mtus), "price_eur_mwh": number()}
    return Schema(columns, _series(["zone"], _keys(zone_ids), mtus), name="prices.csv")


def limits(line_ids: Known, mtus: int | None) -> Schema:
    columns = {
        "line": reference(line_ids, "border or line set"),
        "mtu": _mtu(mtus),
        "forward_mw": number(optional=True),
        "backward_mw": number(optional=True),
        "ramp_up_mw": number(_NOT_NEGATIVE, optional=True),
        "ramp_down_mw": number(_NOT_NEGATIVE, optional=True),
        **_losses_and_tariff(),
    }
    checks = _series(["line"], _keys(line_ids), mtus, ". For no limit, give a row with blank cells")
    return Schema(columns, checks, name="limits.csv")


def clearing_flows(border_ids: Known, mtus: int | None) -> Schema:
    columns = {"border": reference(border_ids, "border"), "mtu": _mtu(mtus), "flow_mw": number()}
    return Schema(columns, _series(["border"], _keys(border_ids), mtus), name="clearing_flows.csv")


# A result's unknown, repeated and missing rows are for the rules to judge, so its schemas let them through.

EXCHANGES = Schema(
    {
        "level": keyword(*LEVELS),
        "line": text(blank=True),
        "from": text(),
        "to": text(),
        "mtu": number(_WHOLE),
        "sent_mw": number(),
        "received_mw": number(),
    },
    name="exchanges.csv",
)

RESULT_NET_POSITIONS = Schema(
    {"level": keyword(*LEVELS), "id": text(), "mtu": number(_WHOLE), "net_position_mw": number()},
    name="net_positions.csv",
)
