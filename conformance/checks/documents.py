"""Judges CIM documents, and stores the report if a folder is given."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from conformance.cim.schema import schema_files
from conformance.cim.sources import told_apart
from conformance.errors import BadInput, Problem
from conformance.judge.folders import examine_document, told_from
from conformance.record.cases import case_record, slots, unread_record
from conformance.record.copies import copy_file, keep_case
from conformance.record.model import Report
from conformance.record.store import SCHEMAS
from conformance.record.summary import assemble
from conformance.record.terms import USUAL, Terms
from conformance.render.folder import staging, stored


def validate_documents(
    files: Sequence[Path], xsd: Path | None, report: Path | None, terms: Terms = USUAL, unread: tuple[str, ...] = ()
) -> Report:
    """Judge each CIM document on its own. If none can be read, that is bad input.

    `unread` names what lay beside the files.
    """
    records, problems = [], list[Problem]()
    with staging(report, [*files, *filter(None, [xsd])]) as root:
        for slot, path in zip(slots((name, "document") for name in told_apart(files)), files, strict=True):
            try:
                examined = examine_document(path, xsd)
                record = case_record(slot, examined)
            except BadInput as error:
                problems += error.problems
                examined, record = None, unread_record(slot, told_from(path.parent, error))
            records.append(keep_case(root, record, examined, {f"document/{path.name}": path}) if root else record)
        if all(record.error for record in records):
            raise BadInput(*dict.fromkeys(problems))
        if root and xsd:
            for path in schema_files(xsd):
                copy_file(path, root / SCHEMAS / path.relative_to(xsd))
        return stored(replace(assemble("documents", records, terms=terms), unread=unread), root)
