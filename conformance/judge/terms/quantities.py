"""The sums that more than one rule needs, each from its clause's own formula."""

from dataclasses import dataclass

import numpy as np

from conformance.judge.terms.arithmetic import Amount, compare, exact, given, joined, together
from conformance.judge.terms.outcome import Outcome
from reference_solver.network import BACKWARD, FORWARD, Bools, Floats, Ints, Level, Network
from reference_solver.session import Session

ALL = slice(None)


def signed_flow(flow: Amount) -> Amount:
    return flow[:, :, FORWARD] - flow[:, :, BACKWARD]


def net_export(network: Network, flow: Amount, lines: Ints | slice = ALL) -> Amount:
    """What each node sends, less what reaches it (reading 3)."""
    sent, nodes = flow[:, lines], len(network.nodes)
    received = sent * (1 - network.loss[:, lines])
    return sent.sum_by(network.sender[lines], nodes) - received.sum_by(network.receiver[lines], nodes)


def balance(session: Session, level: Level, flow: Amount, nodes: Bools | bool = True) -> Outcome:
    network = session.networks[level]
    export = net_export(network, flow)
    position = given(session, network.net_position_mw)
    return together(compare(session, network.nodes, "net export", export, "=", position, nodes), none=f"no {level}s")


def sum_on_carriers(network: Network, flow: Amount, carriers: int) -> Amount:
    """(MTU, carrier, direction): the exchanges of one level, added up on the lines of the level above."""
    across = ~network.inside
    arc = 2 * network.carrier[across, None] + network.carrier_direction[across]
    return flow[:, across].sum_by(arc, 2 * carriers).map(lambda values: values.reshape(len(values), carriers, 2))


def between_single_areas(session: Session) -> Bools:
    """(border): whether both its zones are one scheduling area."""
    areas_in = np.bincount(session.networks["area"].owner)
    return np.asarray((areas_in[session.networks["zone"].sender] == 1).all(axis=1))


def clearing_flow(session: Session) -> Amount:
    """(MTU, border, direction). Its one rounded number can lie in either direction only when it is near zero."""
    each_way = np.stack([session.clearing_mw, -session.clearing_mw], axis=2)
    return given(session, np.maximum(each_way, 0)) * (each_way >= -session.tolerance_mw).astype(float)


@dataclass(frozen=True, eq=False)
class Limited:
    """A limited quantity of each border and line set, as (MTU, line), with its bounds."""

    amount: Amount
    lower_mw: Floats
    upper_mw: Floats

    def reached(self, session: Session) -> tuple[Bools, Bools]:
        """Whether it is within rounding of its lower and its upper bound, or beyond."""
        down, up = (self.amount.allowance_mw(session, upwards) for upwards in (False, True))
        return self.amount.mw - self.lower_mw <= down, self.upper_mw - self.amount.mw <= up


def _with_line_sets(session: Session, borders: Amount) -> Amount:
    line_set, border, sign = session.set_members
    sets = (borders[:, border] * sign).sum_by(line_set - len(session.borders), len(session.line_sets))
    return joined([borders, sets], axis=1)


def capacity_use(session: Session, flow: Amount) -> Limited:
    limits = session.limits
    return Limited(_with_line_sets(session, signed_flow(flow)), -limits.backward_mw, limits.forward_mw)


def ramp_use(session: Session, flow: Amount) -> Limited:
    """The change from the MTU before. Without an initial flow, MTU 1 has no limit."""
    flow = _with_line_sets(session, signed_flow(flow))
    initial = _with_line_sets(session, given(session, session.initial_flow_mw[None]))
    unknown = np.zeros(flow.mw.shape, dtype=bool)
    unknown[0] = np.isnan(initial.mw)
    before = joined([initial.map(np.nan_to_num), flow[:-1]], axis=0)
    limits = session.limits
    return Limited(
        flow - before, np.where(unknown, -np.inf, -limits.ramp_down_mw), np.where(unknown, np.inf, limits.ramp_up_mw)
    )


def within_limits(session: Session, quantity: str, use: Limited, lines: Bools) -> tuple[Outcome, Outcome]:
    names = session.limited_lines
    return (
        compare(session, names, quantity, use.amount, "<=", exact(use.upper_mw), lines & np.isfinite(use.upper_mw)),
        compare(session, names, quantity, use.amount, ">=", exact(use.lower_mw), lines & np.isfinite(use.lower_mw)),
    )
