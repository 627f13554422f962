"""From the records of the cases to the report: each rule over all cases, and the verdict with its reason."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, get_args

from conformance.judge.register import rules_in_force
from conformance.judge.rules.robustness import refuses
from conformance.judge.terms.arithmetic import some
from conformance.judge.terms.outcome import RuleVerdict, Verdict
from conformance.judge.terms.rule import Rule
from conformance.judge.terms.scope import Scope
from conformance.judge.verdict import BEARS_VERDICT
from conformance.record.coverage import coverage_of
from conformance.record.model import CaseRecord, CaseRule, ChosenReading, Report, ReportKind, RuleSummary, WaiverRecord
from conformance.record.notes import READINGS, UNTESTABLE
from conformance.record.terms import USUAL, Terms
from reference_solver import other_readings

REASONS_KEPT = 5


def assemble(
    kind: ReportKind,
    cases: Sequence[CaseRecord],
    *,
    command: str | None = None,
    seed: int | None = None,
    scope: Scope = None,
    waivers: Sequence[WaiverRecord] = (),
    terms: Terms = USUAL,
) -> Report:
    by_id: dict[str, list[CaseRule]] = {rule.id: [] for rule in rules_in_force()}
    for case in cases:
        for outcome in case.rules:
            by_id[outcome.id].append(outcome)
    rules = [_summary(rule, by_id[rule.id], kind) for rule in rules_in_force()]
    sessions = [case.session for case in cases if case.session]
    scopes = [session.scope for session in sessions]
    if kind != "campaign" and scopes and None not in scopes:
        scope = tuple(dict.fromkeys(entry for entries in scopes for entry in entries or ()))
    stated = (" ".join(filter(None, [case.calculator, case.version])) for case in cases)
    used = {number for rule in rules if rule.cases_run for number in rule.readings}
    verdict, why = _verdict(kind, cases, rules)
    return Report(
        format=2,
        kind=kind,
        verdict=verdict,
        why=why,
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        versions={},
        command=command,
        calculators=tuple(dict.fromkeys(filter(None, stated))),
        seed=seed,
        tolerance_mw=max((session.tolerance_mw for session in sessions), default=None),
        scope=scope,
        rules=tuple(rules),
        cases=tuple(cases),
        waivers=tuple(waivers),
        readings={number: note for number, note in READINGS.items() if number in used},
        untestable=UNTESTABLE,
        chosen_readings=tuple(
            ChosenReading(name, means, reading.departs)
            for name, (reading, means) in other_readings.READINGS.items()
            if name in terms.readings
        ),
        issuer=terms.issuer,
        subject=terms.subject,
        coverage=coverage_of({case.name: case.decisive for case in cases if kind == "campaign"}, scope, terms.reading),
    )


def _summary(rule: Rule[Any], outcomes: Sequence[CaseRule], kind: ReportKind) -> RuleSummary:
    verdicts = {outcome.verdict for outcome in outcomes}
    verdict: RuleVerdict = next((verdict for verdict in get_args(RuleVerdict) if verdict in verdicts), "not_tested")
    ran = [outcome for outcome in outcomes if outcome.verdict in ("pass", "fail", "advisory") or outcome.gap]
    decided = sum(outcome.decided > 0 for outcome in ran)
    reasons = [outcome.reason for outcome in outcomes if outcome.verdict == verdict and outcome.reason]
    if not outcomes:
        reasons = ["no case could be read"]
    if kind == "campaign" and verdict == "pass" and not decided:
        verdict, reasons = "not_tested", ["no case gave it anything to decide"]
    return RuleSummary(
        rule.id,
        rule.clause,
        rule.kind,
        rule.holds_when,
        rule.explanation,
        rule.readings,
        verdict,
        tuple(dict.fromkeys(reasons))[:REASONS_KEPT],
        len(ran),
        decided,
        sum(outcome.verdict == "fail" for outcome in outcomes),
        sum(outcome.finding_count for outcome in outcomes),
        max((outcome.allowance_mw for outcome in ran if outcome.allowance_mw is not None), default=None),
    )


def _verdict(kind: ReportKind, cases: Sequence[CaseRecord], rules: Sequence[RuleSummary]) -> tuple[Verdict, str]:
    def among(count: int) -> str:
        return f" in {count} of {len(cases)} cases" if len(cases) > 1 else ""

    if failed := [rule.id for rule in rules if rule.verdict == "fail"]:
        count = sum(case.verdict == "does_not_conform" for case in cases)
        return "does_not_conform", f"{_rules(failed)} failed{among(count)}: {some(failed)}."
    if unread := [case.name for case in cases if case.error]:
        return "inconclusive", f"No rule failed, but {some(unread)} could not be read."
    doubts = [o for case in cases for o in case.rules if o.in_doubt]
    if doubts:
        first = doubts[0]
        count = sum(any(o.id == first.id and o.in_doubt for o in case.rules) for case in cases)
        why = "" if first.gap else f": {first.reason}"
        return "inconclusive", f"No rule failed, but {first.id} could not be decided{among(count)}{why}."
    passed = [rule.id for rule in rules if rule.verdict == "pass" and rule.id in {*BEARS_VERDICT, refuses.id}]
    # A recorded day must show something itself. A campaign's case may lie outside its scope, as long as others do not.
    empty = [case.name for case in cases if case.verdict == "inconclusive"]
    if not passed or len(empty) == len(cases) or (empty and kind != "campaign"):
        return "inconclusive", f"No rule failed, but none could be tested{among(len(empty))}."
    decided = [rule.id for rule in rules if rule.verdict == "pass" and rule.cases_decided and rule.kind != "audit"]
    if not decided:
        return "conforms", "No rule failed, but none had anything to decide."
    return "conforms", f"{_rules(decided)} passed, and none failed."


def _rules(ids: Sequence[str]) -> str:
    return "1 rule" if len(ids) == 1 else f"{len(ids)} rules"
