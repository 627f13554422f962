"""Article 6: Scheduled Exchanges between NEMO trading hubs."""

from conformance.editions import since
from conformance.judge.optimality.hubs import hub_step
from conformance.judge.rules.case import Case
from conformance.judge.rules.optimal import judge_optimality
from conformance.judge.terms.arithmetic import compare, directed_names, judged, together
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.quantities import balance, sum_on_carriers
from conformance.judge.terms.rule import not_tested, rule
from reference_solver.article6 import refuse_too_many_hubs
from reference_solver.errors import TooLarge
from reference_solver.session import MAX_ALPHA


@rule("6.3-alpha")
def alpha(case: Case) -> Outcome:
    """The session's alpha is above 0 and at most 0.0025, and the result, if it states one, has the same."""
    given, used = case.session.alpha, case.result.alpha
    if not case.session.hubs or given is None:
        raise not_tested("the session has no hubs")
    findings = []
    if not 0 < given <= MAX_ALPHA:
        findings.append(Finding("session", "alpha", given, "=", f"a value above 0 and at most {MAX_ALPHA}"))
    if used is not None and not abs(used - given) <= 1e-9 * abs(given):
        findings.append(Finding("result", "alpha", used, "=", given))
    if not findings:
        case.flow_mw("hub")  # Without that level, alpha has not been used.
    return judged(findings)


@rule("6.3-area-sum", readings=(8,))
def area_sum(case: Case) -> Outcome:
    """Constraint (1): the hub exchanges across an area border add up to its exchange, in each direction."""
    session = case.session
    areas = session.networks["area"]
    total = sum_on_carriers(session.networks["hub"], case.flow("hub"), len(areas.lines))
    whole, taking_part = case.flow("area"), session.area_border_takes_part[:, None]
    return together(
        compare(session, directed_names(areas), "the sum of its hub exchanges", total, "=", whole, taking_part),
        none="the session has no area borders",
    )


@rule("6.3-hub-balance", readings=(3, 9))
def hub_balance(case: Case) -> Outcome:
    """Constraint (2): exchanges match each hub's net position."""
    return balance(case.session, "hub", case.flow("hub"))


@rule("6.3-optimal", readings=(2, 3, 8, 9))
def optimal(case: Case) -> Outcome:
    """The exposure between CCPs, plus alpha times the volumes and the maximum volumes, is minimal.

    It is judged at the session's alpha, on the result's own area exchanges. Where alpha is too small to tell a
    needless round trip of 1 MW from a solver's noise, it is inconclusive. A declared departure from the formula
    leaves it failed, and only marks the failures that it explains.
    """
    flow_mw, given = case.flow_mw("hub"), case.session.alpha
    if given is None or not 0 < given <= MAX_ALPHA:
        raise not_tested("alpha is out of range", withholds_verdict=True)
    try:
        if since(2):
            refuse_too_many_hubs(case.session)
    except TooLarge as error:
        return Outcome("inconclusive", str(error))
    reading = case.session.reading
    departure = hub_step(case.session, flow_mw, given, reading) if reading.departs else None
    return judge_optimality(case, hub_step(case.session, flow_mw, given, reading.within_the_text), departure)


RULES = (alpha, area_sum, hub_balance, optimal)
