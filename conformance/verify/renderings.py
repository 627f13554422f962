"""Checks that the renderings in a report's folder are those of its record.

This build's must be the same byte for byte. Another build's must state the record's hash and its verdict.
"""

import io
import logging
import re
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import lxml.html
from lxml import etree

from conformance.record.model import Report
from conformance.record.store import RECORD
from conformance.render.renderings import renderings, text_renderings
from conformance.render.words import VERDICTS

PDF = "report.pdf"
_END_OF_PDF = re.compile(rb"startxref\s+\d+\s+%%EOF")
_VERDICT = re.compile("|".join(VERDICTS[verdict] for verdict in ("conforms", "does_not_conform", "inconclusive")))

Stated = tuple[list[str], list[str]]
"""The texts in which the first verdict named must be the record's, and those that must each have its hash."""


def wrong_renderings(report: Report, sha256: str, root: Path, same_build: bool) -> Iterator[str]:
    """One that was removed misleads nobody."""
    render = renderings if same_typst(report) else text_renderings
    ours = render(report, sha256) if same_build else {}
    for name, read in _READERS.items():
        if not (root / name).is_file():
            continue
        whole = (root / name).read_bytes()
        own = _own_part(whole) if name == PDF else whole
        if name in ours and own.rstrip() != ours[name].rstrip():
            yield f"{name} was not made from this {RECORD}"
        elif name not in ours and (fault := _misstated(report, sha256, _attempt(read, own))):
            yield f"{name} {fault}"
        elif whole[len(own) :].strip() and (fault := _overwritten(report, sha256, whole)):
            yield f"{name}, with what was appended to it, {fault}"


def same_typst(report: Report) -> bool:
    return report.versions.get("typst") == metadata.version("typst")


def appended_bytes(root: Path) -> int:
    """After the PDF that dasec wrote, which is where a digital signature goes."""
    whole = (root / PDF).read_bytes() if (root / PDF).is_file() else b""
    rest = whole[len(_own_part(whole)) :]
    return len(rest) if rest.strip() else 0


def _own_part(pdf: bytes) -> bytes:
    return pdf[: end.end()] if (end := _END_OF_PDF.search(pdf)) else pdf


def _overwritten(report: Report, sha256: str, pdf: bytes) -> str:
    """What is appended to a PDF can replace its pages. A signature may add a page too, so only the first counts."""
    stated = _attempt(_pdf, pdf)
    return _misstated(report, sha256, (stated[0], stated[0])) if stated else ""


def _attempt(read: Callable[[bytes], Stated], content: bytes) -> Stated | None:
    try:
        return read(content)
    except Exception:  # A damaged file can make a parser raise anything.
        return None


def _misstated(report: Report, sha256: str, stated: Stated | None) -> str:
    if stated is None:
        return "cannot be read"
    headlines, pages = stated
    if not pages or any(sha256 not in "".join(page.split()) for page in pages):
        return f"does not state the SHA-256 of this {RECORD}"
    verdicts = {found[0] if (found := _VERDICT.search(" ".join(line.split()))) else "" for line in headlines}
    return "" if verdicts == {VERDICTS[report.verdict]} else f"does not state the verdict of this {RECORD}"


def _html(content: bytes) -> Stated:
    page = lxml.html.document_fromstring(content.decode("utf-8"))
    etree.strip_elements(page, "script", "style", "template", etree.Comment, with_tail=False)
    title, body, banner = (page.xpath(f"string({path})") for path in ("//title", "//body", "//*[@id='verdict']"))
    return [str(title), str(body), str(banner)], [str(body)]


def _markdown(content: bytes) -> Stated:
    shown = re.sub(r"(?ms)^\s*<!--.*?-->", "", content.decode("utf-8"))
    return [shown], [shown]


def _junit(content: bytes) -> Stated:
    """A CI server goes by the outcome of the test for the verdict, whatever its text says."""
    root = ElementTree.fromstring(content)
    facts = {fact.get("name"): fact.get("value", "") for fact in root.iter("property")}
    outcome = root.find(".//testcase[@classname='dasec.report']/*")
    named = [word for verdict, word in VERDICTS.items() if verdict == facts["verdict"]] or [""]
    green = outcome is None or outcome.tag not in ("failure", "error", "skipped")
    return named + [VERDICTS["conforms"]] * green, [facts["report.json sha256"]]


def _pdf(content: bytes) -> Stated:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
    return pages[:1], pages


_READERS = {"report.html": _html, PDF: _pdf, "report.md": _markdown, "junit.xml": _junit}
