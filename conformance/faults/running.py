"""Faults that leave no readable result. Each gets through the smoke test, and fails only on some days."""

from pathlib import Path

import numpy as np

from conformance.faults.fault import seeded_in_the_run
from conformance.files.write import exchange_rows, write_result
from reference_solver.result import Result
from reference_solver.session import Session


@seeded_in_the_run
def crashes_on_a_negative_price(result: Result, session: Session, folder: Path) -> None:
    """Refuses a negative price as invalid."""
    if (session.price_eur_mwh < 0).any():
        raise ValueError("a price must not be negative")
    write_result(result, session, folder)


@seeded_in_the_run
def crashes_after_writing(result: Result, session: Session, folder: Path) -> None:
    """Writes the right result, and then overruns a table of 24 hours on the day the clocks go back."""
    write_result(result, session, folder)
    np.bincount(np.arange(session.mtus) * session.mtu_minutes // 60, minlength=24).reshape(24)


@seeded_in_the_run
def silent_when_time_runs_out(result: Result, session: Session, folder: Path) -> None:
    """Exits 0 without a result when the backup is due."""
    if result.method != "backup":
        write_result(result, session, folder)


@seeded_in_the_run
def thousands_separator(result: Result, session: Session, folder: Path) -> None:
    """Writes a thousand as 1,000, in a table that is separated by commas."""
    write_result(result, session, folder)
    rows = exchange_rows(result, session)
    lines = [
        ",".join(f"{v:,}" if isinstance(v, float) else str(v) for v in row) for row in rows.itertuples(index=False)
    ]
    (folder / "exchanges.csv").write_text("\n".join([",".join(rows.columns), *lines, ""]), encoding="utf-8")
