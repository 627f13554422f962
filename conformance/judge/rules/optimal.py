"""From the evidence on a step to a rule's outcome, by arithmetic alone."""

import numpy as np

from conformance.judge.optimality.evidence import Evidence, by_block, flat, gains, most_gain
from conformance.judge.optimality.schedule import gradient, scaled_move
from conformance.judge.optimality.step import Step
from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import directed_names
from conformance.judge.terms.outcome import Exchange, Finding, Improvement, Outcome
from reference_solver.errors import SolverGaveUp
from reference_solver.network import Floats


def judge_optimality(case: Case, step: Step) -> Outcome:
    try:
        evidence = case.prover(step)
    except SolverGaveUp as error:
        return Outcome("inconclusive", str(error))
    if evidence.dual_values is not None:
        dual_values = flat(evidence.dual_values, step.row_blocks, len(step.rows.up))
        if most_gain(step, dual_values) <= step.threshold:
            if step.blind:
                return Outcome("inconclusive", step.blind)
            case.evidence[step.level] = Evidence(dual_values=evidence.dual_values)
            return Outcome(
                "pass", checked=case.session.mtus, decided=step.choices, allowance_mw=case.session.tolerance_mw
            )
    if evidence.step_mw is not None:
        move_mw = flat(evidence.step_mw, step.variable_blocks, len(step.variables.up))
        if sum(part.sum() for part in gains(step, move_mw)) > step.threshold:
            return _failure(case, step, move_mw)
    return Outcome("inconclusive", "the evidence neither shows an improvement nor excludes one")


def _failure(case: Case, step: Step, direction_mw: Floats) -> Outcome:
    session, move_mw = case.session, scaled_move(step, direction_mw)
    change_mw = by_block(move_mw, step.variable_blocks)["flow"]
    cheaper_mw = _one_way_at_a_time(step, change_mw)
    change_mw = cheaper_mw - step.flow_mw
    submitted_cost = step.cost(step.flow_mw)
    saving = submitted_cost - step.cost(cheaper_mw)
    if not saving > 0:
        return Outcome("inconclusive", "the improving step gives no schedule that is measurably cheaper")
    case.evidence[step.level] = Evidence(step_mw=by_block(direction_mw, step.variable_blocks), cheaper_mw=cheaper_mw)

    savings = by_block(-(gradient(step) * move_mw + step.variables.quadratic * move_mw**2), step.variable_blocks)
    saving_in = np.sum([block.reshape(session.mtus, -1).sum(axis=1) for block in savings.values()], axis=0)
    # Exposure nets over the day, so MTUs can gain and lose far more than is saved. Those that gain share the saving.
    saving_in = np.maximum(saving_in, 0) * saving / np.maximum(saving_in, 0).sum()
    unit, names = "EUR" if step.level == "hub" else "", directed_names(step.network)
    findings = []
    for t in np.flatnonzero(saving_in > 1e-3 * min(step.threshold, saving_in.max())).tolist():
        arc = int(np.round(change_mw[t], 6).argmin())
        sends = f"{_mw(cheaper_mw[t].flat[arc], 3):.9g} MW here instead of {_mw(step.flow_mw[t].flat[arc], 3):.9g}"
        amount = float(f"{saving_in[t]:.6g}")
        findings.append(
            Finding(
                names[arc],
                f"the saving of a schedule that sends {sends}",
                amount,
                "=",
                "none beyond rounding",
                unit,
                excess=amount,
                mtu=t + 1,
                time=session.clock_time(t + 1),
            )
        )
    worst = int(saving_in.argmax())
    improvement = Improvement(
        step.level,
        submitted_cost,
        saving,
        unit,
        worst + 1,
        session.clock_time(worst + 1),
        _exchanges(step, cheaper_mw, worst),
    )
    return Outcome(
        "fail",
        findings=tuple(findings),
        checked=session.mtus,
        decided=max(step.choices, len(findings)),
        allowance_mw=session.tolerance_mw,
        improvement=improvement,
    )


def _one_way_at_a_time(step: Step, change_mw: Floats) -> Floats:
    """A long step can leave a border running both ways. Without losses, netting that only saves more."""
    flow_mw = step.flow_mw + change_mw
    nets = (step.level != "hub") & change_mw.any(axis=2) & ~step.network.loss.any(axis=2)
    return np.asarray(flow_mw - (nets * np.maximum(flow_mw.min(axis=2), 0))[..., None])


def _exchanges(step: Step, cheaper_mw: Floats, t: int) -> tuple[Exchange, ...]:
    network = step.network
    return tuple(
        Exchange(
            network.lines[line],
            network.nodes[network.sender[line, d]],
            network.nodes[network.receiver[line, d]],
            _mw(step.flow_mw[t, line, d]),
            _mw(cheaper_mw[t, line, d]),
        )
        for line, d in np.argwhere((step.flow_mw[t] != 0) | (np.round(cheaper_mw[t], 6) != 0)).tolist()
    )


def _mw(value: float, decimals: int = 6) -> float:
    return round(float(value), decimals) + 0.0
