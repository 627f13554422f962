"""The improving step for Article 6(3). Costs are in euros."""

import numpy as np

from conformance.judge.optimality.step import Step, mtus_with_a_loop
from conformance.judge.terms.arithmetic import FLOATING_POINT_MW
from conformance.judge.terms.quantities import sum_on_carriers
from reference_solver.network import BACKWARD, FORWARD, Floats, Ints
from reference_solver.session import Session

THRESHOLD = 0.1
"""Times alpha: a twentieth of a round trip of 1 MW."""
SOLVER_NOISE_EUR_MWH = 5e-7
SOLVER_NOISE_EUR = 2e-7
"""On each euro of an exposure that is at zero."""


class Exposures:
    """Article 6(2), for each pair of CCPs that a hub line joins."""

    def __init__(self, session: Session) -> None:
        hubs, zone_of = session.networks["hub"], session.networks["area"].owner
        ccps = [(session.hubs[n1].ccp, session.hubs[n2].ccp) for n1, n2 in hubs.sender.tolist()]
        self.pairs = sorted({(min(a, b), max(a, b)) for a, b in ccps if a != b})
        number = {pair: i for i, pair in enumerate(self.pairs)}
        self.lines = np.array([a != b for a, b in ccps], dtype=bool)
        self.pair = np.array([number[min(a, b), max(a, b)] for a, b in ccps if a != b], dtype=np.intp)
        orientation = np.array([1.0 if a < b else -1.0 for a, b in ccps if a != b])

        p_n1, p_n2 = (session.price_eur_mwh[:, zone_of[hubs.owner[n]]] for n in hubs.sender[self.lines].T)
        loss = hubs.loss[:, self.lines]
        terms = np.stack([p_n2 * (1 - loss[..., FORWARD]), -p_n1 * (1 - loss[..., BACKWARD])], axis=2)
        self.eur_per_mw = session.mtu_hours * orientation[:, None] * terms
        self.allowance_eur = self._by_pair(np.abs(self.eur_per_mw)) * (session.tolerance_mw + FLOATING_POINT_MW)

    def nfe_eur(self, flow_mw: Floats) -> Floats:
        return self._by_pair(self.eur_per_mw * flow_mw[:, self.lines])

    def _by_pair(self, terms: Floats) -> Floats:
        return np.bincount(self.pair, terms.sum(axis=(0, 2)), len(self.pairs)).astype(float)


def max_volumes_mw(session: Session, flow_mw: Floats) -> Floats:
    """(MTU, area): the largest exchange inside each area."""
    hubs = session.networks["hub"]
    largest = np.zeros((session.mtus, len(session.areas)))
    mtu = np.arange(session.mtus)[:, None]
    np.maximum.at(largest, (mtu, _area_of_inner_lines(session)), np.abs(flow_mw[:, hubs.inside]).max(axis=2))
    return largest


def _area_of_inner_lines(session: Session) -> Ints:
    hubs = session.networks["hub"]
    return hubs.owner[hubs.sender[hubs.inside, FORWARD]]


def hub_step(session: Session, flow_mw: Floats, alpha: float) -> Step:
    hubs, hours, exposures = session.networks["hub"], session.mtu_hours, Exposures(session)

    def cost(mw: Floats) -> float:
        volumes = np.abs(mw).sum() + max_volumes_mw(session, mw).sum()
        return float(2 * np.abs(exposures.nfe_eur(mw)).sum() + alpha * hours * volumes)

    step = Step(session, "hub", flow_mw, cost, THRESHOLD * alpha * hours)
    if 2 * (alpha - SOLVER_NOISE_EUR_MWH) * hours <= step.threshold:
        step.blind = f"at an alpha of {alpha:g}, a needless round trip of 1 MW cannot be told from a solver's noise"

    # Across an area border, a flow can rise only where another can fall.
    area_borders, across = len(session.area_borders), ~hubs.inside
    carries = sum_on_carriers(hubs, (flow_mw > step.tolerance_mw).astype(float), area_borders).mw > 0
    moves = hubs.inside[:, None] | (hubs.from_carriers(carries.astype(float)) > 0)
    flow = step.add_flows(moves, alpha * hours, (0.0, 0.0), quadratic=0.0, friction=SOLVER_NOISE_EUR_MWH * hours)
    area_sum = step.equalities("area sum", carries)
    step.add(area_sum[:, hubs.carrier[across, None], hubs.carrier_direction[across]], flow[:, across])

    area, largest_mw = _area_of_inner_lines(session), max_volumes_mw(session, flow_mw)
    maximum = step.add_variables("maximum", np.isin(np.arange(len(session.areas)), area), largest_mw, alpha * hours)
    room_mw = largest_mw[:, area, None] - flow_mw[:, hubs.inside]
    below = step.bounds("maximum", room_mw, np.full_like(room_mw, np.inf), 2 * step.tolerance_mw)
    step.add(below, flow[:, hubs.inside])
    step.add(below, maximum[:, area, None], -1.0)

    # Each pair counts twice. One within rounding of zero pays for any change, and the others are linear.
    nfe = exposures.nfe_eur(flow_mw)
    sign = np.where(np.abs(nfe) > exposures.allowance_eur, np.sign(nfe), 0.0)
    at_zero = 2 + SOLVER_NOISE_EUR
    exposure = step.add_rows(
        "exposure",
        np.ones(len(nfe), dtype=bool),
        prices=(np.where(sign == 0, at_zero, 2 * sign), np.where(sign == 0, at_zero, -2 * sign)),
        room=(np.where(sign < 0, -nfe, np.inf), np.where(sign > 0, nfe, np.inf)),
        gradient=2 * sign,
    )
    step.add(exposure[exposures.pair, None], flow[:, exposures.lines], exposures.eur_per_mw)

    step.choices = int(
        (
            mtus_with_a_loop(hubs, moves[..., FORWARD] | moves[..., BACKWARD])
            & (flow_mw > step.tolerance_mw).any(axis=(1, 2))
        ).sum()
    )
    return step
