"""What a reader needs in order to weigh the verdict, and to check it."""

from conformance.record.model import Report
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Span,
    Table,
    code,
    left_out,
    note,
    paragraph,
    text,
)
from conformance.render.words import counted, listed, one_line, timestamp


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


def readings(report: Report) -> list[Block]:
    if not report.readings:
        return []
    return [
        paragraph(
            "Where a clause is unclear, dasec reads it as follows. These readings are not law, and another reading "
            "could give another verdict."
        ),
        Facts([(text(f"{n}. {r.title}"), text(r.text)) for n, r in sorted(report.readings.items())]),
    ]


def provenance(report: Report, sha256: str, rows: int) -> list[Block]:
    facts = {
        "SHA-256 of report.json": text(code(sha256)),
        "Made at": text(timestamp(report.created_at)),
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
