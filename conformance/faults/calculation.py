"""The right calculation of a session, from which every fault departs in one step."""

from dataclasses import replace

import numpy as np

from conformance.judge.rules.article4 import TOO_SHORT_S
from reference_solver.article5 import area_exchanges
from reference_solver.article6 import hub_exchanges
from reference_solver.calculator import publish, solve_zones
from reference_solver.network import Floats, Level
from reference_solver.reconcile import Clearing, reconcile
from reference_solver.result import Method, Result
from reference_solver.session import Session
from reference_solver.solvers import Solver

SOLVER: Solver = "highs"
SAME_WITHIN_MW = 1e-4


class Calculation:
    """Its `with_` methods put something else in the place of one step, and solve the later steps rightly on top."""

    def __init__(self, session: Session) -> None:
        self.given = session
        self.clearing = reconcile(session)
        self.session = self.clearing.session
        runs_out = session.time_limit_s is not None and session.time_limit_s <= TOO_SHORT_S
        self.method: Method = "backup" if runs_out and session.backup_exists else "default"
        zone_mw, _, self._elapsed_s = solve_zones(self.clearing, self.method, SOLVER)
        self.flow_mw = self._completed({"zone": zone_mw})
        self.result = self._published(self.flow_mw)

    def with_clearing(self, clearing: Clearing) -> Result:
        """The clearing's flows stay a solution, whatever its session says: the zone programme is put through them."""
        return self.with_flows("zone", solve_zones(clearing, self.method, SOLVER)[0])

    def with_flows(self, level: Level, flow_mw: Floats) -> Result:
        """`self.result` itself, if these flows are the right ones."""
        if np.allclose(flow_mw, self.flow_mw[level], rtol=0, atol=SAME_WITHIN_MW):
            return self.result
        levels = self.session.levels
        earlier = {above: self.flow_mw[above] for above in levels[: levels.index(level)]}
        return self._published(self._completed({**earlier, level: flow_mw}))

    def _completed(self, flow_mw: dict[Level, Floats]) -> dict[Level, Floats]:
        session = self.session
        if "area" not in flow_mw:
            flow_mw["area"] = area_exchanges(session, flow_mw["zone"], SOLVER)
        if "hub" not in flow_mw and session.hubs:
            # No hub line can carry what was sent through an area without a hub.
            flow_mw["hub"] = hub_exchanges(session, flow_mw["area"] * session.area_border_takes_part[:, None], SOLVER)
        return flow_mw

    def _published(self, flow_mw: dict[Level, Floats]) -> Result:
        return replace(publish(self.given, flow_mw), method=self.method, elapsed_s=self._elapsed_s)
