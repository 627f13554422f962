"""A step away from a submitted answer, in which each variable moves by at most 1 MW.

Each variable and each row (a sum of variables) has a price for rising and one for falling. An infinite price forbids
the move, so an equality is a row with two of them, and a bound that is reached has one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from conformance.judge.terms.arithmetic import FLOATING_POINT_MW
from conformance.judge.terms.gap import Gap
from reference_solver.network import Bools, Floats, Ints, Level, Network, sum_by
from reference_solver.programme import Coefficients, Table
from reference_solver.session import Session

NEVER = np.inf


@dataclass(frozen=True, eq=False)
class Moves:
    """The variables, or the rows."""

    up: Floats
    down: Floats
    """The price of a rise and of a fall, each at the least favourable exact value that rounding allows."""
    room_up: Floats
    room_down: Floats
    """The real slack, which only a whole schedule has to respect."""
    gradient: Floats
    quadratic: Floats
    """The real cost, at the submitted values."""
    friction: Floats
    """Added to both prices, so that a solver's noise is no gain."""
    beyond: Floats
    """The price of a move past the room. Only an exposure has one, where it changes its sign."""


class Step(Coefficients):
    def __init__(
        self, session: Session, level: Level, flow_mw: Floats, cost: Callable[[Floats], float], threshold: float
    ) -> None:
        super().__init__()
        self.level, self.network, self.flow_mw = level, session.networks[level], flow_mw
        self.cost = cost
        """Of a whole schedule, by the article's formula."""
        self.itemised: Callable[[Gap, Floats], Gap] = lambda gap, optimum_mw: gap
        """Adds what only its own article can say of a gap."""
        self.nearer: Callable[[Floats], Floats] = lambda optimum_mw: optimum_mw
        """Takes back the changes that only keep a rounding error as it is."""
        self.threshold = threshold
        """A gain up to this is a solver's noise."""
        self.tolerance_mw = session.tolerance_mw + FLOATING_POINT_MW
        self.choices = 0
        """In how many MTUs there was more than one route."""
        self.blind: str | None = None
        """Why finding no gain would prove nothing."""
        self.variable_blocks: dict[str, Ints] = {}
        self.row_blocks: dict[str, Ints] = {}
        self._variables, self._rows = Table(8), Table(8)

    def add_flows(
        self,
        moves: Bools,
        gradient: ArrayLike,
        spread: tuple[ArrayLike, ArrayLike],
        quadratic: ArrayLike,
        friction: ArrayLike,
    ) -> Ints:
        """The flows that may move, with every node's balance kept as it is. `spread` is what rounding could add to
        the gradient and take from it."""
        network = self.network
        up = np.add(gradient, spread[0])
        down = np.where(self.flow_mw > self.tolerance_mw, np.subtract(spread[1], gradient), NEVER)
        flow = self._variables.append(moves, up, down, np.inf, self.flow_mw, gradient, quadratic, friction, NEVER)
        self.variable_blocks["flow"] = flow
        balance = self.equalities("balance", np.ones(network.net_position_mw.shape, dtype=bool))
        self.add(balance[:, network.sender], flow)
        self.add(balance[:, network.receiver], flow, -(1 - network.loss))
        return flow

    def add_variables(self, name: str, where: Bools, value_mw: Floats, price: float) -> Ints:
        self.variable_blocks[name] = self._variables.append(
            where, price, -price, np.inf, value_mw, price, 0.0, 0.0, NEVER
        )
        return self.variable_blocks[name]

    def add_rows(
        self,
        name: str,
        where: Bools,
        prices: tuple[ArrayLike, ArrayLike],
        room: tuple[ArrayLike, ArrayLike] = (np.inf, np.inf),
        gradient: ArrayLike = 0.0,
        beyond: float = NEVER,
    ) -> Ints:
        """Prices and room are for a rise and for a fall."""
        self.row_blocks[name] = self._rows.append(where, *prices, *room, gradient, 0.0, 0.0, beyond)
        return self.row_blocks[name]

    def equalities(self, name: str, where: Bools) -> Ints:
        return self.add_rows(name, where, (NEVER, NEVER))

    def bounds(self, name: str, room_up: Floats, room_down: Floats, reached: tuple[Bools, Bools]) -> Ints:
        """A lower or upper bound that is reached may not be approached. The others are dropped."""
        down, up = (np.where(side, NEVER, 0.0) for side in reached)
        return self.add_rows(name, np.isfinite(room_up) | np.isfinite(room_down), (up, down), (room_up, room_down))

    @cached_property
    def variables(self) -> Moves:
        return Moves(*self._variables.columns())

    @cached_property
    def rows(self) -> Moves:
        return Moves(*self._rows.columns())

    @cached_property
    def sums(self) -> "csc_array[np.float64]":
        return self.matrix(self._rows.size, self._variables.size)

    @cached_property
    def row_units(self) -> Floats:
        """What 1 MW is worth in each row, or a solver's tolerance would be multiplied by its coefficients."""
        sums, rows = self.sums.tocoo(), self._rows.size
        mean = np.bincount(sums.row, np.abs(sums.data), rows) / np.bincount(sums.row, None, rows).clip(1)
        return np.asarray(np.maximum(mean, 1))


def mtus_with_a_loop(network: Network, usable: Bools) -> Bools:
    """(MTU): whether the usable (MTU, line) cells offer two routes between some nodes. It peels off the dead ends."""
    while True:
        lines_at = sum_by(np.stack([usable, usable], axis=2).astype(float), network.sender, len(network.nodes))
        remaining = usable & (lines_at[:, network.sender] > 1).all(axis=2)
        if (remaining == usable).all():
            return np.asarray(usable.any(axis=1))
        usable = remaining
