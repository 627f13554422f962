"""What is particular to JAO's publication tool: its JSON, its headers and its virtual hubs."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from conformance.files.grid import Cell, Grid, gather
from conformance.files.problems import quoted, refusal
from conformance.files.text import read_text
from conformance.published.names import Names, words


def is_json(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith(".json")


def read_json(path: Path) -> Grid:
    """Its entries as the rows of a table, whose header is the keys."""
    try:
        document = json.loads(read_text(path).content, parse_int=float)
    except json.JSONDecodeError as error:
        raise refusal(path, f"is not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except RecursionError:
        raise refusal(path, "is nested too deeply") from None
    if isinstance(document, dict) and document.get("rejected"):
        raise refusal(path, f"is a request that JAO rejected: {quoted(document.get('messages'))}")
    entries = document.get("data") if isinstance(document, dict) else document
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise refusal(path, 'is not as JAO gives it: a list under "data", with an entry for each time')
    keys = list({key: None for entry in entries for key in entry})
    rows = ([_cell(entry.get(key)) for key in keys] for entry in entries)
    return gather(path, [], iter([keys, *rows]))


def _cell(value: object) -> Cell:
    return "" if value is None else value if isinstance(value, float) else str(value)


def is_jaos(header: Sequence[str]) -> bool:
    """JAO's own keys, or what the package jao-py makes of them. ENTSO-E writes MTU in capitals."""
    names = [cell for cell in header if cell]
    own = any(re.match(r"(border|hub)_|datetimeutc$|albe$", name.casefold()) for name in names)
    return own or (names[:1] == ["mtu"] and all(">" in name for name in names[1:]))


def virtual_hub(header: str, names: Names) -> tuple[str, bool] | None:
    """The zone that it lies in, and whether it is known to stand for a border that leaves the region.

    Such a one is DE_DK1_VH. NO2_SK is none: it is the end of the cable Skagerrak.
    """
    parts = words(header)
    if len(parts) < 2 or not (host := names.zone(parts[0])):
        return None
    return host, len(parts) > 2 and names.zone(parts[1]) is not None
