"""Questions about the record that several renderings ask."""

from conformance.judge.terms.outcome import Finding, Improvement, RuleVerdict
from conformance.record.model import CaseRecord, CaseRule, Report, RuleSummary, WaiverRecord
from conformance.render.words import Standing, one_line, sentence

Occurrence = tuple[CaseRecord, CaseRule]


def standing(rule: RuleSummary | CaseRule) -> Standing:
    decided = rule.decided if isinstance(rule, CaseRule) else rule.cases_decided
    return "not_exercised" if rule.verdict == "pass" and not decided else rule.verdict


def rules_that_are(report: Report, wanted: Standing) -> list[RuleSummary]:
    """Without the audits, which do not bear on the verdict."""
    return [rule for rule in report.rules if rule.kind != "audit" and standing(rule) == wanted]


def reasons(rule: RuleSummary) -> str:
    shown = " ".join(sentence(one_line(reason, 300)) for reason in rule.reasons[:2])
    return f"{shown} (More reasons are in report.json.)" if len(rule.reasons) > 2 else shown


def by_reason(rules: list[RuleSummary]) -> dict[str, list[RuleSummary]]:
    grouped: dict[str, list[RuleSummary]] = {}
    for rule in rules:
        grouped.setdefault(reasons(rule), []).append(rule)
    return grouped


def occurrences(report: Report, rule_id: str, verdict: RuleVerdict) -> list[Occurrence]:
    """The cases in which a rule had this verdict."""
    return [(case, r) for case in report.cases for r in case.rules if r.id == rule_id and r.verdict == verdict]


def worst_findings(found: list[Occurrence], limit: int) -> list[tuple[CaseRecord, Finding]]:
    """Each case's worst, then each case's second worst, so that one bad day does not hide the others."""
    ranked = [(rank, case, finding) for case, rule in found for rank, finding in enumerate(rule.findings[:limit])]
    ranked.sort(key=lambda entry: (entry[0], -entry[2].excess))
    return [(case, finding) for _, case, finding in ranked[:limit]]


def clearest_refutation(found: list[Occurrence]) -> tuple[CaseRecord, CaseRule, Improvement] | None:
    """The largest saving, in a shrunk case if there is one: that is the smallest session that shows the fault."""
    refuted = [(case, rule, rule.improvement) for case, rule in found if rule.improvement]
    return max(refuted, key=lambda entry: (entry[0].origin == "shrunk", entry[2].saving), default=None)


def waivers_of(report: Report, rule_id: str) -> list[WaiverRecord]:
    return [waiver for waiver in report.waivers if waiver.rule == rule_id and waiver.covers]


def is_waived(report: Report, rule_id: str) -> bool:
    """Whether the rule failed, and a waiver covers every case in which it did."""
    covered = {case for waiver in waivers_of(report, rule_id) for case in waiver.covers}
    failed = {case.name for case, _ in occurrences(report, rule_id, "fail")} if covered else set()
    return bool(failed) and failed <= covered


def all_waived(report: Report) -> bool:
    failed = [rule.id for rule in report.rules if rule.verdict == "fail"]
    return bool(failed) and all(is_waived(report, rule_id) for rule_id in failed)
