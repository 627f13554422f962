"""Measures which constraints of a session are decisive: removing one lowers the optimal cost by more than rounding
explains.

Each is removed on one kind of border or in one awkward place, and the zone step is solved again. In a long session
that is done only for the hours in which it presses hardest, with the others left at the optimum. So a saving can be
understated, but never overstated.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from conformance.record.coverage import BORDERS, CANNOT_OCCUR, METHODS, PLACES, Decisive, constraints_asked
from reference_solver import readings
from reference_solver.allocation import Range, add_allocation_constraints, exactly
from reference_solver.article4 import costs
from reference_solver.clock import MARKET_TIME, mtu_start, mtus_in_day
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.flow_problem import exchange_problem
from reference_solver.network import Bools, Floats, Ints, directed
from reference_solver.programme import ABSENT, Model, Programme, values_at
from reference_solver.reconcile import Clearing, reconcile
from reference_solver.result import Method
from reference_solver.session import Session
from reference_solver.solvers import minimise

MTUS_SOLVED_AGAIN = 8
NOISE = 1e-6
"""In MW, and as a share of the largest gradient."""


@dataclass(frozen=True, eq=False)
class _Constraint:
    """Its instances are (MTU, thing) cells."""

    pressure: Floats
    """Its dual values. Where all that are removed are zero, the optimum stays."""
    members: Bools
    """(thing, border)"""
    rows: Ints | None = None
    cells: Bools | None = None
    """Without rows, it narrows the range of the borders' flows here."""


def decisive_constraints(session: Session, method: Method) -> Decisive:
    """Nothing, if the zone step cannot be solved by that method."""
    if method == "backup" and np.isnan(session.clearing_mw).any():
        return {}
    try:
        step = _ZoneStep(reconcile(session), method)
    except (Unsolvable, SolverGaveUp):
        return {}
    found = {name: tuple(step.conditions(name)) for name in constraints_asked(session.scope, session.reading)}
    return {name: conditions for name, conditions in found.items() if conditions}


def kinds_of_border(session: Session) -> dict[str, Bools]:
    longer = np.array([(border.mtu_minutes or 0) > session.mtu_minutes for border in session.borders], dtype=bool)
    plain = np.asarray(~readings.has_margin_threshold(session).any(axis=0))
    return dict(zip(BORDERS, (plain, session.lossy, longer), strict=True))


def awkward_places(session: Session) -> dict[str, Bools]:
    day, minutes, mtu = session.delivery_day, session.mtu_minutes, np.arange(1, session.mtus + 1)
    last_hour = mtu > mtus_in_day(day, minutes) - 60 // minutes
    repeated = np.array([mtu_start(day, minutes, t).astimezone(MARKET_TIME).fold for t in mtu.tolist()], dtype=bool)
    return dict(zip(PLACES, (mtu == 1, last_hour, repeated, mtu > 96), strict=True))


class _ZoneStep:
    """The programme of Article 4 and its optimum, with the place of each constraint in it."""

    def __init__(self, clearing: Clearing, method: Method) -> None:
        self.clearing, self.session, self.method = clearing, clearing.session, method
        session, allowed = self.session, self._range({})
        linear, quadratic = costs(session)
        if method == "backup":
            linear, quadratic = linear + 2 * quadratic * directed(session.clearing_mw), 0 * quadratic
        model, self.flow, _ = exchange_problem(
            session.networks["zone"], allowed.lower_mw, allowed.upper_mw, linear, quadratic
        )
        add_allocation_constraints(model, session, self.flow)
        capacity, ramping, constant = (rows for rows, _ in model.names[-3:])
        regional, in_region = _add_regional_positions(model, session, self.flow)
        self.programme = model.programme().through(directed(clearing.flow_mw).ravel())
        self.optimum = minimise(self.programme)
        self.gradient = self.programme.linear + 2 * self.programme.quadratic * self.optimum.x
        self._window = cache(self._around_the_optimum)
        self.borders, self.places = kinds_of_border(session), awkward_places(session)

        count = len(session.borders)
        own, in_set = np.eye(count, dtype=bool), np.zeros((len(session.line_sets), count), dtype=bool)
        in_set[session.set_members[0] - count, session.set_members[1]] = True
        constant[0] = constant[min(1, session.mtus - 1)]  # The row that ties MTU 2 to MTU 1 is in both.
        rows = {
            "capacity": (capacity[:, :count], own),
            "ramping": (ramping[:, :count], own),
            "line set capacity": (capacity[:, count:], in_set),
            "line set ramping": (ramping[:, count:], in_set),
            "regional position": (regional, in_region),
            "longer MTU": (constant, own),
        }
        self.constraints = {
            name: _Constraint(np.abs(values_at(self.optimum.dual, numbers)), members, numbers)
            for name, (numbers, members) in rows.items()
        }
        reduced = (self.gradient - self.programme.matrix.T @ self.optimum.dual)[self.flow]
        pressure = np.where(self.optimum[self.flow] > NOISE, np.abs(reduced), -reduced).max(axis=2)
        for name, cells in self._narrowed().items():
            self.constraints[name] = _Constraint(pressure * cells, own, cells=cells)

    def _narrowed(self) -> dict[str, Bools]:
        session = self.session
        return {
            "direction": readings.one_way(session),
            "pinned link": np.tile(session.pinned, (session.mtus, 1)),
            "price difference": readings.price_difference(session),
        }

    def _range(self, removed: dict[str, Bools]) -> Range:
        left = {name: cells & ~removed.get(name, np.False_) for name, cells in self._narrowed().items()}
        shape = self.session.loss.shape
        allowed = Range(np.zeros(shape), np.full(shape, np.inf)).where(left["direction"], self.clearing.open)
        held = left["pinned link"] | left["price difference"] | self.session.taken_as_given
        return allowed.where(held, exactly(self.clearing.flow_mw))

    def conditions(self, name: str) -> Iterator[str]:
        """The method comes last, since it follows from any other."""
        constraint, everywhere = self.constraints[name], np.ones_like(self.constraints[name].pressure, dtype=bool)
        parts = {kind: everywhere & constraint.members[:, has].any(axis=1) for kind, has in self.borders.items()}
        parts |= {place: everywhere & mtus[:, None] for place, mtus in self.places.items()}
        present = constraint.rows != ABSENT if constraint.cells is None else constraint.cells
        known: dict[bytes, bool] = {}

        def decides(part: Bools) -> bool:
            if (key := (part & present).tobytes()) not in known:
                known[key] = self._decides(name, part & present)
            return known[key]

        found = [key for key, part in parts.items() if (name, key) not in CANNOT_OCCUR and decides(part)]
        yield from found
        if found or decides(everywhere):
            yield METHODS[self.method]

    def _decides(self, name: str, removed: Bools) -> bool:
        constraint = self.constraints[name]
        pressure = (constraint.pressure * removed).sum(axis=1)
        if not pressure.max() > NOISE * self.gradient.max():
            return False
        hour = 60 // self.session.mtu_minutes
        stop = (int(pressure.argmax()) // hour + 1) * hour if self.session.mtus > MTUS_SOLVED_AGAIN else None
        programme, variables, rows = self._window(max(stop - 2 * hour, 0) if stop else 0, stop)
        if constraint.rows is None:
            allowed = self._range({name: removed})
            lower, upper = allowed.lower_mw.ravel()[variables], allowed.upper_mw.ravel()[variables]
            programme = replace(programme, lower=lower, upper=upper)
        else:
            kept = ~np.isin(rows, constraint.rows[removed])
            lower, upper = programme.row_lower[kept], programme.row_upper[kept]
            programme = replace(programme, matrix=programme.matrix[kept, :], row_lower=lower, row_upper=upper)
        try:
            change_mw = minimise(programme).x - self.optimum.x[variables]
        except SolverGaveUp:
            return False
        gradient = self.gradient[variables]
        saving = -(gradient @ change_mw + programme.quadratic @ change_mw**2)
        rounding = self.session.tolerance_mw * gradient[np.abs(change_mw) > NOISE].sum()
        return bool(saving > rounding + NOISE * self.gradient.max())

    def _around_the_optimum(self, start: int, stop: int | None) -> tuple[Programme, Ints, Ints]:
        """The programme of these MTUs alone, with its variables and rows in the whole one."""
        whole, x, variables = self.programme, self.optimum.x, self.flow[start:stop].ravel()
        matrix = whole.matrix[:, variables]
        rows = np.unique(matrix.indices).astype(np.intp)
        outside = (whole.rows(x) - matrix @ x[variables])[rows]
        linear, quadratic, lower, upper = (
            v[variables] for v in (whole.linear, whole.quadratic, whole.lower, whole.upper)
        )
        bounds = whole.row_lower[rows] - outside, whole.row_upper[rows] - outside
        part = Programme(linear, quadratic, lower, upper, whole.integer[variables], matrix[rows, :], *bounds)
        return part.through(x[variables]), variables, rows


def _add_regional_positions(model: Model, session: Session, flow: Ints) -> tuple[Ints, Bools]:
    """Reading 5. Gives (MTU, zone in a region) rows, each with the borders of its region."""
    zones, rows, members = session.networks["zone"], [], []
    for borders in session.flow_based_regions.values():
        if not np.isnan(session.clearing_mw[:, borders]).any():
            inside = np.isin(np.arange(len(zones.nodes)), zones.sender[borders])
            export = model.rows(np.zeros_like(zones.net_position_mw), 0.0, inside)
            model.add(export[:, zones.sender[borders]], flow[:, borders])
            model.add(export[:, zones.receiver[borders]], flow[:, borders], -(1 - zones.loss[:, borders]))
            rows += list(export.T[inside])
            members += [np.isin(np.arange(len(zones.lines)), borders)] * int(inside.sum())
    return (
        np.array(rows, dtype=np.intp).reshape(-1, session.mtus).T,
        np.array(members, dtype=bool).reshape(len(members), len(zones.lines)),
    )
