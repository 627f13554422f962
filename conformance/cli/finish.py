"""How a command that judges ends."""

import os
import sys
from pathlib import Path
from typing import NoReturn

import typer

from conformance.record.model import Report
from conformance.render.terminal import screen

CONFORMS, DOES_NOT_CONFORM, BAD_INPUT, INCONCLUSIVE = range(4)


def finish(report: Report, folder: Path | None, verbose: bool = False) -> NoReturn:
    end_with(screen(report) + (f"\nReport: {folder / 'report.html'}" if folder else ""), exit_code(report))


def end_with(text: str, code: int) -> NoReturn:
    """A reader that has gone away, such as `head`, does not change the exit code."""
    try:
        typer.echo(text)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    raise typer.Exit(code)


def exit_code(report: Report) -> int:
    """A waiver passes over a failure, but not over a doubt that the failure outranked."""
    if report.stale_waivers:
        return BAD_INPUT
    waived = {(waiver.rule, case) for waiver in report.waivers for case in waiver.covers}
    outcomes = [(rule, case.name) for case in report.cases for rule in case.rules]
    if any(rule.verdict == "fail" and (rule.id, case) not in waived for rule, case in outcomes):
        return DOES_NOT_CONFORM
    if any(case.error for case in report.cases):
        return BAD_INPUT
    doubt = any(rule.in_doubt for rule, _ in outcomes)
    return INCONCLUSIVE if doubt or report.verdict == "inconclusive" else CONFORMS
