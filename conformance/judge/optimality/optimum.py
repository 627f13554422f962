"""What the optimum on a result's own balances is, and the arithmetic that checks one.

It is the step without its bound of 1 MW, and with the same allowances. So it leaves a conforming result where it is.
"""

from dataclasses import replace

import numpy as np

from conformance.judge.optimality.evidence import Evidence, flat, most_gain
from conformance.judge.optimality.step import NEVER, Moves, Step
from reference_solver.network import Floats

AT_A_BOUND_MW = 1e-4
LEAST_FRICTION = 1e-3
"""In thresholds. It makes the optimum the nearest one on a line without costs too."""


def whole_moves(step: Step) -> tuple[Moves, Moves]:
    """Of the variables and the rows. A quadratic cost has one optimum, so it is taken as it is, without a spread."""
    variables = step.variables
    curved = variables.quadratic > 0
    exact = replace(
        variables,
        up=np.where(curved, variables.gradient, variables.up),
        down=np.where(curved & np.isfinite(variables.down), -variables.gradient, variables.down),
        friction=np.maximum(variables.friction, LEAST_FRICTION * step.threshold),
    )
    return _with_real_room(exact), _with_real_room(step.rows)


def _with_real_room(moves: Moves) -> Moves:
    """A limit that is reached or exceeded lies where the result has it."""
    room_up, room_down = (
        np.where(price == NEVER, 0.0, np.maximum(room, 0))
        for price, room in ((moves.up, moves.room_up), (moves.down, moves.room_down))
    )
    return replace(moves, room_up=room_up, room_down=room_down)


def proven_move(step: Step, evidence: Evidence) -> Floats | None:
    """The move to the optimum, if it keeps every constraint and no step from there gains anything."""
    if evidence.to_optimum_mw is None or evidence.optimum_dual_values is None:
        return None
    variables, rows = whole_moves(step)
    move_mw = flat(evidence.to_optimum_mw, step.variable_blocks, len(variables.up))
    row_move = np.asarray(step.sums @ move_mw)
    if not (_allowed(variables, move_mw) and _allowed(rows, row_move)):
        return None
    # It was found with the friction once, so its dual values hold at twice that with room to spare.
    there = replace(_after(variables, move_mw, AT_A_BOUND_MW), friction=2 * variables.friction)
    dual_values = flat(evidence.optimum_dual_values, step.row_blocks, len(rows.up))
    gain = most_gain(step, dual_values, (there, _after(rows, row_move, AT_A_BOUND_MW * step.row_units)))
    return move_mw if gain <= step.threshold else None


def _allowed(moves: Moves, move: Floats) -> bool:
    inside = (move <= moves.room_up + AT_A_BOUND_MW) & (-move <= moves.room_down + AT_A_BOUND_MW)
    return bool(np.isfinite(move).all() and (inside | (moves.beyond != NEVER)).all())


def _after(moves: Moves, move: Floats, near: Floats | float) -> Moves:
    """The prices of a further rise and fall."""

    def onwards(by: Floats, price: Floats, room: Floats, back: Floats, room_back: Floats) -> Floats:
        pieces = [by < -room_back - near, by < -near, by < room - near]
        return np.asarray(np.select(pieces, [-moves.beyond, -back, price], moves.beyond) + 2 * moves.quadratic * by)

    return replace(
        moves,
        up=onwards(move, moves.up, moves.room_up, moves.down, moves.room_down),
        down=onwards(-move, moves.down, moves.room_down, moves.up, moves.room_up),
    )
