"""The provers that ask a solver."""

from conformance.judge.optimality.evidence import Evidence, Prover
from conformance.judge.optimality.nearest import nearest_optimum
from conformance.judge.optimality.search import search

SOLVER = Prover(search, nearest_optimum)
UNMEASURED = Prover(search, lambda step: Evidence())
"""For where only the verdicts matter. A gap is then a least one."""
