"""Faults of a tolerance or two in every MTU. Those that rounding can explain in each are named as a drift."""

from dataclasses import replace

import numpy as np

from conformance.faults.calculation import Calculation
from conformance.faults.fault import DRIFT, seeded
from conformance.faults.publishing import with_exchanges, with_positions
from reference_solver.network import FORWARD, directed, signed
from reference_solver.result import Exchanges, Result


def _shifted_between_hubs(right: Calculation, shift_mw: float) -> Result:
    """On the inner line whose ends have the most lines, and so the widest allowances."""
    hubs = right.session.networks["hub"]
    if not hubs.inside.any():
        return right.result
    line = (np.bincount(hubs.sender.ravel())[hubs.sender].min(axis=1) * hubs.inside).argmax()
    flow_mw = right.flow_mw["hub"].copy()
    flow_mw[:, line] = directed(signed(flow_mw[:, line]) + shift_mw)
    return right.with_flows("hub", flow_mw)


@seeded("publishing", "7.1e-losses")
def lossless_lines_lose_a_little(right: Calculation) -> Result:
    """Delivers 0.17 MW less than it sends on every line without a loss."""
    exchanges = {
        level: Exchanges(
            e.sent_mw, e.received_mw - 0.17 * ((right.session.networks[level].loss == 0) & (e.sent_mw > 1))
        )
        for level, e in right.result.exchanges.items()
    }
    return replace(right.result, exchanges=exchanges)


@seeded("publishing", "7.1-net-positions")
def net_positions_a_little_high(right: Calculation) -> Result:
    """Restates every net position 0.19 MW too high."""
    return with_positions(right.result, lambda mw: mw + 0.19)


@seeded("hubs", "6.3-hub-balance", keeps_balances=False)
def four_mw_between_two_hubs(right: Calculation) -> Result:
    """Shifts 4 MW between two hubs of one area in every MTU."""
    return _shifted_between_hubs(right, 4.0)


@seeded("zones", "4.11-capacity", keeps_balances=False)
def idle_direction_as_slack(right: Calculation) -> Result:
    """Sends 0.15 MW less than a negative capacity forces, as if the idle direction could carry less than nothing."""
    flow_mw, count = right.flow_mw["zone"].copy(), len(right.session.borders)
    forced_mw = -right.session.limits.backward_mw[:, :count]
    flow_mw[..., FORWARD] -= 0.15 * ((forced_mw > 1) & (flow_mw[..., FORWARD] < forced_mw + 1e-3))
    return right.with_flows("zone", flow_mw)


@seeded("hubs", DRIFT, keeps_balances=False)
def trickle_between_two_hubs(right: Calculation) -> Result:
    """Shifts 0.08 MW between two hubs of one area in every MTU."""
    return _shifted_between_hubs(right, 0.08)


@seeded("publishing", DRIFT, keeps_balances=False)
def always_rounded_down(right: Calculation) -> Result:
    """Cuts off the exchanges after one decimal, and does not round them."""
    return with_exchanges(right.result, lambda mw: np.floor(np.round(mw * 10, 5)) / 10)


@seeded("publishing", DRIFT, keeps_balances=False)
def net_positions_rounded_up(right: Calculation) -> Result:
    """Restates every net position at the next tenth above."""
    return with_positions(right.result, lambda mw: np.ceil(np.round(mw * 10, 5)) / 10)
