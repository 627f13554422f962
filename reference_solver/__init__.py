"""What a session and a result are, and Articles 4, 5 and 6 as optimisation problems. It reads no files."""

from reference_solver.calculator import solve

__all__ = ["solve"]
