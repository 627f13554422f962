"""Judges a stored case again, with its stored evidence in the place of a solver."""

import math
from collections.abc import Iterator
from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from conformance.editions import LATEST
from conformance.errors import BadInput
from conformance.files.session import read_session
from conformance.judge.folders import Examination, examine, examine_document, examine_run
from conformance.judge.optimality.evidence import Evidence, Prover
from conformance.judge.optimality.step import Step
from conformance.judge.terms.arithmetic import some
from conformance.record.cases import OPTIMALITY, Slot, case_record, unread_record
from conformance.record.evidence import read_evidence
from conformance.record.model import CaseRecord, Report
from conformance.record.store import SCHEMAS
from reference_solver.errors import SolverGaveUp
from reference_solver.other_readings import reading_named


def recomputed(stated: CaseRecord, report: Report, root: Path) -> tuple[CaseRecord, list[str]]:
    """The record that follows from the case's files, and what is wrong with its cheaper schedules."""
    slot, wrong = Slot(stated.name, stated.origin, stated.folder), []
    if stated.error and report.format < LATEST:  # Today's readers take more.
        return stated, []
    try:
        examined = _examined(stated, report, root)
    except BadInput as error:
        return replace(unread_record(slot, stated.error or str(error)), inputs=stated.inputs, unread=stated.unread), []
    for level, evidence in examined.judgement.evidence.items():
        if evidence.cheaper_mw is not None:
            stored_mw = np.asarray(_stored_evidence(stated, root, level).cheaper_mw)
            if stored_mw.shape != evidence.cheaper_mw.shape or not np.allclose(stored_mw, evidence.cheaper_mw):
                wrong.append(f"the cheaper schedule between {level}s does not follow from the stored step")
    record = case_record(slot, examined, stated.decisive)
    # Why a result could not be read can depend on files that were not kept.
    unreadable = {rule.id: rule for rule in stated.failures if rule.id.startswith("run-") and not examined.result}
    rules = tuple(unreadable.get(rule.id, rule) if rule.verdict == "fail" else rule for rule in record.rules)
    return replace(record, rules=rules, inputs=stated.inputs, replay=stated.replay, unread=stated.unread), wrong


def _examined(stated: CaseRecord, report: Report, root: Path) -> Examination:
    def stored(step: Step) -> Evidence:
        return _stored_evidence(stated, root, step.level)

    prover = Prover(stored, stored)
    folder, reading = root / stated.folder, reading_named(chosen.name for chosen in report.chosen_readings)
    if report.kind == "documents":
        document = next((root / name for name in stated.inputs), folder)
        return examine_document(document, root / SCHEMAS if (root / SCHEMAS).is_dir() else None)
    if stated.run:
        return examine_run(
            replace(read_session(folder / "session"), reading=reading), folder / "result", stated.run, prover
        )
    return examine(folder / "session", folder / "result", reading, prover)


def _stored_evidence(stated: CaseRecord, root: Path, level: str) -> Evidence:
    rules = [rule for rule in stated.rules if OPTIMALITY.get(rule.id) == level]
    for rule in rules:
        if rule.evidence:
            return read_evidence(root / rule.evidence)
    raise SolverGaveUp(next((rule.reason for rule in rules if rule.verdict == "inconclusive"), "there is no evidence"))


def differences(stated: Any, actual: Any, place: str = "") -> Iterator[str]:
    """Numbers may differ in their last digits, as they do between machines."""
    if is_dataclass(stated) and is_dataclass(actual):
        stated, actual = vars(stated), vars(actual)
    elif isinstance(stated, tuple) and isinstance(actual, tuple):
        if len(stated) != len(actual):
            yield f"{place} has {len(stated)} entries, but {len(actual)} follow"
            return
        stated, actual = (
            {f"{n} {getattr(x, 'id', '')}".strip(): x for n, x in enumerate(t, 1)} for t in (stated, actual)
        )
    if isinstance(stated, dict) and isinstance(actual, dict):
        for key in stated | actual:
            yield from differences(stated.get(key), actual.get(key), f"{place}, {key}" if place else str(key))
    elif not _same(stated, actual):
        yield f"{place} is stated as {stated!s:.200}, but {actual!s:.200} follows"


def _same(stated: object, actual: object) -> bool:
    if isinstance(actual, float) and not math.isfinite(actual):
        return str(stated).lower().startswith(str(actual))  # JSON has only words for these.
    if isinstance(stated, float) and isinstance(actual, float):
        return math.isclose(stated, actual, rel_tol=1e-6, abs_tol=2e-6)
    return stated == actual


def taken_as_recorded(report: Report) -> Iterator[str]:
    yield "that the stored inputs are the real ones, and that no case was left out. Compare the hashes with your own"
    yield "the report's date, the versions, and the times and names that each result states"
    yield "the text of findings.csv, of which the number of rows is checked"
    if report.kind == "campaign":
        yield "that the named calculator made these results from that seed, and the hashes of its files"
        yield "whether the campaign was cut down"
        yield "each run's exit code, measured time and stderr"
        if ended := [case.name for case in report.cases if case.run and case.run.exit_code != 0 and case.failures]:
            yield f"that the calculator crashed or hung in {some(ended)}"
    if report.coverage:
        yield "which constraints were decisive in which cases"
    if (unread := [case.name for case in report.cases if case.error]) and (
        report.kind == "campaign" or report.format < LATEST
    ):
        yield f"that {some(unread)} could not be read"
    if report.unread or any(case.unread for case in report.cases):
        yield "what was given and not read"
    if report.diagnoses:
        yield "which other readings would explain the failures"
    if report.issuer or report.subject:
        yield "who issued it, and on what"
    doubts = [c.name for c in report.cases if any(r.id in OPTIMALITY and r.verdict == "inconclusive" for r in c.rules)]
    if doubts:
        yield f"that optimality could not be judged in {some(doubts)}"
    if report.waivers:
        yield "the reasons of the waivers"
