"""What a reader needs in order to weigh the verdict, and to check it."""

from conformance.report.record import Report
from conformance.report.render.document import (
    Block,
    Column,
    Facts,
    Heading,
    Span,
    Table,
    code,
    left_out,
    note,
    paragraph,
    text,
)
from conformance.report.render.words import counted, listed, one_line


def waivers(report: Report, rows: int) -> list[Block]:
    if not report.waivers:
        return []
    table = [
        [
            text(code(waiver.rule), note(one_line(waiver.case, 120) if waiver.case else "in every case")),
            text(one_line(waiver.reason, 600)),
            text(waiver.expires or "Never"),
            text(listed(waiver.covers, 3) or "No failure"),
        ]
        for waiver in report.waivers[: 4 * rows]
    ]
    return [
        paragraph("A waiver records that a failure is known. The failure stays, and so does the verdict."),
        Table([Column("Rule", 25), Column("Reason given", 38), Column("Expires", 12), Column("Covers", 25)], table),
        *left_out(len(report.waivers), len(table), "waivers"),
    ]


def limits(report: Report) -> list[Block]:
    blocks: list[Block] = []
    if report.readings:
        blocks += [
            Heading(text("Readings of unclear clauses"), 2),
            paragraph("These are the readings of dasec, not law. Another reading could give another verdict."),
            Facts([(text(f"{n}. {r.title}"), text(r.text)) for n, r in sorted(report.readings.items())]),
        ]
    if report.untestable and report.kind != "documents":
        blocks += [
            Heading(text("What cannot be tested"), 2),
            paragraph("No session can show whether these are met, so the verdict does not cover them."),
            Facts([(text(clause.title), text(clause.text)) for clause in report.untestable]),
        ]
    return blocks


def provenance(report: Report, sha256: str, rows: int) -> list[Block]:
    facts = {
        "SHA-256 of report.json": text(code(sha256)),
        "Made at": text(report.created_at.replace("T", " ").replace("+00:00", " UTC")),
        "Made with": text(listed([f"{name} {version}" for name, version in sorted(report.versions.items())])),
        "Calculator's command": text(Span(report.command or "", "code")),
        "Seed": text("" if report.seed is None else str(report.seed)),
    }
    inputs = sorted(entry for case in report.cases for entry in case.inputs.items())
    blocks: list[Block] = [
        paragraph(
            "Everything here is drawn from report.json, which lies in the report's folder with findings.csv, copies "
            "of the inputs and the evidence. ",
            code("dasec verify FOLDER"),
            " recomputes the verdicts from those by arithmetic, without a solver.",
        ),
        Facts([(text(label), value) for label, value in facts.items() if value]),
    ]
    if len(inputs) > min(4 * rows, 60):
        blocks.append(paragraph(f"The SHA-256 of each of the {counted(len(inputs), 'input file')} is in report.json."))
    elif inputs:
        table = [[text(one_line(path, 160)), text(code(digest))] for path, digest in inputs]
        blocks.append(Table([Column("Input", 40), Column("SHA-256", 60)], table))
    return blocks
