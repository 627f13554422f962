"""Article 3(4): the three steps, each taking the one before as a constraint."""

import time
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reference_solver.article4 import backup_programme, default_programme, zone_exchanges
from reference_solver.article5 import area_exchanges
from reference_solver.article6 import hub_exchanges, refuse_too_many_hubs, valid_alpha
from reference_solver.errors import Unsolvable
from reference_solver.network import Floats, Level
from reference_solver.reconcile import Clearing, reconcile
from reference_solver.result import Exchanges, Method, Result
from reference_solver.session import Session
from reference_solver.solvers import Solver, minimise
from reference_solver.solvers.deadline import minimise_within

DECIMALS = 6


def solve(
    session: Session, *, method: Method | None = None, solver: Solver = "highs", tick_mw: float | None = None
) -> Result:
    """Calculate the Scheduled Exchanges. Without a method, it obeys the session's time limit."""
    if tick_mw is not None and not 10**-DECIMALS <= tick_mw <= 2 * session.tolerance_mw:
        raise Unsolvable(
            f"a tick of {tick_mw:g} MW is refused: it must be at least {10**-DECIMALS:f} MW, "
            f"and at most twice the session's tolerance of {session.tolerance_mw:g} MW"
        )
    if session.hubs:
        valid_alpha(session)
        refuse_too_many_hubs(session)
    clearing = reconcile(session)
    flows: dict[Level, Floats] = {}
    flows["zone"], method, elapsed_s = solve_zones(clearing, method, solver)
    flows["area"] = area_exchanges(clearing.session, flows["zone"], solver)
    if session.hubs:
        flows["hub"] = hub_exchanges(clearing.session, flows["area"], solver)
    return replace(publish(session, flows, tick_mw), method=method, elapsed_s=elapsed_s)


def solve_zones(clearing: Clearing, method: Method | None, solver: Solver) -> tuple[Floats, Method, float]:
    """Article 4(5): the backup takes over when the default method finds no solution by the time limit."""
    session, start = clearing.session, time.perf_counter()
    time_limit_s = session.time_limit_s if method is None and session.backup_exists else None
    solution = None
    if method != "backup" and time_limit_s is None:
        solution = minimise(default_programme(clearing), solver)
    elif time_limit_s is not None:
        solution = minimise_within(default_programme(clearing), solver, time_limit_s)
    elapsed_s = time.perf_counter() - start
    if solution is not None and (time_limit_s is None or elapsed_s <= time_limit_s):
        return zone_exchanges(session, solution), "default", elapsed_s
    solution = minimise(backup_programme(clearing), solver)
    return zone_exchanges(session, solution), "backup", time.perf_counter() - start


def publish(session: Session, flows: Mapping[Level, Floats], tick_mw: float | None = None) -> Result:
    """Article 7(1): both ends of each exchange, rounded, and the net positions as they were given."""
    exchanges = {}
    for level, flow_mw in flows.items():
        sent_mw = _rounded(flow_mw, tick_mw)
        received_mw = _rounded(flow_mw * (1 - session.networks[level].loss), tick_mw)
        has_row = sent_mw != 0
        if level != "hub":  # An idle border still needs one row.
            has_row[..., 0] |= ~has_row[..., 1]
        if has_row.any():
            exchanges[level] = Exchanges(np.where(has_row, sent_mw, np.nan), np.where(has_row, received_mw, np.nan))
    return Result(
        exchanges,
        {level: session.net_position_mw[level] for level in session.levels},
        alpha=session.alpha if session.hubs else None,
    )


def _rounded(values_mw: Floats, tick_mw: float | None) -> Floats:
    return np.round(values_mw if tick_mw is None else np.round(values_mw / tick_mw) * tick_mw, DECIMALS)
