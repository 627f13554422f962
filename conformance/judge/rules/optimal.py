"""From the evidence on a step to a rule's outcome, by arithmetic alone."""

from contextlib import suppress
from dataclasses import replace

from conformance.editions import since
from conformance.judge.optimality.evidence import Evidence, by_block, improving_move, shows_optimal
from conformance.judge.optimality.measure import measured
from conformance.judge.optimality.optimum import proven_move
from conformance.judge.optimality.schedule import after, scaled_move
from conformance.judge.optimality.step import Step
from conformance.judge.rules.case import Case
from conformance.judge.terms.outcome import Outcome
from reference_solver.errors import SolverGaveUp
from reference_solver.network import Floats


def judge_optimality(case: Case, step: Step, departure: Step | None = None) -> Outcome:
    """`departure` is the same step under a declared departure from the text."""
    try:
        evidence = case.prover.best_step(step)
    except SolverGaveUp as error:
        return Outcome("inconclusive", str(error))
    if shows_optimal(step, evidence):
        if step.blind:
            return Outcome("inconclusive", step.blind)
        case.evidence[step.level] = Evidence(dual_values=evidence.dual_values)
        return Outcome("pass", checked=case.session.mtus, decided=step.choices, allowance_mw=case.session.tolerance_mw)
    if (direction_mw := improving_move(step, evidence)) is None:
        return Outcome("inconclusive", "the evidence neither shows an improvement nor excludes one")
    cheaper_mw = after(step, scaled_move(step, direction_mw))
    if not step.cost(cheaper_mw) < step.cost(step.flow_mw):
        return Outcome("inconclusive", "the improving step gives no schedule that is measurably cheaper")
    case.evidence[step.level] = Evidence(step_mw=by_block(direction_mw, step.variable_blocks), cheaper_mw=cheaper_mw)

    if departure and _explains(case, departure):
        reason = "it is the optimum under the declared departure"
        return replace(_failure(case, step, step, cheaper_mw), departure=True, reason=reason)
    outcome = _failure(case, step, departure or step, cheaper_mw)
    if departure:
        return replace(outcome, reason="the declared departure does not explain it, and the gap is measured under that")
    return outcome if since(2) else replace(outcome, gap=None)


def _explains(case: Case, departure: Step) -> bool:
    with suppress(SolverGaveUp):
        evidence = case.prover.best_step(departure)
        if shows_optimal(departure, evidence) and not departure.blind:
            case.evidence[departure.level] = replace(case.evidence[departure.level], dual_values=evidence.dual_values)
            return True
    return False


def _failure(case: Case, step: Step, measure: Step, cheaper_mw: Floats) -> Outcome:
    """The step is the proof, and the nearest optimum the measure. Without that, the cheaper schedule is a least one."""
    proven = (cheaper_mw != step.flow_mw).any(axis=(1, 2))
    with suppress(SolverGaveUp):
        found = case.prover.nearest_optimum(measure)
        if (move_mw := proven_move(measure, found)) is not None and move_mw.any():
            case.evidence[step.level] = replace(
                case.evidence[step.level],
                to_optimum_mw=found.to_optimum_mw,
                optimum_dual_values=found.optimum_dual_values,
            )
            return measured(case.session, measure, after(measure, move_mw), proven, at_least=False)
    return measured(case.session, step, cheaper_mw, proven, at_least=True)
