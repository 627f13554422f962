"""What an optimality verdict rests on, and the arithmetic that checks it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from conformance.judge.optimality.step import Moves, Step
from reference_solver.network import Floats, Ints
from reference_solver.programme import ABSENT, values_at

FLOATING_POINT = 1e-15
MISS_ALLOWED = 1e-6
"""How far a step may miss one of its constraints. It pays for that too."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays by the name of their block of rows or variables, so that they can be read without this code."""

    dual_values: dict[str, Floats] | None = None
    """For a pass: a price for each row. So too for a failure that is optimal under the declared departure."""
    step_mw: dict[str, Floats] | None = None
    """For a failure: the direction of an improvement."""
    cheaper_mw: Floats | None = None
    """For a failure: the flows after that step, scaled to the real slack."""
    to_optimum_mw: dict[str, Floats] | None = None
    optimum_dual_values: dict[str, Floats] | None = None
    """For a failure: the move to the nearest optimum, and the prices that show it to be one."""


@dataclass(frozen=True)
class Prover:
    """A solver, or the evidence that a report has stored."""

    best_step: Callable[[Step], Evidence]
    nearest_optimum: Callable[[Step], Evidence]


def by_block(values: Floats, blocks: dict[str, Ints]) -> dict[str, Floats]:
    return {name: values_at(values, numbers) for name, numbers in blocks.items()}


def flat(values: dict[str, Floats], blocks: dict[str, Ints], size: int) -> Floats:
    joined = np.zeros(size)
    for name, numbers in blocks.items():
        joined[numbers[numbers != ABSENT]] = values[name].reshape(numbers.shape)[numbers != ABSENT]
    return joined


def shows_optimal(step: Step, evidence: Evidence) -> bool:
    if evidence.dual_values is None:
        return False
    return most_gain(step, flat(evidence.dual_values, step.row_blocks, len(step.rows.up))) <= step.threshold


def improving_move(step: Step, evidence: Evidence) -> Floats | None:
    if evidence.step_mw is None:
        return None
    move_mw = flat(evidence.step_mw, step.variable_blocks, len(step.variables.up))
    return move_mw if sum(part.sum() for part in gains(step, move_mw)) > step.threshold else None


def most_gain(step: Step, dual_values: Floats, elsewhere: tuple[Moves, Moves] | None = None) -> float:
    """No step gains more than this. Any prices within the rows' own give a true bound (weak duality). `elsewhere` has
    the prices of the variables and the rows at another schedule than the submitted one."""
    variables, rows = elsewhere or (step.variables, step.rows)
    prices = np.clip(dual_values, -rows.down, rows.up)
    charge = step.sums.T @ prices
    lost = FLOATING_POINT * (abs(step.sums).T @ np.abs(prices))  # Or huge prices could swallow the true ones.
    best_move = np.minimum(variables.up + charge, variables.down - charge) + variables.friction - lost
    return float(np.maximum(-best_move, 0).sum())


def gains(step: Step, move_mw: Floats) -> tuple[Floats, Floats]:
    """What each variable and each row gains by a step, at half the friction. Minus infinity for a forbidden move."""
    variables, rows = step.variables, step.rows
    dearest = np.abs(variables.gradient) + abs(step.sums.T) @ np.where(np.isinf(rows.up), 0, np.abs(rows.up))
    penalty = 10 * float(dearest.max(initial=0.0))

    def cost(move: Floats, up: Floats, down: Floats) -> Floats:
        price, size = np.where(move > 0, up, down), np.abs(move)
        forbidden = np.isinf(price)
        return np.where(forbidden & ~(size <= MISS_ALLOWED), np.inf, np.where(forbidden, penalty, price) * size)

    of_variables = cost(move_mw, variables.up, variables.down) + variables.friction / 2 * np.abs(move_mw)
    too_far = ~(np.abs(move_mw) <= 1 + MISS_ALLOWED)
    return -np.where(too_far, np.inf, of_variables), -cost(np.asarray(step.sums @ move_mw), rows.up, rows.down)
