"""Numbers as Europe writes them, and as we do."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal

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
_TWO_WAYS = re.compile(r"\D?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WHOLE = re.compile(r"\D?[0-9]+[.,]0")
_USUAL_MARK = {",": ".", ";": ","}
"""By the separator."""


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


def settle_marks(columns: Sequence[Mapping[int, str]], witnesses: int, separator: str | None) -> dict[int, float]:
    """The value of each number of these columns that can be read in two ways, such as 50,500, or NaN.

    Only its own column and the first `witnesses` prove the decimal mark. A reading that makes it a thousand times as
    large needs more: a whole number such as 60.0 is no proof, and against the file's usual mark only its own column is.
    """
    doubtful = [{i: hit for i, text in column.items() if (hit := _TWO_WAYS.fullmatch(text))} for column in columns]
    if not any(doubtful):
        return {}
    proven = [_proven_marks(column.values()) for column in columns]
    firm = [_proven_marks(text for text in column.values() if not _WHOLE.fullmatch(text)) for column in columns]
    values: dict[int, float] = {}
    for own, found in enumerate(doubtful):
        marks = proven[own].union(*proven[:witnesses])
        for i, match in found.items():
            mark, other = match[1], _OTHER[match[1]]
            proof = firm[own] if mark == _USUAL_MARK.get(separator or "") else firm[own].union(*firm[:witnesses])
            value = _read(match[0], mark) if marks == {mark} else np.nan
            if marks == {other} == proof:
                value = _read(match[0], other)
            values[i] = value if values.get(i, value) == value else np.nan
    return values


def _proven_marks(texts: Iterable[str]) -> set[str]:
    marks: set[str] = set()
    for text in texts:
        # Once a mark is proven, only a number with the other one, or with that one twice, can add something.
        if any(text.count(mark) > (mark in marks) for mark in ".,"):
            readable = {mark for mark in ".," if not np.isnan(_read(text, mark))}
            marks |= readable if len(readable) == 1 else set()
    return marks


def from_percent(values: Floats) -> Floats:
    """By moving the decimal mark, so that 0.7% is the very number that 0.007 is."""
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([float(Decimal(repr(value)).scaleb(-2)) for value in distinct.tolist()])[places]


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
