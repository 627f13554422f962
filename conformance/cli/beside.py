"""For `replay`: the calculator's exchanges beside the reference's, where it broke a constraint."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from tabulate import tabulate

from conformance.files.session import read_session
from conformance.judge.folders import read_answer
from conformance.record.model import CaseRecord
from conformance.render.terminal import EXCHANGES_SHOWN, printable
from reference_solver import solve
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.network import Floats, Level, Network
from reference_solver.other_readings import Reading

LEVELS: dict[str, Level] = {"3": "zone", "4": "zone", "5": "area", "6": "hub"}
"""By article."""


def beside_the_reference(case: CaseRecord, folder: Path, reading: Reading) -> list[str]:
    """For the first step that fails, since the later ones rest on it. `folder` has the session and the result."""
    placed = (rule for rule in case.failures if rule.id[0] in LEVELS and rule.failed_mtus)
    if (rule := next(placed, None)) is None or rule.improvement:
        return []
    session = replace(read_session(folder / "session"), reading=reading)
    result, level = read_answer(folder / "result", session)[0], LEVELS[rule.id[0]]
    try:
        right = solve(replace(session, time_limit_s=None), method=result.method)
    except (Unsolvable, SolverGaveUp):
        return []
    mtu = next((finding.mtu for finding in rule.findings if finding.mtu), 0)
    if level not in result.exchanges or level not in right.exchanges or not 1 <= mtu <= session.mtus:
        return []
    theirs_mw, ours_mw = (np.nan_to_num(each.exchanges[level].sent_mw[mtu - 1]) for each in (result, right))
    title = f"{rule.id} in MTU {mtu}, beside the reference's optimum, which may be one of several:"
    return [title, *_table(session.networks[level], theirs_mw, ours_mw), ""]


def _table(network: Network, theirs_mw: Floats, ours_mw: Floats) -> list[str]:
    """The largest change first."""
    change_mw = ours_mw - theirs_mw
    used = sorted(map(tuple, np.argwhere((theirs_mw != 0) | (ours_mw != 0))), key=lambda at: -abs(change_mw[at]))
    rows = []
    for at in used[:EXCHANGES_SHOWN]:
        names = network.lines[at[0]], network.nodes[network.sender[at]], network.nodes[network.receiver[at]]
        rows.append([*map(printable, names), theirs_mw[at], ours_mw[at], change_mw[at]])
    titles = ["line", "from", "to", "calculator, MW", "reference, MW", "change, MW"]
    return tabulate(rows, titles, floatfmt=",.2f", disable_numparse=[0, 1, 2] if rows else True).splitlines()
