"""Answers a document with an Acknowledgement_MarketDocument 8:1."""

import re
import uuid
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

from conformance.cim import grammar
from conformance.cim.build import add, add_all, new_document, to_bytes
from conformance.cim.document import EIC, OWN_ID, Code, Document
from conformance.cim.eic import is_eic
from conformance.cim.profile import HEADER
from conformance.cim.sources import open_document
from conformance.cim.values import time_text
from conformance.errors import BadInput
from conformance.judge.documents.validate import judge_document
from conformance.judge.terms.outcome import Finding

ACCEPTED, REJECTED, CANNOT_BE_PROCESSED = "A01", "A02", "A94"
REASON_OF_RULE = {
    "cim-interval": "A04",
    "cim-inside-document": "A04",
    "cim-overlap": "A04",
    "cim-ends": "A23",
    "cim-resolution": "A41",
    "cim-quantity": "A42",
    "cim-unit": "A42",
    "cim-losses": "A42",
    "cim-sign": "A46",
    "cim-position": "A49",
    "cim-curve": "A49",
    "cim-series": "A55",
}
REASON_OF_ELEMENT = {
    r"MarketParticipant": "A22",
    r"[Dd]omain": "A23",
    r"businessType": "A62",
    r"\b(start|end)$|timeInterval": "A04",
    r"\bresolution$": "A41",
    r"\bquantity$": "A42",
    r"\bposition$": "A49",
}
REASONS_PER_RULE = 20


def write_acknowledgements(files: Sequence[Path], xsd: Path | None, folder: Path) -> None:
    """NAME.xml is answered in NAME-ack.xml, with a number if that name is taken."""
    taken: set[str] = set()
    for file in files:
        names = (f"{file.stem}-ack{f'-{n}' if n > 1 else ''}.xml" for n in range(1, len(files) + 1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        (folder / name).write_bytes(acknowledge(file, xsd))


def acknowledge(path: Path, xsd: Path | None) -> bytes:
    try:
        document = open_document(path)
    except BadInput as error:
        return _acknowledgement(path, None, [(CANNOT_BE_PROCESSED, str(error))])
    return _acknowledgement(path, document, list(_faults(document, xsd)))


def _faults(document: Document, xsd: Path | None) -> Iterator[tuple[str, str]]:
    """A schema that cannot be read is no fault of the document's, so it raises BadInput instead."""
    for rule, outcome in judge_document(document, xsd).items():
        if outcome.verdict == "inconclusive":
            yield CANNOT_BE_PROCESSED, f"{rule}: {outcome.reason}"
        if outcome.verdict == "fail":
            yield from ((_reason(finding), f"{rule}: {finding}") for finding in outcome.findings[:REASONS_PER_RULE])


def _reason(finding: Finding) -> str:
    if finding.rule in REASON_OF_RULE:
        return REASON_OF_RULE[finding.rule]
    if finding.actual in ("missing", "empty"):
        return "A69"
    if finding.quantity == "mRID" and finding.subject != "document":
        return "A55"
    codes = (code for name, code in REASON_OF_ELEMENT.items() if re.search(name, finding.quantity))
    return next(codes, CANNOT_BE_PROCESSED)


def _acknowledgement(path: Path, document: Document | None, faults: list[tuple[str, str]]) -> bytes:
    """Only what is valid is repeated from the document, so that the answer to a broken one is valid itself."""

    def received(name: str, content: grammar.Text) -> str | None:
        text = document.text(name) if document else ""
        return text if text and content.accepts(text) else None

    sender = document.code("sender_MarketParticipant.mRID") if document else None
    if not (sender and (is_eic(sender.text) if sender.scheme == EIC else _is_own_id(sender))):
        sender = Code(HEADER["receiver_MarketParticipant.mRID"], OWN_ID)
    root = new_document("Acknowledgement", (8, 1))
    add_all(
        root,
        {
            "mRID": uuid.uuid4().hex,
            "createdDateTime": time_text(datetime.now(UTC), "seconds"),
            "sender_MarketParticipant.mRID": Code("DASEC", OWN_ID),
            "sender_MarketParticipant.marketRole.type": HEADER["receiver_MarketParticipant.marketRole.type"],
            "receiver_MarketParticipant.mRID": sender,
            "received_MarketDocument.mRID": received("mRID", grammar.LINE),
            "received_MarketDocument.revisionNumber": received("revisionNumber", grammar.REVISION),
            "received_MarketDocument.title": _printable(path.name, 150),
            "received_MarketDocument.createdDateTime": received("createdDateTime", grammar.SECOND),
        },
    )
    add(add(root, "Reason"), "code", REJECTED if faults else ACCEPTED)
    for code, text in faults:
        add_all(add(root, "Reason"), {"code": code, "text": _printable(text, 512)})
    return to_bytes(root)


def _is_own_id(party: Code) -> bool:
    return party.scheme == OWN_ID and 0 < len(party.text) <= 16


def _printable(text: str, length: int) -> str:
    return "".join(c if c.isprintable() else " " for c in text[:length])
