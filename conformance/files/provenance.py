"""The table [provenance] of session.toml, which an import writes."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from conformance.files.problems import quoted
from conformance.files.settings import Parser, parse_bool, parse_date, parse_text, whole_number
from reference_solver.provenance import Given, Hole, Provenance

_TABLES = ("holes", "given")


def parse_provenance(value: Any) -> Provenance:
    ids = _list_of(parse_text)
    given: dict[str, Parser] = {"border": parse_text, "reason": parse_text, "mtus": _list_of(_parse_mtu)}
    hole: dict[str, Parser] = {"zone": parse_text, "mtus": _list_of(_parse_mtu)}
    keys: dict[str, Parser] = {
        **dict.fromkeys(("summed", "fitted", "left_out", "unpriced"), ids),
        "source": parse_text,
        "means": parse_bool,
        "missing_days": _list_of(lambda day: parse_date(day).isoformat()),
        "holes": _list_of(lambda entry: Hole(**_table(entry, hole, hole))),
        "given": _list_of(lambda entry: Given(**_table(entry, given, ("border", "reason")))),
    }
    return Provenance(**_table(value, keys, ("source",)))


_parse_mtu = whole_number(range(1, 101), "a whole number from 1 to 100")


def _list_of(parse: Parser) -> Callable[[Any], tuple[Any, ...]]:
    def parse_list(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise ValueError(f"{quoted(value)} must be a list in square brackets")
        return tuple(map(parse, value))

    return parse_list


def _table(value: Any, parsers: Mapping[str, Parser], required: Collection[str]) -> dict[str, Any]:
    if not isinstance(value, dict) or not set(required) <= value.keys():
        raise ValueError(f"{quoted(value)} must be a table with {' and '.join(required)}")
    if unknown := [key for key in value if key not in parsers]:
        raise ValueError(f"has the unknown key {quoted(unknown[0])}. The keys are {', '.join(parsers)}")
    return {key: parsers[key](entry) for key, entry in value.items()}


def unknown_in(provenance: Provenance, zones: Collection[str], borders: Collection[str], mtus: int) -> Iterator[str]:
    """What it names that the session does not have."""
    named = (*provenance.summed, *provenance.unpriced, *(hole.zone for hole in provenance.holes))
    yield from (f"zone {quoted(zone)}" for zone in named if zone not in zones)
    yield from (f"border {quoted(given.border)}" for given in provenance.given if given.border not in borders)
    times = [*(hole.mtus for hole in provenance.holes), *(given.mtus or () for given in provenance.given)]
    yield from (f"MTU {mtu}" for some in times for mtu in some if mtu > mtus)


def as_toml(provenance: Provenance) -> str:
    def keys(table: Mapping[str, Any]) -> str:
        stated = {key: value for key, value in table.items() if value is not None and key not in _TABLES}
        return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in stated.items())

    whole = asdict(provenance)
    tables = (f"\n[[provenance.{name}]]\n{keys(entry)}" for name in _TABLES for entry in whole[name])
    return f"\n[provenance]\n{keys(whole)}{''.join(tables)}"
