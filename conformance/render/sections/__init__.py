"""What the reader is told, in order. `rows` sets how long every list is."""

from collections.abc import Iterator

from conformance.record.model import Report
from conformance.render.document import Document, Span, badge, section, text
from conformance.render.sections import basis, cases, clauses, evidence, money, reach
from conformance.render.sections.summary import summary
from conformance.render.sentences.banner import causes, caveats, limits
from conformance.render.words import CITATION, one_line, sentence, timestamp

DOCUMENTS = "Market documents in CIM XML, by IEC 62325-451"


def ever_shorter(report: Report, sha256: str, rows: int) -> Iterator[Document]:
    """The report with lists of half the length each time, for a format to take the first that fits."""
    facts, standard = summary(report), DOCUMENTS if report.kind == "documents" else CITATION
    why = [*(text(Span(cause, "strong")) for cause in causes(report)), text(sentence(report.why))]
    beside, made = [text(caveat) for caveat in caveats(report)], f"Made by dasec at {timestamp(report.created_at)}."
    verdict, how_far = badge(report.verdict), one_line(limits(report))
    while rows:
        body = [
            *section("Failures and their evidence", "failures", evidence.deviating(report, "fail", rows)),
            *section("Off the optimum, but undecided", "undecided", evidence.deviating(report, "inconclusive", rows)),
            *section("The clauses", "clauses", clauses.clauses(report)),
            *section("Waivers", "waivers", basis.waivers(report, rows)),
            *section("The cases", "cases", cases.cases(report, rows)),
            *section("What was not read", "unread", reach.not_read(report, rows)),
            *section("What was not tested", "untested", clauses.untested(report)),
            *section("What the published data cannot show", "published", reach.published(report, rows)),
            *section("What the campaign reached", "coverage", reach.coverage(report)),
            *section("Warnings", "warnings", evidence.warnings(report, rows)),
            *section("Audits of the cost coefficients", "audits", clauses.audits(report, rows)),
            *section("Exposure between central counter parties", "exposure", money.exposure(report, rows)),
            *section("Drift over the day", "drift", money.drift(report, rows)),
            *section("What the verdict rests on", "basis", basis.readings(report)),
            *section("How to check this report", "record", basis.record(report, sha256, rows)),
        ]
        yield Document(verdict, how_far, why, beside, facts, body, one_line(sha256), standard, made)
        rows //= 2
