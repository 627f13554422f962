"""The commands about single days: solve, check and generate."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from conformance import __version__
from conformance.cli.options import Jobs, ReportFolder

SESSION = typer.Argument(metavar="SESSION", help="The session's folder.")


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
) -> None:
    """Calculate a session's Scheduled Exchanges with the reference implementation."""
    import reference_solver
    from conformance.files.output import output_folder
    from conformance.files.session import read_session
    from conformance.files.write import write_result

    day = read_session(session)
    with output_folder(out, [session]) as folder:
        result = reference_solver.solve(day, method=method, solver=solver, tick_mw=tick)
        write_result(replace(result, calculator=f"dasec reference ({solver})", version=__version__), day, folder)
    typer.echo(f"Wrote {out}: {day.mtus} MTUs of {day.delivery_day}, by the {result.method} method.")


def check(
    session: Annotated[Path | None, SESSION] = None,
    result: Annotated[Path | None, typer.Argument(metavar="RESULT", help="A folder of tables or CIM XML.")] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Judge every session and result pair beneath DIR instead.")
    ] = None,
    jobs: Jobs = 1,
    report: ReportFolder = None,
) -> None:
    """Judge a recorded result, or many, clause by clause."""
    if (cases and session) or not (cases or result):
        raise typer.BadParameter("give SESSION and RESULT, or else --cases DIR")
    from conformance import runs
    from conformance.cli.finish import finish
    from conformance.cli.progress import showing_progress

    if session and result:
        finish(runs.check(session, result, report), report)
    assert cases
    with showing_progress() as progress:
        record = runs.check_cases(cases, report, jobs, progress)
    finish(record, report)
