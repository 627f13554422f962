"""The network in one MTU, with the submitted and the optimal flows."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import fsum

from conformance.judge.terms.outcome import Exchange, Improvement
from conformance.render.document import Figure
from conformance.render.pictures import europe, svg
from conformance.render.pictures.drawing import Arrow, draw
from conformance.render.pictures.layout import Point, layout
from conformance.render.pictures.svg import Box
from conformance.render.sentences.optimum import change_mw, largest_change_first
from conformance.render.words import counted, number

MAX_NODES, MAX_ARROWS = 12, 16
MARGIN_X, MARGIN_Y = 70, 36
ALL_LABELLED = 26
MAP_NODES, MAP_MARGIN, MAP_HEIGHT, MAX_ZOOM = 50, 40, 960, 1.4


@lru_cache(maxsize=16)
def network(improvement: Improvement, other: str) -> Figure:
    """`other` is what the second schedule is called."""
    arrows = largest_change_first(_reversals_joined(improvement.exchanges))
    nodes = _nodes(arrows)
    known = europe.places(nodes) if improvement.level == "zone" and len(nodes) <= MAP_NODES else {}
    shown = arrows if known else _what_fits(arrows)
    points, page = _on_the_map(shown, known) if known else _laid_out(shown)
    picture, unplaced = draw(points, _labelled(shown), page)
    drawn, changes = (sum(bool(change_mw(arrow)) for arrow in part) for part in (shown, arrows))
    some = "all" if drawn == changes else f"{drawn} of {changes:,}"
    caption = [
        f"Exchanges in MW in MTU {improvement.mtu} ({improvement.time}). A heavy arrow changes: the submitted flow is "
        f"above, the {other} one below in bold.",
        "A thin arrow stays as it is." * (drawn < len(shown)),
        "A negative flow runs against its arrow." * any(arrow.cheaper_mw < 0 for arrow in shown),
        f"This is part of the network, with {some} changes." * (len(shown) < len(arrows)),
        f"There is no room for the figures of {counted(unplaced, 'arrow')}." * bool(unplaced),
        "The map is schematic." if known else "Places are not geographic.",
    ]
    return Figure(picture, " ".join(filter(None, caption)), page.width / svg.WIDTH)


def _labelled(exchanges: Sequence[Exchange]) -> list[Arrow]:
    """With the decimals for two digits of the largest change. In a large network, only what changes has figures."""
    largest = max((abs(change_mw(exchange)) for exchange in exchanges), default=0)
    decimals = next((d for d in range(4) if largest * 10**d >= 9.5), 4)
    arrows = []
    for e in exchanges:
        flows = [e.submitted_mw, e.cheaper_mw] if change_mw(e) else [e.submitted_mw] * (len(exchanges) <= ALL_LABELLED)
        label = [number(round(mw, decimals), 12) for mw in flows]
        arrows.append(Arrow(e.sender, e.receiver, label, heavy=bool(change_mw(e))))
    return arrows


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


def _on_the_map(arrows: list[Exchange], known: dict[str, Point]) -> tuple[dict[str, Point], Box]:
    """Enlarged if the zones leave room. One that the map lacks, such as a virtual one, stands among its neighbours."""
    xs, ys = zip(*known.values(), strict=True)
    across, down = max(xs) - min(xs), max(ys) - min(ys)
    zoom = min(MAX_ZOOM, (svg.WIDTH - 2 * MAP_MARGIN) / (across or 1), MAP_HEIGHT / (down or 1))
    page = Box.at(0, 0, round(max(across * zoom + 2 * MAP_MARGIN, 300)), round(down * zoom + 2 * MAP_MARGIN))
    left = (page.width - across * zoom) / 2
    points = {z: (left + (x - min(xs)) * zoom, MAP_MARGIN + (y - min(ys)) * zoom) for z, (x, y) in known.items()}
    for zone in (zone for zone in _nodes(arrows) if zone not in known):
        ends = _nodes([arrow for arrow in arrows if zone in (arrow.sender, arrow.receiver)])
        near = [points[end] for end in ends if end in points] or [(page.x, page.y)]
        points[zone] = fsum(x for x, _ in near) / len(near), fsum(y for _, y in near) / len(near)
    return points, page


def _laid_out(arrows: list[Exchange]) -> tuple[dict[str, Point], Box]:
    nodes = _nodes(arrows)
    width, height = min(svg.WIDTH - 2 * MARGIN_X, 160 * (len(nodes) - 1)), min(520, 55 * len(nodes))
    points = layout(len(nodes), [(nodes.index(a.sender), nodes.index(a.receiver)) for a in arrows], width, height)
    page = Box.at(0, 0, width + 2 * MARGIN_X, height + 2 * MARGIN_Y)
    return {node: (x + MARGIN_X, y + MARGIN_Y) for node, (x, y) in zip(nodes, points, strict=True)}, page
