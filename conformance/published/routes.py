"""The routes that were open inside one CCR, and the ratios of linear to quadratic cost that explain those taken.

A schedule is optimal if no loop can carry more for less. That holds if each zone has a potential, and no border is
cheaper than the difference between its ends. With the same costs on all borders, those conditions are linear in the
potentials and in the ratio, so the ratios that explain an MTU are a range, which two linear programmes give.
"""

from dataclasses import dataclass, replace

import numpy as np

from conformance.judge.optimality.step import mtus_with_a_loop
from conformance.judge.terms.arithmetic import sent
from conformance.judge.terms.quantities import capacity_use, ramp_use
from reference_solver import readings
from reference_solver.flow_problem import exchange_problem, net_export_mw
from reference_solver.network import Bools, Floats, Network, directed, signed, sum_by
from reference_solver.programme import Model
from reference_solver.session import Session
from reference_solver.solvers import minimise

LARGEST_RATIO = 1e6
"""Beyond it no exchange of a real size makes a difference, so it stands for any larger one."""
SLACK_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Routes:
    """Of the MTUs that had more than one route. Arrays are (MTU, border, direction)."""

    network: Network
    flow_mw: Floats
    room_mw: Floats
    """How much further the flow could move that way."""
    tolerance_mw: float

    def ratios(self) -> Floats:
        """(MTU, 2): the least and the greatest ratio under which it is optimal. NaN if there is none."""
        return np.stack([self._extreme(1), self._extreme(-1)], axis=1)

    def shortest(self) -> Bools:
        """(MTU): whether it is optimal without any quadratic cost, when routes of one length tie."""
        return np.asarray(self._extreme(-1, weight=0.0) >= 1)

    def _extreme(self, sign: int, weight: float = 1.0) -> Floats:
        network, mtus = self.network, np.ones(len(self.flow_mw), dtype=bool)
        against_mw = self.flow_mw[..., ::-1] - self.tolerance_mw
        # The price of 1 MW more is `linear * ratio + quadratic`, at the dearest that rounding allows.
        linear = np.where(against_mw > 0, -1.0, 1.0)
        quadratic = 2 * weight * np.where(against_mw > 0, -against_mw, self.flow_mw + self.tolerance_mw)
        model = Model()
        ratio = model.variables(mtus, upper=LARGEST_RATIO, linear=sign)
        miss = model.variables(mtus, linear=len(network.nodes) + 1)  # More than it can gain around the longest loop.
        potential = model.variables(np.ones(network.net_position_mw.shape, dtype=bool), lower=-np.inf)
        rows = model.rows(-np.inf, quadratic, self.room_mw > 0)
        model.add(rows, potential[:, network.receiver])
        model.add(rows, potential[:, network.sender], -1.0)
        model.add(rows, ratio[:, None, None], -linear)
        model.add(rows, miss[:, None, None], -1.0)
        solution = minimise(model.programme())
        return np.where(solution[miss] <= SLACK_MW, solution[ratio], np.nan)

    def off_mw(self, ratio: float, mtus: Bools) -> Floats:
        """(marked MTU, border): how far each exchange is from the optimum under this ratio."""
        flow_mw, room_mw, network = self.flow_mw[mtus], self.room_mw[mtus], self.network
        network = replace(network, loss=network.loss[mtus], net_position_mw=network.net_position_mw[mtus])
        each_way_mw = flow_mw - flow_mw[..., ::-1]
        lower_mw, upper_mw = np.maximum(each_way_mw - room_mw[..., ::-1], 0), np.maximum(each_way_mw + room_mw, 0)
        model, flow, _ = exchange_problem(network, lower_mw, upper_mw, ratio, 1.0)
        return np.abs(signed(minimise(model.programme().through(flow_mw.ravel()))[flow] - flow_mw))


def routes_in(ccr: str, session: Session, sent_mw: Floats) -> Routes:
    """`sent_mw` is the result's. No loop joins flow-based and cNTC borders, so a zone is one node for each kind."""
    zones, flow_mw = session.networks["zone"], directed(signed(np.nan_to_num(sent_mw)))
    room_mw = np.where(np.isnan(sent_mw).all(axis=2, keepdims=True), 0.0, _room_mw(session, flow_mw))
    ours = np.flatnonzero([border.ccr == ccr for border in session.borders])
    is_cntc = np.array([session.borders[border].allocation == "cntc" for border in ours])
    network = replace(
        zones,
        nodes=zones.nodes * 2,
        lines=tuple(zones.lines[border] for border in ours),
        sender=zones.sender[ours] + len(zones.nodes) * is_cntc[:, None],
    )
    mtus = mtus_with_a_loop(network, room_mw[:, ours].sum(axis=2) > 0)
    flow_mw, room_mw = flow_mw[mtus][:, ours], room_mw[mtus][:, ours]
    network = replace(network, loss=np.zeros_like(flow_mw))
    if mtus.any():
        network = replace(network, net_position_mw=net_export_mw(network, flow_mw))
    return Routes(network, flow_mw, room_mw, session.tolerance_mw)


def _room_mw(session: Session, flow_mw: Floats) -> Floats:
    """None on a border that the zone step may not move, that is tied to other MTUs or borders, or that has losses or a
    tariff, for which Article 4(6) asks a cost of its own."""
    borders = len(session.borders)
    flow = sent(session, flow_mw)
    capacity = capacity_use(session, flow)
    full = np.stack(capacity.reached(session)[::-1], axis=2)
    tied = np.any(ramp_use(session, flow).reached(session), axis=0)
    tied[:-1] |= tied[1:].copy()
    line_set, member, _ = session.set_members
    in_a_set = sum_by((tied | full.any(axis=2))[:, line_set].astype(float), member, borders) > 0
    lossy_or_longer = readings.has_margin_threshold(session)
    held = readings.held(session) | lossy_or_longer | tied[:, :borders] | in_a_set
    room_mw = np.stack([capacity.upper_mw - capacity.amount.mw, capacity.amount.mw - capacity.lower_mw], axis=2)
    return np.where(held[..., None] | full[:, :borders], 0.0, room_mw[:, :borders])
