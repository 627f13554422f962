"""`dasec cim`. Each command imports what it needs, so that `--help` answers at once."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from conformance.cli import published
from conformance.cli.options import Issuer, ReportFolder, Subject, Verbose, terms_from
from conformance.cli.unread import naming_unread

app = typer.Typer(help="Validate, tabulate, write and import CIM XML documents (IEC 62325-451).", no_args_is_help=True)

Downloads = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="Documents, or folders or zip archives of them.")
]


def _warn(message: str) -> None:
    typer.echo(f"warning: {message}", err=True)


@app.command()
def validate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Documents, or folders of them.")],
    xsd: Annotated[Path | None, typer.Option(metavar="DIR", help="Apply ENTSO-E's schemas from this folder.")] = None,
    ack: Annotated[Path | None, typer.Option(metavar="DIR", help="Write an acknowledgement of each document.")] = None,
    report: ReportFolder = None,
    issuer: Issuer = None,
    subject: Subject = None,
    verbose: Verbose = False,
) -> None:
    """Judge documents by the cim rules."""
    from conformance.checks.acknowledge import write_acknowledgements
    from conformance.checks.documents import validate_documents
    from conformance.cim.sources import files_named
    from conformance.cli.finish import finish
    from conformance.files.intake import noting
    from conformance.files.output import output_folder

    if ack and report and ack.resolve() == report.resolve():
        raise typer.BadParameter("--ack and --report need different folders")
    if xsd and not xsd.is_dir():
        raise typer.BadParameter(f"{xsd} is not a folder", param_hint="--xsd")
    with noting() as intake:
        documents = files_named(files)
    if ack:
        with output_folder(ack, files) as folder:
            write_acknowledgements(documents, xsd, folder)
    terms = terms_from(None, issuer, subject)
    finish(validate_documents(documents, xsd, report, terms, intake.unread(Path())), report, verbose)


@app.command()
def table(files: Downloads) -> None:
    """Print every value as CSV, without judging."""
    from conformance.cim.sources import documents_in
    from conformance.cim.table import COLUMNS, table_rows
    from conformance.files.csv_text import write_csv

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    with naming_unread():
        write_csv(sys.stdout, COLUMNS, table_rows(documents_in(files), _warn))


@app.command()
def write(
    session: Annotated[Path, typer.Argument(help="The session's folder.")],
    result: Annotated[Path, typer.Argument(help="The result's folder of tables.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the documents go.")],
) -> None:
    """Write a result as documents in our profile, whether it conforms or not."""
    from conformance.cim.write import write_documents
    from conformance.files.output import output_folder
    from conformance.files.result import read_result
    from conformance.files.session import read_session

    with naming_unread():
        day = read_session(session)
        answer = read_result(result, day)
    with output_folder(out, [session, result]) as folder:
        names = [path.name for path in write_documents(answer, day, folder)]
    typer.echo(f"Wrote {', '.join(names)} in {out}")


app.command("import")(published.import_)
