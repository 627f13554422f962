"""Article 4: Scheduled Exchanges between bidding zones."""

from dataclasses import replace

import numpy as np

from conformance.editions import since
from conformance.judge.optimality.zones import zone_step
from conformance.judge.rules.case import Case
from conformance.judge.rules.imported import of_unknown_method, published_balances, with_long_term_hint
from conformance.judge.rules.optimal import judge_optimality
from conformance.judge.rules.price_difference import stopped_by_a_limit
from conformance.judge.terms.arithmetic import compare, given, judged, some, together
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.quantities import (
    balance,
    capacity_use,
    clearing_flow,
    net_export,
    ramp_use,
    signed_flow,
    within_limits,
)
from conformance.judge.terms.rule import not_applicable, not_tested, rule
from conformance.judge.terms.scope import covers
from reference_solver import readings
from reference_solver.clock import QUARTER_HOUR_GO_LIVE
from reference_solver.network import Bools
from reference_solver.session import Session

BEFORE_GO_LIVE = f"by Article 8(3), it applies from delivery day {QUARTER_HOUR_GO_LIVE}"
TOO_SHORT_S, FULL_SIZE = 0.001, 4000
"""No solver finds so many exchanges between zones in that time."""


@rule("4.3-price-difference", readings=(4,))
def price_difference(case: Case) -> Outcome:
    """A cNTC border with a price difference keeps its flow.

    That is the clearing's flow. Where that is not given, a capacity, a ramping limit or a line set must stop the
    border from sending more the profitable way, or from coming nearer to zero when neither way is profitable.
    """
    session, flow = case.session, case.flow("zone")
    lines, differs = session.networks["zone"].lines, readings.price_difference(session)
    known = ~np.isnan(session.clearing_mw)
    by_limits = differs & ~session.taken_as_given & (~known | bool(case.imported))
    cleared, quantity = given(session, session.clearing_mw), "flow under a price difference"
    kept = compare(session, lines, quantity, signed_flow(flow), "=", cleared, differs & known & ~by_limits, True)
    stopped, unlimited = stopped_by_a_limit(session, flow, by_limits)
    if case.imported and kept.checked and not kept.findings:
        if not by_limits.any():
            raise not_tested("the exchange was taken as given wherever prices differ")
        kept = judged([], 0)
    unknown = [lines[border] for border in np.flatnonzero(unlimited.any(axis=0))]
    return together(
        kept,
        stopped,
        none="no cNTC border has a price difference",
        untested=f"neither the clearing's flow nor a limit is given for {some(unknown)}" if unknown else "",
    )


@rule("4.4-optimal", readings=(1, 2, 3, 4, 5, 6, 9))
def optimal(case: Case) -> Outcome:
    """A result of the default method minimises the linear and quadratic cost.

    It fails only if there is a cheaper schedule that rounding cannot explain. Published data does not say which method
    ran, so an imported day that states none is then inconclusive.
    """
    if case.method == "backup" and case.session.time_limit_s != 0 and not covers(case.session.scope, "4.5"):
        raise not_tested("the result is of the backup method, which is out of scope", withholds_verdict=True)
    if case.method == "backup":
        raise not_applicable("the result is of the backup method")
    outcome = judge_optimality(case, zone_step(case.session, case.flow_mw("zone"), "default"))
    if outcome.verdict == "fail" and case.result.method == "backup":
        due = f"default: there was no backup method on {case.session.delivery_day} ({BEFORE_GO_LIVE})"
        first = Finding("result", "the method", "backup", "=", due, excess=max(f.excess for f in outcome.findings))
        return replace(outcome, findings=(first, *outcome.findings))
    return of_unknown_method(case, outcome)


@rule("4.5-backup-optimal", readings=(1, 2, 3, 4, 5, 6, 9))
def backup_optimal(case: Case) -> Outcome:
    """A result of the backup method minimises the cost, linearised around the clearing's flows.

    Without the clearing's flow on every border it cannot be judged, and the verdict is inconclusive.
    """
    if case.method == "default":
        raise not_applicable("the result is judged as one of the default method")
    flow_mw = case.flow_mw("zone")
    if np.isnan(case.session.clearing_mw).any() or case.imported:
        raise not_tested("it needs the clearing's flow on every border", withholds_verdict=True)
    return judge_optimality(case, zone_step(case.session, flow_mw, "backup"))


@rule("4.5-backup-trigger")
def backup_trigger(case: Case) -> Outcome:
    """The backup method is used when the time limit runs out, and only then.

    It goes by the result's elapsed_s. When dasec runs the calculator, the time it measured caps that, or stands in
    for it. No calculator solves a full-size day in a millisecond, so there the result must be the backup's, whatever
    time it states. Without a limit, a calculator that dasec runs must use the default.
    """
    limit_s, stated_s = case.session.time_limit_s, case.result.elapsed_s
    if not case.session.backup_exists:
        raise not_applicable(BEFORE_GO_LIVE)
    if limit_s is None and case.method == "backup" and case.measured_s is not None and since(2):
        return judged([Finding("zone step", "the method without a time limit", "backup", "=", "default")])
    if limit_s is None:
        raise not_tested("the session has no time_limit_s")
    full_size = case.session.clearing_mw.size >= FULL_SIZE
    if limit_s == 0 or (limit_s <= TOO_SHORT_S and full_size and case.measured_s is not None and since(2)):
        limit = f"{limit_s:g} s" if limit_s else "0"
        wrong = Finding("zone step", f"the method with a time limit of {limit}", case.method, "=", "backup")
        return judged([] if case.method == "backup" else [wrong])
    elapsed_s = min((seconds for seconds in (stated_s, case.measured_s) if seconds is not None), default=None)
    if elapsed_s is None:
        raise not_tested("the result has no elapsed_s")
    if case.method == "backup":
        early = Finding("zone step", "the time before the backup took over", round(elapsed_s, 6), ">=", limit_s, "s")
        return judged([] if elapsed_s >= limit_s else [early])
    if stated_s is None and elapsed_s > limit_s:
        raise not_tested("the whole run outlasted the time limit, and the result has no elapsed_s for its zone step")
    late = Finding("zone step", "the time of the default method", round(elapsed_s, 6), "<=", limit_s, "s")
    return judged([] if elapsed_s <= limit_s else [late])


@rule("4.10-zone-balance", readings=(3, 9))
def zone_balance(case: Case) -> Outcome:
    """Exchanges match each zone's net position, and the total losses match the clearing's.

    Balances alone cannot see tens of MW moved onto a cable that loses 2%. Total losses can, but they need the
    clearing's flow on every lossy border.
    """
    session = case.session
    balances = balance(session, "zone", case.flow("zone"))
    if case.imported:
        return published_balances(case, case.imported, balances)
    lossy = session.lossy
    if not lossy.any():
        return balances
    if np.isnan(session.clearing_mw[:, lossy]).any():
        blind_mw = (balances.allowance_mw or 0.0) / session.loss[session.loss > 0].min()
        return replace(
            balances,
            reason="total losses were not compared, for lack of the clearing's flows: "
            f"about {blind_mw:.0f} MW moved onto a lossy border could go unseen",
        )
    loss, whole = session.loss[:, lossy], np.zeros((lossy.sum(), 2), dtype=np.intp)
    lost = (case.flow("zone")[:, lossy] * loss).sum_by(whole, 1)
    lost_in_clearing = (clearing_flow(session)[:, lossy] * loss).sum_by(whole, 1)
    return together(balances, compare(session, ["all borders"], "total loss", lost, "=", lost_in_clearing), none="")


def _is_border(session: Session) -> Bools:
    return np.arange(len(session.limited_lines)) < len(session.borders)


@rule("4.11-capacity")
def capacity(case: Case) -> Outcome:
    """Each border's flow lies within its capacities. A negative capacity forces a flow."""
    session = case.session
    use = capacity_use(session, case.flow("zone"))
    outcome = together(*within_limits(session, "flow", use, _is_border(session)), none="no border has a capacity")
    return with_long_term_hint(case, outcome)


@rule("4.11-ramping", readings=(2,))
def ramping(case: Case) -> Outcome:
    """Each border's flow changes by no more than its ramping limits, also from the previous day into MTU 1."""
    session = case.session
    use = ramp_use(session, case.flow("zone"))
    return together(
        *within_limits(session, "change of flow", use, _is_border(session)), none="no border has a ramping limit"
    )


@rule("4.11-line-set", readings=(2,))
def line_set(case: Case) -> Outcome:
    """The signed sum of each line set keeps its capacities and its ramping limits."""
    session, flow = case.session, case.flow("zone")
    return together(
        *within_limits(session, "flow", capacity_use(session, flow), ~_is_border(session)),
        *within_limits(session, "change of flow", ramp_use(session, flow), ~_is_border(session)),
        none="no line set has a limit",
    )


@rule("4.11-regional-position", readings=(5,))
def regional_position(case: Case) -> Outcome:
    """Each zone's net export over the flow-based borders of a CCR stays what the clearing made it."""
    session, flow = case.session, case.flow("zone")
    if session.reading.no_regional_position:
        raise not_applicable("the reading no-regional-position was chosen")
    zones, parts, unknown = session.networks["zone"], [], []
    for ccr, borders in session.flow_based_regions.items():
        if np.isnan(session.clearing_mw[:, borders]).any():
            unknown.append(ccr)
            continue
        export, cleared = net_export(zones, flow, borders), net_export(zones, clearing_flow(session), borders)
        inside = np.isin(np.arange(len(zones.nodes)), zones.sender[borders])
        parts.append(compare(session, zones.nodes, f"net export in {ccr}", export, "=", cleared, inside))
    return together(
        *parts,
        none="no border is flow-based",
        untested=f"the clearing's flows are not given for all of {some(unknown)}" if unknown else "",
    )


@rule("4.11-resolution", readings=(2,))
def resolution(case: Case) -> Outcome:
    """A border with a longer MTU than the session's is constant within it."""
    session, flow = case.session, signed_flow(case.flow("zone"))
    at_start = flow[session.period_start, np.arange(len(session.borders))]
    later = session.period_start < np.arange(session.mtus)[:, None]
    quantity = "flow within the border's longer MTU"
    return together(
        compare(session, session.networks["zone"].lines, quantity, flow, "=", at_start, later, decides=True),
        none="no border has a longer MTU",
    )


RULES = (
    price_difference,
    optimal,
    backup_optimal,
    backup_trigger,
    zone_balance,
    capacity,
    ramping,
    line_set,
    regional_position,
    resolution,
)
