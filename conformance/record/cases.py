"""One case of a report: its place and its record."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from conformance.judge.folders import Examination
from conformance.judge.optimality.hubs import Exposures
from conformance.judge.terms.arithmetic import directed_names, line_names
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.record.coverage import Decisive, decided_nothing
from conformance.record.model import (
    FINDINGS_KEPT,
    PLACES_KEPT,
    CaseRecord,
    CaseRule,
    Exposure,
    Origin,
    Place,
    SessionFacts,
)
from reference_solver.network import Level
from reference_solver.other_readings import Reading
from reference_solver.result import Result
from reference_solver.session import Session

OPTIMALITY: dict[str, Level] = {
    "4.4-optimal": "zone",
    "4.5-backup-optimal": "zone",
    "5.3b-optimal": "area",
    "6.3-optimal": "hub",
}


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


def case_record(slot: Slot, examined: Examination, decisive: Decisive | None = None) -> CaseRecord:
    judgement, session, result = examined.judgement, examined.session, examined.result
    outcomes = {
        id: replace(outcome, decided=0) if outcome.verdict != "fail" and decided_nothing(id, decisive) else outcome
        for id, outcome in judgement.outcomes.items()
    }
    return CaseRecord(
        slot.name,
        slot.origin,
        slot.folder,
        judgement.verdict,
        tuple(_case_rule(slot, id, outcome, session) for id, outcome in outcomes.items()),
        inputs={},
        session=_facts(session) if session else None,
        method=result.method if result else None,
        calculator=result.calculator if result else None,
        version=result.version if result else None,
        exposures=_exposures(session, result) if session and result else (),
        run=examined.run,
        causes=judgement.causes,
        unread=examined.given.unread,
        drifts=judgement.drifts,
        decisive=decisive,
    )


def unread_record(slot: Slot, error: str) -> CaseRecord:
    return CaseRecord(slot.name, slot.origin, slot.folder, "inconclusive", (), {}, error)


def _case_rule(slot: Slot, id: str, outcome: Outcome, session: Session | None) -> CaseRule:
    has_evidence = id in OPTIMALITY and (outcome.checked > 0 or outcome.gap is not None)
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
        outcome.gap,
        _places(outcome.findings, session) if session and outcome.findings and outcome.verdict != "pass" else (),
        outcome.departure,
    )


def _places(findings: Sequence[Finding], session: Session) -> tuple[Place, ...]:
    """The findings come worst first, and so do their places. Both directions of a line are one."""
    line_of = {
        direction: line
        for network in session.networks.values()
        for direction, line in zip(directed_names(network), np.repeat(line_names(network), 2).tolist(), strict=True)
    }
    by_subject: dict[str, list[Finding]] = {}
    for finding in findings:
        by_subject.setdefault(line_of.get(finding.subject, finding.subject), []).append(finding)
    places = []
    for subject, found in by_subject.items():
        # A zone and its only area can share an id, and then one error is found at both levels.
        off_mw = list({(f.subject, f.mtu): f.excess for f in reversed(found) if f.unit == "MW"}.values())
        mtus = tuple(sorted({finding.mtu for finding in found if finding.mtu is not None}))
        places.append(
            Place(
                subject, mtus, max(off_mw, default=None), round(sum(off_mw) * session.mtu_hours, 3) if off_mw else None
            )
        )
    return tuple(places[:PLACES_KEPT])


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
        session.provenance,
    )


def _exposures(session: Session, result: Result) -> tuple[Exposure, ...]:
    if "hub" not in result.exchanges:
        return ()
    exposures = Exposures(session, Reading())
    nfe_eur = exposures.nfe_eur(np.nan_to_num(result.exchanges["hub"].sent_mw))[0]
    return tuple(
        Exposure(*pair, round(eur, 2) + 0.0, round(allowance, 2))
        for pair, eur, allowance in zip(
            exposures.pairs, nfe_eur.tolist(), exposures.allowance_eur[0].tolist(), strict=True
        )
    )
