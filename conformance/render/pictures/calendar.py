"""The days of a check, coloured by their distance from the optimum."""

from calendar import Calendar
from collections.abc import Sequence
from datetime import date
from itertools import groupby

from conformance.render.document import Figure
from conformance.render.pictures import svg
from conformance.render.sentences.days import BANDS, Day, band, missing
from conformance.render.words import number

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
"""Spelt out, since the calendar module's names follow the locale."""

FILLS = {
    "conforms": "#dcefe3",
    **dict(zip(BANDS, ("#fdf3d0", "#fbdc9a", "#ec8f4a", "#8a1616"), strict=True)),
    "not measured": "#d5dae1",
}
MARKS = {"conforms": "", "does_not_conform": "\N{MULTIPLICATION SIGN}", "inconclusive": "?"}
MONTH_GAP, HEAD = 22, 38


def calendars(days: Sequence[Day]) -> list[Figure]:
    """One for each year, unless all fit into one."""
    if len(days) < 2:
        return []
    every = sorted({**dict.fromkeys(missing(days)), **{day.date: day for day in days}}.items())
    within_a_year = (every[-1][0] - every[0][0]).days < 366
    years = [dict(some) for _, some in groupby(every, lambda entry: within_a_year or entry[0].year)]
    return [_calendar(year) for year in years if any(year.values())]


def _calendar(by_date: dict[date, Day | None]) -> Figure:
    months = sorted({day.replace(day=1) for day in by_date})
    across, roomy = min(len(months), 3), len(months) <= 2
    width, height = ((svg.WIDTH - 2 - MONTH_GAP * (across - 1)) // (7 * across), 38 if roomy else 24)
    shapes, top = [], 0
    for first in range(0, len(months), across):
        weeks = [_weeks(month, by_date) for month in months[first : first + across]]
        for n, month in enumerate(months[first : first + across]):
            left = 1 + n * (7 * width + MONTH_GAP)
            shapes.append(svg.label(left, top + 9, f"{MONTHS[month.month - 1]} {month.year}", font_weight="bold"))
            shapes += [
                svg.label(left + 4 + i * width, top + 27, name, fill=svg.SOFT) for i, name in enumerate(WEEKDAYS)
            ]
            for row, week in enumerate(weeks[n]):
                for day in (day for day in week if day.month == month.month):
                    cell = svg.Box.at(left + day.weekday() * width, top + HEAD + row * height, width - 2, height - 2)
                    shapes += _cell(cell, day, by_date, roomy)
        top += HEAD + max(map(len, weeks)) * height + 12
    caption = (
        "Each day by the largest distance of an exchange from the nearest optimum. "
        f"{MARKS['does_not_conform']} does not conform, ? is inconclusive, and B: the backup ran."
    )
    return Figure(svg.picture(top + 20, shapes + _legend(top + 8)), caption)


def _weeks(month: date, by_date: dict[date, Day | None]) -> list[list[date]]:
    """Without the weeks before the first day and after the last, if there is only this month."""
    weeks = Calendar().monthdatescalendar(month.year, month.month)
    alone = all(day.replace(day=1) == month for day in by_date)
    return [week for week in weeks if not alone or any(day in by_date for day in week)]


def _cell(cell: svg.Box, when: date, by_date: dict[date, Day | None], roomy: bool) -> list[str]:
    day, x, y = by_date.get(when), cell.left + 3, cell.top + 11
    if day is None:
        outline = [_missing(cell), svg.label(x, y + 15, "missing" * roomy, fill=svg.SOFT, font_size=10)]
        return [*(outline if when in by_date else []), svg.label(x, y, str(when.day), fill=svg.SOFT)]
    gap = day.gap
    kind = BANDS[band(gap)] if gap else "conforms" if day.verdict == "conforms" else "not measured"
    ink = "#fff" if kind == BANDS[-1] else svg.INK
    marks = "B" * day.backup + MARKS[day.verdict]
    sizes = [f"{number(gap.largest_mw, 2)} MW", number(gap.largest_mw, 2)] if gap and roomy else []
    size = next((size for size in sizes if len(size) * svg.CHARACTER <= cell.width - 3), "")
    return [
        cell.drawn(FILLS[kind]),
        svg.label(x, y, str(when.day), fill=ink),
        svg.label(cell.left + cell.width - 2, y, marks, "end", ink, font_weight="bold"),
        svg.label(x, y + 15, size, fill=ink, font_weight="bold"),
    ]


def _missing(cell: svg.Box) -> str:
    return cell.drawn("#fff", stroke=svg.INK, stroke_dasharray="3 2")


def _legend(y: float) -> list[str]:
    shapes, x = [], 1.0
    for name in (*FILLS, "missing"):
        swatch = svg.Box.at(x, y - 6, 12, 12)
        shapes += [swatch.drawn(FILLS[name]) if name in FILLS else _missing(swatch), svg.label(x + 16, y, name)]
        x += 30 + len(name) * svg.CHARACTER
    return shapes
