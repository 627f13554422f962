"""Whether a result would be optimal under another reading."""

from dataclasses import replace

import numpy as np

from conformance.judge.optimality.evidence import Evidence, improving_move, shows_optimal
from conformance.judge.optimality.hubs import hub_step
from conformance.judge.optimality.solver import SOLVER
from conformance.judge.optimality.step import Step
from conformance.judge.optimality.zones import zone_step
from conformance.judge.rules.case import Case
from reference_solver.errors import SolverGaveUp
from reference_solver.network import Level
from reference_solver.other_readings import Reading
from reference_solver.result import Result
from reference_solver.session import Session


class Retrial:
    """One level of one result. An improvement that was found under one reading is tried first under the next."""

    def __init__(self, session: Session, result: Result, level: Level) -> None:
        self._case, self._level = Case(session, result, SOLVER), level
        self._found: list[Evidence] = []

    def is_optimal(self, reading: Reading) -> bool | None:
        """None if it cannot be told."""
        if (step := self._step(reading)) is None or step.blind:
            return None
        if any(improving_move(step, evidence) is not None for evidence in self._found):
            return False
        try:
            evidence = SOLVER.best_step(step)
        except SolverGaveUp:
            return None
        if shows_optimal(step, evidence):
            return True
        self._found.append(evidence)
        return None if improving_move(step, evidence) is None else False

    def _step(self, reading: Reading) -> Step | None:
        case, session = self._case, self._case.session
        flow_mw = case.flow_mw(self._level)
        if self._level == "hub":
            return hub_step(session, flow_mw, session.alpha, reading) if session.alpha else None
        if case.method == "backup" and np.isnan(session.clearing_mw).any():
            return None
        return zone_step(replace(session, reading=reading), flow_mw, case.method)
