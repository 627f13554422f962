"""The commands about single days: solve, check and generate."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from conformance.cli.options import Issuer, Jobs, Readings, ReportFolder, Subject, Verbose, terms_from

SESSION = typer.Argument(metavar="SESSION", help="The session: a folder, a zip archive or a workbook.")


@contextmanager
def _without_hypothesis() -> Iterator[None]:
    """pandera loads it if it is installed, though only to make up data. That takes a tenth of these commands' time."""
    hidden = sys.modules.setdefault("hypothesis", None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if hidden:
            del sys.modules["hypothesis"]


@_without_hypothesis()
def solve(
    session: Annotated[Path, SESSION],
    out: Annotated[Path, typer.Option(metavar="RESULT", help="The folder for the result.")],
    method: Annotated[
        Literal["default", "backup"] | None, typer.Option(help="Without it, the session's time limit decides.")
    ] = None,
    solver: Annotated[
        Literal["highs", "gurobi"], typer.Option(help="highs is HiGHS, with PIQP for quadratic costs.")
    ] = "highs",
    tick: Annotated[float | None, typer.Option(metavar="MW", help="Round to this, and not to six decimals.")] = None,
    reading: Readings = None,
) -> None:
    """Calculate a session's Scheduled Exchanges with the reference implementation."""
    from conformance.cli.unread import naming_unread
    from conformance.reference import calculate

    with naming_unread():
        result = calculate(session, out, method, solver, tick, terms_from(reading).reading)
    typer.echo(f"Wrote {out}, by the {result.method} method.")


@_without_hypothesis()
def check(
    session: Annotated[Path | None, SESSION] = None,
    result: Annotated[Path | None, typer.Argument(metavar="RESULT", help="The result, as tables or CIM XML.")] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Judge every session and result pair beneath DIR instead.")
    ] = None,
    jobs: Jobs = 1,
    report: ReportFolder = None,
    reading: Readings = None,
    issuer: Issuer = None,
    subject: Subject = None,
    verbose: Verbose = False,
) -> None:
    """Judge a recorded result, or many, clause by clause."""
    if (cases and session) or not (cases or result):
        raise typer.BadParameter("give SESSION and RESULT, or else --cases DIR")
    from conformance.checks import recorded
    from conformance.cli.finish import finish
    from conformance.cli.progress import showing_progress

    terms = terms_from(reading, issuer, subject)
    if session and result:
        finish(recorded.check(session, result, report, terms), report, verbose)
    assert cases
    with showing_progress() as progress:
        record = recorded.check_cases(cases, report, jobs, progress, terms)
    finish(record, report, verbose)


def generate(
    out: Annotated[Path, typer.Option(metavar="SESSION", help="The folder for the session.")],
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same session.")] = 1,
    size: Annotated[Literal["small", "sdac"], typer.Option(help="A few zones, or the map of SDAC.")] = "small",
    day: Annotated[str | None, typer.Option(metavar="DATE", help="Cover this whole delivery day.")] = None,
) -> None:
    """Write a synthetic session."""
    from conformance import generate as synthetic
    from conformance.files.output import output_folder
    from conformance.files.settings import parse_date
    from conformance.files.write import write_session

    try:
        delivery_day = None if day is None else parse_date(day)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--day") from None
    session = synthetic.generate(seed, size, delivery_day)
    with output_folder(out) as folder:
        write_session(session, folder)
    typer.echo(f"Wrote {out}: {len(session.zones)} zones and {session.mtus} MTUs of {session.delivery_day}.")
