"""What rounding can explain in each MTU may add up over a day. That changes no verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from conformance.judge.rules.case import Case
from conformance.judge.terms.scope import levels_in_scope
from reference_solver.network import Floats, Level, sum_by

Quantity = Literal["exchanges", "restated net position"]

NOISE_MW = 1e-4
LEAST_MTUS, NET_SHARE = 12, 0.95
"""A drift runs one way if it shows in so many MTUs, and so little of it cancels out."""
LEAST_MEAN = 0.25
"""In tolerances. Below that, it is a solver's noise or the rounding of a constant flow."""


@dataclass(frozen=True)
class Drift:
    """By how much a node's exchanges, or its restated net position, exceed the session's net position over the day."""

    level: str
    node: str
    quantity: Quantity
    mwh: float
    eur: float
    """At the prices of the node's zone."""
    one_way: bool
    """Whether it keeps to one sign, as rounding to the nearest does not."""


def drifts(case: Case) -> Iterator[Drift]:
    """Of every node that has any. The exchanges count as each end states them."""
    session, result = case.session, case.result
    for level in levels_in_scope(session):
        network = session.networks[level]
        if exchanges := result.exchanges.get(level):
            nodes = len(network.nodes)
            export_mw = sum_by(_or_zero(exchanges.sent_mw), network.sender, nodes)
            export_mw -= sum_by(_or_zero(exchanges.received_mw), network.receiver, nodes)
            yield from _drifts(case, level, "exchanges", export_mw - network.net_position_mw)
        if level in result.net_position_mw:
            off_mw = _or_zero(result.net_position_mw[level] - network.net_position_mw)
            yield from _drifts(case, level, "restated net position", off_mw)


def _or_zero(mw: Floats) -> Floats:
    """A value that is missing or infinite fails a rule, and is no drift."""
    return np.where(np.isfinite(mw), mw, 0.0)


def _drifts(case: Case, level: Level, quantity: Quantity, off_mw: Floats) -> Iterator[Drift]:
    session = case.session
    off_mw = np.where(np.abs(off_mw) > NOISE_MW, off_mw, 0.0)
    net_mw, shows = off_mw.sum(axis=0), np.count_nonzero(off_mw, axis=0)
    one_way = (shows >= LEAST_MTUS) & (np.abs(net_mw) >= NET_SHARE * np.abs(off_mw).sum(axis=0))
    one_way &= np.abs(net_mw) >= LEAST_MEAN * session.tolerance_mw * shows
    eur = (off_mw * session.price_at(level)).sum(axis=0) * session.mtu_hours
    for i, node in enumerate(session.networks[level].nodes):
        if mwh := round(float(net_mw[i]) * session.mtu_hours, 3):
            yield Drift(level, node, quantity, mwh, round(float(eur[i]), 2) + 0.0, bool(one_way[i]))
