"""How a command without a report names what it did not read."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer


@contextmanager
def naming_unread() -> Iterator[None]:
    """Print a line for each thing that the readers pass over inside the block, if it succeeds."""
    from conformance.files.intake import noting

    with noting() as intake:
        yield
    for line in intake.unread():
        typer.echo(f"Not read: {line}", err=True)
