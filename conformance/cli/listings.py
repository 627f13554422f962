"""The commands that list the rules and the readings."""

import shutil

import typer


def rules() -> None:
    """List the rules."""
    from tabulate import tabulate

    from conformance.judge.register import RULES

    rows = [(rule.id, rule.clause, rule.holds_when + " (Advisory.)" * (rule.kind == "audit")) for rule in RULES]
    width = max(shutil.get_terminal_size((200, 0)).columns - 46, 34)
    typer.echo(tabulate(rows, ["rule", "clause", "holds when"], maxcolwidths=[None, None, width]))


def readings() -> None:
    """List the readings that --reading can choose in place of ours."""
    from tabulate import tabulate

    from reference_solver.other_readings import READINGS

    rows = [
        (name, means, "Departs from the text" if reading.departs else "The text allows it")
        for name, (reading, means) in READINGS.items()
    ]
    width = max(shutil.get_terminal_size((200, 0)).columns - 50, 30)
    typer.echo(tabulate(rows, ["reading", "means", "standing"], maxcolwidths=[None, width, None]))
    typer.echo("\nUnder a reading that the text allows, a result can conform.")
    typer.echo("Under a departure it does not, but the exit code passes over the failures that the departure explains.")
