"""The prover that asks a solver."""

from conformance.judge.optimality.evidence import Prover
from conformance.judge.optimality.nearest import nearest_optimum
from conformance.judge.optimality.search import search

SOLVER = Prover(search, nearest_optimum)
