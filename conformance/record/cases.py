"""One case of a report: its record, and its folder with the copies of its inputs and the evidence."""

import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np

from conformance.errors import BadInput, Problem
from conformance.files.csv_text import write_csv
from conformance.files.output import sha256_of
from conformance.judge.folders import Examination
from conformance.judge.optimality.hubs import Exposures
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.record.evidence import write_evidence
from conformance.record.model import FINDINGS_KEPT, CaseRecord, CaseRule, Exposure, Origin, SessionFacts
from reference_solver.network import Level
from reference_solver.result import Result
from reference_solver.session import Session

OPTIMALITY: dict[str, Level] = {
    "4.4-optimal": "zone",
    "4.5-backup-optimal": "zone",
    "5.3b-optimal": "area",
    "6.3-optimal": "hub",
}
FINDINGS = "findings.csv"
FINDING_COLUMNS = ("case", "rule", "clause", *(f.name for f in fields(Finding) if f.name not in ("rule", "clause")))
READ_SUFFIXES = (".toml", ".csv", ".xlsx", ".xml")


@dataclass(frozen=True)
class Slot:
    """A case's place in a report."""

    name: str
    origin: Origin
    folder: str
    """From the report's folder."""


def slots(cases: Iterable[tuple[str, Origin]]) -> list[Slot]:
    """Distinct names, and folders that any file system can hold."""
    taken: dict[str, Slot] = {}
    names: set[str] = set()
    for given, origin in cases:
        name = given = given.encode(errors="replace").decode()
        stem = folder = re.sub(r"[^A-Za-z0-9._-]+", "_", given)[-60:].strip("._-") or "case"
        copy = 1
        while folder.lower() in taken or name in names:
            copy += 1
            name, folder = f"{given} ({copy})" if given in names else given, f"{stem}-{copy}"
        names.add(name)
        taken[folder.lower()] = Slot(name, origin, f"cases/{folder}")
    return list(taken.values())


def case_record(slot: Slot, examined: Examination) -> CaseRecord:
    judgement, session, result = examined.judgement, examined.session, examined.result
    return CaseRecord(
        slot.name,
        slot.origin,
        slot.folder,
        judgement.verdict,
        tuple(_case_rule(slot, id, outcome) for id, outcome in judgement.outcomes.items()),
        inputs={},
        session=_facts(session) if session else None,
        method=result.method if result else None,
        calculator=result.calculator if result else None,
        version=result.version if result else None,
        exposures=_exposures(session, result) if session and result else (),
        run=examined.run,
    )


def unread_record(slot: Slot, error: str) -> CaseRecord:
    return CaseRecord(slot.name, slot.origin, slot.folder, "inconclusive", (), {}, error)


def _case_rule(slot: Slot, id: str, outcome: Outcome) -> CaseRule:
    has_evidence = id in OPTIMALITY and outcome.verdict in ("pass", "fail")
    return CaseRule(
        id,
        outcome.verdict,
        outcome.reason,
        outcome.checked,
        outcome.decided,
        outcome.allowance_mw,
        len(outcome.findings),
        tuple(sorted({finding.mtu for finding in outcome.findings if finding.mtu is not None})),
        outcome.findings[:FINDINGS_KEPT],
        outcome.improvement,
        f"{slot.folder}/evidence/{id}.json" if has_evidence else None,
        outcome.withholds_verdict,
    )


def _facts(session: Session) -> SessionFacts:
    return SessionFacts(
        session.description,
        session.delivery_day.isoformat(),
        session.mtu_minutes,
        session.mtus,
        len(session.zones),
        len(session.areas),
        len(session.hubs),
        session.tolerance_mw,
        session.scope,
    )


def _exposures(session: Session, result: Result) -> tuple[Exposure, ...]:
    if "hub" not in result.exchanges:
        return ()
    exposures = Exposures(session)
    nfe_eur = exposures.nfe_eur(np.nan_to_num(result.exchanges["hub"].sent_mw))
    return tuple(
        Exposure(*pair, round(eur, 2) + 0.0, round(allowance, 2))
        for pair, eur, allowance in zip(
            exposures.pairs, nfe_eur.tolist(), exposures.allowance_eur.tolist(), strict=True
        )
    )


def keep_case(root: Path, record: CaseRecord, examined: Examination | None, sources: Mapping[str, Path]) -> CaseRecord:
    """Fill the case's folder. `sources` are its input folders or files, by the name that their copy gets."""
    inputs = {}
    for name, source in sources.items():
        # What made a case unreadable can be any file, such as a misspelt one.
        for copy, path in _files(name, source, every=examined is None or examined.result is None).items():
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


def _files(name: str, source: Path, *, every: bool) -> dict[str, Path]:
    try:
        if not source.is_dir():
            return {name: source} if source.is_file() else {}
        paths = [path for path in sorted(source.iterdir()) if path.is_file() and not path.name.startswith(".")]
    except OSError:
        return {}  # The case's error says so.
    wanted = [path for path in paths if every or path.suffix.strip().lower() in READ_SUFFIXES]
    return {f"{name}/{path.name.encode(errors='replace').decode().replace('?', '_')}": path for path in wanted}


def copy_file(source: Path, target: Path) -> str:
    """Gives the copy's SHA-256."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        shutil.copyfile(source, target)
    except PermissionError as error:
        raise BadInput(Problem(str(source), "", f"cannot be copied into the report: {error.strerror}")) from None
    return sha256_of(target)


def _write_findings(case: str, findings: Sequence[Finding], path: Path) -> None:
    write_csv(
        path, FINDING_COLUMNS, ([case, *(getattr(f, column) for column in FINDING_COLUMNS[1:])] for f in findings)
    )
