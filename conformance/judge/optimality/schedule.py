"""Turns the direction of an improvement into a cheaper schedule."""

from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array

from conformance.judge.optimality.evidence import MISS_ALLOWED, by_block, gains
from conformance.judge.optimality.step import Moves, Step
from reference_solver.network import Floats


def scaled_move(step: Step, move_mw: Floats) -> Floats:
    """Take each independent part of the step as far as the real slack allows, or to the lowest cost along it."""
    from scipy.sparse.csgraph import connected_components  # Slow to load, and a pass does not need it.

    variables, rows = step.variables, step.rows
    touches = csr_array(step.sums @ diags_array(move_mw))
    touches.eliminate_zeros()
    graph: list[list[Any]] = [[None, touches.T], [touches, None]]
    parts, part = connected_components(block_array(graph), directed=False)
    of_variable, of_row = part[: len(move_mw)], part[len(move_mw) :]

    length = np.full(parts, np.inf)
    np.minimum.at(length, of_variable, _longest(variables, move_mw))
    np.minimum.at(length, of_row, _longest(rows, np.asarray(step.sums @ move_mw)))
    slope = np.bincount(of_variable, gradient(step) * move_mw, parts)
    curvature = 2 * np.bincount(of_variable, variables.quadratic * move_mw**2, parts)
    length = np.minimum(length, np.divide(-slope, curvature, out=np.full(parts, np.inf), where=curvature > 0))

    gain = np.bincount(part, np.concatenate(gains(step, move_mw)), parts)
    worth_it = gain > min(step.threshold, gain.max() / 2)
    return np.asarray(move_mw * np.where(worth_it, length, 0.0)[of_variable])


def gradient(step: Step) -> Floats:
    return np.asarray(step.variables.gradient + step.sums.T @ step.rows.gradient)


def _longest(moves: Moves, move: Floats) -> Floats:
    room = np.where(move > 0, moves.room_up, moves.room_down)
    return np.where(np.abs(move) > MISS_ALLOWED, room / np.maximum(np.abs(move), MISS_ALLOWED), np.inf)


def after(step: Step, move_mw: Floats) -> Floats:
    """The flows. A long move can leave a border running both ways, and without losses netting that only saves more."""
    change_mw = by_block(move_mw, step.variable_blocks)["flow"]
    flow_mw = step.flow_mw + change_mw
    nets = (step.level != "hub") & change_mw.any(axis=2) & ~step.network.loss.any(axis=2)
    return np.asarray(flow_mw - (nets * np.maximum(flow_mw.min(axis=2), 0))[..., None])
