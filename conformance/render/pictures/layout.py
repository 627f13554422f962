"""Places for the nodes of a small network that has no coordinates.

Reports are compared byte for byte between machines. So this uses only arithmetic that IEEE 754 defines exactly,
in a fixed order: no matrix products, no trigonometry and no generator whose stream may change.
"""

from collections.abc import Sequence
from itertools import combinations
from random import Random

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Floats = NDArray[np.float64]

STARTS, STEPS = 24, 60
TURNS = [(1.0, 0.0), (0.96, 0.28), (0.8, 0.6), (0.6, 0.8), (0.28, 0.96)]
"""Cosine and sine."""


def layout(nodes: int, lines: Sequence[tuple[int, int]], width: float, height: float) -> list[Point]:
    """The tidiest of several drawings in which distance follows the number of lines between two nodes."""
    pairs = sorted({(min(a, b), max(a, b)) for a, b in lines if a != b})
    drawings = [_fitted(points, width, height) for points in _relaxed(_hops(nodes, pairs))]
    best = min(drawings, key=lambda points: _clutter(points, pairs))
    return [(float(x), float(y)) for x, y in best]


def _hops(nodes: int, pairs: list[tuple[int, int]]) -> Floats:
    hops = np.where(np.eye(nodes, dtype=bool), 0.0, np.inf)
    for a, b in pairs:
        hops[a, b] = hops[b, a] = 1
    for via in range(nodes):
        hops = np.minimum(hops, hops[:, [via]] + hops[[via]])
    apart = np.isinf(hops)
    return np.where(apart, hops[~apart].max() / 2 + 1, hops)


def _relaxed(hops: Floats) -> Floats:
    """Stress majorisation, from all the starts at once: (start, node, axis)."""
    random = Random(0)
    points = np.array([random.random() for _ in range(STARTS * len(hops) * 2)]).reshape(STARTS, -1, 2)
    weight = 1 / np.maximum(hops * hops, 1)
    for _ in range(STEPS):
        pull, total = np.zeros_like(points), np.zeros((len(hops), 1))
        for other in range(len(hops)):
            away = points - points[:, [other]]
            distance = np.sqrt(away[..., :1] * away[..., :1] + away[..., 1:] * away[..., 1:]) + 1e-9
            pull += weight[:, [other]] * (points[:, [other]] + hops[:, [other]] * away / distance)
            total += weight[:, [other]]
        points = pull / total
    return points


def _fitted(points: Floats, width: float, height: float) -> Floats:
    """Turned to lie flat, and stretched over the page, in whole pixels."""
    x, y = points.T
    turned = [np.stack([x * c - y * s, x * s + y * c], 1) for a, b in TURNS for c, s in ((a, b), (-b, a))]
    flat = min(turned, key=lambda points: float(np.ptp(points[:, 1])))
    extent = np.maximum(np.ptp(flat, axis=0), 0.8)
    middle = (flat.max(axis=0) + flat.min(axis=0)) / 2
    return np.asarray(np.rint(((flat - middle) / extent + 0.5) * [width, height]))


def _clutter(points: Floats, pairs: list[tuple[int, int]]) -> tuple[int, float]:
    """Nodes on nodes, lines through nodes and crossings; then how close the closest two nodes are."""
    at = [complex(x, y) for x, y in points]

    def seen_from(a: int, b: int, c: int) -> complex:
        """c along and across the line from a to b, times that line's length. Whole numbers, so exact."""
        return (at[c] - at[a]) * (at[b] - at[a]).conjugate()

    def straddles(a: int, b: int, c: int, d: int) -> bool:
        return seen_from(a, b, c).imag * seen_from(a, b, d).imag < 0

    def touches(a: int, b: int, c: int) -> bool:
        place, squared_length = seen_from(a, b, c), seen_from(a, b, b).real
        return 0 < place.real < squared_length and place.imag * place.imag < 40 * 40 * squared_length

    gaps = [max(abs((p - q).real) / 2, abs((p - q).imag)) for p, q in combinations(at, 2)]
    crossings = sum(straddles(*one, *other) and straddles(*other, *one) for one, other in combinations(pairs, 2))
    through = sum(touches(a, b, c) for a, b in pairs for c in range(len(at)))
    return 5 * sum(gap < 75 for gap in gaps) + 3 * through + crossings, -min(gaps, default=0)
