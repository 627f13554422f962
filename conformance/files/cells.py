"""From the cells of a column to its values: numbers, shares, MTUs, keywords and ids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from conformance.editions import since
from conformance.files import times
from conformance.files.grid import Grid
from conformance.files.headings import PERCENT, SHARES, UTC
from conformance.files.ids import Names, Things, why_not_an_id
from conformance.files.intake import pass_over
from conformance.files.numerals import from_percent, in_bounds, parse_numbers, settle_marks, why_not
from conformance.files.pandera_api import Column
from conformance.files.problems import quoted
from conformance.files.spelling import SPACES, as_id, plain
from conformance.files.text import is_western
from reference_solver.network import Floats, Ints

_COUNTS = ("mtu", "sign", "mtu_minutes")
"""Programs write these as 1.0 whatever the decimal mark of the other columns."""


@dataclass(frozen=True, eq=False)
class Cells:
    """One column."""

    values: Any
    """Text is categorical, numbers are floats, and a blank cell is NaN."""
    codes: Ints
    """(row): the same for cells that read the same. 0 is blank."""
    causes: Mapping[int, str] = field(default_factory=dict)
    """By code, why a cell cannot be read. Blank for a number, which `why_not` explains if it is shown."""


def read_columns(
    grid: Grid,
    codes: Mapping[str, Ints],
    declared: Mapping[str, Column],
    units: Mapping[str, str],
    day: times.Day | None,
) -> dict[str, Cells]:
    numeric = {name: column for name, column in codes.items() if declared[name].dtype is not None}
    columns = _number_columns(grid, numeric, units)
    if "mtu" in columns and since(2):
        columns["mtu"] = _with_times(grid, columns["mtu"], day, utc=units["mtu"] == UTC)
    for name in sorted(codes.keys() - numeric.keys(), key=lambda name: (name != "level", name)):
        metadata = declared[name].metadata or {}
        columns[name] = _words(grid, codes[name], metadata.get("spellings"))
        if since(2):
            columns[name] = _as_ids(grid, columns[name], metadata.get("things", {}), columns.get("level"))
    return {name: columns[name] for name in codes}


def numbers(grid: Grid, columns: Sequence[Ints], counts: Sequence[Ints] = ()) -> Floats:
    """(text): its value, where it stands in one of the columns. `counts` prove nothing about the decimal mark."""
    wanted = _occurring(grid, *columns, *counts)
    values = np.full(len(grid.texts), np.nan)
    typed, stored = wanted[~grid.numeric[wanted]], wanted[grid.numeric[wanted]]
    texts = grid.texts[typed].tolist()
    values[typed] = parse_numbers(texts, point_by_default=grid.separator == ",")
    values[stored] = in_bounds(grid.texts[stored].astype(float))
    if since(2) and (grid.separator != "," or "," in "".join(texts)):
        places = [(found := _occurring(grid, column))[~grid.numeric[found]] for column in (*columns, *counts)]
        by_column = [dict(zip(found.tolist(), grid.texts[found], strict=True)) for found in places]
        for code, value in settle_marks(by_column, len(columns), grid.separator).items():
            values[code] = value
    return values


def _occurring(grid: Grid, *columns: Ints) -> Ints:
    """The texts that stand in these columns, and are not blank."""
    found = np.zeros(len(grid.texts), dtype=bool)
    for column in columns:
        found[column] = True
    return np.flatnonzero(found[1:]) + 1


def _number_columns(grid: Grid, codes: Mapping[str, Ints], units: Mapping[str, str]) -> dict[str, Cells]:
    shares = [name for name in codes if name in SHARES and since(2)]
    signed = [code for code in _occurring(grid, *map(codes.__getitem__, shares)) if grid.texts[code].endswith("%")]
    bare = grid.texts.copy() if signed else grid.texts
    bare[signed] = [text[:-1].strip(SPACES) for text in bare[signed]]
    measures, counts = ([codes[name] for name in codes if (name in _COUNTS) == count] for count in (False, True))
    by_text = numbers(replace(grid, texts=bare), measures, counts)
    columns = {}
    for name, column in codes.items():
        values = by_text[column]
        if signed or units[name] == PERCENT:
            percent = np.isin(column, signed) | (units[name] == PERCENT)
            values[percent] = from_percent(values[percent]) if name in shares else np.nan
        wrong = np.unique(column[np.isnan(values) & (column != 0)]).tolist()
        own = {code: f"{why_not(bare[code])}, before its % sign" for code in signed if name in shares and code in wrong}
        columns[name] = Cells(values, column, dict.fromkeys(wrong, "") | own)
    return columns


def _with_times(grid: Grid, cells: Cells, day: times.Day | None, *, utc: bool) -> Cells:
    """Without a day, times are left as they are: the settings have a problem already."""
    labels = [code for code in cells.causes if times.looks_like_a_time(grid.texts[code])]
    if not labels:
        return cells
    causes, mtus = dict(cells.causes), np.full(len(grid.texts), np.nan)
    for code in labels[: times.MOST_LABELS]:
        try:
            mtus[code] = day.mtu_at(grid.texts[code], utc=utc) if day else np.nan
            del causes[code]
        except ValueError as error:
            causes[code] = str(error)
    values, first = np.where(np.isnan(cells.values), mtus[cells.codes], cells.values), int(cells.codes[0])
    if (
        day
        and not utc
        and first in labels
        and times.is_bare(grid.texts[first])
        and day.is_shifted(values[0], values[-1])
    ):
        advice = "Give the time at which each MTU starts in Brussels, or mark UTC with a Z"
        causes[first] = f"the day seems to begin at {quoted(grid.texts[first])}, not at 00:00. {advice}"
    return Cells(values, cells.codes, causes)


def _words(grid: Grid, column: Ints, spellings: Mapping[str, str] | None) -> Cells:
    occurring = _occurring(grid, column)
    texts = grid.texts[occurring].tolist()
    words = [as_id(text) for text in texts]
    if spellings:
        words = [spellings.get(plain(word), word) for word in words]
    causes = {code: why for code, text in zip(occurring.tolist(), texts, strict=True) if (why := why_not_an_id(text))}
    return Cells(_categorical(words, occurring, column), column, causes)


def _categorical(words: Sequence[str], occurring: Ints, column: Ints) -> "pd.Categorical":
    """Each word stands for one of the codes that occur in the column."""
    places = {word: place for place, word in enumerate(dict.fromkeys(filter(None, words)))}
    codes = np.full(column.max(initial=0) + 1, -1, dtype=np.intc)
    codes[occurring] = [places.get(word, -1) for word in words]
    return pd.Categorical.from_codes(codes[column], dtype=_categories(tuple(places)), validate=False)


@lru_cache(maxsize=64)
def _categories(words: tuple[str, ...]) -> pd.CategoricalDtype:
    """The tables of a session name the same few things, and pandas takes long to check that words are distinct."""
    return pd.CategoricalDtype(pd.Index(words, dtype=object))


def _as_ids(grid: Grid, cells: Cells, things: Mapping[str, Things], levels: Cells | None) -> Cells:
    """With the id for each EIC, and for each word that a code page has garbled. `things` are by level, or by ""."""
    words = [*cells.values.categories.tolist(), ""]
    if not grid.guessed and (not things or set(words[:-1]).issubset(id_ for known in things.values() for id_ in known)):
        return cells
    names = {level: Names(known, guessed=grid.guessed) for level, known in things.items()}
    level = levels.values.codes if levels and "" not in things else np.full(len(cells.codes), -1)
    level_names = [*(levels.values.categories.tolist() if levels else ()), ""]
    pairs = np.where(cells.codes == 0, 0, cells.codes * len(level_names) + level + 1)
    _, first, codes = np.unique(np.append(pairs, 0), return_index=True, return_inverse=True)
    ids, causes = [], {}
    for code, row in enumerate(first[1:].tolist(), 1):
        word, known = words[cells.values.codes[row]], names.get(level_names[level[row]])
        try:
            word = known.id_of(word) if known else word
            if why := cells.causes.get(int(cells.codes[row])):
                raise ValueError(why)
            if grid.guessed and not word.isascii() and not (known and word in known.things):
                _doubt(grid, word)
        except ValueError as error:
            causes[code] = str(error)
        ids.append(word)
    return Cells(_categorical(ids, np.arange(1, len(first)), codes[:-1]), codes[:-1], causes)


def _doubt(grid: Grid, word: str) -> None:
    """Of a word in a guessed code page that nothing else confirms."""
    if not is_western(word):
        raise ValueError(
            f"the file's encoding is not UTF-8, and {quoted(word)} depends on its code page. Save it as UTF-8"
        )
    pass_over(grid.path, "its encoding", f"is not stated, so {quoted(word)} was taken to be Windows-1252")
