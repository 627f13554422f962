"""Questions about the record that several renderings ask."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum

from conformance.judge.terms.outcome import Finding, RuleVerdict
from conformance.record.model import CaseRecord, CaseRule, Place, Report, RuleSummary, WaiverRecord
from conformance.render.words import Standing, one_line, sentence

Occurrence = tuple[CaseRecord, CaseRule]


def standing(rule: RuleSummary | CaseRule) -> Standing:
    decided = rule.decided if isinstance(rule, CaseRule) else rule.cases_decided
    return "not_exercised" if rule.verdict == "pass" and not decided else rule.verdict


def rules_that_are(report: Report, wanted: Standing) -> list[RuleSummary]:
    """Without the audits, which do not bear on the verdict."""
    return [rule for rule in report.rules if rule.kind != "audit" and standing(rule) == wanted]


def reasons(rule: RuleSummary) -> str:
    shown = " ".join(sentence(one_line(reason, 400)) for reason in rule.reasons[:2])
    return f"{shown} (More reasons are in report.json.)" if len(rule.reasons) > 2 else shown


def by_reason(rules: list[RuleSummary]) -> dict[str, list[RuleSummary]]:
    """The rarest first: one rule that lacked data must not be lost among many that are out of scope."""
    grouped: dict[str, list[RuleSummary]] = {}
    for rule in rules:
        grouped.setdefault(reasons(rule), []).append(rule)
    return dict(sorted(grouped.items(), key=lambda group: len(group[1])))


def occurrences(report: Report, rule_id: str, verdict: RuleVerdict) -> list[Occurrence]:
    """The cases in which a rule had this verdict."""
    return [(case, r) for case in report.cases for r in case.rules if r.id == rule_id and r.verdict == verdict]


def deviations(report: Report, rule: RuleSummary) -> list[Occurrence]:
    """Where a rule failed. If it never did, where it is undecided although the result is not the optimum."""
    if rule.verdict == "inconclusive":
        return [(case, outcome) for case, outcome in occurrences(report, rule.id, "inconclusive") if outcome.gap]
    return occurrences(report, rule.id, "fail") if rule.verdict == "fail" else []


def finding_count(report: Report, rule: RuleSummary) -> int:
    """In the cases that gave the rule its verdict."""
    return sum(outcome.finding_count for _, outcome in occurrences(report, rule.id, rule.verdict))


def clearest(found: Sequence[Occurrence]) -> Occurrence:
    """A shrunk case if there is one, since that is the smallest session that shows the fault. Else the worst."""
    return worst([(case, rule) for case, rule in found if case.origin == "shrunk"] or found)


def worst(found: Sequence[Occurrence]) -> Occurrence:
    def rank(occurrence: Occurrence) -> tuple[float, float]:
        _, rule = occurrence
        excess = rule.improvement.saving if rule.improvement else rule.findings[0].excess if rule.findings else 0
        return rule.gap.largest_mw if rule.gap else 0, excess

    return max(found, key=rank)


def own_reasons(report: Report, rule: RuleSummary) -> str:
    """Where one case stands for the rule, that case's reason, since a reason can have figures in it."""
    found = deviations(report, rule)
    return sentence(one_line(clearest(found)[1].reason, 400)) if found else reasons(rule)


def worst_findings(found: Sequence[Occurrence], limit: int) -> list[tuple[CaseRecord, Finding]]:
    """Each case's worst, then each case's second worst, so that one bad day does not hide the others."""
    ranked = [(rank, case, finding) for case, rule in found for rank, finding in enumerate(rule.findings[:limit])]
    ranked.sort(key=lambda entry: (entry[0], -entry[2].excess))
    return [(case, finding) for _, case, finding in ranked[:limit]]


@dataclass(frozen=True)
class PlaceTotal:
    """One line or node over several cases."""

    worst: Place
    worst_case: str
    cases: int
    mtus: int
    mwh: float | None


def place_totals(found: Sequence[Occurrence]) -> list[PlaceTotal]:
    """The worst first."""
    by_subject = defaultdict(list)
    for case, rule in found:
        for place in rule.places:
            by_subject[place.subject].append((place, case.name))
    totals = []
    for entries in by_subject.values():
        energies = [place.mwh for place, _ in entries if place.mwh is not None]
        largest = max(entries, key=lambda entry: entry[0].worst_mw or 0)
        mtus = sum(len(place.mtus) for place, _ in entries)
        totals.append(PlaceTotal(*largest, len(entries), mtus, fsum(energies) if energies else None))
    return sorted(totals, key=lambda total: -(total.worst.worst_mw or 0))


def narrowed(report: Report) -> int:
    """How many recorded cases have a scope, where others have none."""
    scopes = [case.session.scope for case in report.cases if case.session]
    return sum(scope is not None for scope in scopes) if report.kind == "check" and report.scope is None else 0


def ran_badly(case: CaseRecord) -> bool:
    return any(rule.id.startswith("run-") for rule in case.failures)


def waivers_of(report: Report, rule_id: str) -> list[WaiverRecord]:
    return [waiver for waiver in report.waivers if waiver.rule == rule_id and waiver.covers]


def excuse(report: Report, case: CaseRecord, failure: CaseRule) -> str:
    """Why the exit code passes over a failure, if it does."""
    if failure.departure:
        return "declared departure"
    return "waived" if any(case.name in waiver.covers for waiver in waivers_of(report, failure.id)) else ""


def excuses(report: Report, rule_id: str) -> str:
    """Why it passes over the failures of a rule, if it passes over them all."""
    found = {excuse(report, *occurrence) for occurrence in occurrences(report, rule_id, "fail")}
    return "" if "" in found else " or ".join(sorted(found))


def all_excused(report: Report) -> bool:
    failed = rules_that_are(report, "fail")
    return bool(failed) and all(excuses(report, rule.id) for rule in failed)
