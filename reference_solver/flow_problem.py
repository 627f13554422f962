"""The network-flow problem that every step is made of."""

import numpy as np
from numpy.typing import ArrayLike

from reference_solver.network import Bools, Floats, Ints, Network, directed, signed, sum_by
from reference_solver.programme import Model

DUST_MW = 1e-5


def exchange_problem(
    network: Network, lower_mw: Floats, upper_mw: Floats, linear: ArrayLike = 0.0, quadratic: ArrayLike = 0.0
) -> tuple[Model, Ints, Ints]:
    """Minimise `lc * flow + qc * flow**2`, with every node at its net position. Gives the flows and the balances."""
    model = Model()
    flow = model.variables(lower=lower_mw, upper=upper_mw, linear=linear, quadratic=quadratic)
    position = network.net_position_mw
    balance = model.rows(position, position, names=[f"the net position of {node}" for node in network.nodes])
    model.add(balance[:, network.sender], flow)
    model.add(balance[:, network.receiver], flow, -(1 - network.loss))
    return model, flow, balance


def netted(flow_mw: Floats) -> Floats:
    """One direction only, since a line without costs could run both ways, and no dust where it is idle."""
    signed_mw = signed(flow_mw)
    return directed(np.where(np.abs(signed_mw) < DUST_MW, 0.0, signed_mw))


def net_export_mw(network: Network, flow_mw: Floats) -> Floats:
    nodes = len(network.nodes)
    return sum_by(flow_mw, network.sender, nodes) - sum_by(flow_mw * (1 - network.loss), network.receiver, nodes)


def without_dust(network: Network, owners_export_mw: Floats, takes_part: Bools) -> Floats:
    """Net positions that add up exactly to what the step before gave their zone or area."""
    owners = owners_export_mw.shape[1]
    position = network.net_position_mw * takes_part
    dust = owners_export_mw - sum_by(position, network.owner, owners)
    sharers = np.bincount(network.owner, takes_part, owners)
    return np.asarray(position + takes_part * dust[:, network.owner] / sharers[network.owner])
