"""The reference implementation, as a calculator that reads and writes folders."""

from dataclasses import replace
from pathlib import Path

from conformance import __version__
from conformance.files.output import output_folder
from conformance.files.session import read_session
from conformance.files.write import write_result
from reference_solver import solve
from reference_solver.other_readings import Reading
from reference_solver.result import Method, Result
from reference_solver.solvers import Solver


def calculate(
    session: Path,
    result: Path,
    method: Method | None = None,
    solver: Solver = "highs",
    tick_mw: float | None = None,
    reading: Reading | None = None,
) -> Result:
    day = replace(read_session(session), reading=reading or Reading())
    with output_folder(result, [session], ["result.toml", "exchanges.csv"]) as folder:
        answer = solve(day, method=method, solver=solver, tick_mw=tick_mw)
        write_result(replace(answer, calculator=f"dasec reference ({solver})", version=__version__), day, folder)
    return answer
