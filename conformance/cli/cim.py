"""`dasec cim`. Each command imports what it needs, so that `--help` answers at once."""

import io
import sys
from datetime import date, timedelta
from pathlib import Path
from typing import Annotated

import typer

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
    report: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report here.")] = None,
) -> None:
    """Judge documents by the cim rules."""
    from conformance.checks.acknowledge import write_acknowledgements
    from conformance.checks.documents import validate_documents
    from conformance.cim.sources import files_named
    from conformance.cli.finish import finish
    from conformance.files.output import output_folder

    if ack and report and ack.resolve() == report.resolve():
        raise typer.BadParameter("--ack and --report need different folders")
    if xsd and not xsd.is_dir():
        raise typer.BadParameter(f"{xsd} is not a folder", param_hint="--xsd")
    documents = files_named(files)
    if ack:
        with output_folder(ack, files) as folder:
            write_acknowledgements(documents, xsd, folder)
    finish(validate_documents(documents, xsd, report), report)


@app.command()
def table(files: Downloads) -> None:
    """Print every value as CSV, without judging."""
    from conformance.cim.sources import documents_in
    from conformance.cim.table import COLUMNS, table_rows
    from conformance.files.csv_text import write_csv

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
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

    day = read_session(session)
    answer = read_result(result, day)
    with output_folder(out, [session, result]) as folder:
        names = [path.name for path in write_documents(answer, day, folder)]
    typer.echo(f"Wrote {', '.join(names)} in {out}")


@app.command("import")
def import_(
    files: Downloads,
    zone_map: Annotated[
        Path,
        typer.Option(
            "--map", metavar="DIR", help="A folder with zones.csv and borders.csv, or core for the Core map in dasec."
        ),
    ],
    day: Annotated[str, typer.Option(metavar="DATE", help="The delivery day, such as 2026-04-21.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the folders session and result go.")],
    last_day: Annotated[
        str | None, typer.Option(metavar="DATE", help="Import every day up to this one, each into a folder of its own.")
    ] = None,
    published_net_positions: Annotated[
        bool,
        typer.Option(
            "--published-net-positions",
            help="The map has every SDAC border of its zones, so use the published net positions and not the sums.",
        ),
    ] = False,
) -> None:
    """Build a session and a result from documents of the Transparency Platform."""
    from conformance.cim.sources import documents_in
    from conformance.files.output import output_folder
    from conformance.files.write import write_result, write_session
    from conformance.published.downloads import find_map, import_days

    days, map_folder = _days(day, last_day or day), find_map(zone_map)
    cases = import_days(documents_in(files), map_folder, days, published_net_positions, _warn)
    with output_folder(out, [*files, map_folder]) as folder:
        for session, result in cases:
            case = folder / str(session.delivery_day) if last_day else folder
            write_session(session, case / "session")
            write_result(result, session, case / "result")
    which = f"each day from {days[0]} to {days[-1]}" if last_day else days[0]
    typer.echo(f"Wrote the session and the result of {which} in {out}")
    typer.echo("\n".join(dict.fromkeys(session.description for session, _ in cases)))


def _days(first: str, last: str) -> list[date]:
    from conformance.cim.limits import MAX_DAYS
    from conformance.files.settings import parse_date

    try:
        start, end = parse_date(first), parse_date(last)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    count = (end - start).days + 1
    if not 1 <= count <= MAX_DAYS:
        raise typer.BadParameter(
            f"one import takes from 1 to {MAX_DAYS} days, counted from --day", param_hint="--last-day"
        )
    return [start + timedelta(days=later) for later in range(count)]
