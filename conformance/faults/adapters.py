"""Faults in what surrounds a right calculation, which only `certify --robustness` shows."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from conformance.faults.calculation import Calculation
from conformance.faults.fault import seeded_in_the_adapter
from conformance.files.session import read_session
from conformance.files.write import write_result
from reference_solver import solve
from reference_solver.calculator import publish
from reference_solver.errors import Unsolvable
from reference_solver.network import directed
from reference_solver.session import MAX_ALPHA, Session


def _answer(session: Session, result: Path) -> None:
    write_result(Calculation(session).result, session, result)


def _misreading(session: Path, result: Path, name: str, misread: Callable[[Path], pd.DataFrame]) -> None:
    with TemporaryDirectory(prefix="dasec-") as folder:
        table = Path(shutil.copytree(session, Path(folder, "session")), name)
        if table.exists():
            misread(table).to_csv(table, index=False)
        _answer(read_session(table.parent), result)


def _as_text(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


@seeded_in_the_adapter("4.5-backup-trigger")
def heeds_only_a_limit_of_zero(session: Path, result: Path) -> None:
    """Uses the backup at a time limit of 0, and else the default method, for which it states no time at all."""
    day = read_session(session)
    write_result(
        replace(solve(replace(day, time_limit_s=0.0 if day.time_limit_s == 0 else None)), elapsed_s=0.0), day, result
    )


@seeded_in_the_adapter("run-any-order")
def rows_taken_in_order(session: Path, result: Path) -> None:
    """Takes each zone's prices in the order of their rows, and not by their MTU."""

    def misread(path: Path) -> pd.DataFrame:
        table = _as_text(path)
        return table.assign(mtu=table.groupby("zone").cumcount() + 1)

    _misreading(session, result, "prices.csv", misread)


@seeded_in_the_adapter("run-any-order")
def columns_taken_in_order(session: Path, result: Path) -> None:
    """Takes the columns of net_positions.csv by their place, and not by their name."""
    columns = ["level", "id", "mtu", "net_position_mw"]
    _misreading(session, result, "net_positions.csv", lambda path: _as_text(path).set_axis(columns, axis=1))


@seeded_in_the_adapter("run-losses-in-both-tables")
def borders_table_wins(session: Path, result: Path) -> None:
    """Reads a loss from limits.csv only where borders.csv has none."""
    borders = pd.read_csv(session / "borders.csv", dtype=str).reindex(columns=["border", "loss"]).dropna()

    def misread(path: Path) -> pd.DataFrame:
        table = _as_text(path)
        return (
            table.assign(loss=table["loss"].mask(table["line"].isin(borders["border"]), ""))
            if "loss" in table
            else table
        )

    _misreading(session, result, "limits.csv", misread)


@seeded_in_the_adapter("run-awkward-ids")
def types_of_ids_guessed(session: Path, result: Path) -> None:
    """Lets its table reader take the zone NA for a missing value, and 001 for a number."""
    _misreading(session, result, "prices.csv", pd.read_csv)


@seeded_in_the_adapter("run-awkward-ids")
def area_from_the_name_of_the_hub(session: Path, result: Path) -> None:
    """Takes a hub's area from the start of its id, if that has a full stop."""

    def misread(path: Path) -> pd.DataFrame:
        table = _as_text(path)
        return table.assign(area=table["hub"].str.extract(r"^(.+)\.")[0].fillna(table["area"]))

    _misreading(session, result, "hubs.csv", misread)


@seeded_in_the_adapter("run-rounded-session")
def needs_exact_numbers(session: Path, result: Path) -> None:
    """Refuses a session whose numbers do not add up to a thousandth of a MW."""
    _answer(replace(read_session(session), tolerance_mw=0.001), result)


@seeded_in_the_adapter("run-missing-flows")
def missing_flows_read_as_zero(session: Path, result: Path) -> None:
    """Takes a border without the clearing's flows to have been idle."""
    day = read_session(session)
    _answer(replace(day, clearing_mw=np.nan_to_num(day.clearing_mw)), result)


@seeded_in_the_adapter("run-refuses")
def alpha_clamped(session: Path, result: Path) -> None:
    """Lowers an alpha that is too large to the largest one allowed."""
    day = read_session(session)
    _answer(replace(day, alpha=day.alpha and min(day.alpha, MAX_ALPHA)), result)


@seeded_in_the_adapter("run-refuses")
def answers_without_a_solution(session: Path, result: Path) -> None:
    """Publishes the clearing's flows where there is no solution."""
    day = read_session(session)
    try:
        _answer(day, result)
    except Unsolvable:
        write_result(publish(day, {"zone": directed(day.clearing_mw)}), day, result)


@seeded_in_the_adapter("run-refuses")
def crashes_without_a_solution(session: Path, result: Path) -> None:
    """Ends with a traceback and exit code 1 where there is no solution."""
    try:
        _answer(read_session(session), result)
    except Unsolvable as error:
        raise RuntimeError("the solver found no solution") from error


@seeded_in_the_adapter("run-refuses")
def refuses_but_leaves_a_result(session: Path, result: Path) -> None:
    """Writes the clearing's flows first, and leaves them there when it refuses the session."""
    day = read_session(session)
    write_result(publish(day, {"zone": directed(np.nan_to_num(day.clearing_mw))}), day, result)
    _answer(day, result)
