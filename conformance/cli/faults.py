"""The command that runs the seeded faults."""

import shutil
from collections.abc import Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from conformance import campaign
from conformance.cli.campaigns import Seed

if TYPE_CHECKING:
    from conformance.faults.fault import Fault
    from conformance.faults.hunt import Catches


def faults(
    seed: Seed = campaign.SEED,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="How many faults to work on at once.")] = 1,
) -> None:
    """Run the seeded faults, and list the rules that catch each. Exits 1 if one is missed."""
    from conformance.campaign.plan import Plan
    from conformance.cli.progress import showing_steps
    from conformance.faults import FAULTS
    from conformance.faults.hunt import Hunt
    from conformance.processes import map_in_order

    typer.echo(f"Seed: {seed}", err=True)
    seeded = list(FAULTS.values())
    found: list[tuple[Fault, Catches]] = []
    hunt = Hunt(Plan(seed=seed, robustness=True).trials())
    with showing_steps() as show, closing(map_in_order(hunt.catches, seeded, jobs)) as answers:
        for fault, catches in zip(seeded, answers, strict=True):
            found.append((fault, catches))
            show(fault.name, "caught" if catches.failed else "missed", len(found), len(seeded))
    typer.echo(listing(found))
    raise typer.Exit(0 if all(catches.failed for _, catches in found) else 1)


def listing(found: Sequence[tuple["Fault", "Catches"]]) -> str:
    from tabulate import tabulate

    from conformance.faults.hunt import ENOUGH

    rows = [
        (
            fault.name,
            fault.step,
            fault.description
            + " (Only a recorded result can show it.)" * fault.recorded_only
            + " (It needs --robustness.)" * (fault.step == "adapter"),
            "\n".join(f"{rule} ({cases})" for rule, cases in catches.rules.most_common()) or "MISSED",
        )
        for fault, catches in found
    ]
    width = max(shutil.get_terminal_size((200, 0)).columns - 78, 30)
    missed = [fault.name for fault, catches in found if not catches.failed]
    lines = [
        tabulate(rows, ["fault", "step", "what it does", "caught by (cases)"], maxcolwidths=[None, None, width, None]),
        "",
        f"A fault is run until the rule that ought to catch it has done so in {ENOUGH} small cases, or in one other.",
        "A drift changes no verdict, and counts as caught when the report names it.",
        "To certify one: dasec certify --calculator conformance.faults:NAME",
        f"Caught {len(found) - len(missed)} of {len(found)} faults." + f" Missed: {', '.join(missed)}" * bool(missed),
    ]
    return "\n".join(lines)
