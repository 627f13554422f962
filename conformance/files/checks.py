"""The kinds of column and of requirement that the schemas are made of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from conformance.files.numerals import format_number
from conformance.files.problems import either, quoted
from conformance.files.spelling import NO, YES, folded, suggestion
from conformance.files.validation import Column, Requirement
from reference_solver.network import Bools, Floats, Ints

Known = Collection[str] | None
"""The ids of another table, or None if that table could not be read."""

Key = tuple[str, ...]


def text(*checks: Requirement, optional: bool = False, blank: bool = False) -> Column:
    """An optional column may be absent or blank."""
    return Column(None, list(checks), nullable=optional or blank, required=not optional)


def _among(words: Collection[str], cause: Callable[[str], str]) -> Requirement:
    def holds(column: Any) -> Bools:
        known = np.array([*(word in words for word in column.array.categories.tolist()), True])
        return np.asarray(known[column.array.codes])

    return Requirement(holds, lambda column, row: cause(column[row]))


def reference(ids: Known, kind: str, *, optional: bool = False) -> Column:
    if ids is None:
        return text(optional=optional)
    return text(_among(set(ids), lambda id_: _no_such(kind, id_, ids)), optional=optional)


def _no_such(kind: str, id_: str, ids: Collection[str]) -> str:
    return f"the session has no {kind} {quoted(id_)}{suggestion(id_, ids)}"


def label() -> Column:
    """A name that groups rows. No table lists such names, so a second spelling would quietly make a second group."""

    def usual_spellings(column: Any) -> dict[str, str]:
        first: dict[str, str] = {}
        return {word: first.setdefault(folded(word), word) for word in column.array.categories.tolist()}

    def holds(column: Any) -> Bools:
        usual = np.array([*(word == first for word, first in usual_spellings(column).items()), True])
        return np.asarray(usual[column.array.codes])

    def cause(column: Any, row: int) -> str:
        other = quoted(usual_spellings(column)[column[row]])
        return f"{quoted(column[row])} is ambiguous beside {other}. Spell them the same, or clearly apart"

    return text(Requirement(holds, cause))


def keyword(*words: str, synonyms: Mapping[str, str] | None = None, optional: bool = False) -> Column:
    check = _among(words, lambda word: f"{quoted(word)} is not {either(words)}")
    spellings = {word: word for word in words} | {word.replace("_", "-"): word for word in words}
    metadata = {"spellings": spellings | dict(synonyms or {})}
    return Column(None, [check], nullable=optional, required=not optional, metadata=metadata)


def yes_or_no() -> Column:
    return keyword("yes", "no", synonyms=dict.fromkeys(YES, "yes") | dict.fromkeys(NO, "no"), optional=True)


def number(*checks: Requirement, optional: bool = False) -> Column:
    return Column(float, list(checks), nullable=optional, required=not optional)


def must_be(expected: str, holds: Callable[[Any], Any]) -> Requirement:
    """A requirement on the numbers of a column."""
    return Requirement(
        lambda column: holds(values := column.to_numpy()) | np.isnan(values),
        lambda column, row: f"{format_number(float(column[row]))} must be {expected}",
    )


def distinct(frame: pd.DataFrame, columns: Sequence[str]) -> tuple[Ints, list[Key]]:
    """The combinations of text that occur in these columns, and which of them each row has. Blank is ""."""
    group = np.zeros(len(frame), dtype=np.intp)
    keys: list[Key] = [()]
    for name in columns:
        cells = frame[name].array
        column = cells if isinstance(cells, pd.Categorical) else pd.Categorical(cells)
        words = ["", *column.categories.tolist()]
        group, pairs = pd.factorize(group * len(words) + column.codes + 1)
        keys = [(*keys[pair // len(words)], words[pair % len(words)]) for pair in pairs.tolist()]
    return group, keys


def locate(frame: pd.DataFrame, columns: Sequence[str], places: Mapping[Key, int]) -> Ints:
    """(row): the place of its key, or -1."""
    group, keys = distinct(frame, columns)
    return np.array([places.get(key, -1) for key in keys], dtype=np.intp)[group]


def _as_numbers(cells: Any) -> Floats:
    return np.where(cells.codes < 0, np.nan, cells.codes) if isinstance(cells, pd.Categorical) else np.asarray(cells)


def unique(*columns: str) -> Requirement:
    def holds(frame: pd.DataFrame) -> Bools:
        keys = np.array([_as_numbers(frame[name].array) for name in columns])
        # Sorted, a repeat follows its original. A blank is NaN, and so repeats nothing.
        order = np.lexsort(keys[::-1])
        new = np.ones(len(frame), dtype=bool)
        new[order[1:]] = np.diff(keys[:, order]).any(axis=0)
        return new

    def cause(frame: pd.DataFrame, row: int) -> str:
        same = np.logical_and.reduce([frame[name] == frame[name][row] for name in columns])
        return f"repeats row {frame.index[same][0]}: it has the same {' and '.join(columns)}"

    return Requirement(holds, cause)


def different(first: str, second: str) -> Requirement:
    def holds(frame: pd.DataFrame) -> Bools:
        group, ends = distinct(frame, (first, second))
        return np.array([not a or a != b for a, b in ends], dtype=bool)[group]

    return Requirement(holds, lambda frame, row: f"has {quoted(frame[first][row])} at both ends")


def node_of_its_level(nodes: Mapping[str, Known]) -> Requirement:
    known = {level: set(ids) for level, ids in nodes.items() if ids is not None}

    def holds(frame: pd.DataFrame) -> Bools:
        group, keys = distinct(frame, ("level", "id"))
        fine = [not id_ or level not in known or id_ in known[level] for level, id_ in keys]
        return np.array(fine, dtype=bool)[group]

    def cause(frame: pd.DataFrame, row: int) -> str:
        level = frame["level"][row]
        return _no_such(level, frame["id"][row], sorted(known[level]))

    return Requirement(holds, cause)


def is_mtu(values: Floats, mtus: int) -> Bools:
    return np.asarray((values >= 1) & (values <= mtus) & (values == np.floor(values)))


def every_mtu(columns: Sequence[str], series: Collection[Key], mtus: int, advice: str = "") -> Requirement:
    """Each of the series that has a row has one in every MTU. Its first row is blamed if not."""
    places = {key: place for place, key in enumerate(series)}

    def holds(frame: pd.DataFrame) -> Bools:
        place, mtu = locate(frame, columns, places), frame["mtu"].to_numpy()
        valid = (place >= 0) & is_mtu(mtu, mtus)
        present = np.zeros((len(places), mtus), dtype=bool)
        present[place[valid], mtu[valid].astype(np.intp) - 1] = True
        rows = np.flatnonzero(place >= 0)
        rows = rows[(present.sum(axis=1) < mtus)[place[rows]]]
        fine = np.ones(len(frame), dtype=bool)
        fine[rows[np.unique(place[rows], return_index=True)[1]]] = False
        return fine

    def cause(frame: pd.DataFrame, row: int) -> str:
        same = np.logical_and.reduce([frame[name] == frame[name][row] for name in columns])
        missing = np.setdiff1d(np.arange(1, mtus + 1), frame["mtu"].to_numpy()[same])
        name = f"{frame['level'][row] if 'level' in columns else columns[0]} {quoted(frame[columns[-1]][row])}"
        return f"the series of {name} is missing MTU {_ranges(missing)} of {mtus}{advice}"

    return Requirement(holds, cause)


def _ranges(numbers: Ints) -> str:
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ", ".join(f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
