"""The renderings of report.json. Each is a pure function of the record and its hash.

`sections` says what the reader is told, as the blocks of `document`. `html`, `pdf` and `markdown` only set those
blocks, so the three cannot disagree.
"""

from conformance.record.model import Report
from conformance.render.html import html
from conformance.render.junit import junit
from conformance.render.markdown import markdown
from conformance.render.pdf import pdf


def text_renderings(report: Report, sha256: str) -> dict[str, bytes]:
    """By file name. `sha256` is the hash of report.json."""
    return {
        "report.html": html(report, sha256),
        "report.md": markdown(report, sha256),
        "junit.xml": junit(report, sha256),
    }


def renderings(report: Report, sha256: str) -> dict[str, bytes]:
    """The text renderings and the PDF."""
    return {**text_renderings(report, sha256), "report.pdf": pdf(report, sha256)}
