"""`dasec import` and `dasec fit`. Each imports what it needs, so that `--help` answers at once."""

from datetime import date, timedelta
from pathlib import Path
from typing import Annotated, Literal

import typer

from conformance.cli.unread import naming_unread

Tables = list[Path] | None
_TABLE = "JAO's JSON, a CSV or xlsx table, or a folder of them. Repeatable."


def import_(
    zone_map: Annotated[
        Path,
        typer.Option("--map", metavar="MAP", help="core, nordic, sdac, or a folder with zones.csv and borders.csv."),
    ],
    day: Annotated[str, typer.Option(metavar="DATE", help="The delivery day, such as 2026-04-21.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the folders session and result go.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="CIM documents, or folders or zip archives of them."),
    ] = None,
    exchanges: Annotated[Tables, typer.Option(metavar="FILE", help=f"Scheduled exchanges: {_TABLE}")] = None,
    prices: Annotated[Tables, typer.Option(metavar="FILE", help="Day-ahead prices, in the same forms.")] = None,
    capacities: Annotated[Tables, typer.Option(metavar="FILE", help="Offered capacities, in the same forms.")] = None,
    net_positions: Annotated[Tables, typer.Option(metavar="FILE", help="Net positions, in the same forms.")] = None,
    last_day: Annotated[
        str | None, typer.Option(metavar="DATE", help="Import every day up to this one, each into a folder of its own.")
    ] = None,
    method: Annotated[
        Literal["default", "backup"] | None, typer.Option(help="The method that ran, if you know it.")
    ] = None,
    published_net_positions: Annotated[
        bool,
        typer.Option(
            "--published-net-positions",
            help="Use the net positions in the documents too. The map has every border that they cover.",
        ),
    ] = False,
) -> None:
    """Build a session and a result from published market data."""
    from conformance.cim.timeline import Content
    from conformance.files.output import output_folder
    from conformance.files.write import write_result, write_session
    from conformance.published.downloads import read_downloads
    from conformance.published.importer import import_days
    from conformance.published.maps import find_map, open_map
    from conformance.published.summary import derived

    if not (files or exchanges):
        raise typer.BadParameter("give the exchanges, as CIM documents or with --exchanges")
    days, map_folder = _days(day, last_day or day), find_map(zone_map)
    tables: dict[Content, list[Path]] = {
        "exchange": exchanges or [],
        "price": prices or [],
        "capacity": capacities or [],
        "net position": net_positions or [],
    }
    with naming_unread():
        the_map = open_map(map_folder)
        timeline = read_downloads(files or [], tables, the_map, days, published_net_positions)
    imported = import_days(timeline, the_map, days, method, published_net_positions)
    with output_folder(
        out, [*(files or []), *(path for paths in tables.values() for path in paths), map_folder]
    ) as new:
        for session, result in imported.cases:
            case = new / str(session.delivery_day) if last_day else new
            write_session(session, case / "session")
            write_result(result, session, case / "result")
    for warning in dict.fromkeys(imported.warnings):
        typer.echo(f"warning: {warning}", err=True)
    count = "each day" if len(imported.cases) == len(days) else f"{len(imported.cases)} of the {len(days)} days"
    which = f"{count} from {days[0]} to {days[-1]}" if last_day else days[0]
    typer.echo(f"Wrote the session and the result of {which} in {out}")
    typer.echo("\n".join(derived([session for session, _ in imported.cases])))


def fit(
    cases: Annotated[Path, typer.Option(metavar="DIR", help="Every folder beneath it with a session and a result.")],
    out: Annotated[Path, typer.Option(metavar="MAP", help="Where the map with the fitted coefficients goes.")],
) -> None:
    """Find each CCR's ratio of linear to quadratic cost from recorded days."""
    from conformance.files.output import output_folder
    from conformance.published.fit import describe, fit_ratios, read_days
    from conformance.published.fitted_map import write_fitted_map

    with naming_unread():
        days = read_days(cases)
    fits = fit_ratios(days)
    with output_folder(out, [cases]) as folder:
        write_fitted_map((session for session, _ in days.values()), fits, folder)
    typer.echo("\n".join([*(line for found in fits for line in describe(found)), f"Wrote the map in {out}"]))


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
