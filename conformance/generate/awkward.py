"""The same session under awkward ids, or in tables of an awkward form."""

import csv
import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np

from conformance.files.numerals import format_number
from conformance.generate.dice import Dice, SeededDice
from reference_solver.network import BACKWARD, FORWARD
from reference_solver.session import Session

LONG = "A name that is far longer than any EIC, and that differs from another only in its very last character: "
WORDS = (
    *("NA", "001", "nan", "None", "1E5", "true"),
    *("DE", "DE-LU", "DE.LU", "DE_LU", "de", "Nord Pool", "NORD POOL"),
    *("Tirol, Nord", 'The "Isles"', "Österreich", "ČEPS", "Réseau d'Élia", f"{LONG}1", f"{LONG}2"),
)
GROUP_WORDS = ("NA", "001", "Nord Pool", "Nord", "Côte, Sud", "Łódź")
"""For CCRs, CCPs, NEMOs and line sets, whose names may not differ only in letter case."""
NUMERALS = ("001", "01", "1", "1.0", "10", "2", "1E1", "007")
"""A whole column of these looks like numbers."""


def renamed(dice: Dice, session: Session, *, numerals: bool = False) -> Session:
    """An area and an area border that the format implies keep the id of their zone and border."""

    def names(ids: Iterable[str], words: Sequence[str] = WORDS, start: int = 100) -> dict[str | None, str | None]:
        more = (f"0{number}" if numerals else f"{dice.pick(GROUP_WORDS)} {number}" for number in count(start))
        distinct = sorted(set(ids))
        fresh = chain(words if not numerals else NUMERALS if words is WORDS else (), more)
        return {None: None, **dict(zip(dice.shuffled(distinct), fresh, strict=False))}

    node = names(thing.id for things in (session.zones, session.areas) for thing in things)
    line = names(thing.id for things in (session.borders, session.area_borders) for thing in things)
    line |= names((line_set.id for line_set in session.line_sets), (), start=900)
    hub, ccr = names(hub.id for hub in session.hubs), names((b.ccr for b in session.borders), GROUP_WORDS)
    nemo, ccp = names((h.nemo for h in session.hubs), GROUP_WORDS), names((h.ccp for h in session.hubs), GROUP_WORDS)

    def each(things: Iterable[Any], **fields: dict[str | None, str | None]) -> tuple[Any, ...]:
        return tuple(replace(x, **{field: new[getattr(x, field)] for field, new in fields.items()}) for x in things)

    line_sets = (replace(s, members=tuple((str(line[id]), sign) for id, sign in s.members)) for s in session.line_sets)
    return replace(
        session,
        zones=each(session.zones, id=node),
        borders=each(session.borders, id=line, from_zone=node, to_zone=node, ccr=ccr),
        line_sets=each(line_sets, id=line),
        areas=each(session.areas, id=node, zone=node),
        area_borders=each(session.area_borders, id=line, from_area=node, to_area=node, border=line),
        hubs=each(session.hubs, id=hub, area=node, nemo=nemo, ccp=ccp),
        hub_lines=each(session.hub_lines, from_hub=hub, to_hub=hub, area_border=line),
    )


def shuffle_tables(session: Session, folder: Path) -> None:
    """The rows and columns of the session's folder, as it was just written. Read and written again, a session gets
    the same order, so that a replay gives the calculator the same bytes."""
    dice = SeededDice(session.delivery_day.isoformat())
    for path in sorted(folder.glob("*.csv")):
        rows = sorted(_rows(path), key=lambda row: sorted(row.items()))
        columns = usual = list(rows[0])
        while len(usual) > 1 and any(map(operator.eq, columns, usual)):  # No column keeps its place.
            columns = dice.shuffled(usual)
        _write(path, columns, dice.shuffled(rows))


def state_losses_twice(session: Session, folder: Path) -> None:
    """borders.csv gets the losses and the tariff of the first MTU, or some that hold in none, or zero. limits.csv gets
    those that differ."""
    borders = _rows(folder / "borders.csv")
    limits = {(row["line"], row["mtu"]): row for row in _rows(folder / "limits.csv")}
    for number, row in enumerate(borders):
        forward, backward = session.loss[:, number, FORWARD], session.loss[:, number, BACKWARD]
        terms = {"loss": forward, "tariff": session.tariff_eur_mwh[:, number]}
        terms |= {"loss_backward": backward} if (forward != backward).any() else {}
        row["loss_backward"] = ""
        for column, values in terms.items():
            stated = (values[0], np.round(values[0] + 0.011, 6), 0.0)[number % 3]
            row[column] = format_number(float(stated))
            for mtu, value in enumerate(values.tolist(), 1):
                cells = limits.setdefault((row["border"], str(mtu)), {"line": row["border"], "mtu": str(mtu)})
                cells[column] = "" if value == stated else format_number(value)
    for name, rows in (("borders.csv", borders), ("limits.csv", list(limits.values()))):
        _write(folder / name, list(dict.fromkeys(column for row in rows for column in row)), rows)


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _write(path: Path, columns: Sequence[str], rows: Sequence[dict[str, str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
