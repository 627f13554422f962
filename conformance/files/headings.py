"""Which column a heading stands for, and in which unit."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from conformance.editions import since
from conformance.files.spelling import plain

SHARES = ("loss", "loss_backward")
PERCENT, UTC = "%", "utc"

_UNITS = {
    "_eur_mwh": ("EUR/MWh", "eur_(per_)?mwh"),
    "_mw": ("MW", "mw"),
    "_minutes": ("minutes", "min(utes)?"),
    "_s": ("seconds", "s|sec|seconds"),
    "tariff": ("EUR/MWh", "eur_(per_)?mwh"),
}
_TIME = re.compile(
    r"(?:mtu|(?:mtu_|delivery_)?(?:time|start|start_time|period)|date_?time|timestamp|(?:time_)?interval)"
    r"(?:_(utc|gmt|cet|cest|cet_cest|local))?"
)


class Heading(NamedTuple):
    column: str
    unit: str = ""
    """PERCENT for a share, or UTC for times."""


def heading(cell: str, columns: Collection[str]) -> Heading | None:
    """Besides a column's own name: its name with its unit, such as "Forward (MW)" and "loss [%]", and "Time"."""
    if (name := plain(cell)) in columns:
        return Heading(name)
    return _spelt_otherwise(cell, tuple(columns)) if since(2) and len(cell) < 80 else None


@lru_cache(maxsize=1024)
def _spelt_otherwise(cell: str, columns: tuple[str, ...]) -> Heading | None:
    words = _words(cell)
    for column in columns:
        stem, _, spellings = _unit(column)
        if spellings and re.fullmatch(f"({stem}|{column})_(in_)?({spellings})", words):
            return Heading(column)
        if column in SHARES and re.fullmatch(f"{column}_(in_)?(percent|percentage|pct|pc)", words):
            return Heading(column, PERCENT)
    if "mtu" in columns and (time := _TIME.fullmatch(words)):
        return Heading("mtu", UTC if time[1] in ("utc", "gmt") else "")
    return None


def _words(name: str) -> str:
    signs = {"%": "_percent_", "\u2030": "_permille_", "\u20ac": "_eur_", "\u00a3": "_gbp_", "$": "_usd_"}
    return re.sub(r"[\W_]+", "_", name.casefold().translate(str.maketrans(signs))).strip("_")


def _unit(known: str) -> tuple[str, str, str]:
    """The name without its unit, the unit, and a pattern of how people write it."""
    for ending, (unit, spellings) in _UNITS.items():
        if known.endswith(ending):
            return known.removesuffix(ending) or known, unit, spellings
    return known, "", ""


def did_you_mean(name: str, known: str) -> str:
    """For a column or key that resembles ours. Renaming it alone would give wrong numbers if its unit is another."""
    stem, unit, spellings = _unit(known)
    if known in (*SHARES, "alpha"):
        return f"did you mean {known}? It is a fraction, so write 0.2% as 0.002, or with its % sign"
    if known == "mtu" and "_" in _words(name):
        return "did you mean mtu? It is the number from 1, or the start in Brussels time. Convert any other first"
    bare = re.sub(f"_({spellings})$", "", _words(name))
    if unit and bare.count("_") > stem.count("_"):
        return f"{known} is in {unit}. If that is what you mean, first convert the numbers to {unit}, then rename it"
    return f"did you mean {known}?"


def against_its_unit(title: str, columns: Collection[str]) -> str | None:
    """What to do, if a title states another unit than these columns are read in."""
    if re.search(r"\b[kG]W\b", title) and any(column.endswith("_mw") for column in columns):
        return "power is read in MW. Convert the numbers, and remove that text"
    if re.search(r"(?<![\d\s])\s*%|^\s*%|(?i:\bin percent)", title) and set(SHARES) & set(columns):
        return "a loss is read as a fraction. If it is in percent, call its column 'loss [%]'. If not, remove that text"
    return None
