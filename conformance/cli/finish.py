"""How a command that judges ends."""

from pathlib import Path
from typing import NoReturn

import typer

from conformance.files.output import kept_beside
from conformance.record.model import Report
from conformance.record.waivers import unwaived
from conformance.render.terminal import printable, screen

CONFORMS, DOES_NOT_CONFORM, BAD_INPUT, INCONCLUSIVE = range(4)


def finish(report: Report, folder: Path | None, verbose: bool = False) -> NoReturn:
    lines = [screen(report, verbose)]
    if folder and (beside := kept_beside(folder)):
        lines, folder = [*lines, printable(str(beside))], beside.folder
    lines += [f"Report: {folder / 'report.html'}"] if folder else []
    end_with("\n".join(lines), exit_code(report))


def end_with(text: str, code: int) -> NoReturn:
    typer.echo(text)
    raise typer.Exit(code)


def exit_code(report: Report) -> int:
    """A waiver passes over a failure, but not over a doubt that the failure outranked."""
    if report.stale_waivers:
        return BAD_INPUT
    if any(unwaived(report.waivers, case) for case in report.cases):
        return DOES_NOT_CONFORM
    if any(case.error for case in report.cases):
        return BAD_INPUT
    doubt = any(rule.in_doubt for case in report.cases for rule in case.rules)
    return INCONCLUSIVE if doubt or report.verdict == "inconclusive" else CONFORMS
