"""From rules to a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from conformance.judge.causes import causes
from conformance.judge.drift import Drift, drifts
from conformance.judge.optimality.evidence import Evidence, Prover
from conformance.judge.optimality.solver import SOLVER
from conformance.judge.register import CASE_RULES, RULES, rules_in_force
from conformance.judge.rules.article7 import complete
from conformance.judge.rules.case import Case
from conformance.judge.rules.imported import as_far_as_shown
from conformance.judge.terms.outcome import Outcome, Verdict
from conformance.judge.terms.rule import Rule
from conformance.judge.terms.scope import covers
from reference_solver.network import Level
from reference_solver.result import Result
from reference_solver.session import Session

NOT_APPLICABLE = {
    "cim": Outcome("not_applicable", "no CIM document was judged"),
    "run": Outcome("not_applicable", "dasec did not run the calculator"),
}
NO_AUDITS = {
    rule.id: Outcome("not_applicable", "an audit is of the TSOs' coefficients, not of a calculator")
    for rule in RULES
    if rule.kind == "audit"
}
BEARS_VERDICT = {rule.id for rule in RULES if rule.kind in ("methodology", "cim")}


@dataclass(frozen=True, eq=False)
class Judgement:
    verdict: Verdict
    outcomes: dict[str, Outcome]
    """For every rule, by its id."""
    evidence: dict[Level, Evidence] = field(default_factory=dict)
    causes: tuple[str, ...] = ()
    drifts: tuple[Drift, ...] = ()

    @property
    def failed(self) -> list[str]:
        """The ids of the rules that failed."""
        return [id for id, outcome in self.outcomes.items() if outcome.verdict == "fail"]


def judge(session: Session, result: Result) -> Judgement:
    """Judge a recorded result by every rule in the session's scope."""
    return judge_case(session, result, {})


def judge_case(
    session: Session,
    result: Result,
    known: Mapping[str, Outcome],
    measured_s: float | None = None,
    prover: Prover = SOLVER,
) -> Judgement:
    """`known` has the outcomes of the rules about the run and the documents."""
    case = Case(session, result, prover, measured_s)
    outcomes = {rule.id: _outcome(rule, case) for rule in CASE_RULES}
    # Well-formed documents alone do not make a result conform, nor does completeness under a scope that has no rule.
    in_scope = [id for id in outcomes.keys() & BEARS_VERDICT if covers(session.scope, id)]
    something_passed = any(outcomes[id].verdict == "pass" for id in in_scope)
    judgement = conclude({**outcomes, **known}, Outcome("not_tested"))
    verdict = "inconclusive" if judgement.verdict == "conforms" and not something_passed else judgement.verdict
    return Judgement(verdict, judgement.outcomes, case.evidence, tuple(causes(case, outcomes)), tuple(drifts(case)))


def _outcome(rule: Rule[Case], case: Case) -> Outcome:
    if rule.id in NO_AUDITS and case.measured_s is not None:
        return NO_AUDITS[rule.id]
    if rule is not complete and not covers(case.session.scope, rule.id):
        return Outcome("not_tested", "outside the scope")
    outcome = rule.judge(case)
    return as_far_as_shown(case, case.imported, rule.id, outcome) if case.imported else outcome


def conclude(known: Mapping[str, Outcome], otherwise: Outcome) -> Judgement:
    """The verdict from the rules that were run. The others of the methodology get the outcome `otherwise`."""
    outcomes = {rule.id: known.get(rule.id, NOT_APPLICABLE.get(rule.kind, otherwise)) for rule in rules_in_force()}
    if any(outcome.verdict == "fail" for outcome in outcomes.values()):
        return Judgement("does_not_conform", outcomes)
    doubt = any(outcome.in_doubt for outcome in outcomes.values())
    something_passed = any(outcomes[id].verdict == "pass" for id in BEARS_VERDICT)
    return Judgement("conforms" if something_passed and not doubt else "inconclusive", outcomes)
