"""What the reader is told, in order. `rows` sets how long every list is."""

from collections.abc import Iterator

from conformance.report.record import Report
from conformance.report.render.document import Document, badge, text
from conformance.report.render.sections.summary import summary
from conformance.report.render.words import one_line, sentence


def ever_shorter(report: Report, sha256: str, rows: int) -> Iterator[Document]:
    """The report with lists of half the length each time, for a format to take the first that fits."""
    while rows:
        body = []
        why = text(sentence(report.why))
        yield Document(badge(report.verdict), why, summary(report), body, one_line(sha256))
        rows //= 2
