"""Judges one document."""

from pathlib import Path

from conformance.cim.document import Document
from conformance.cim.schema import schema_for
from conformance.cim.sources import open_document
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.register import judge_documents
from conformance.judge.terms.outcome import Outcome


def validate_document(path: Path, xsd: Path | None) -> dict[str, Outcome]:
    """Each `cim-…` rule's outcome. Raises BadInput if the file is not a document that can be judged."""
    return judge_document(open_document(path), xsd)


def judge_document(document: Document, xsd: Path | None = None) -> dict[str, Outcome]:
    return judge_documents(Batch([document], {document.namespace: schema_for(document, xsd)} if xsd else {}))
