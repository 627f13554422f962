"""The network in one MTU, with the submitted and the cheaper flows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import sqrt

from conformance.judge.terms.outcome import Exchange, Improvement
from conformance.render.document import Figure
from conformance.render.pictures import svg
from conformance.render.pictures.layout import Point, layout
from conformance.render.words import number, one_line

MAX_NODES, MAX_ARROWS = 16, 26
MARGIN_X, MARGIN_Y = 65, 36
NAME_WIDTH = 14


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    def overlap(self, other: "Box") -> float:
        across = (self.width + other.width) / 2 - abs(self.x - other.x)
        down = (self.height + other.height) / 2 - abs(self.y - other.y)
        return max(across, 0) * max(down, 0)

    def drawn(self, fill: str, **attributes: str | float) -> str:
        return svg.box(self.x - self.width / 2, self.y - self.height / 2, self.width, self.height, fill, **attributes)


def change_mw(exchange: Exchange) -> float:
    return round(exchange.cheaper_mw - exchange.submitted_mw, 6)


def largest_change_first(exchanges: Sequence[Exchange]) -> list[Exchange]:
    return sorted(exchanges, key=lambda exchange: -abs(change_mw(exchange)))


def _decimals_for(exchanges: Sequence[Exchange], most: int) -> int:
    """Enough for two digits of the largest change."""
    largest = max((abs(change_mw(exchange)) for exchange in exchanges), default=0)
    return next((d for d in range(most) if largest * 10**d >= 9.5), most)


@lru_cache(maxsize=16)
def network(improvement: Improvement) -> Figure:
    arrows = largest_change_first(_reversals_joined(improvement.exchanges))
    shown = _what_fits(arrows)
    caption = (
        f"Exchanges in MW in MTU {improvement.mtu} ({improvement.time}). A heavy arrow changes: the submitted flow is "
        "above, the cheaper one below in bold. A thin arrow stays as it is."
    )
    if any(arrow.cheaper_mw < 0 for arrow in shown):
        caption += " A negative flow runs against its arrow."
    if len(shown) < len(arrows):
        drawn, changes = (sum(bool(change_mw(arrow)) for arrow in part) for part in (shown, arrows))
        some = "all" if drawn == changes else f"{drawn} of {changes:,}"
        caption += f" This is part of the network, with {some} changes."
    width = min(svg.WIDTH, 2 * MARGIN_X + 140 * (len(_nodes(shown)) - 1))
    return Figure(_draw(shown, width), caption + " Places are not geographic.", width / svg.WIDTH)


def _reversals_joined(exchanges: Sequence[Exchange]) -> list[Exchange]:
    """A line that only turns round is one arrow. One that runs both ways at once stays two."""
    arrows = {(e.line, e.sender, e.receiver): e for e in exchanges}
    for (line, sender, receiver), there in list(arrows.items()):
        back = arrows.get((line, receiver, sender))
        if back and there.submitted_mw and not there.cheaper_mw and not back.submitted_mw:
            arrows[line, sender, receiver] = replace(there, cheaper_mw=-back.cheaper_mw)
            del arrows[line, receiver, sender]
    return list(arrows.values())


def _what_fits(arrows: list[Exchange]) -> list[Exchange]:
    """All of a small network. Of a large one, what changes, grown from the largest change so that loops stay whole."""
    if len(arrows) <= MAX_ARROWS and len(_nodes(arrows)) <= MAX_NODES:
        return arrows
    waiting = [arrow for arrow in arrows if change_mw(arrow)] or arrows[:1]
    shown: list[Exchange] = []
    nodes: set[str] = set()
    while waiting and len(shown) < MAX_ARROWS:
        arrow = next((a for a in waiting if a.sender in nodes or a.receiver in nodes), waiting[0])
        waiting.remove(arrow)
        if len(nodes | {arrow.sender, arrow.receiver}) <= MAX_NODES:
            shown.append(arrow)
            nodes |= {arrow.sender, arrow.receiver}
    between = [a for a in arrows if a not in shown and not change_mw(a) and {a.sender, a.receiver} <= nodes]
    return shown + between if len(shown) + len(between) <= len(nodes) * 3 // 2 + 2 else shown


def _nodes(arrows: Sequence[Exchange]) -> list[str]:
    return sorted({end for arrow in arrows for end in (arrow.sender, arrow.receiver)})


def _draw(arrows: list[Exchange], full_width: int) -> str:
    nodes = _nodes(arrows)
    width, height = full_width - 2 * MARGIN_X, min(460, 45 * len(nodes))
    points = layout(len(nodes), [(nodes.index(a.sender), nodes.index(a.receiver)) for a in arrows], width, height)
    boxes, names = {}, []
    for node, (x, y) in zip(nodes, points, strict=True):
        name = one_line(node, 2 * NAME_WIDTH)
        lines = [name[i : i + NAME_WIDTH] for i in range(0, len(name), NAME_WIDTH)] or [""]
        boxes[node] = _around(lines, (x + MARGIN_X, y + MARGIN_Y), padding=12)
        names += [boxes[node].drawn("#f4f6f8", stroke=svg.INK, rx=5), *_lines(lines, boxes[node], ["bold"] * 2)]

    parallel = defaultdict(list)
    for arrow in arrows:
        parallel[min(arrow.sender, arrow.receiver), max(arrow.sender, arrow.receiver)].append(arrow)
    decimals = _decimals_for(arrows, 4)
    strokes, flows, taken = [], [], list(boxes.values())
    for (first, second), bundle in parallel.items():
        for i, arrow in enumerate(bundle):
            curve = _curve(boxes[first], boxes[second], bend=(i - (len(bundle) - 1) / 2) * 100)
            curve = curve if arrow.sender == first else curve[::-1]
            stroke, head = _arrow(curve, heavy=bool(change_mw(arrow)))
            strokes.append(stroke)
            taken.append(head)
            values = [arrow.submitted_mw, arrow.cheaper_mw] if change_mw(arrow) else [arrow.submitted_mw]
            flows.append((curve, [number(round(value, decimals), decimals) for value in values]))
    labels = []
    for curve, lines in flows:
        place = _freest_place(lines, curve, taken)
        taken.append(place)
        labels += [place.drawn("#fff", rx=3), *_lines(lines, place, ["normal", "bold"])]
    return svg.picture(height + 2 * MARGIN_Y, strokes + labels + names, full_width)


def _freest_place(lines: list[str], curve: list[Point], taken: list[Box]) -> Box:
    """Near the middle of the curve, if there is room."""
    spots = sorted(range(len(curve)), key=lambda i: abs(i - len(curve) * 0.45))
    places = [_around(lines, curve[i], 4) for i in spots]
    free = next((place for place in places if not any(map(place.overlap, taken))), None)
    return free or min(places, key=lambda place: max(map(place.overlap, taken)))


def _around(lines: list[str], centre: Point, padding: float) -> Box:
    return Box(*centre, max(map(len, lines)) * svg.CHARACTER + padding, 12 * len(lines) + padding)


def _lines(lines: list[str], box: Box, weights: list[str]) -> list[str]:
    top = box.y - 6 * (len(lines) - 1)
    return [svg.label(box.x, top + 12 * i, line, "middle", font_weight=weights[i]) for i, line in enumerate(lines)]


def _length(dx: float, dy: float) -> float:
    return sqrt(dx * dx + dy * dy) or 1.0


def _curve(start: Box, end: Box, bend: float) -> list[Point]:
    """Points of a parabola from one box to the other, without those inside either."""
    dx, dy = end.x - start.x, end.y - start.y
    sideways = bend / _length(dx, dy)
    points = [
        (start.x + dx * t - dy * sideways * 2 * t * (1 - t), start.y + dy * t + dx * sideways * 2 * t * (1 - t))
        for t in (i / 80 for i in range(81))
    ]
    outside = [p for p in points if not (start.overlap(Box(*p, 2, 2)) or end.overlap(Box(*p, 2, 2)))]
    return outside if len(outside) > 3 else points


def _arrow(curve: list[Point], heavy: bool) -> tuple[str, Box]:
    """Its SVG, and the room that its head needs."""
    colour, size = (svg.BLUE, 11) if heavy else (svg.FAINT, 8)
    x, y = curve[-1]
    shaft = [p for p in curve if _length(p[0] - x, p[1] - y) >= size - 2] or curve[:1]
    dx, dy = x - shaft[-1][0], y - shaft[-1][1]
    dx, dy = dx * size / _length(dx, dy), dy * size / _length(dx, dy)
    head = [(x, y), (x - dx - dy * 0.45, y - dy + dx * 0.45), (x - dx + dy * 0.45, y - dy - dx * 0.45)]
    line, tip = (" ".join(f"{x:.1f},{y:.1f}" for x, y in points) for points in ([*shaft[::4], shaft[-1]], head))
    drawn = svg.element("polyline", points=line, fill="none", stroke=colour, stroke_width=2.5 if heavy else 1)
    return drawn + svg.element("polygon", points=tip, fill=colour), Box(x - dx / 2, y - dy / 2, size + 2, size + 2)
