"""Every rule with its verdict and coverage, in the methodology's order."""

from collections import defaultdict

from conformance.report.record import Report, RuleSummary
from conformance.report.render.document import (
    Block,
    Column,
    Heading,
    Span,
    Table,
    Text,
    badge,
    code,
    note,
    paragraph,
    prose,
    text,
)
from conformance.report.render.pictures.timeline import timeline
from conformance.report.render.queries import is_waived, rules_that_are, standing
from conformance.report.render.sections.evidence import findings
from conformance.report.render.sections.summary import anchor, rule_names
from conformance.report.render.words import VERDICTS, Standing, counted, listed, number, one_line, sentence

NOT_JUDGED: dict[Standing, str] = {
    "not_tested": "The verdict says nothing about these rules.",
    "not_applicable": "What was tested has nothing that these rules concern.",
}


def clauses(report: Report) -> list[Block]:
    rules = [rule for rule in report.rules if rule.kind != "audit"]
    blocks: list[Block] = [*timeline(report)]
    if tested := [rule for rule in rules if rule.verdict not in NOT_JUDGED]:
        columns = [
            Column("Clause and rule", 24),
            Column("What must hold", 39),
            Column("Verdict", 13),
            Column("Coverage", 14),
            Column("Allowance", 10, numeric=True),
        ]
        blocks += [
            Table(columns, [_row(report, rule) for rule in tested]),
            paragraph(
                note(
                    "A check is decisive if it could tell a right result from a wrong one, as when a limit is reached. "
                    "A rule without any is not exercised. The allowance is the largest deviation that would be put "
                    "down to rounding, so a smaller fault could have gone unseen."
                )
            ),
        ]
    for verdict, meaning in NOT_JUDGED.items():
        if some := rules_that_are(report, verdict):
            blocks += [Heading(text(VERDICTS[verdict]), 2), paragraph(meaning), _by_reason(report, some)]
    return blocks


def audits(report: Report, rows: int) -> list[Block]:
    rules = [rule for rule in report.rules if rule.kind == "audit" and rule.verdict != "not_applicable"]
    if not rules:
        return []
    blocks: list[Block] = [
        paragraph(
            "These concern the cost coefficients in the session, which the TSOs choose, and not the calculator. "
            "They are advice, and never change the verdict."
        ),
        Table(
            [Column("Clause and audit", 24), Column("What should hold", 63), Column("Outcome", 13)],
            [_row(report, rule)[:3] for rule in rules],
        ),
    ]
    if idle := [rule for rule in report.rules if rule.kind == "audit" and rule not in rules]:
        blocks.append(paragraph("Not applicable: ", *rule_names(report, idle), "."))
    for rule in rules:
        if rule.verdict == "advisory":
            blocks.append(Heading(text(f"Advice on {rule.clause}: ", code(rule.id)), 2))
            blocks += findings(report, rule, min(rows, 5))
    return blocks


def _row(report: Report, rule: RuleSummary) -> list[Text]:
    failed = rule.verdict == "fail"
    extent = f"in {counted(rule.cases_failed, 'case')}" if failed and len(report.cases) > 1 else ""
    readings = f"Reading{'s' * (len(rule.readings) > 1)} {listed([str(n) for n in rule.readings])}."
    return [
        text(Span(rule.clause, "strong"), note(rule.id)),
        text(*prose(rule.holds_when), note(f"{_reasons(rule)} {readings if rule.readings else ''}".strip())),
        text(
            badge(standing(rule), anchor(report, rule) if failed else ""),
            note(extent),
            note("waived" if is_waived(report, rule.id) else ""),
        ),
        _coverage(report, rule),
        text("" if rule.allowance_mw is None else f"{number(rule.allowance_mw)} MW"),
    ]


def _coverage(report: Report, rule: RuleSummary) -> Text:
    if len(report.cases) != 1:
        return text(counted(rule.cases_run, "case"), note(f"{rule.cases_decided:,} decisive"))
    outcome = next((r for r in report.cases[0].rules if r.id == rule.id), None)
    if outcome is None or not outcome.checked:
        return text("Nothing to check" if rule.verdict == "pass" else "")
    return text(counted(outcome.checked, "check"), note(f"{outcome.decided:,} decisive"))


def _reasons(rule: RuleSummary) -> str:
    others = len(rule.reasons) - 2
    shown = " ".join(sentence(one_line(reason, 300)) for reason in rule.reasons[:2])
    return f"{shown} ({counted(others, 'more reason')} in report.json.)" if others > 0 else shown


def _by_reason(report: Report, rules: list[RuleSummary]) -> Table:
    grouped = defaultdict(list)
    for rule in rules:
        grouped[_reasons(rule)].append(rule)
    rows = [[rule_names(report, some), text(reason)] for reason, some in grouped.items()]
    return Table([Column("Rules", 55), Column("Why", 45)], rows)
