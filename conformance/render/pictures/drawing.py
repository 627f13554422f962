"""Draws nodes and arrows so that no label is clipped or covers another."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import sqrt

from conformance.render.pictures import svg
from conformance.render.pictures.layout import Point
from conformance.render.pictures.svg import Box
from conformance.render.words import one_line

NAME_WIDTH = 16
LINE_HEIGHT = 13
NUDGES = sorted(product(range(-300, 301, 20), repeat=2), key=lambda step: step[0] ** 2 + step[1] ** 2)


@dataclass(frozen=True)
class Arrow:
    sender: str
    receiver: str
    label: Sequence[str]
    """Its lines, of which the second is bold."""
    heavy: bool


def draw(points: Mapping[str, Point], arrows: Sequence[Arrow], page: Box) -> tuple[str, int]:
    """The SVG, and how many labels found no room. Earlier nodes and arrows have the first choice."""
    boxes: dict[str, Box] = {}
    names = []
    for node, point in points.items():
        name = one_line(node, 2 * NAME_WIDTH)
        lines = [name[i : i + NAME_WIDTH] for i in range(0, len(name), NAME_WIDTH)] or [""]
        boxes[node] = box = _nudged(_around(lines, point, padding=10), list(boxes.values()), page)
        names += [box.drawn("#f4f6f8", stroke=svg.INK, rx=5), *_lines(lines, box, ["bold"] * 2)]
    curves = _curves(arrows, boxes)
    strokes = [_stroke(curve, arrow.heavy) for arrow, curve in zip(arrows, curves, strict=True)]
    labels, unplaced, taken = [], 0, [*boxes.values(), *(head for _, head in strokes)]
    for arrow, curve in zip(arrows, curves, strict=True):
        others = [point for other in curves if other is not curve for point in other[::2]]
        if arrow.label and (place := _free_place(arrow.label, curve, others, taken, page)):
            taken.append(place)
            labels += [place.drawn("#fff", rx=3), *_lines(arrow.label, place, ["normal", "bold"])]
        else:
            unplaced += bool(arrow.label)
    shapes = [*(stroke for stroke, _ in reversed(strokes)), *labels, *names]
    return svg.picture(page.height, shapes, round(page.width)), unplaced


def _nudged(box: Box, taken: list[Box], page: Box) -> Box:
    """To the nearest place with room for an arrow around it."""
    moved = (replace(box, x=box.x + dx, y=box.y + dy) for dx, dy in NUDGES)
    return next((b for b in moved if page.holds(b) and not any(map(b.grown(20).overlaps, taken))), box)


def _free_place(
    lines: Sequence[str], curve: list[Point], others: list[Point], taken: list[Box], page: Box
) -> Box | None:
    """Near the middle of its own arrow, and if possible clear of the other arrows."""
    spots = sorted(range(0, len(curve), 2), key=lambda i: abs(i - len(curve) * 0.45))
    places = [_around(lines, curve[i], 3) for i in spots]
    free = [place for place in places if page.holds(place) and not any(map(place.overlaps, taken))]
    return next((place for place in free if not any(map(place.covers, others))), free[0] if free else None)


def _around(lines: Sequence[str], centre: Point, padding: float) -> Box:
    return Box(*centre, max(map(len, lines)) * svg.CHARACTER + padding, LINE_HEIGHT * len(lines) + padding)


def _lines(lines: Sequence[str], box: Box, weights: list[str]) -> list[str]:
    top = box.y - LINE_HEIGHT / 2 * (len(lines) - 1)
    return [
        svg.label(box.x, top + LINE_HEIGHT * i, line, "middle", font_weight=weights[i]) for i, line in enumerate(lines)
    ]


def _curves(arrows: Sequence[Arrow], boxes: Mapping[str, Box]) -> list[list[Point]]:
    """Arrows between the same two nodes bend apart."""
    bundles = defaultdict(list)
    for n, arrow in enumerate(arrows):
        bundles[min(arrow.sender, arrow.receiver), max(arrow.sender, arrow.receiver)].append(n)
    curves = {}
    for (first, second), bundle in bundles.items():
        for i, n in enumerate(bundle):
            curve = _curve(boxes[first], boxes[second], bend=(i - (len(bundle) - 1) / 2) * 90)
            curves[n] = curve if arrows[n].sender == first else curve[::-1]
    return [curves[n] for n in range(len(arrows))]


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
    outside = [p for p in points if not (start.grown(2).covers(p) or end.grown(2).covers(p))]
    return outside if len(outside) > 3 else points


def _stroke(curve: list[Point], heavy: bool) -> tuple[str, Box]:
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
