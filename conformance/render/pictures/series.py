"""The lines that change most, as submitted and at the optimum, over the day."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor

from conformance.judge.terms.gap import Series
from conformance.render.document import Figure
from conformance.render.pictures import svg
from conformance.render.words import digits_apart, number, one_line

MAX_PANELS = 3
LEFT, PLOT, HEIGHT, PANEL = 84, 700, 84, 120


def over_the_day(series: Sequence[Series], other: str) -> list[Figure]:
    """`other` is what the second schedule is called."""
    shown = [line for line in series if all(abs(mw) < 1e15 for mw in line.submitted_mw + line.optimal_mw)][:MAX_PANELS]
    if not shown or (mtus := len(shown[0].submitted_mw)) < 2:
        return []
    shapes = [shape for n, line in enumerate(shown) for shape in _panel(line, n * PANEL + 26)]
    bottom = len(shown) * PANEL + 6
    shapes.append(svg.label(LEFT - 14, bottom, "MTU", "end", svg.SOFT))
    for mtu in svg.ticks(mtus):
        shapes.append(svg.label(LEFT + (mtu - 0.5) * PLOT / mtus, bottom, str(mtu), "middle", svg.SOFT))
    for x, name, optimal in ((LEFT, "submitted", False), (LEFT + 130, other, True)):
        shapes += [_line(f"M{x} {bottom + 22}h24", optimal), svg.label(x + 30, bottom + 22, name)]
    caption = "The exchanges that are furthest off, in MW over the day. A negative one runs the other way."
    return [Figure(svg.picture(bottom + 32, shapes), caption)]


def _round_range(values: Sequence[float]) -> tuple[float, float]:
    step = 10.0 ** Decimal((max(values) - min(values)) / 5 + 1e-6).adjusted()
    return floor(min(values) / step) * step, ceil(max(values) / step) * step


def _panel(line: Series, top: float) -> list[str]:
    low, high = _round_range(line.submitted_mw + line.optimal_mw)
    width = PLOT / len(line.submitted_mw)

    def y(mw: float) -> float:
        return top + HEIGHT * (high - mw) / (high - low or 1)

    def steps(values: Sequence[float]) -> str:
        return f"M{LEFT} {y(values[0]):.1f}" + "".join(f"V{y(mw):.1f}h{width:.3f}" for mw in values)

    shapes = [svg.label(LEFT, top - 15, one_line(line.subject, 100), font_weight="bold")]
    for mw in dict.fromkeys([high, low, *([0.0] if top + 14 < y(0) < top + HEIGHT - 14 else [])]):
        name = one_line(number(mw, digits_apart(high, low)), 11)
        shapes += [svg.box(LEFT, y(mw), PLOT, 0.6, svg.LINE), svg.label(LEFT - 6, y(mw), name, "end", svg.SOFT)]
    for t, pair in enumerate(zip(line.submitted_mw, line.optimal_mw, strict=True)):
        if (height := y(min(pair)) - y(max(pair))) >= 0.5:
            shapes.append(svg.box(LEFT + t * width, y(max(pair)), width, height, "#f6dedb"))
    return [*shapes, _line(steps(line.submitted_mw), False), _line(steps(line.optimal_mw), True)]


def _line(path: str, optimal: bool) -> str:
    colour, dashes = (svg.BLUE, "4 2") if optimal else (svg.RED, "none")
    return svg.element("path", d=path, fill="none", stroke=colour, stroke_width=1.5, stroke_dasharray=dashes)
