"""Rules on elements and their spelling."""

import re
from itertools import islice

from conformance.cim.document import EIC, Document, Part, local_name, source_line
from conformance.cim.eic import REGION, eic_like, is_eic
from conformance.cim.limits import MAX_FINDINGS
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.checks import Checks
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.rule import not_tested, rule

CLAUSE = "IEC 62325-451"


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
            for error in islice(validator.error_log, MAX_FINDINGS):  # type: ignore[call-overload]
                message = " ".join(error.message.replace(f"{{{document.namespace}}}", "").split())[:400]
                part = _part_at(document, error.path)
                checks.report(part, error.line, "the schema's answer", "invalid", f"valid. {message}")
    return checks.outcome()


def _part_at(document: Document, path: str | None) -> Part:
    """The series in which an XPath of the validator lies, or else the document."""
    # Its prefixes may be declared anywhere in the document, so they cannot be looked up.
    step = re.match(r"/[^/]+/(\*|(?:[^/:]+:)?TimeSeries)(?:\[(\d+)\])?(/|$)", path or "")
    if not step:
        return document
    name = "*" if step[1] == "*" else f"*[name() = '{step[1]}']"
    found = document.element.xpath(f"{name}[{step[2] or 1}]")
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
                    part = series.get(child, document)
                    checks.report(part, source_line(element), local_name(element), text, eic_like(text))
    return checks.outcome("no document has an EIC")
