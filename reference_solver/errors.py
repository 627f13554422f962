"""Why the reference gives no result."""


class Unsolvable(ValueError):
    """The session has no solution, or lacks what the chosen method or solver needs. The command line exits 2."""


class SolverGaveUp(RuntimeError):
    """A solver ended without an answer that could be verified. The command line exits 3."""


class Infeasible(SolverGaveUp):
    """A solver proved that a programme has no solution."""


class TooLarge(Unsolvable, SolverGaveUp):
    """Beyond what the solvers can do. The reference refuses such a session, and the judge cannot decide it."""
