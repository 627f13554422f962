"""The commands that run calculators: certify and replay."""

import os
from pathlib import Path
from typing import Annotated

import typer

from conformance import campaign

Calculator = Annotated[
    str,
    typer.Option(
        metavar="'CMD {session} {result}'",
        help="The command, or package.module:function. Without it, the reference.",
        show_default=False,
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same sessions.")]
Timeout = Annotated[float, typer.Option(metavar="S", help="How long one run of the calculator may take.")]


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
    timeout: Timeout = campaign.TIMEOUT_S,
    waivers: Annotated[Path | None, typer.Option(metavar="FILE", help="Known deviations, as TOML.")] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at once: 1, or for the reference up to 4 cores.")
    ] = None,
    report: Annotated[Path, typer.Option(metavar="DIR", help="Write the report here.")] = Path("reports", "latest"),
) -> None:
    """Run a calculator against fixtures, generated and recorded sessions, and write a report."""
    from conformance.campaign import certify as run
    from conformance.campaign.bench import Bench
    from conformance.campaign.calculator import calculator_from
    from conformance.campaign.plan import Plan, scope_from
    from conformance.cli.finish import finish
    from conformance.cli.progress import showing_progress

    bench = Bench(calculator_from(calculator), timeout)
    plan = Plan(cases or (), examples, seed, tolerance, scope_from(scope))
    # Nothing says that another calculator can run beside itself.
    jobs = jobs or (min(os.cpu_count() or 1, 4) if calculator == campaign.REFERENCE else 1)
    typer.echo(f"Seed: {seed}", err=True)
    with showing_progress() as progress:
        record = run.certify(bench, plan, waivers, report, jobs, progress)
    finish(record, report)


def replay(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A folder that holds a session folder.")],
    calculator: Calculator = campaign.REFERENCE,
    timeout: Timeout = campaign.TIMEOUT_S,
) -> None:
    """Run a calculator on one saved case, and judge it."""
    from conformance.campaign import replay as run
    from conformance.campaign.bench import Bench
    from conformance.campaign.calculator import calculator_from
    from conformance.cli.finish import finish

    finish(run.replay(Bench(calculator_from(calculator), timeout), case), None)
