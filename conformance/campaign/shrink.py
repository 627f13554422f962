"""Makes a failing generated session small, within a budget of calls to the calculator."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance.campaign.bench import Bench, unsolvable
from conformance.campaign.plan import Trial
from conformance.campaign.simpler import simplifications
from conformance.judge.optimality.solver import UNMEASURED
from conformance.judge.rules.article4 import TOO_SHORT_S, backup_trigger
from conformance.judge.rules.robustness import demand_of, refuses
from conformance.judge.terms.outcome import Outcome
from conformance.record.cases import Slot
from conformance.record.model import CaseRecord, CaseRule
from reference_solver.exactness import declared_exact, is_exact
from reference_solver.session import Session

CALLS = 50
"""For each session."""
CALLS_FOR_A_HANG = 10
"""A run that lasts until the timeout counts as so many."""


def shrunk_case(bench: Bench, trial: Trial, failure: CaseRule, root: Path) -> CaseRecord | None:
    """Keeps the smallest session found that fails the same rule. None if it cannot be made smaller."""
    original = trial.session()
    if failure.id == backup_trigger.id and original.time_limit_s == TOO_SHORT_S:  # It needs a full-size day.
        return None
    session = _shrunk(bench, original, failure.id, _worst_mtu(failure))
    if session is original:
        return None
    suffix = f"-shrunk-{failure.id}"
    slot = Slot(trial.slot.name + suffix, "shrunk", trial.slot.folder + suffix)
    described = replace(session, description=f"Shrunk from: {session.description}")
    return bench.record(Trial(slot, lambda: described), root)


def _shrunk(bench: Bench, session: Session, rule: str, mtu: int) -> Session:
    tried, calls = set[str](), 0
    while calls < CALLS and (untried := [pair for pair in simplifications(session, mtu) if pair[0] not in tried]):
        name, simplified = untried[0]
        tried.add(name)
        candidate = simplified()
        if not _asks_the_same(candidate):
            continue
        candidate = declared_exact(candidate) if is_exact(session) else candidate
        with bench.examining(candidate, UNMEASURED) as (examined, _):
            outcome = examined.judgement.outcomes[rule]
            calls += CALLS_FOR_A_HANG if examined.run and examined.run.ending == "timed out" else 1
        if outcome.verdict == "fail":
            session, mtu = candidate, _worst_mtu(outcome)
    return session


def _asks_the_same(simpler: Session) -> bool:
    """A robustness case can lack the flows from which a simpler one is built, or gain or lose its solution."""
    if (demand := demand_of(simpler)) is None:
        return True
    complete = all(np.isfinite(mw).all() for mw in simpler.net_position_mw.values())
    return complete and (unsolvable(simpler) is not None) == (demand is refuses)


def _worst_mtu(failure: CaseRule | Outcome) -> int:
    return next((finding.mtu for finding in failure.findings if finding.mtu), 1)
