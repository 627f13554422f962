"""One level of the market as arrays. Flows everywhere have the shape (MTU, line, direction)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

Level = Literal["zone", "area", "hub"]
LEVELS: tuple[Level, ...] = ("zone", "area", "hub")

FORWARD, BACKWARD = 0, 1
SIGN: Floats = np.array([1.0, -1.0])
"""What each direction adds to the signed flow."""


@dataclass(frozen=True, eq=False)
class Network:
    nodes: tuple[str, ...]
    lines: tuple[str, ...]
    """As in the `line` column of a result: a hub line has its area border's id, or none inside an area."""
    sender: Ints
    """(line, direction): the node that sends."""
    loss: Floats
    """(MTU, line, direction)"""
    net_position_mw: Floats
    """(MTU, node)"""
    owner: Ints
    """(node): an area's zone, or a hub's area."""
    carrier: Ints
    """(line): the line that carries it one level up, or -1 inside a zone or an area."""
    turned: Bools
    """(line): whether it points the other way from its carrier."""

    @property
    def receiver(self) -> Ints:
        return self.sender[:, ::-1]

    @property
    def inside(self) -> Bools:
        return self.carrier < 0

    @property
    def carrier_direction(self) -> Ints:
        """(line, direction): the same direction, as the carrier counts it."""
        return np.where(self.turned[:, None], [BACKWARD, FORWARD], [FORWARD, BACKWARD])

    def from_carriers(self, above: Floats) -> Floats:
        """Each line's carrier's value in the same direction, and zero for a line without one."""
        values = np.zeros((len(above), len(self.lines), 2))
        across = ~self.inside
        values[:, across] = above[:, self.carrier[across, None], self.carrier_direction[across]]
        return values


def signed(flow_mw: Floats) -> Floats:
    return flow_mw[..., FORWARD] - flow_mw[..., BACKWARD]


def directed(signed_mw: Floats) -> Floats:
    """Reading 1: a signed flow as two non-negative ones."""
    return np.maximum(signed_mw[..., None] * SIGN, 0.0)


def sum_by(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up (MTU, ...) values into (MTU, group). `group` has the shape of one MTU's values."""
    mtus = len(values)
    cells = np.arange(mtus)[:, None] * groups + group.ravel()
    return np.bincount(cells.ravel(), values.ravel(), mtus * groups).astype(np.float64).reshape(mtus, groups)
