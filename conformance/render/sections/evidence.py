"""Each failure with its findings and, for optimality, the cheaper schedule."""

from conformance.judge.terms.outcome import Finding, Improvement
from conformance.record.model import CaseRecord, Report, RuleSummary
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Heading,
    Text,
    code,
    left_out,
    note,
    paragraph,
    prose,
    table,
    text,
)
from conformance.render.pictures.network import change_mw, largest_change_first, network
from conformance.render.queries import (
    Occurrence,
    clearest_refutation,
    is_waived,
    occurrences,
    waivers_of,
    worst_findings,
)
from conformance.render.sections.summary import anchor, extent
from conformance.render.words import cost, listed, number, one_line, saved

LEVELS = {"zone": "bidding zones", "area": "scheduling areas", "hub": "NEMO trading hubs"}


def failures(report: Report, rows: int) -> list[Block]:
    blocks: list[Block] = []
    for rule in report.rules:
        if rule.verdict == "fail":
            found = occurrences(report, rule.id, "fail")
            blocks += [
                Heading(text(f"{rule.clause}: ", code(rule.id)), 2, anchor(report, rule)),
                _facts(report, rule, found, explain=rows > 1),
                *_cheaper_schedule(report, rule, found, rows),
                *findings(report, rule, min(rows, 20)),
            ]
    return blocks


def warnings(report: Report, rows: int) -> list[Block]:
    blocks: list[Block] = []
    for rule in report.rules:
        if found := findings(report, rule, min(rows, 10), of_passes=True):
            blocks += [Heading(text(f"{rule.clause}: ", code(rule.id)), 2), *found]
    return [paragraph("These deserve a look, but the rule passed all the same."), *blocks] if blocks else []


def findings(report: Report, rule: RuleSummary, rows: int, *, of_passes: bool = False) -> list[Block]:
    found = occurrences(report, rule.id, "pass" if of_passes else rule.verdict)
    savings = any(outcome.improvement for _, outcome in found)
    shown = worst_findings(found, min(rows, 6) if savings else rows)
    cells = [_finding(case if len(report.cases) > 1 else None, finding) for case, finding in shown]
    if savings:
        columns = [Column("Where", 24), Column("What", 52), Column("When", 11), Column("Saving", 13, numeric=True)]
    else:
        wordy = any(isinstance(finding.actual, str) for _, finding in shown)
        columns = [Column("Where", 24), Column("What", 23 if wordy else 31), Column("When", 11)]
        columns += [Column("Found", 24 if wordy else 15, not wordy), Column("Should be", 19, not wordy)]
    total = sum(outcome.finding_count for _, outcome in found)
    return [
        *([paragraph("The saving by MTU, each with the exchange that falls most:")] if savings and cells else []),
        *table(columns, cells),
        *left_out(total, len(shown), "findings, the worst first", "findings.csv"),
    ]


def _finding(case: CaseRecord | None, finding: Finding) -> list[Text]:
    def amount(value: float | str) -> str:
        return one_line(value if isinstance(value, str) else f"{number(value, decimals)} {finding.unit}".strip(), 300)

    # Two numbers that differ must not be shown as equal.
    numbers = {value for value in (finding.actual, finding.allowed) if not isinstance(value, str)}
    decimals = next((d for d in (3, 6) if len({number(value, d) for value in numbers}) == len(numbers)), 12)
    place = f"{finding.file}, line {finding.line}" if finding.file and finding.line else finding.file or ""
    name = case.name if case and case.name != finding.file else ""
    relation = {"=": "", "<=": "at most ", ">=": "at least "}[finding.relation]
    return [
        text(one_line(finding.subject, 160), note(one_line(place, 120)), note(one_line(name, 80))),
        text(one_line(finding.quantity, 200)),
        text("" if finding.mtu is None else f"MTU {finding.mtu}", note(finding.time or "")),
        text(amount(finding.actual)),
        text(
            relation + amount(finding.allowed),
            note(f"allowance {amount(finding.allowance)}" if finding.allowance else ""),
        ),
    ]


def _facts(report: Report, rule: RuleSummary, found: list[Occurrence], explain: bool) -> Facts:
    cases = f": {listed([case.name for case, _ in found], 3)}" if len(report.cases) > 1 else ""
    rows = [
        (text("What must hold"), prose(f"{rule.holds_when} {rule.explanation}" if explain else rule.holds_when)),
        (text("Failed with"), text(f"{extent(report, rule)}{cases}.")),
    ]
    if waivers := waivers_of(report, rule.id):
        label = "Waived" if is_waived(report, rule.id) else "Waived in part"
        reasons = listed([waiver.reason for waiver in waivers], 3)
        rows.append((text(label), text(reasons, note("It is still a failure."))))
    return Facts(rows)


def _cheaper_schedule(report: Report, rule: RuleSummary, found: list[Occurrence], rows: int) -> list[Block]:
    if not (refutation := clearest_refutation(found)):
        return []
    case, outcome, improvement = refutation
    submitted, saving = (cost(value, improvement.unit) for value in (improvement.submitted_cost, improvement.saving))
    method = "the backup method" if "backup" in rule.id else "the default method"
    optimum = f"{method}'s optimum" if improvement.level == "zone" else f"the optimum of {rule.clause}"
    blocks: list[Block] = [
        paragraph(
            *(text("In case ", code(case.name), ", the") if len(report.cases) > 1 else text("The")),
            f" result is not {optimum}. Its exchanges between {LEVELS.get(improvement.level, 'nodes')} "
            f"cost {submitted}, and a schedule that meets the same constraints costs {saving} less",
            "." if saved(improvement) == saving else f", which is {saved(improvement)}.",
            "" if improvement.unit else " These costs have no unit.",
            " The optimum may be cheaper still. ",
            f"The saving is largest in MTU {improvement.mtu} ({improvement.time}).",
            note(f"The whole schedule is in {outcome.evidence}." if outcome.evidence else ""),
        )
    ]
    return blocks + _worst_mtu(improvement, rows) if improvement.exchanges else blocks


def _worst_mtu(improvement: Improvement, rows: int) -> list[Block]:
    changed = [exchange for exchange in largest_change_first(improvement.exchanges) if change_mw(exchange)]
    shown = changed[: min(2 * rows, 20)]
    decimals = 3 if all(abs(change_mw(exchange)) >= 0.01 for exchange in shown) else 6
    columns = [Column("From", 18), Column("To", 18), Column("Line", 20)]
    columns += [Column(f"{title}, MW", 15, numeric=True) for title in ("Submitted", "Cheaper", "Change")]
    cells = [
        [
            *(text(one_line(name, 80)) for name in (e.sender, e.receiver, e.line)),
            *(text(number(flow, decimals)) for flow in (e.submitted_mw, e.cheaper_mw)),
            text(f"{'+' * (change_mw(e) > 0)}{number(change_mw(e), decimals)}"),
        ]
        for e in shown
    ]
    return [
        network(improvement),
        *([paragraph(f"What changes in MTU {improvement.mtu}:")] if cells else []),
        *table(columns, cells),
        *left_out(len(changed), len(shown), "changes in this MTU, the largest first"),
    ]
