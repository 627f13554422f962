"""A case's folder in a report: the copies of its inputs, the evidence and the findings."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path

from conformance.errors import BadInput, Problem
from conformance.files.archives import entries, is_file, stored_bytes
from conformance.files.csv_text import write_csv
from conformance.files.intake import Given
from conformance.files.output import sha256_of
from conformance.judge.folders import Examination
from conformance.judge.terms.outcome import Finding
from conformance.record.cases import OPTIMALITY
from conformance.record.evidence import write_evidence
from conformance.record.model import CaseRecord

FINDINGS = "findings.csv"
FINDING_COLUMNS = ("case", "rule", "clause", *(f.name for f in fields(Finding) if f.name not in ("rule", "clause")))


def keep_case(
    root: Path,
    record: CaseRecord,
    examined: Examination | None,
    sources: Mapping[str, Path],
    given: Given | None = None,
) -> CaseRecord:
    """Fill the case's folder. `sources` are its input folders or files, by the name that their copy gets."""
    given = given or (examined.given if examined else Given())
    inputs = {}
    for name, source in sources.items():
        for copy, path in _files(name, source, given).items():
            inputs[f"{record.folder}/{copy}"] = copy_file(path, root / record.folder / copy)
    if examined and examined.session:
        for rule in record.rules:
            if rule.evidence:
                level = OPTIMALITY[rule.id]
                write_evidence(
                    examined.judgement.evidence[level], examined.session.networks[level], root / rule.evidence
                )
    findings = [f for outcome in examined.judgement.outcomes.values() for f in outcome.findings] if examined else []
    if findings:
        _write_findings(record.name, findings, root / record.folder / FINDINGS)
    return replace(record, inputs=inputs)


def _files(name: str, source: Path, given: Given) -> dict[str, Path]:
    """What was read of it. A document, and a session that dasec wrote for a calculator, are kept whole."""
    if name in given.files:
        paths = given.files[name]
    elif name == "session":
        paths = entries(source)
    else:
        return {name: source} if name != "result" and source.is_file() else {}
    return {f"{name}/{_portable(path.name)}": path for path in sorted(paths) if is_file(path)}


def _portable(name: str) -> str:
    return name.encode(errors="replace").decode().replace("?", "_")


def copy_file(source: Path, target: Path) -> str:
    """Gives the copy's SHA-256."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        if source.is_file():
            shutil.copyfile(source, target)
        else:
            target.write_bytes(stored_bytes(source))
    except PermissionError as error:
        raise BadInput(Problem(str(source), "", f"cannot be copied into the report: {error.strerror}")) from None
    return sha256_of(target)


def _write_findings(case: str, findings: Sequence[Finding], path: Path) -> None:
    write_csv(
        path, FINDING_COLUMNS, ([case, *(getattr(f, column) for column in FINDING_COLUMNS[1:])] for f in findings)
    )
