"""Reading 9: make a rounded session consistent, by the smallest total change and each number within the tolerance."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from reference_solver import readings
from reference_solver.allocation import Range, add_allocation_constraints, choices, running
from reference_solver.blame import blame
from reference_solver.errors import Infeasible, Unsolvable
from reference_solver.flow_problem import exchange_problem
from reference_solver.network import SIGN, Bools, Floats, Ints, Level, directed, signed, sum_by
from reference_solver.programme import Solution
from reference_solver.session import Session
from reference_solver.solvers import minimise

CONSISTENT_WITHIN_MW = 1e-8


@dataclass(frozen=True, eq=False)
class Clearing:
    """A consistent session, with signed flows that meet all its constraints: the clearing's, where those are given."""

    session: Session
    flow_mw: Floats
    open: Range
    """The directions in which each border may run."""
    held: Bools
    """(MTU, border): those that keep this flow."""


def reconcile(session: Session) -> Clearing:
    first, second = choices(session)
    consistent, flow_mw, taken = session, session.clearing_mw, first
    if np.isnan(flow_mw).any() or not _Changes(session, _either(first, second)).none_needed():
        try:
            consistent, flow_mw, taken = _smallest_change(session, first, second)
        except Infeasible:
            raise Unsolvable(blame(session, _Changes(session, first).model)) from None
    direction = np.where(flow_mw == 0, taken.upper_mw.argmax(axis=2), flow_mw < 0)
    held = readings.held(session)
    return Clearing(consistent, flow_mw, running(direction, readings.one_way(session)), held)


def _smallest_change(session: Session, first: Range, second: Range) -> tuple[Session, Floats, Range]:
    try:
        return *_Changes(session, first).smallest(), first
    except Infeasible:
        taken = first.where(_second_choices(session, first, second), second)
        return *_Changes(session, taken).smallest(), taken


def _either(first: Range, second: Range) -> Range:
    return Range(np.minimum(first.lower_mw, second.lower_mw), np.maximum(first.upper_mw, second.upper_mw))


def _second_choices(session: Session, first: Range, second: Range) -> Bools:
    """Reading 3: the fewest borders that must run against their better margin."""
    changes = _Changes(session, _either(first, second), cost=0.0)
    model = changes.model
    has_choice = ((first.lower_mw != second.lower_mw) | (first.upper_mw != second.upper_mw)).any(axis=2)
    turn = model.variables(has_choice, upper=1.0, linear=1.0, integer=True)
    limits = session.limits
    forced = (np.minimum(limits.forward_mw, 0), np.minimum(limits.backward_mw, 0), session.initial_flow_mw[None])
    drivers = (session.net_position_mw["zone"], session.clearing_mw, first.lower_mw.sum(2), second.lower_mw.sum(2))
    ample_mw = 10 * (1 + sum(np.nansum(np.abs(part), axis=1).max() for part in (*forced, *drivers)))
    for side, ours, theirs in ((1, first.upper_mw, second.upper_mw), (-1, first.lower_mw, second.lower_mw)):
        ours, theirs = np.minimum(ours, ample_mw), np.minimum(theirs, ample_mw)
        rows = model.rows(-np.inf, side * ours, has_choice[..., None])
        model.add(rows, changes.flow, side)
        model.add(rows, turn[..., None], side * (ours - theirs))
    return minimise(model.programme())[turn] > 0.5


class _Changes:
    """The constraints of all three steps, with a variable for the change of each rounded number."""

    def __init__(self, session: Session, allowed: Range, cost: float = 1.0) -> None:
        self.session, self._cost = session, cost
        self.model, self.flow, balance = exchange_problem(session.networks["zone"], allowed.lower_mw, allowed.upper_mw)
        model, position = self.model, session.net_position_mw

        self.positions = {level: self._change(np.isfinite(position[level])) for level in session.levels}
        model.add(balance[..., None], self.positions["zone"], -SIGN)
        for above, level in pairwise(session.levels):
            self._add_up(above, level)

        first_ramp, border, sign = add_allocation_constraints(model, session, self.flow)
        self.initial = self._change(np.isfinite(session.initial_flow_mw))
        model.add(first_ramp[:, None], self.initial[border], -sign[:, None] * SIGN)

        names = [f"the clearing's flow on {border.id}" for border in session.borders]
        clearing = model.rows(session.clearing_mw, session.clearing_mw, names=names)[..., None]
        model.add(clearing, self.flow, SIGN)
        model.add(clearing, self._change(np.isfinite(session.clearing_mw)), -SIGN)

    def _change(self, where: Bools) -> Ints:
        """A rise and a fall for each number."""
        upper = np.full(2, self.session.tolerance_mw + readings.FLOAT_NOISE)
        return self.model.variables(where[..., None], upper=upper, linear=self._cost)

    def _add_up(self, above: Level, level: Level) -> None:
        """Nodes are connected inside their zone or area, so they can carry any net positions with the right sum."""
        owners, nodes = self.session.networks[above], self.session.networks[level]
        gap = owners.net_position_mw - sum_by(nodes.net_position_mw, nodes.owner, len(owners.nodes))
        names = [f"the net positions of {above} {owner} and its {level}s" for owner in owners.nodes]
        rows = self.model.rows(gap, gap, names=names)
        self.model.add(rows[:, nodes.owner, None], self.positions[level], SIGN)
        self.model.add(rows[..., None], self.positions[above], -SIGN)

    def none_needed(self) -> bool:
        programme = self.model.programme()
        x = np.zeros(len(programme.linear))
        x[self.flow] = directed(self.session.clearing_mw)
        return programme.violation(x) <= CONSISTENT_WITHIN_MW

    def smallest(self) -> tuple[Session, Floats]:
        solution = minimise(self.model.programme())
        flow_mw = signed(solution[self.flow])
        return self._changed(solution, flow_mw), flow_mw

    def _changed(self, solution: Solution, flow_mw: Floats) -> Session:
        session = self.session
        positions = {level: session.net_position_mw[level] + signed(solution[v]) for level, v in self.positions.items()}
        borders = tuple(
            border
            if border.initial_flow_mw is None
            else replace(border, initial_flow_mw=border.initial_flow_mw + change)
            for border, change in zip(session.borders, signed(solution[self.initial]).tolist(), strict=True)
        )
        return replace(
            session,
            net_position_mw={**session.net_position_mw, **positions},
            borders=borders,
            clearing_mw=np.where(np.isnan(session.clearing_mw), np.nan, flow_mw),
        )
