"""Bytes to an element tree, without resolving anything."""

import codecs
import re

from lxml import etree

from conformance.cim.limits import Budget
from conformance.errors import BadInput, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    *(("<".encode(encoding), encoding) for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")),
)
_EBCDIC = "<?xml".encode("cp037")
_DECLARED = re.compile(rb"""<\?xml[^>]{0,200}?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']""")
_DOCTYPE = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)


def safe_parser(encoding: str | None = None) -> etree.XMLParser:
    return etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )


def parse(data: bytes, file: str, budget: Budget) -> etree._Element:
    if data.startswith(b"PK\x03\x04"):
        raise BadInput(Problem(file, "", "this is a zip archive, not an XML document: unpack it first"))
    data = _as_utf8(data, file)
    if not data or data.isspace():
        raise BadInput(Problem(file, "", "the file is empty"))
    if _DOCTYPE.match(data):
        raise BadInput(Problem(file, "", "it has a DOCTYPE: CIM documents have none, and no DTD or entity is read"))
    budget.spend(data.count(b"<") - data.count(b"</") + data.count(b"="), "elements and attributes", file)
    try:
        return etree.fromstring(data, safe_parser("utf-8"))
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", " ".join(str(error.msg).split()))
        raise BadInput(Problem(file, f"line {error.lineno}", f"malformed XML: {cause}")) from None


def _as_utf8(data: bytes, file: str) -> bytes:
    encoding = _encoding(data)
    try:
        if codecs.lookup(encoding).name != "utf-8":
            data = data.decode(encoding).encode("utf-8")
    except LookupError:
        raise BadInput(Problem(file, "line 1", f"unknown encoding {encoding}")) from None
    except UnicodeError as error:
        raise BadInput(Problem(file, "", f"malformed XML: it is not in the encoding {encoding}: {error}")) from None
    return data.removeprefix(codecs.BOM_UTF8)


def _encoding(data: bytes) -> str:
    """What the first bytes show outranks the declaration, which editors leave as it was when they save a file."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.startswith(_EBCDIC):
        data = data[:300].decode("cp037").encode("latin-1")
    declared = _DECLARED.match(data)
    encoding = declared[1].decode("ascii") if declared else "utf-8"
    return "utf-8" if re.match(r"utf-?(16|32)|unicode", encoding, re.IGNORECASE) else encoding
