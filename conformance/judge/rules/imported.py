"""What published data can show. A comparison with the same number on both sides can fail, but never passes."""

from dataclasses import replace

import numpy as np

from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import some
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.quantities import balance
from conformance.judge.terms.rule import not_tested
from reference_solver.provenance import Provenance

LONG_TERM = "long-term nominations, which a published exchange can include and the offered capacity does not"
TAKEN_AS_CLEARED = "the published exchanges were taken as the clearing's"
NO_TEST = {
    "3.4-direction": "the import netted the two directions",
    "3.5-pinned-link": TAKEN_AS_CLEARED,
    "4.11-regional-position": TAKEN_AS_CLEARED,
    "4.11-resolution": "a longer MTU was taken from the exchanges themselves",
    "7.1-net-positions": "the import gave the result the session's net positions",
    "7.1d-complete": "only what is complete was imported",
    "7.1e-losses": "one end of each exchange was derived from the other",
}
"""The rules that an import satisfies by itself, and why."""
OPTIMAL = ("4.4-optimal", "4.5-backup-optimal")


def as_far_as_shown(case: Case, imported: Provenance, rule: str, outcome: Outcome) -> Outcome:
    """What the import made true has not passed, and what the data lacks may still apply."""
    if rule in NO_TEST and outcome.verdict == "pass":
        return Outcome("not_tested", NO_TEST[rule])
    if rule in OPTIMAL and outcome.verdict == "pass" and not outcome.decided:
        return Outcome("not_tested", "no MTU had two open routes, so the exchanges follow from their own sums")
    cntc_ends = {end for b in case.session.borders if b.allocation == "cntc" for end in (b.from_zone, b.to_zone)}
    lacking = {
        "4.3-price-difference": "prices" if cntc_ends & set(imported.unpriced) else "",
        "4.11-capacity": "capacities" if cntc_ends else "",
    }
    if lacking.get(rule) and outcome.verdict == "not_applicable":
        return Outcome("not_tested", f"the {lacking[rule]} of the cNTC borders were not imported")
    return outcome


def published_balances(case: Case, imported: Provenance, everywhere: Outcome) -> Outcome:
    """Of the zones and MTUs whose net position was published. A sum fails only if the result was changed since."""
    zones = case.session.networks["zone"].nodes
    summed = np.tile(np.isin(zones, imported.summed), (case.session.mtus, 1))
    for hole in imported.holes:
        summed[np.array(hole.mtus, dtype=np.intp) - 1, zones.index(hole.zone)] = True
    for finding in everywhere.findings:
        summed[(finding.mtu or 0) - 1, zones.index(finding.subject)] = False
    if summed.all():
        raise not_tested("the net positions were summed from these very exchanges")
    left_out = [*imported.summed, *(f"the gaps of {hole.zone}" for hole in imported.holes)]
    reason = f"not for {some(left_out)}, whose net positions were summed from the exchanges"
    return replace(balance(case.session, "zone", case.flow("zone"), ~summed), reason=reason if summed.any() else "")


def of_unknown_method(case: Case, outcome: Outcome) -> Outcome:
    """The backup is lawful, so a day that misses the default method's optimum proves no fault."""
    if not (case.imported and case.result.method is None and outcome.gap):
        return outcome
    causes = ["the backup method ran"] * case.session.backup_exists + ["the TSOs use other cost coefficients"]
    causes += ["the exchanges are hourly means"] * case.imported.means
    reason = (
        f"it is not the default method's optimum in {len(outcome.gap.mtus)} of {case.session.mtus} MTUs, by up to "
        f"{outcome.gap.largest_mw:,.{0 if outcome.gap.largest_mw >= 10 else 1}f} MW. "
        f"Possible causes: {', or '.join(causes)}"
    )
    return replace(outcome, verdict="inconclusive", reason=reason)


def may_have_nominations(case: Case) -> bool:
    return case.imported is not None and case.imported.source != "JAO"


def with_long_term_hint(case: Case, outcome: Outcome) -> Outcome:
    if not (outcome.findings and may_have_nominations(case)):
        return outcome
    findings = tuple(
        replace(f, quantity="the flow, which may include long-term nominations,") for f in outcome.findings
    )
    return replace(outcome, findings=findings, reason=f"a possible cause is {LONG_TERM}")
