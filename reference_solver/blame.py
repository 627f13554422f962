"""Says where a session has no solution, and which of its numbers contradict each other."""

from dataclasses import replace

import numpy as np

from reference_solver.network import SIGN
from reference_solver.programme import Model, values_at
from reference_solver.session import Session
from reference_solver.solvers import minimise

MTUS_SHOWN = 5
NAMES_SHOWN = 12
NOISE = 1e-7


def blame(session: Session, model: Model) -> str:
    """Let every named row be missed at a price. The rows with a dual value are those that force the misses."""
    misses = []
    for rows, _ in model.names:
        misses.append(model.variables(rows[..., None] >= 0, linear=np.ones(2)))
        model.add(rows[..., None], misses[-1], SIGN)
    programme = model.programme()
    price = np.zeros(len(programme.linear) + 1)
    for miss in misses:
        price[miss] = 1.0
    crossed = np.maximum(programme.row_lower - programme.row_upper, 0)  # Such a limit contradicts itself.
    solution = minimise(replace(programme, linear=price[:-1], row_upper=programme.row_upper + crossed))

    names = np.concatenate([names for _, names in model.names])
    missed_mw = np.concatenate([solution[miss].sum(axis=2) for miss in misses], axis=1)
    named = np.concatenate([rows for rows, _ in model.names], axis=1)
    missed_mw += values_at(crossed, named)
    pressure = np.abs(values_at(solution.dual, named)) + values_at(crossed, named)
    mtus = np.flatnonzero(missed_mw.sum(axis=1) > min(NOISE, missed_mw.sum(axis=1).max() / 2))
    lines = [f"the session has no solution within its tolerance of {session.tolerance_mw:g} MW"]
    for t in mtus[:MTUS_SHOWN].tolist():
        # What is missed comes first, and then the limits, since there are fewer of them than of zones.
        involved = np.flatnonzero(pressure[t] > NOISE)[::-1]
        involved = involved[np.argsort(missed_mw[t, involved] <= NOISE, kind="stable")]
        more = f", and {len(involved) - NAMES_SHOWN} more" if len(involved) > NAMES_SHOWN else ""
        lines.append(
            f"MTU {t + 1} ({session.clock_time(t + 1)}): these cannot all hold, by {missed_mw[t].sum():.6g} MW "
            f"beyond rounding: {'; '.join(names[involved[:NAMES_SHOWN]])}{more}"
        )
    if len(mtus) > MTUS_SHOWN:
        lines.append(f"and {len(mtus) - MTUS_SHOWN} more MTUs, up to MTU {mtus[-1] + 1}")
    return "\n".join(lines)
