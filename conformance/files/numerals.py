"""Numbers as Europe writes them, and as we do."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from conformance.files import bounds
from conformance.files.problems import quoted
from conformance.files.spelling import NO_BREAK_SPACES
from reference_solver.network import Floats

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys(f"{NO_BREAK_SPACES}'\u2019", " ")
)
_OTHER = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:[{other}][0-9]{{3}})+|(?: [0-9]{{3}})+))(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}
_NOT_PLAIN = re.compile(r"[^0-9.eE+-]")


def parse_numbers(texts: Sequence[str], *, point_by_default: bool) -> Floats:
    """All the numbers of one file, with NaN for each that `why_not` can explain.

    A number such as 1,234 is read with the decimal mark that the others prove. Where they prove none, 1.234 has a
    decimal point only if `point_by_default`.
    """
    if point_by_default and not _NOT_PLAIN.search("".join(texts)):
        with suppress(ValueError):
            return in_bounds(np.array(texts, dtype=float))
    point, comma = (np.array([_read(text, mark) for text in texts], dtype=float) for mark in ".,")
    only_point, only_comma = np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)
    values = np.where(only_comma, comma, point)
    if only_point.any() != only_comma.any():
        return in_bounds(values if only_point.any() else np.where(np.isnan(comma), point, comma))
    undecided = ~only_point & ~only_comma & (point != comma)
    if point_by_default and not only_comma.any() and not any("," in text for text in texts):
        return in_bounds(values)
    return in_bounds(np.where(undecided, np.nan, values))


def _read(text: str, mark: str) -> float:
    text = text.translate(_TYPOGRAPHY)
    if not _NUMBER[mark].fullmatch(text):
        return np.nan
    return float(text.replace(" ", "").replace(_OTHER[mark], "").replace(mark, "."))


def in_bounds(values: Floats) -> Floats:
    return np.where(np.abs(values) <= bounds.MAGNITUDE, values + 0.0, np.nan)


def why_not(text: str) -> str:
    readings = sorted({value for mark in ".," if not np.isnan(value := _read(text, mark))})
    if not readings:
        infinite = text.translate(_TYPOGRAPHY).lstrip("+-").casefold() in ("inf", "infinity", "\u221e")
        return f"{quoted(text)} is not a {'finite ' if infinite else ''}number"
    if min(map(abs, readings)) > bounds.MAGNITUDE or len(readings) == 1:
        return f"{quoted(text)} is beyond the limit of {bounds.MAGNITUDE:g} for a number"
    small, large = sorted(readings, key=abs)
    cause = "nothing in the file shows whether its decimal mark is a comma or a point"
    return f"{quoted(text)} is ambiguous: {cause}. Write {small:.4f} or {large:.0f}"


def format_number(value: float) -> str:
    """The shortest text that reads back as the same number, without an exponent. NaN is blank."""
    text = repr(value + 0.0)
    if "e" in text:
        return np.format_float_positional(value, trim="-")
    return "" if text == "nan" else text.removesuffix(".0")
