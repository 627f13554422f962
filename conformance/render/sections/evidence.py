"""Each rule that the result deviates from: how much, where and when."""

from conformance.judge.terms.outcome import Finding, RuleVerdict
from conformance.record.model import FINDINGS_KEPT, CaseRecord, Report, RuleSummary
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Heading,
    Text,
    code,
    facts,
    left_out,
    note,
    paragraph,
    prose,
    table,
    text,
)
from conformance.render.queries import (
    Occurrence,
    clearest,
    deviations,
    excuse,
    occurrences,
    own_reasons,
    place_totals,
    waivers_of,
    worst_findings,
)
from conformance.render.sections.optimum import against_the_optimum
from conformance.render.sections.summary import anchor, extent
from conformance.render.sentences.optimum import distance
from conformance.render.words import counted, listed, number, one_line, ranges


def deviating(report: Report, verdict: RuleVerdict, rows: int) -> list[Block]:
    blocks: list[Block] = []
    for rule in report.rules:
        if rule.verdict == verdict and (found := deviations(report, rule)):
            case, outcome = clearest(found)
            blocks += [
                Heading(text(f"{rule.clause}: ", code(rule.id)), 2, anchor(report, rule)),
                _facts(report, rule, found, explain=rows > 1),
                # The cases of a campaign have no border in common.
                *_places(report, found if report.kind == "check" else [(case, outcome)], 6 * rows),
                *(_worst_case(case) if outcome.improvement and len(report.cases) > 1 else []),
                *against_the_optimum(outcome, rows),
                *([paragraph("The findings:")] if outcome.places or outcome.improvement else []),
                *findings(report, rule, min(max(rows // 2, 1), FINDINGS_KEPT)),
            ]
    return blocks


def warnings(report: Report, rows: int) -> list[Block]:
    blocks: list[Block] = []
    for rule in report.rules:
        if found := findings(report, rule, min(rows, 10), of_passes=True):
            blocks += [Heading(text(f"{rule.clause}: ", code(rule.id)), 2), *found]
    return [paragraph("These deserve a look, but the rule passed all the same."), *blocks] if blocks else []


def _worst_case(case: CaseRecord) -> list[Block]:
    return [paragraph("Beside the optimum, in ", code(case.name), ":")]


def _facts(report: Report, rule: RuleSummary, found: list[Occurrence], explain: bool) -> Facts:
    cases = f": {listed([case.name for case, _ in found], 3)}" if len(report.cases) > 1 else ""
    failed, excuses = rule.verdict == "fail", [excuse(report, *occurrence) for occurrence in found]
    case, outcome = clearest(found)
    where, size = text("In ", code(case.name), ": ") if cases else [], " ".join(distance(case, outcome))
    waived = listed([waiver.reason for waiver in waivers_of(report, rule.id)], 3, 200)
    departures, still = excuses.count("declared departure"), note("It is still a failure.")
    return facts(
        {
            "What must hold": prose(f"{rule.holds_when} {rule.explanation}" if explain else rule.holds_when),
            "Failed with" if failed else "Differs with": text(f"{extent(report, rule)}{cases}."),
            "How far off": text(*where, size) if size else [],
            "Evidence": text(code(outcome.evidence)) if outcome.evidence else [],
            "Remark" if failed else "Why it is undecided": text(own_reasons(report, rule) * explain),
            "Diagnosis": text(*(str(diagnosis) for diagnosis in report.diagnoses if diagnosis.rule == rule.id)),
            "Declared departure": text(f"It explains {counted(departures, 'case')}.", still) if departures else [],
            "Waived" if all(excuses) else "Waived in part": text(waived, still) if waived else [],
        }
    )


def _places(report: Report, found: list[Occurrence], limit: int) -> list[Block]:
    if not (totals := place_totals(found)):
        return []
    several = len(found) > 1
    columns = [Column("Line or node", 30), Column("Days", 8, True), Column("MTUs", 9, True), Column("Which MTUs", 30)]
    columns += [Column("Worst, MW", 13, True), Column("Worst day", 17), Column("In all, MWh", 14, True)]
    cells = [
        [
            text(one_line(total.worst.subject, 160)),
            text(f"{total.cases:,}" * several),
            text(f"{total.mtus:,}" * bool(total.mtus)),
            text("" if several else ranges(total.worst.mtus, limit=6)),
            text("" if total.worst.worst_mw is None else number(total.worst.worst_mw)),
            text(one_line(total.worst_case, 60) * several),
            text("" if total.mwh is None else number(total.mwh)),
        ]
        for total in totals[:limit]
    ]
    of_one = text(" in ", code(found[0][0].name)) if len(report.cases) > 1 else []
    return [
        paragraph("By line or node", *(text(", summed over the days") if several else of_one), ":"),
        *table(columns, cells),
        *left_out(len(totals), len(cells), "lines and nodes, the worst first"),
    ]


def findings(report: Report, rule: RuleSummary, rows: int, *, of_passes: bool = False) -> list[Block]:
    found = occurrences(report, rule.id, "pass" if of_passes else rule.verdict)
    shown = worst_findings(found, rows)
    cells = [_finding(case if len(report.cases) > 1 else None, finding) for case, finding in shown]
    wordy = any(isinstance(finding.actual, str) for _, finding in shown)
    columns = [Column("Where", 24), Column("What", 23 if wordy else 31), Column("When", 11)]
    columns += [Column("Found", 24 if wordy else 15, not wordy), Column("Should be", 19, not wordy)]
    total = sum(outcome.finding_count for _, outcome in found)
    return [
        *table(columns, cells),
        *left_out(total, len(shown), "findings, the worst first", "findings.csv"),
    ]


def _finding(case: CaseRecord | None, finding: Finding) -> list[Text]:
    actual, allowed, allowance = (one_line(amount, 300) for amount in finding.amounts())
    place = f"{finding.file}, line {finding.line}" if finding.file and finding.line else finding.file or ""
    name = case.name if case and case.name != finding.file else ""
    relation = {"=": "", "<=": "at most ", ">=": "at least "}[finding.relation]
    return [
        text(one_line(finding.subject, 160), note(one_line(place, 120)), note(one_line(name, 80))),
        text(one_line(finding.quantity, 200)),
        text("" if finding.mtu is None else f"MTU {finding.mtu}", note(finding.time or "")),
        text(actual),
        text(
            relation + allowed,
            note(f"allowance {allowance}" if finding.allowance >= 0.001 else ""),
        ),
    ]
