"""Each rendering, as its reader gets it."""

import io
from xml.etree import ElementTree

import lxml.html
from markdown_it import MarkdownIt
from pypdf import PdfReader

from conformance.render.html import html
from conformance.render.junit import junit
from conformance.render.markdown import markdown
from conformance.render.pdf import pdf
from tests.render.reports import SHA256


def page(report):
    return lxml.html.document_fromstring(html(report, SHA256).decode("utf-8"))


def comment(report):
    """The Markdown, as a forge would show it."""
    forge = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return lxml.html.document_fromstring(forge.render(markdown(report, SHA256).decode("utf-8")))


def printed(report):
    return PdfReader(io.BytesIO(pdf(report, SHA256)))


def suite(report):
    return ElementTree.fromstring(junit(report, SHA256)).find("testsuite")


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def banner(report):
    return " ".join(page(report).get_element_by_id("verdict").text_content().split())


def first_screen(report):
    return {words(label): words(label.getnext()) for label in page(report).findall(".//header//dt")}


def squeezed(text):
    """Without white space, which each format places in its own way."""
    return "".join(text.split())


DOCUMENTS = {
    "html": lambda report: squeezed(page(report).body.text_content()),
    "markdown": lambda report: squeezed(comment(report).text_content()),
    "pdf": lambda report: squeezed("".join(sheet.extract_text() for sheet in printed(report).pages)),
}
