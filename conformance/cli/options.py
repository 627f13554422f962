"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from conformance.record.terms import Terms

Jobs = Annotated[int, typer.Option(metavar="N", min=1, help="How many cases to work on at once.")]
ReportFolder = Annotated[Path | None, typer.Option("--report", metavar="DIR", help="Write the report here.")]
Readings = Annotated[
    list[str] | None,
    typer.Option("--reading", metavar="NAME", help="Follow this reading: see `dasec readings`. Repeatable."),
]
Issuer = Annotated[str | None, typer.Option("--issuer", metavar="TEXT", help="Who issues the report.")]
Subject = Annotated[str | None, typer.Option("--subject", metavar="TEXT", help="The release that it is about.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="List every rule, also those that did not apply.")]


def terms_from(readings: list[str] | None, issuer: str | None = None, subject: str | None = None) -> "Terms":
    from conformance.record.terms import Terms

    return Terms(tuple(readings or ()), issuer, subject)
