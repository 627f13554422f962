"""The Python API. What is named here keeps working in every later release; all other modules are internal."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import reference_solver
from conformance import campaign
from conformance.campaign import certify as campaigns
from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.plan import Plan, scope_from
from conformance.campaign.setup import Campaign
from conformance.checks import recorded
from conformance.errors import BadInput
from conformance.files import session as session_files
from conformance.files import write
from conformance.files.output import kept_beside, output_folder
from conformance.judge import verdict
from conformance.judge.folders import read_answer
from conformance.judge.terms.outcome import Finding
from conformance.judge.verdict import Judgement
from conformance.record import store
from conformance.record.model import Report
from conformance.record.terms import Terms
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.result import Method, Result
from reference_solver.session import Session
from reference_solver.solvers import Solver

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


def solve(
    session: Session,
    *,
    method: Method | None = None,
    solver: Solver = "highs",
    tick_mw: float | None = None,
    readings: Sequence[str] = (),
) -> Result:
    """As `dasec solve`. Without a method, it obeys the session's time limit."""
    return reference_solver.solve(_under(readings, session), method=method, solver=solver, tick_mw=tick_mw)


def judge(session: Session, result: Result, *, readings: Sequence[str] = ()) -> Judgement:
    """Judge a recorded result by every rule in the session's scope."""
    return verdict.judge(_under(readings, session), result)


def check(
    session: Place,
    result: Place,
    *,
    report: Place | None = None,
    readings: Sequence[str] = (),
    issuer: str | None = None,
    subject: str | None = None,
) -> Report:
    """As `dasec check`."""
    record = recorded.check(Path(session), Path(result), _path(report), _terms(readings, issuer, subject))
    _warn_if_elsewhere(report)
    return record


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
    robustness: bool = False,
    readings: Sequence[str] = (),
    issuer: str | None = None,
    subject: str | None = None,
) -> Report:
    """As `dasec certify`. Without `report`, nothing is stored and no session is shrunk."""
    plan = Plan([Path(folder) for folder in cases], examples, seed, tolerance_mw, scope_from(scope), robustness)
    terms = _terms(readings, issuer, subject)
    bench = Bench(calculator_from(calculator, terms), timeout_s, terms=terms)
    record = campaigns.certify(Campaign(bench, plan, _path(waivers)), _path(report), jobs)
    _warn_if_elsewhere(report)
    return record


def load_report(folder: Place) -> Report:
    return store.load_report(Path(folder))


def _terms(readings: Sequence[str], issuer: str | None = None, subject: str | None = None) -> Terms:
    return Terms((readings,) if isinstance(readings, str) else tuple(readings), issuer, subject)


def _under(readings: Sequence[str], session: Session) -> Session:
    return replace(session, reading=_terms(readings).reading) if readings else session


def _warn_if_elsewhere(report: Place | None) -> None:
    if report is not None and (beside := kept_beside(Path(report))):
        warnings.warn(str(beside), stacklevel=3)


def _path(place: Place | None) -> Path | None:
    return None if place is None else Path(place)
