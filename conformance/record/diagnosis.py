"""Which other readings would explain a report's failures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from conformance.files.session import read_session
from conformance.judge.folders import read_answer
from conformance.judge.other_readings import Retrial
from conformance.record.cases import OPTIMALITY
from conformance.record.model import CaseRecord, Diagnosis, Report
from reference_solver.network import Level
from reference_solver.other_readings import READINGS, Reading, reading_named

Folders = Callable[[CaseRecord], tuple[Path, Path]]
"""Where a case's session and result are."""

DEPENDS_ON_A_READING: dict[str, Level] = {"4.11-regional-position": "zone", "6.3-optimal": "hub"}
USUAL = "the usual reading"


def kept_in(root: Path) -> Folders:
    return lambda case: (root / case.folder / "session", root / case.folder / "result")


def diagnosed(report: Report, folders: Folders) -> Report:
    """With a diagnosis of each clause that has a failure which no declared departure explains."""
    chosen = reading_named(reading.name for reading in report.chosen_readings)
    unexplained = {rule.id for case in report.cases for rule in case.failures if not rule.departure}
    diagnoses = (
        Diagnosis(rule.id, rule.cases_failed, _fitting(rule.id, report.cases, folders, chosen))
        for rule in report.rules
        if rule.id in unexplained and rule.kind == "methodology"
    )
    return replace(report, diagnoses=tuple(diagnoses))


def _fitting(rule: str, cases: Sequence[CaseRecord], folders: Folders, chosen: Reading) -> tuple[str, ...]:
    """Each failure must be the optimum under it, and each optimum must stay one. Small failures rule out most."""
    level = DEPENDS_ON_A_READING.get(rule)
    fitting = {
        name: chosen | reading
        for name, (reading, _) in READINGS.items()
        if level == ("zone" if reading.no_regional_position else "hub") and chosen | reading != chosen
    }
    if level == "hub" and chosen.exposure_per_mtu:  # Under a departure, the usual reading has been tried already.
        fitting[USUAL] = replace(chosen, exposure_per_mtu=False)

    def fails(case: CaseRecord) -> bool:
        return any(failure.id == rule for failure in case.failures)

    def passed(case: CaseRecord) -> bool:
        return any(OPTIMALITY.get(other.id) == level and other.verdict == "pass" for other in case.rules)

    def size(case: CaseRecord) -> int:
        return case.session.mtus * case.session.zones if case.session else 0

    for case in sorted(cases, key=lambda case: (not fails(case), size(case))):
        if level and fitting and (fails(case) or passed(case)):
            session_folder, result_folder = folders(case)
            session = read_session(session_folder)
            retrial = Retrial(session, read_answer(result_folder, session)[0], level)
            will_do = (True,) if fails(case) else (True, None)
            fitting = {name: reading for name, reading in fitting.items() if retrial.is_optimal(reading) in will_do}
    return tuple(fitting)
