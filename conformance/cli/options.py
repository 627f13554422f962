"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Jobs = Annotated[int, typer.Option(metavar="N", min=1, help="How many cases to work on at once.")]
ReportFolder = Annotated[Path | None, typer.Option("--report", metavar="DIR", help="Write the report here.")]
