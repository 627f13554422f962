"""The Python API. What is named here keeps working in every later release; all other modules are internal."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from conformance import campaign
from conformance.campaign import certify as campaigns
from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.plan import Plan, scope_from
from conformance.checks import recorded
from conformance.errors import BadInput
from conformance.files import session as session_files
from conformance.files import write
from conformance.files.output import output_folder
from conformance.judge.folders import read_answer
from conformance.judge.terms.outcome import Finding
from conformance.judge.verdict import Judgement, judge
from conformance.record import store
from conformance.record.model import Report
from reference_solver import solve
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.result import Result
from reference_solver.session import Session

__all__ = [
    "BadInput",
    "Finding",
    "Judgement",
    "Report",
    "Result",
    "Session",
    "SolverGaveUp",
    "Unsolvable",
    "certify",
    "check",
    "judge",
    "load_report",
    "read_result",
    "read_session",
    "solve",
    "write_result",
    "write_session",
]

Place = str | PathLike[str]


def read_session(folder: Place) -> Session:
    return session_files.read_session(Path(folder))


def read_result(folder: Place, session: Session) -> Result:
    """From tables or CIM documents. Only `check` judges the documents themselves."""
    return read_answer(Path(folder), session)[0]


def write_session(session: Session, folder: Place) -> None:
    with output_folder(Path(folder)) as staged:
        write.write_session(session, staged)


def write_result(result: Result, session: Session, folder: Place) -> None:
    with output_folder(Path(folder)) as staged:
        write.write_result(result, session, staged)


def check(session: Place, result: Place, *, report: Place | None = None) -> Report:
    """As `dasec check`."""
    return recorded.check(Path(session), Path(result), _path(report))


def certify(
    calculator: str | Callable[[Path, Path], object] = campaign.REFERENCE,
    *,
    cases: Sequence[Place] = (),
    examples: int = campaign.EXAMPLES,
    seed: int = campaign.SEED,
    tolerance_mw: float = campaign.TOLERANCE_MW,
    scope: Sequence[str] | None = None,
    timeout_s: float = campaign.TIMEOUT_S,
    waivers: Place | None = None,
    jobs: int = 1,
    report: Place | None = None,
) -> Report:
    """As `dasec certify`. Without `report`, nothing is stored and no session is shrunk."""
    plan = Plan([Path(folder) for folder in cases], examples, seed, tolerance_mw, scope_from(scope))
    return campaigns.certify(Bench(calculator_from(calculator), timeout_s), plan, _path(waivers), _path(report), jobs)


def load_report(folder: Place) -> Report:
    return store.load_report(Path(folder))


def _path(place: Place | None) -> Path | None:
    return None if place is None else Path(place)
