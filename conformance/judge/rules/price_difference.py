"""Reading 4 for a border whose clearing flow is not given: some limit must account for its price difference."""

from dataclasses import replace

import numpy as np

from conformance.judge.terms.arithmetic import Amount, judged
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.quantities import capacity_use, ramp_use, signed_flow
from reference_solver import readings
from reference_solver.network import BACKWARD, FORWARD, SIGN, Bools, sum_by
from reference_solver.session import Session


def stopped_by_a_limit(session: Session, sent: Amount, cells: Bools) -> tuple[Outcome, Bools]:
    """Judges the given (MTU, border) cells, and gives back those that have no limit to judge by."""
    capacity, ramp = capacity_use(session, sent), ramp_use(session, sent)
    limited = _in_the_way(
        session, *((np.isfinite(use.lower_mw), np.isfinite(use.upper_mw)) for use in (capacity, ramp))
    )
    stopped = _in_the_way(session, capacity.reached(session), ramp.reached(session))

    flow = signed_flow(sent)
    allowance = flow.allowance_mw(session, upwards=flow.mw < 0)
    profitable = readings.profitable(session)
    pays = profitable[..., FORWARD] | profitable[..., BACKWARD]
    wanted = np.where(pays[..., None], profitable, flow.mw[..., None] * SIGN < 0)
    holds = (wanted & stopped).any(axis=2) | (~pays & (np.abs(flow.mw) <= allowance))
    unlimited = cells & ~np.where(pays, (profitable & limited).any(axis=2), limited.any(axis=2))

    findings = []
    for t, border in np.argwhere(cells & ~unlimited & ~holds).tolist():
        is_mw, rises = round(float(flow.mw[t, border]), 6), wanted[t, border, FORWARD]
        bound_mw = (capacity.upper_mw if rises else capacity.lower_mw)[t, border]
        goal_mw = float(
            bound_mw if pays[t, border] else np.clip(0, capacity.lower_mw[t, border], capacity.upper_mw[t, border])
        )
        findings.append(
            Finding(
                session.borders[border].id,
                "flow under a price difference, with no limit reached,",
                is_mw,
                "=",
                goal_mw + 0.0 if np.isfinite(goal_mw) else "a flow that reaches a limit",
                "MW",
                allowance=round(float(allowance[t, border]), 6),
                excess=round(abs(goal_mw - is_mw), 6) if np.isfinite(goal_mw) else 0.0,
                mtu=t + 1,
                time=session.clock_time(t + 1),
            )
        )
    checked = cells & ~unlimited
    largest = round(float(allowance[checked].max()), 6) if checked.any() else None
    return replace(judged(findings, int(checked.sum())), allowance_mw=largest), unlimited


def _in_the_way(session: Session, capacity: tuple[Bools, Bools], ramp: tuple[Bools, Bools]) -> Bools:
    """(MTU, border, direction): whether one of the marked lower and upper bounds stands against a move that way."""
    borders = len(session.borders)
    into = np.stack(ramp[::-1], axis=2)
    lines = np.stack(capacity[::-1], axis=2)
    out_of = np.zeros_like(into)
    out_of[:-1] = into[1:, :, ::-1]  # A rise now is a fall into the next MTU.
    # A border's own ramp is no obstacle inside its longer MTU, which moves as one.
    starts = session.period_start == np.arange(session.mtus)[:, None]
    into[:, :borders] &= starts[..., None]
    out_of[:-1, :borders] &= starts[1:, :, None]
    lines |= into | out_of

    line_set, member, sign = session.set_members
    of_sets = np.where(sign[:, None] > 0, lines[:, line_set], lines[:, line_set, ::-1])
    return np.stack(
        [
            readings.over_period(
                session, lines[:, :borders, d] + sum_by(of_sets[..., d].astype(float), member, borders)
            )
            > 0
            for d in (FORWARD, BACKWARD)
        ],
        axis=2,
    )
