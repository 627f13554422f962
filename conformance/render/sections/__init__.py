"""What the reader is told, in order. `rows` sets how long every list is."""

from collections.abc import Iterator

from conformance.record.model import Report
from conformance.render.document import Document, badge, section, text
from conformance.render.sections import basis, cases, clauses, evidence
from conformance.render.sections.summary import summary
from conformance.render.words import one_line, sentence, timestamp

METHODOLOGY = "Methodology for calculating scheduled exchanges resulting from single day-ahead coupling"
DOCUMENTS = "Market documents in CIM XML, by IEC 62325-451"


def ever_shorter(report: Report, sha256: str, rows: int) -> Iterator[Document]:
    """The report with lists of half the length each time, for a format to take the first that fits."""
    facts, subject = summary(report), DOCUMENTS if report.kind == "documents" else METHODOLOGY
    why, made = text(sentence(report.why)), f"Made by dasec at {timestamp(report.created_at)}."
    while rows:
        body = [
            *section("The clauses", "clauses", clauses.clauses(report)),
            *section("Failures and their evidence", "failures", evidence.failures(report, rows)),
            *section("Waivers", "waivers", basis.waivers(report, rows)),
            *section("The cases", "cases", cases.cases(report, rows)),
            *section("What was not tested", "untested", clauses.untested(report)),
            *section("Warnings", "warnings", evidence.warnings(report, rows)),
            *section("Audits of the cost coefficients", "audits", clauses.audits(report, rows)),
            *section("Exposure between central counter parties", "exposure", cases.exposure(report, rows)),
            *section("What the verdict rests on", "basis", basis.readings(report)),
            *section("How to check this report", "record", basis.provenance(report, sha256, rows)),
        ]
        yield Document(badge(report.verdict), why, facts, body, one_line(sha256), subject, made)
        rows //= 2
