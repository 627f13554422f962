"""Published tables: a column of times, and one for each direction or zone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

from conformance.cim.eic import REGION
from conformance.cim.timeline import Content, Key, Origin, Timeline
from conformance.files.cells import numbers
from conformance.files.grid import Grid
from conformance.files.intake import pass_over
from conformance.files.moments import has_a_date
from conformance.files.numerals import why_not
from conformance.files.problems import Problems, quoted, refusal
from conformance.files.sources import WORKBOOKS, read_grids
from conformance.files.spelling import plain
from conformance.published import jao
from conformance.published.names import Names, words
from conformance.published.steps import lengths, undo_repeats, zero_on_empty_days
from conformance.published.times import read_times
from reference_solver.network import Bools, Floats, Ints

SUFFIXES = tuple(f".{kind}{packed}" for kind in ("csv", "tsv", "json") for packed in ("", ".gz")) + WORKBOOKS

_NO_VALUE = {"", "nan", "null", "none", "na", "n/a", "<na>", "n/e", "-"}
_NO_START = re.compile(r"(?<!al)end|(?<![a-z])(to|bis|until)(?![a-z])|modified|update")
_START = re.compile(r"start|begin|(?<![a-z])(from|von)(?![a-z])")
"""The header of a column of intervals names both ends."""
_SHEETS: dict[Content, str] = {"exchange": "exchange", "price": "price", "capacity": "capacit", "net position": "posit"}
"""How the title of a sheet shows what it holds."""


@dataclass(frozen=True)
class Tables:
    names: Names
    wanted: set[Key]
    days: list[date]
    timeline: Timeline

    def read(self, files: Iterable[tuple[Path, Content]]) -> None:
        """Adds their values to the timeline, and notes the sheets and columns that were not read."""
        was_read: dict[tuple[Path, str], bool] = defaultdict(bool)
        for path, content in files:
            grids = self._grids(path, content)
            titled = [title for title in grids if _SHEETS[content] in title.casefold()]
            headed = [t for t in grids if any(self.key(content, name) for name in (t, *grids[t].header))]
            for title, grid in grids.items():
                was_read[path, title] |= (chosen := title in (titled or headed or list(grids)[:1]))
                if chosen:
                    _Sheet(self, grid, content, title if len(grids) > 1 else path.name.partition(".")[0]).take()
        for path, title in (sheet for sheet, read in was_read.items() if not read):
            pass_over(path, f"sheet {title}")

    def _grids(self, path: Path, content: Content) -> dict[str, Grid]:
        if jao.is_json(path):
            return {"": jao.read_json(path)}
        if grids := read_grids(path, lambda header: self.key(content, header) is not None):
            return grids
        raise refusal(path, "is empty")

    def key(self, content: Content, header: str) -> Key | None:
        if content in ("exchange", "capacity"):
            ends = self.names.direction(header)
            return Key(content, *ends) if ends else None
        zone = self.names.zone(header)
        return Key(content, zone, zone if content == "price" else REGION) if zone else None


class _Sheet:
    def __init__(self, tables: Tables, grid: Grid, content: Content, title: str) -> None:
        self.tables, self.grid, self.content, self.title, self.path = tables, grid, content, title, grid.path
        self.rows = grid.row_numbers[grid.used] - jao.is_json(grid.path)  # JSON has no row for its header.
        self.origin = Origin(str(grid.path), "JAO" if jao.is_jaos(grid.header) else "ENTSO-E", is_table=True)
        self.keys = {place: key for place, name in enumerate(grid.header) if (key := tables.key(content, name))}
        self.others = [place for place in range(len(grid.header)) if place not in self.keys]

    def take(self) -> None:
        if any(map(has_a_date, self.grid.header)):
            raise refusal(self.path, f"has no header with a column for each {self._thing}. Each needs one of its own")
        if not len(self.rows):
            return pass_over(self.path, why="it has no rows")
        clock = self._column_of_times()
        self._name_a_lone_series()
        self._name_the_platforms_prices()
        if not self.keys:
            raise refusal(self.path, f"has no column that is named after a {self._thing}. Each needs one of its own")
        starts = self._times(clock)
        self._refuse_misshapen_rows()
        span = self.tables.timeline.span
        inside = (starts >= span.start) & (starts < span.stop)
        columns = list(self._columns(starts, inside))
        self._refuse_the_wrong_file(dict(columns))
        if columns and self.content in ("exchange", "price"):
            starts = undo_repeats(starts, np.stack([values for _, values in columns], axis=1), self.tables.days)
        for key, values in columns:
            given = ~np.isnan(values)
            steps = (
                part[given].tolist() for part in (starts, lengths(starts, given, self.tables.days), values, self.rows)
            )
            self.tables.timeline.add(key, self.origin, zip(*steps, strict=True))
        if not inside.any():
            pass_over(self.path, why="it has only other days")
        self._pass_over([place for place in self.keys if self.keys[place] not in self.tables.wanted], "not in the map")
        return self._pass_over(self.others, f"no known {self._thing}")

    @property
    def _thing(self) -> str:
        return "direction, such as AT_CZ" if self.content in ("exchange", "capacity") else "zone, such as DE_LU"

    def _codes(self, place: int) -> Ints:
        return self.grid.column(place)[self.grid.used]

    def _column_of_times(self) -> int:
        """Of several columns of times, that of the starts, and in UTC if there is one."""
        texts = {place: self.grid.texts[self._codes(place)] for place in self.others}
        places = [place for place in texts if has_a_date(texts[place][0]) or has_a_date(texts[place][-1])]
        if not places:
            raise refusal(self.path, "has no column of times such as 2026-04-21 00:15+02:00")
        names = {place: self.grid.header[place].casefold() for place in places}
        no_start = {place: bool(_NO_START.search(name)) and not _START.search(name) for place, name in names.items()}
        place = min(places, key=lambda place: (no_start[place], "utc" not in names[place]))
        if no_start[place]:
            cause = "these are not the times at which the steps start. Add a column that has those"
            raise refusal(self.path, cause, f"column {self.grid.header[place]}")
        self.others.remove(place)
        return place

    def _times(self, place: int) -> Ints:
        empty = np.logical_and.reduce([self._blank[self._codes(series)] for series in self.keys])
        texts = self.grid.texts[self._codes(place)].tolist()
        return read_times(self.path, self.grid.header[place], texts, self.rows.tolist(), empty)

    @cached_property
    def _blank(self) -> Bools:
        """By a cell's code, whether it stands for no value."""
        return np.array([plain(text) in _NO_VALUE for text in self.grid.texts])

    def _name_a_lone_series(self) -> None:
        """pandas saves a single series under the header 0, so its file or sheet has to say what it is."""
        key = self.tables.key(self.content, self.title)
        if key and not self.keys and len(self.others) == 1:
            self.keys[self.others.pop()] = key

    def _name_the_platforms_prices(self) -> None:
        """Its export of one zone has them under "Day-ahead Price [EUR/MWh]", and the zone over an empty column."""
        header = self.grid.header
        prices = [place for place in self.others if "EUR" in header[place] and not words(header[place])]
        if self.content == "price" and len(prices) == len(self.keys) == 1 and not self._codes(*self.keys).any():
            self.keys = {prices[0]: self.keys.popitem()[1]}
            self.others.remove(prices[0])

    def _refuse_misshapen_rows(self) -> None:
        grid, width, problems = self.grid, len(self.grid.header), Problems()
        named = max(place for place, name in enumerate(grid.header) if name or place in self.keys)
        short = ((grid.widths <= named) & (grid.separator is not None))[grid.used]
        rows = np.flatnonzero(short | grid.filled_from(width)[grid.used]).tolist()
        cause = f"cells than the {width} of the header"
        problems.add_alike(
            self.path, rows, lambda i: (f"row {self.rows[i]}", f"has {'fewer' if short[i] else 'more'} {cause}")
        )
        problems.refuse_if_any()

    def _columns(self, starts: Ints, inside: Bools) -> Iterator[tuple[Key, Floats]]:
        """NaN where there is no value, and on other days."""
        hubs = self._virtual_hubs()
        places = [place for place, key in self.keys.items() if key in self.tables.wanted]
        values = self._numbers([*places, *hubs], inside)
        values |= {hub: zero_on_empty_days(starts, values[hub], self.tables.days) for hub in hubs}
        for place in places:
            key, column = self.keys[place], values[place]
            opposite = Key(key.content, key.receiver, key.sender)
            if key.content != "exchange" or not (column < 0).any():
                yield key, column + sum(values[hub] for hub in hubs if hubs[hub] == key.sender)
            elif opposite not in self.keys.values():  # It is the signed flow.
                yield from ((key, np.maximum(column, 0)), (opposite, np.maximum(-column, 0)))
            else:
                cause = f"{key} is negative, although the other direction has a column of its own"
                raise refusal(self.path, cause, self._cell(int((column < 0).argmax()), place))

    def _virtual_hubs(self) -> dict[int, str]:
        """What a zone exports over the borders of its region includes what its virtual hubs bring in."""
        if (self.content, self.origin.source) != ("net position", "JAO"):
            return {}
        names, header = self.tables.names, self.grid.header
        hubs = {place: hub for place in self.others if (hub := jao.virtual_hub(header[place], names))}
        unclear = {host for host, leaves_the_region in hubs.values() if not leaves_the_region}
        dropped = [place for place, key in self.keys.items() if key.sender in unclear]
        self._pass_over(dropped, "it is not known which borders the zone's virtual hubs stand for")
        self.keys = {place: key for place, key in self.keys.items() if place not in dropped}
        self.others = [place for place in self.others if place not in hubs or hubs[place][0] in unclear]
        return {place: host for place, (host, _) in hubs.items() if host not in unclear}

    def _numbers(self, places: list[int], inside: Bools) -> dict[int, Floats]:
        self.grid.refuse_flaws(places)
        texts, problems = self.grid.texts, Problems()
        codes = {place: self._codes(place) for place in places}
        codes = {place: np.where(self._blank[column], 0, column) for place, column in codes.items()}
        values = numbers(self.grid, list(codes.values()))
        bad = [
            (row, place) for place, c in codes.items() for row in np.flatnonzero(inside & (c > 0) & np.isnan(values[c]))
        ]
        problems.add_alike(self.path, bad, lambda cell: (self._cell(*cell), why_not(texts[codes[cell[1]][cell[0]]])))
        problems.refuse_if_any()
        return {place: np.where(inside, values[column], np.nan) for place, column in codes.items()}

    def _cell(self, row: int | np.intp, place: int) -> str:
        return f"row {self.rows[row]}, column {self.grid.header[place]}"

    def _refuse_the_wrong_file(self, columns: dict[Key, Floats]) -> None:
        """JAO's exchanges and capacities have the same keys. But only capacities are open both ways as a rule."""
        pairs = [(key, Key(key.content, key.receiver, key.sender)) for key in columns if key.sender < key.receiver]
        smaller = [np.minimum(columns[one], columns[other]) for one, other in pairs if other in columns]
        both_ways = [(mw[~np.isnan(mw)] > 0).mean() for mw in smaller if not np.isnan(mw).all()]
        if self.origin.source == "JAO" and len(both_ways) > 2:
            if self.content == "exchange" and np.mean(both_ways) > 0.5:
                raise refusal(self.path, "has values both ways on most borders, so it holds capacities, not exchanges")
            if self.content == "capacity" and not any(both_ways):
                raise refusal(self.path, "has no border that is open both ways, so it holds exchanges, not capacities")

    def _pass_over(self, places: list[int], why: str) -> None:
        header = self.grid.header
        names = [
            header[place] or f"number {place + 1}" for place in places if header[place] or self._codes(place).any()
        ]
        if self.origin.source == "JAO":
            names = [name for name in names if name.casefold() != "id"]
        if names:
            pass_over(self.path, f"column{'s' * (len(names) > 1)} {', '.join(quoted(n)[1:-1] for n in names)}", why)
