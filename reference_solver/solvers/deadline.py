"""Solves in a process of its own, which can be abandoned: PIQP has no time limit, and holds the interpreter's lock."""

import os
import pickle
import subprocess
import sys

from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.programme import Programme, Solution
from reference_solver.solvers import Solver, minimise

LONGEST_WAIT_S = 1e6
"""Operating systems refuse much longer timeouts."""


def minimise_within(programme: Programme, solver: Solver, seconds: float) -> Solution | None:
    """None if the time ran out."""
    if seconds <= 0:
        return None
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps((programme, solver)),
            capture_output=True,
            timeout=min(seconds, LONGEST_WAIT_S),
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        )
    except subprocess.TimeoutExpired:
        return None
    if child.returncode != 0:
        raise SolverGaveUp(f"the solver's process failed: {child.stderr.decode(errors='replace').strip()[-300:]}")
    answer: Solution | Exception = pickle.loads(child.stdout)
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve() -> None:
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)  # Whatever a solver prints must not end up in the answer.
        try:
            pickle.dump(minimise(*pickle.load(sys.stdin.buffer)), pipe)
        except (SolverGaveUp, Unsolvable) as error:
            pickle.dump(error, pipe)


if __name__ == "__main__":
    _serve()
