"""Rules by MTU for one case, and by day or case for many."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from conformance.record.model import CaseRecord, CaseRule, Report
from conformance.render.document import Figure
from conformance.render.pictures import svg
from conformance.render.queries import standing
from conformance.render.words import VERDICTS, Standing, one_line

MAX_COLUMNS = 183
LEFT, PLOT, ROW = 185, 470, 18

# Each mark is some bars, by colour, top and height. They can be told apart in a column two pixels wide.
MARKS: dict[Standing, list[tuple[str, float, float]]] = {
    "fail": [(svg.RED, 2, 14)],
    "inconclusive": [(svg.AMBER, 2, 3), (svg.AMBER, 13, 3)],
    "pass": [(svg.GREEN, 6, 6)],
    "not_exercised": [(svg.FAINT, 8.5, 1)],
}
WORST_FIRST: list[Standing] = [*MARKS, "advisory", "not_tested", "not_applicable"]


@dataclass(frozen=True)
class Row:
    name: str
    cells: Sequence[Standing]
    remark: str


def timeline(report: Report) -> list[Figure]:
    if len(report.cases) == 1:
        return _by_mtu(report, report.cases[0])
    return _by_case(report)


def _judged(report: Report) -> list[str]:
    return [rule.id for rule in report.rules if rule.kind != "audit" and rule.verdict in MARKS]


def _by_mtu(report: Report, case: CaseRecord) -> list[Figure]:
    judged = _judged(report)
    if not case.session or case.session.mtus < 2 or not judged:
        return []
    mtus = range(1, case.session.mtus + 1)
    rows = [_mtu_row(rule, mtus) for rule in case.rules if rule.id in judged]
    ticks = {mtu - 1: str(mtu) for mtu in svg.ticks(len(mtus))}
    caption = "The rules that were tested, by market time unit (MTU). MTU 1 starts at midnight in Brussels."
    return [Figure(_draw(rows, "MTU", ticks), caption)]


def _mtu_row(rule: CaseRule, mtus: range) -> Row:
    off = set(rule.gap.mtus if rule.gap else rule.failed_mtus).intersection(mtus)
    if off and rule.verdict in ("fail", "inconclusive"):
        remark = f"{len(off)} of {len(mtus)} {'failed' if rule.verdict == 'fail' else 'are off'}"
        return Row(rule.id, [rule.verdict if mtu in off else "pass" for mtu in mtus], remark)
    remark = "day failed" if rule.verdict == "fail" else VERDICTS[standing(rule)].lower()
    return Row(rule.id, [standing(rule)] * len(mtus), remark)


def _by_case(report: Report) -> list[Figure]:
    days = [case.session.delivery_day for case in report.cases if case.session]
    by_day = report.kind == "check" and bool(days) and len(set(days)) == len(days)
    cases = list(report.cases)
    if by_day and days != sorted(days):
        cases.sort(key=lambda case: case.session.delivery_day if case.session else "unread")
    verdicts = [{rule.id: standing(rule) for rule in case.rules} for case in cases]
    rows = [_case_row(id, [found.get(id, "not_tested") for found in verdicts]) for id in _judged(report)]
    if unread := sum(bool(case.error) for case in cases):
        cells: list[Standing] = ["inconclusive" if case.error else "pass" for case in cases]
        rows.append(Row("reading the input", cells, f"{unread:,} unreadable"))
    if not rows:
        return []
    share = -(-len(cases) // MAX_COLUMNS)
    rows = [Row(row.name, _worst_of_each(row.cells, share), row.remark) for row in rows]
    names = [c.session.delivery_day if c.session else "" for c in cases] if by_day else range(1, len(cases) + 1)
    step = -(-len(rows[0].cells) // (5 if by_day else 12))
    ticks = {column: str(names[column * share]) for column in range(0, len(rows[0].cells), step)}
    unit = "day" if by_day else "case"
    merged = f" Each column shows the worst of {share} {unit}s." if share > 1 else ""
    return [Figure(_draw(rows, "" if by_day else "Case", ticks), f"The rules that were tested, by {unit}.{merged}")]


def _case_row(rule_id: str, cells: list[Standing]) -> Row:
    worst = min(cells, key=WORST_FIRST.index)
    return Row(rule_id, cells, f"{cells.count(worst):,} {VERDICTS[worst].lower()}")


def _worst_of_each(cells: Sequence[Standing], share: int) -> list[Standing]:
    return [min(cells[i : i + share], key=WORST_FIRST.index) for i in range(0, len(cells), share)]


def _draw(rows: list[Row], axis: str, ticks: dict[int, str]) -> str:
    width = PLOT / len(rows[0].cells)
    gap = 1 if width >= 4 else 0
    bottom = ROW * (len(rows) + 1)
    shapes = [svg.label(LEFT - 16, 8, axis, "end", svg.SOFT)]
    for column, name in ticks.items():
        x = LEFT + (column + 0.5) * width
        shapes += [svg.label(x, 8, one_line(name, 10), "middle", svg.SOFT), svg.box(x - 0.5, 15, 1, 3, svg.FAINT)]
    for i, row in enumerate(rows):
        y = ROW * (i + 1) + 2
        weight = "bold" if {"fail", "inconclusive"} & set(row.cells) else "normal"
        shapes.append(svg.label(LEFT - 8, y + 9, one_line(row.name, 26), "end", font_weight=weight))
        shapes.append(svg.label(LEFT + PLOT + 8, y + 9, row.remark, font_weight=weight))
        for verdict, run in groupby(enumerate(row.cells), lambda cell: cell[1]):
            columns = [column for column, _ in run]
            shapes += _marks(verdict, LEFT + columns[0] * width, y, len(columns), width, gap)
    return svg.picture(bottom + 34, shapes + _legend({cell for row in rows for cell in row.cells}, bottom + 12))


def _legend(used: set[Standing], y: float) -> list[str]:
    shapes, x = [], LEFT
    for verdict in (verdict for verdict in MARKS if verdict in used):
        shapes += [*_marks(verdict, x, y, 1, 12, 0), svg.label(x + 17, y + 9, VERDICTS[verdict].lower())]
        x += 32 + round(len(VERDICTS[verdict]) * svg.CHARACTER)
    return shapes + ([svg.label(x, y + 9, "blank: not judged", fill=svg.SOFT)] if used - MARKS.keys() else [])


def _marks(verdict: Standing, x: float, y: float, count: int, width: float, gap: int) -> list[str]:
    """A run of equal cells is one dashed line, which keeps a year of days small."""
    dashes = f"{width - gap:.3f} {gap}" if gap else "none"
    return [
        svg.element(
            "path",
            d=f"M{x:.2f} {y + top + height / 2}h{count * width - gap:.2f}",
            stroke=colour,
            stroke_width=height,
            stroke_dasharray=dashes,
        )
        for colour, top, height in MARKS.get(verdict, [])
    ]
