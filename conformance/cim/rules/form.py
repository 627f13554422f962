"""Rules on elements and their spelling."""

from lxml import etree
from stdnum.eu import eic as stdnum_eic

from conformance.cim.batch import Batch
from conformance.cim.checks import Checks
from conformance.cim.document import EIC, Document, Part, local_name
from conformance.cim.limits import MAX_FINDINGS
from conformance.rules.outcome import Outcome
from conformance.rules.rule import not_tested, rule

CLAUSE = "IEC 62325-451"
REGION = "REGION_CODE-----"


def is_eic(text: str) -> bool:
    return len(text) == 16 and stdnum_eic.compact(text) == text and bool(stdnum_eic.is_valid(text))


@rule("cim-structure", kind="cim", clause=CLAUSE)
def structure(batch: Batch) -> Outcome:
    """Every mandatory element and attribute is there, in order, and no other is.

    This is our own statement of each document type and version, so it holds without the official schemas.
    """
    return batch.walk.structure.outcome()


@rule("cim-format", kind="cim", clause=CLAUSE)
def spelling(batch: Batch) -> Outcome:
    """Numbers, times and durations are spelt as the standard asks, and no id is too long.

    A number has no exponent. An interval is given to the minute and a creation time to the second, both in UTC. An
    mRID has at most 35 characters, or 60 from Publication 7:4, Schedule 5:2 and Acknowledgement 8:1.
    """
    return batch.walk.format.outcome()


@rule("cim-code", kind="cim", clause=CLAUSE)
def code(batch: Batch) -> Outcome:
    """No code or id is empty, and each code has the form of its code list.

    Whether a code of the right form is in its list is for `cim-schema` to say, since the lists come with the schemas.
    """
    return batch.walk.code.outcome()


@rule("cim-schema", kind="cim", clause=CLAUSE)
def schema(batch: Batch) -> Outcome:
    """The document is valid against ENTSO-E's schema and code lists.

    The schemas do not come with dasec. Name their folder with `dasec cim validate --xsd`.
    """
    if not batch.schemas:
        raise not_tested("the official schemas were not given (--xsd), so the structure was checked by our own rules")
    walk = batch.walk
    if any(len(checks.outcome().findings) >= MAX_FINDINGS for checks in (walk.structure, walk.format, walk.code)):
        # The time that lxml takes to locate errors grows with the square of their number.
        raise not_tested("the document has too many faults of structure and spelling: mend those first")
    checks = Checks()
    for document in batch.documents:
        validator = batch.schemas[document.namespace]
        if not checks.count(validator.validate(document.element)):
            for error in validator.error_log:  # type: ignore[attr-defined]
                message = " ".join(error.message.replace(f"{{{document.namespace}}}", "").split())[:400]
                part = _part_at(document, error.path)
                checks.report(part, error.line, "the schema's answer", "invalid", f"valid. {message}")
    return checks.outcome()


def _part_at(document: Document, path: str | None) -> Part:
    prefixes = {prefix: uri for prefix, uri in document.element.nsmap.items() if prefix}
    try:
        found = document.element.xpath("/".join((path or "/*").split("/")[:3]), namespaces=prefixes)
    except etree.XPathError:
        return document
    return next((series for series in document.series if found == [series.element]), document)


@rule("cim-eic", kind="cim", clause=CLAUSE)
def eic(batch: Batch) -> Outcome:
    """Every code under the coding scheme A01 is an EIC: 16 characters, the last of them the right check character.

    `REGION_CODE-----`, which stands for the other side of a published net position, is exempt.
    """
    checks = Checks()
    for document in batch.documents:
        series = {series.element: series for series in document.series}
        for child in document.element:
            for element in child.iterfind(".//*[@codingScheme]") if len(child) else [child]:
                text = element.text or ""
                is_region = text == REGION and local_name(element).endswith("_Domain.mRID")
                if element.get("codingScheme", "").strip() == EIC and not checks.count(is_region or is_eic(text)):
                    line: int = element.sourceline or 0  # type: ignore[assignment]
                    checks.report(series.get(child, document), line, local_name(element), text, _eic_like(text))
    return checks.outcome("no document has an EIC")


def _eic_like(text: str) -> str:
    if len(text) == 16 and set(text[:15]) <= set("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-"):
        return f"an EIC: the check character of {text[:15]} is {stdnum_eic.calc_check_digit(text)}"
    return "an EIC of 16 capitals, digits and hyphens"
