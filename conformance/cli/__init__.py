"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import atexit
import errno
import gc
import re
import sys
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from conformance import __version__
from conformance.cli import campaigns, cim, days, faults, listings, published, reports
from conformance.cli.streams import forgive_closed_streams
from conformance.cli.watch import INTERRUPTED, stop_gently, watched
from conformance.processes import use_one_thread

_NO_MEMORY = (
    "failed to map segment|cannot map zero-fill|[Cc]annot allocate memory|bad_alloc|start new thread|ThreadPoolBuild"
)


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:  # Typer would make exit code 1 of them.
            raise RuntimeError("a file or a pipe ended early") from error


app = typer.Typer(
    cls=_Commands,
    help="Conformance suite and reference implementation for the day-ahead Scheduled Exchange Calculator.",
    epilog="Exit codes: 0 conforms or done, 1 does not conform, 2 bad input or usage, 3 inconclusive or crashed.",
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
    listings.readings,
    faults.faults,
):
    app.command()(command)
app.command("import")(published.import_)
app.command()(published.fit)
app.add_typer(cim.app, name="cim")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"dasec {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    if context.invoked_subcommand not in ("certify", "replay"):  # A calculator would inherit it.
        use_one_thread()


def main() -> None:
    """Where a caller has put streams of its own in place, the command stays in its process and writes to those."""
    if sys.stdout is not sys.__stdout__:
        _run()
    forgive_closed_streams()
    with watched():
        _run()


def _run() -> NoReturn:
    # Loading the libraries makes many objects and no garbage. Searching them, then and at exit, takes a sixth of a run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    try:
        stop_gently()
        app(prog_name="dasec")
    except SystemExit:
        raise
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BaseException as error:  # A panic in a library that is written in Rust is no Exception.
        sys.exit(_explain(error))
    sys.exit(0)


def _explain(error: BaseException) -> int:
    """Gives the exit code. No path leads from an error to 0, nor to the 1 of a proven failure."""
    if _lacks_memory(error):  # There may be too little to import anything.
        print("error: out of memory, and no verdict was reached", file=sys.stderr)
        return 3
    from conformance.errors import BadInput
    from conformance.render.terminal import printable
    from reference_solver.errors import SolverGaveUp, Unsolvable

    if not isinstance(error, BadInput | Unsolvable | SolverGaveUp | OSError):
        sys.excepthook(type(error), error, error.__traceback__)
        print("error: this is a bug in dasec, and no verdict was reached", file=sys.stderr)
        return 3
    for line in str(error).splitlines():
        print(f"error: {printable(line)}", file=sys.stderr)
    return 2 if isinstance(error, BadInput | Unsolvable | OSError) else 3


def _lacks_memory(error: BaseException | None) -> bool:
    """The loader of libraries and the starters of threads have only words for it."""
    if error is None:
        return False
    worded = not isinstance(error, ValueError | OSError) and re.search(_NO_MEMORY, str(error))
    plain = isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM
    return bool(plain or worded) or _lacks_memory(error.__cause__ or error.__context__)
