"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import atexit
import gc
import io
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from conformance import __version__
from conformance.cli import campaigns, cim, days, faults, listings, reports

app = typer.Typer(
    help="Conformance suite and reference implementation for the day-ahead Scheduled Exchange Calculator.",
    epilog="Exit codes: 0 conforms or done, 1 does not conform, 2 bad input or usage, 3 inconclusive.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    days.solve,
    days.check,
    campaigns.certify,
    campaigns.replay,
    days.generate,
    reports.verify,
    reports.diff,
    listings.rules,
    faults.faults,
):
    app.command()(command)
app.add_typer(cim.app, name="cim")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"dasec {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Nothing here gains by them, and they take time to start.
    # Loading the libraries makes many objects and no garbage. Searching them, then and at exit, takes a sixth of a run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for number in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)  # So that children and temporary files go too.
    try:
        app(prog_name="dasec")
    except Exception as error:
        _stop(error)


def _stop(error: Exception) -> NoReturn:
    """No path leads from an error to 0, nor to the 1 of a proven failure."""
    from conformance.errors import BadInput
    from conformance.render.terminal import printable
    from reference_solver.errors import SolverGaveUp, Unsolvable

    if not isinstance(error, BadInput | Unsolvable | SolverGaveUp | OSError | MemoryError):
        sys.excepthook(type(error), error, error.__traceback__)
        print("error: this is a bug in dasec, and no verdict was reached", file=sys.stderr)
        sys.exit(3)
    for line in (str(error) or "out of memory").splitlines():
        print(f"error: {printable(line)}", file=sys.stderr)
    sys.exit(3 if isinstance(error, SolverGaveUp | MemoryError) else 2)
