"""The commands that run calculators: certify and replay."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from conformance import campaign
from conformance.cli.options import Issuer, Readings, ReportFolder, Subject, Verbose, terms_from
from conformance.processes import use_one_thread

if TYPE_CHECKING:
    from conformance.campaign.bench import Bench

Calculator = Annotated[
    str,
    typer.Option(
        metavar='"CMD {session} {result}"',
        help="The command, or package.module:function. Without it, the reference.",
        show_default=False,
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same sessions.")]
Timeout = Annotated[float, typer.Option(metavar="S", help="How long one run of the calculator may take.")]

PATIENCE_S = {"certify": 30, "replay": 2}
"""How long one run may take before dasec says that it is waiting."""


def certify(
    calculator: Calculator = campaign.REFERENCE,
    cases: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="Add the recorded sessions beneath DIR. Repeatable.")
    ] = None,
    examples: Annotated[int, typer.Option(metavar="N", min=0, help="How many to generate.")] = campaign.EXAMPLES,
    seed: Seed = campaign.SEED,
    tolerance: Annotated[float, typer.Option(metavar="MW", help="The calculator's precision.")] = campaign.TOLERANCE_MW,
    scope: Annotated[
        str | None, typer.Option(metavar="LIST", help="The articles that it implements, such as 3.4,4.")
    ] = None,
    robustness: Annotated[
        bool, typer.Option("--robustness", help="Add untidy sessions, and ones to refuse. Recommended for a release.")
    ] = False,
    reading: Readings = None,
    timeout: Timeout = campaign.TIMEOUT_S,
    waivers: Annotated[Path | None, typer.Option(metavar="FILE", help="Known deviations, as TOML.")] = None,
    pattern: Annotated[
        str | None, typer.Option("-k", metavar="PATTERN", help='Run only the cases so named: "ramp or generated-00*".')
    ] = None,
    stop_at_first: Annotated[bool, typer.Option("-x", help="Stop at the first failure.")] = False,
    failed: Annotated[Path | None, typer.Option(metavar="REPORT", help="Run only what failed there.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on where the same command was interrupted.")] = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at once: 1, or for the reference up to 4 cores.")
    ] = None,
    report: Annotated[Path, typer.Option(metavar="DIR", help="Write the report here.")] = Path("reports", "latest"),
    issuer: Issuer = None,
    subject: Subject = None,
    verbose: Verbose = False,
) -> None:
    """Run a calculator against fixtures, generated and recorded sessions, and write a report."""
    bench = _bench(calculator, timeout, PATIENCE_S["certify"], reading, issuer, subject)
    from conformance.campaign import certify as run
    from conformance.campaign.journal import unfinished
    from conformance.campaign.plan import Plan, scope_from
    from conformance.campaign.selection import Failed, Selection
    from conformance.campaign.setup import Campaign
    from conformance.cli.finish import finish
    from conformance.cli.progress import showing_progress
    from reference_solver.errors import SolverGaveUp

    plan = Plan(cases or (), examples, seed, tolerance, scope_from(scope), robustness)
    setup = Campaign(bench, plan, waivers, Selection(pattern, Failed.read(failed) if failed else None, stop_at_first))
    # Nothing says that another calculator can run beside itself.
    jobs = jobs or (min(os.cpu_count() or 1, 4) if calculator == campaign.REFERENCE else 1)
    typer.echo(f"Seed: {setup.plan.seed}", err=True)
    if not resume and unfinished(report):
        typer.echo(f"Starting afresh. {report} also holds an interrupted campaign, for --resume.", err=True)
    try:
        with showing_progress(setup.waivers) as progress:
            record = run.certify(setup, report, jobs, progress, resume)
    except (KeyboardInterrupt, MemoryError, SolverGaveUp):
        if unfinished(report):
            typer.echo("Interrupted. The finished cases are kept: repeat the command with --resume.", err=True)
        raise
    finish(record, report, verbose)


def replay(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A folder that holds a session folder.")],
    calculator: Calculator = campaign.REFERENCE,
    reading: Readings = None,
    timeout: Timeout = campaign.TIMEOUT_S,
    session_hash: Annotated[
        str, typer.Option(metavar="HASH", show_default=False, help="Finds the case after its report has moved.")
    ] = "",
    report: ReportFolder = None,
    issuer: Issuer = None,
    subject: Subject = None,
    verbose: Verbose = False,
) -> None:
    """Run a calculator on one saved case, judge it, and show its exchanges beside the right ones."""
    bench = _bench(calculator, timeout, PATIENCE_S["replay"], reading, issuer, subject)
    from conformance.campaign import replay as run
    from conformance.cli.beside import beside_the_reference
    from conformance.cli.finish import finish
    from conformance.render.terminal import changes

    found = run.located(case, session_hash)
    if found != case:
        typer.echo(f"Replaying {found}", err=True)
    elif session_hash and not run.has_session(case, session_hash):
        typer.echo(f"The session in {case} is no longer the one for which this command was written.", err=True)
    tables: list[str] = []
    beside = partial(beside_the_reference, reading=bench.terms.reading)
    record = run.replay(bench, found, report, lambda judged, folder: tables.extend(beside(judged, folder)))
    if tables := tables + changes(record):
        typer.echo("\n".join(tables).rstrip() + "\n")
    finish(record, report, verbose)


def _bench(
    name: str, timeout_s: float, patience_s: float, readings: list[str] | None, issuer: str | None, subject: str | None
) -> "Bench":
    """Call it before anything loads NumPy. Any calculator but our own keeps the user's thread settings."""
    if name.startswith("conformance."):
        use_one_thread()
    from conformance.campaign.bench import Bench
    from conformance.campaign.calculator import calculator_from
    from conformance.cli.progress import SignOfWaiting

    terms = terms_from(readings, issuer, subject)
    return Bench(replace(calculator_from(name, terms), waiting=SignOfWaiting(patience_s)), timeout_s, terms=terms)
