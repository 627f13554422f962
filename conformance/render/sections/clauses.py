"""Every rule with its verdict and coverage, in the methodology's order."""

from conformance.record.model import Report, RuleSummary
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Heading,
    Span,
    Table,
    Text,
    badge,
    code,
    note,
    paragraph,
    prose,
    table,
    text,
)
from conformance.render.pictures.timeline import timeline
from conformance.render.queries import by_reason, excuses, own_reasons, reasons, rules_that_are, standing
from conformance.render.sections.evidence import findings
from conformance.render.sections.summary import anchor, rule_names
from conformance.render.words import counted, listed, number, one_line

SESSION = "Session: what the calculator is given for one delivery day. Result: the exchanges that it gives back."
COVERAGE = "Decisive: the rule had something to decide, such as a limit that was reached."
ALLOWANCE = "Allowance: the largest deviation that would be put down to rounding. A smaller fault could go unseen."
RUNS = "The methodology does not ask for these. They concern how the calculator behaves when dasec runs it."
READINGS = "Readings: how unclear clauses were read. They are set out under “What the verdict rests on”."


def clauses(report: Report) -> list[Block]:
    rules = [rule for rule in report.rules if rule.kind != "audit"]
    blocks: list[Block] = [*timeline(report)]
    if tested := [rule for rule in rules if rule.verdict not in ("not_tested", "not_applicable")]:
        columns = [
            Column("Clause and rule", 19),
            Column("What must hold", 43),
            Column("Verdict", 14),
            Column("Coverage", 14),
            Column("Allowance", 10, numeric=True),
        ]
        blocks += [
            *table(columns, [_row(report, rule) for rule in tested if rule.kind != "run"]),
            paragraph(
                note(SESSION if report.kind != "documents" else ""),
                note(COVERAGE),
                note(ALLOWANCE if any(rule.allowance_mw is not None for rule in tested) else ""),
                note(READINGS if any(rule.readings for rule in tested) else ""),
            ),
        ]
        if of_runs := table(columns, [_row(report, rule) for rule in tested if rule.kind == "run"]):
            blocks += [Heading(text("Apart from the clauses"), 2), paragraph(RUNS), *of_runs]
    return blocks


def untested(report: Report) -> list[Block]:
    blocks: list[Block] = []
    if rules := rules_that_are(report, "not_tested"):
        blocks += [
            paragraph("The verdict says nothing about these rules."),
            Table(
                [Column("Clause and rule", 19), Column("What must hold", 53), Column("Why it was not tested", 28)],
                [[_name(rule), prose(rule.holds_when), text(reasons(rule))] for rule in rules],
            ),
        ]
    if rules := rules_that_are(report, "not_applicable"):
        blocks += [
            Heading(text("Not applicable"), 2),
            paragraph("What was tested has nothing that these rules concern."),
            Table(
                [Column("Rules", 55), Column("Why", 45)],
                [[rule_names(report, some), text(reason)] for reason, some in by_reason(rules).items()],
            ),
        ]
    if report.untestable and report.kind != "documents":
        blocks += [
            Heading(text("What cannot be tested"), 2),
            paragraph("No session can show whether these are met, so the verdict does not cover them."),
            Facts([(text(clause.title), text(clause.text)) for clause in report.untestable]),
        ]
    return blocks


def audits(report: Report, rows: int) -> list[Block]:
    rules = [rule for rule in report.rules if rule.kind == "audit" and rule.verdict != "not_applicable"]
    if not rules or (report.kind != "check" and not any(rule.cases_run for rule in rules)):
        return []
    blocks: list[Block] = [
        paragraph(
            "These concern the cost coefficients in the session, which the TSOs choose, and not the calculator. "
            "They are advice, and never change the verdict."
        ),
        Table(
            [Column("Clause and audit", 19), Column("What should hold", 67), Column("Outcome", 14)],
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


def _name(rule: RuleSummary) -> Text:
    return text(Span(rule.clause, "strong"), note(rule.id))


def _row(report: Report, rule: RuleSummary) -> list[Text]:
    failed = rule.verdict == "fail"
    extent = f"in {counted(rule.cases_failed, 'case')}" if failed and len(report.cases) > 1 else ""
    readings = f"Reading{'s' * (len(rule.readings) > 1)} {listed([str(n) for n in rule.readings])}."
    return [
        _name(rule),
        text(
            *prose(rule.holds_when),
            note(f"{one_line(own_reasons(report, rule), 300)} {readings if rule.readings else ''}".strip()),
        ),
        text(
            badge(standing(rule), anchor(report, rule)),
            note(extent),
            note(excuses(report, rule.id)),
        ),
        _coverage(report, rule),
        text("" if rule.allowance_mw is None else f"{number(rule.allowance_mw)} MW"),
    ]


def _coverage(report: Report, rule: RuleSummary) -> Text:
    if len(report.cases) != 1:
        return text(f"{rule.cases_run:,} of {len(report.cases):,} cases", note(f"{rule.cases_decided:,} decisive"))
    outcome = next((r for r in report.cases[0].rules if r.id == rule.id), None)
    if outcome is None or not outcome.checked:
        return text("Nothing to check" if rule.verdict == "pass" else "")
    return text(counted(outcome.checked, "check"), note(f"{outcome.decided:,} decisive"))
