"""What a reader needs in order to weigh the verdict, and to check it."""

from conformance.record.model import Report
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Span,
    Table,
    code,
    facts,
    left_out,
    note,
    paragraph,
    table,
    text,
)
from conformance.render.words import CITATION, counted, listed, one_line, timestamp


def waivers(report: Report, rows: int) -> list[Block]:
    if not report.waivers:
        return []
    cells = [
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
        Table([Column("Rule", 25), Column("Reason given", 38), Column("Expires", 12), Column("Covers", 25)], cells),
        *left_out(len(report.waivers), len(cells), "waivers"),
    ]


def readings(report: Report) -> list[Block]:
    if not report.readings:
        return []
    chosen = [reading.name for reading in report.chosen_readings]
    return [
        paragraph(
            "Where a clause is unclear, dasec reads it as follows. These readings are not law, and another reading "
            "could give another verdict.",
            f" Where it differs, the chosen {listed(chosen)} takes their place." if chosen else "",
        ),
        Facts([(text(f"{n}. {r.title}"), text(r.text)) for n, r in sorted(report.readings.items())]),
    ]


def record(report: Report, sha256: str, rows: int) -> list[Block]:
    stated = {
        "Methodology": text("" if report.kind == "documents" else CITATION),
        "Issuer": text(report.issuer or ""),
        "Subject": text(report.subject or ""),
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
            " The issuer and the subject are as whoever ran dasec stated them." * bool(report.issuer or report.subject),
        ),
        facts(stated),
    ]
    blocks += _hashes("File that the command names", list(report.command_files.items()))
    if len(inputs) > min(4 * rows, 60):
        blocks.append(paragraph(f"The SHA-256 of each of the {counted(len(inputs), 'input file')} is in report.json."))
    else:
        blocks += _hashes("Input", inputs)
    return blocks


def _hashes(title: str, files: list[tuple[str, str]]) -> list[Block]:
    cells = [[text(one_line(path, 160)), text(code(digest))] for path, digest in files]
    return table([Column(title, 40), Column("SHA-256", 60)], cells)
