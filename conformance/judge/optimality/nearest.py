"""Finds the optimum that is nearest to the submitted schedule. Nothing that it says is believed unchecked."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from conformance.judge.optimality.answers import THRESHOLD_IN_SOLVER, answers
from conformance.judge.optimality.evidence import Evidence, by_block
from conformance.judge.optimality.optimum import proven_move, whole_moves
from conformance.judge.optimality.step import NEVER, Moves, Step
from reference_solver.errors import SolverGaveUp
from reference_solver.network import SIGN, Floats
from reference_solver.programme import Model, values_at
from reference_solver.solvers import minimise


def nearest_optimum(step: Step) -> Evidence:
    for move_mw, dual in _candidates(step):
        evidence = Evidence(
            to_optimum_mw=by_block(move_mw, step.variable_blocks), optimum_dual_values=by_block(dual, step.row_blocks)
        )
        if proven_move(step, evidence) is not None:
            return evidence
    raise SolverGaveUp("no optimum could be verified")


def _candidates(step: Step) -> Iterator[tuple[Floats, Floats]]:
    variables, rows = whole_moves(step)
    curved = variables.quadratic > 0
    if not curved.any():
        yield from _linear(step, variables, rows, np.zeros(len(curved)))
        return
    move_mw, dual = _quadratic(step, variables, rows)
    if not curved.all():  # The lines without a quadratic cost can have many optima.
        with suppress(SolverGaveUp):
            yield next(_linear(step, variables, rows, move_mw))[0], dual
    yield move_mw, dual


def _quadratic(step: Step, variables: Moves, rows: Moves) -> tuple[Floats, Floats]:
    """In the flows themselves, which is what the solvers are tuned for."""
    flow_mw, model = variables.room_down, Model()
    flow = model.variables(linear=variables.gradient - 2 * variables.quadratic * flow_mw, quadratic=variables.quadratic)
    at, sums = step.sums @ flow_mw, step.sums.tocoo()
    row = model.rows(at - rows.room_down, at + rows.room_up)
    model.add(row[sums.row], flow[sums.col], sums.data)
    solution = minimise(model.programme())
    return solution[flow] - flow_mw, -values_at(solution.dual, row)


def _linear(step: Step, variables: Moves, rows: Moves, settled_mw: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Each MW that moves pays the friction, so of all optima the nearest is the cheapest. The variables with a
    quadratic cost keep their settled move."""
    scale, model, unit = THRESHOLD_IN_SOLVER / step.threshold, Model(), step.row_units
    straight = variables.quadratic == 0
    prices, room = _sides(variables)
    move = model.variables(
        straight[:, None] & (room > 0), upper=room, linear=scale * (prices + variables.friction[:, None])
    )
    fixed_mw, priced, sums = np.where(straight, 0.0, settled_mw), rows.beyond != NEVER, step.sums.tocoo()
    prices, room = _sides(rows)
    free = np.where(priced[:, None], 0.0, room)
    at = step.sums @ fixed_mw
    row = model.rows((-free[:, 1] - at) / unit, (free[:, 0] - at) / unit)
    model.add(row[sums.row, None], move[sums.col], (sums.data / unit[sums.row])[:, None] * SIGN)
    for price, upper, exists in ((prices, room, room > 0), (rows.beyond[:, None], np.inf, np.isfinite(room))):
        size = unit[:, None]
        change = model.variables(priced[:, None] & exists, upper=upper / size, linear=scale * price * size)
        model.add(row[:, None], change, -SIGN)

    programme = model.programme()
    if settled_mw.any():
        x = np.zeros(len(programme.linear) + 1)
        x[move] = np.maximum(settled_mw[:, None] * SIGN, 0)
        programme = programme.through(x[:-1])
    for solution in answers(programme):
        yield fixed_mw + solution[move] @ SIGN, -values_at(solution.dual, row) / unit / scale


def _sides(moves: Moves) -> tuple[Floats, Floats]:
    return np.stack([moves.up, moves.down], axis=1), np.stack([moves.room_up, moves.room_down], axis=1)
