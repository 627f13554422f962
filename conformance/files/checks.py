"""The kinds of pandera column and check that the schemas are made of, and the words for a row that fails one."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from conformance.files import bounds
from conformance.files.ids import Things
from conformance.files.numerals import format_number
from conformance.files.pandera_api import Check, Column, DataFrameSchema
from conformance.files.problems import either, quoted
from conformance.files.spelling import NO, YES, folded, suggestion
from reference_solver.network import Bools, Floats, Ints

Known = Things | None
"""The things of another table, or None if that table could not be read."""

Key = tuple[str, ...]


def table(name: str, columns: dict[str, Column], *checks: Check, unique: Sequence[str] = ()) -> DataFrameSchema:
    return DataFrameSchema(
        columns, list(checks), name=name, unique=list(unique) or None, report_duplicates="exclude_first"
    )


def text(*checks: Check, optional: bool = False, blank: bool = False, **metadata: Any) -> Column:
    """An optional column may be absent or blank. The reader takes `things` and `spellings` from the metadata."""
    return Column(None, list(checks), nullable=optional or blank, required=not optional, metadata=metadata)


def reference(things: Known, kind: str, *, optional: bool = False) -> Column:
    if things is None:
        return text(optional=optional, things={})
    return text(_among(things, error=kind, name="known"), optional=optional, things={"": things})


def _among(words: Collection[str], **naming: Any) -> Check:
    """As Check.isin, but word by word instead of row by row."""

    def check(column: Any) -> "pd.Series[bool]":
        known = np.array([*(word in words for word in column.array.categories.tolist()), True])
        return _by_row(column, known[column.array.codes])

    return Check(check, ignore_na=False, statistics={"words": words}, **naming)


def of_its_level(things: Mapping[Any, Known], *, blank: bool = False) -> Column:
    """An id of the level that the row states."""
    return text(blank=blank, things={level: known for level, known in things.items() if known is not None})


def label() -> Column:
    """A name that groups rows. No table lists such names, so a second spelling would quietly make a second group."""
    return text(Check(_is_spelt_as_before, name="label"))


def keyword(*words: str, synonyms: Mapping[str, str] | None = None, optional: bool = False) -> Column:
    spellings = {word: word for word in words} | {word.replace("_", "-"): word for word in words}
    check = _among(words, error=f"is not {either(words)}")
    return text(check, optional=optional, spellings=spellings | dict(synonyms or {}))


def yes_or_no() -> Column:
    return keyword("yes", "no", synonyms=dict.fromkeys(YES, "yes") | dict.fromkeys(NO, "no"), optional=True)


def number(*checks: Check, optional: bool = False) -> Column:
    return Column(float, list(checks), nullable=optional, required=not optional)


def must_be(expected: str, holds: Callable[[Floats], Any]) -> Check:
    """A check of the numbers in a column."""
    return Check(lambda column: _by_row(column, holds(column.to_numpy())), error=f"must be {expected}")


def different(first: str, second: str) -> Check:
    return _of_rows("different", _have_different_ends, ends=(first, second))


def node_of_its_level(nodes: Mapping[str, Known]) -> Check:
    return _of_rows("node", _are_nodes, nodes=nodes)


def every_mtu(columns: Sequence[str], series: Collection[Key], mtus: int, advice: str = "") -> Check:
    """Each of the series that has a row has one in every MTU. Its first row is blamed if not."""
    return _of_rows("series", _are_whole_series, by=columns, series=series, mtus=mtus, advice=advice)


def _of_rows(name: str, holds: Callable[..., Bools], **terms: Any) -> Check:
    def check(frame: pd.DataFrame, **terms: Any) -> "pd.Series[bool]":
        return _by_row(frame, holds(frame, **terms))

    # pandera makes a line of text for each cell of each row that fails.
    return Check(check, name=name, ignore_na=False, n_failure_cases=bounds.BAD_ROWS, **terms)


def _by_row(data: Any, holds: Bools) -> "pd.Series[bool]":
    return pd.Series(holds, index=data.index, dtype=bool, copy=False)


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


def is_mtu(values: Floats, mtus: int) -> Bools:
    return np.asarray((values >= 1) & (values <= mtus) & (values == np.floor(values)))


def _usual_spellings(column: Any) -> dict[str, str]:
    first: dict[str, str] = {}
    return {word: first.setdefault(folded(word), word) for word in column.array.categories.tolist()}


def _is_spelt_as_before(column: Any) -> Any:
    return column.isin(set(_usual_spellings(column).values()))


def _have_different_ends(frame: pd.DataFrame, ends: Key) -> Bools:
    group, pairs = distinct(frame, ends)
    return np.array([not a or a != b for a, b in pairs], dtype=bool)[group]


def _are_nodes(frame: pd.DataFrame, nodes: Mapping[str, Known]) -> Bools:
    group, keys = distinct(frame, ("level", "id"))
    fine = [not id_ or (known := nodes.get(level)) is None or id_ in known for level, id_ in keys]
    return np.array(fine, dtype=bool)[group]


def _are_whole_series(frame: pd.DataFrame, by: Key, series: Collection[Key], mtus: int, **_: str) -> Bools:
    place, mtu = locate(frame, by, {key: place for place, key in enumerate(series)}), frame["mtu"].to_numpy()
    valid = (place >= 0) & is_mtu(mtu, mtus)
    present = np.zeros((len(series), mtus), dtype=bool)
    present[place[valid], mtu[valid].astype(np.intp) - 1] = True
    rows = np.flatnonzero(place >= 0)
    rows = rows[(present.sum(axis=1) < mtus)[place[rows]]]
    fine = np.ones(len(frame), dtype=bool)
    fine[rows[np.unique(place[rows], return_index=True)[1]]] = False
    return fine


def cause_of(check: Check, data: Any, row: int) -> str:
    """Why this row of a column or a table fails the check."""
    terms = check.statistics or {}
    match check.name:
        case "known":
            return _no_such(str(check.error), data[row], terms["words"])
        case "label":
            other = quoted(_usual_spellings(data)[data[row]])
            return f"{quoted(data[row])} is ambiguous beside {other}. Spell them the same, or clearly apart"
        case "different":
            return f"has {quoted(data[terms['ends'][0]][row])} at both ends"
        case "node":
            return _no_such(level := data["level"][row], data["id"][row], terms["nodes"][level])
        case "series":
            return _gaps(data, row, terms["by"], terms["mtus"], terms["advice"])
    value = data[row]
    return f"{quoted(value) if isinstance(value, str) else format_number(float(value))} {check.error}"


def repetition(frame: pd.DataFrame, key: Sequence[str], row: int) -> str:
    return f"repeats row {frame.index[_alike(frame, key, row)][0]}: it has the same {' and '.join(key)}"


def _alike(frame: pd.DataFrame, columns: Sequence[str], row: int) -> Bools:
    return np.asarray(np.logical_and.reduce([frame[name] == frame[name][row] for name in columns]))


def _no_such(kind: str, id_: str, ids: Collection[str]) -> str:
    return f"the session has no {kind} {quoted(id_)}{suggestion(id_, ids)}"


def _gaps(frame: pd.DataFrame, row: int, by: Key, mtus: int, advice: str) -> str:
    present = frame["mtu"].to_numpy()[_alike(frame, by, row)]
    missing = np.setdiff1d(np.arange(1, mtus + 1), present)
    runs = np.split(missing, np.flatnonzero(np.diff(missing) > 1) + 1)
    ranges = ", ".join(f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs[:8])
    # Blank rows would drop the limits of a series that is only hourly, or counted from 0.
    if len(present) > 1 and mtus in (2 * len(present), 4 * len(present)):
        advice = ". If it has a value for each hour or half-hour, repeat that in every MTU of it"
    elif 0 in present:
        advice = ". The day's first MTU is number 1"
    name = f"{frame['level'][row] if 'level' in by else by[0]} {quoted(frame[by[-1]][row])}"
    return f"the series of {name} is missing MTU {ranges}{' and more' if len(runs) > 8 else ''} of {mtus}{advice}"
