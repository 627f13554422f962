"""The command that lists the rules."""

import shutil

import typer


def rules() -> None:
    """List the rules."""
    from tabulate import tabulate

    from conformance.judge.register import RULES

    rows = [(rule.id, rule.clause, rule.holds_when + " (Advisory.)" * (rule.kind == "audit")) for rule in RULES]
    width = max(shutil.get_terminal_size((200, 0)).columns - 46, 34)
    typer.echo(tabulate(rows, ["rule", "clause", "holds when"], maxcolwidths=[None, None, width]))
