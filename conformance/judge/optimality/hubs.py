"""The improving step for Article 6(3). Costs are in euros."""

from dataclasses import replace

import numpy as np

from conformance.judge.optimality.step import Step, mtus_with_a_loop
from conformance.judge.terms.arithmetic import FLOATING_POINT_MW, exact
from conformance.judge.terms.gap import Gap, PairExposure, Term
from conformance.judge.terms.quantities import sum_on_carriers
from reference_solver.network import BACKWARD, FORWARD, Floats, Ints, sum_by
from reference_solver.other_readings import Reading
from reference_solver.session import Session

THRESHOLD = 0.1
"""Times alpha: a twentieth of a round trip of 1 MW."""
SOLVER_NOISE_EUR_MWH = 5e-7
SOLVER_NOISE_EUR = 2e-7
"""On each euro of an exposure that is at zero."""
HALF_A_CENT = 0.005


class Exposures:
    """Article 6(2), as (period, pair) for each pair of CCPs that a hub line joins. The period is the day, or an MTU."""

    def __init__(self, session: Session, reading: Reading) -> None:
        hubs, self._per_mtu = session.networks["hub"], reading.exposure_per_mtu
        ccps = [(session.hubs[n1].ccp, session.hubs[n2].ccp) for n1, n2 in hubs.sender.tolist()]
        self.pairs = sorted({(min(a, b), max(a, b)) for a, b in ccps if a != b})
        number = {pair: i for i, pair in enumerate(self.pairs)}
        self.lines = np.array([a != b for a, b in ccps], dtype=bool)
        self.pair = np.array([number[min(a, b), max(a, b)] for a, b in ccps if a != b], dtype=np.intp)
        orientation = np.array([1.0 if a < b else -1.0 for a, b in ccps if a != b])

        p_n1, p_n2 = (session.price_at("hub")[:, n] for n in hubs.sender[self.lines].T)
        loss = hubs.loss[:, self.lines] * (not reading.exposure_without_losses)
        terms = np.stack([p_n2 * (1 - loss[..., FORWARD]), -p_n1 * (1 - loss[..., BACKWARD])], axis=2)
        self.eur_per_mw = session.mtu_hours * orientation[:, None] * terms
        self.allowance_eur = self._by_pair(np.abs(self.eur_per_mw)) * (session.tolerance_mw + FLOATING_POINT_MW)

    def nfe_eur(self, flow_mw: Floats) -> Floats:
        return self._by_pair(self.eur_per_mw * flow_mw[:, self.lines])

    def _by_pair(self, terms: Floats) -> Floats:
        by_mtu = sum_by(terms.sum(axis=2), self.pair, len(self.pairs))
        return by_mtu if self._per_mtu else by_mtu.sum(axis=0, keepdims=True)


class HubCost:
    """The three terms of Article 6(3), around a submitted schedule."""

    def __init__(self, session: Session, flow_mw: Floats, alpha: float, reading: Reading) -> None:
        self._session, self._flow_mw, self.exposures = session, flow_mw, Exposures(session, reading)
        self.per_eur = 1 if reading.pairs_once else 2
        self.per_mw = alpha * session.mtu_hours
        self.per_maximum_mw = session.mtu_hours if reading.unweighted_maximum else self.per_mw
        self.nfe_eur = self.exposures.nfe_eur(flow_mw)
        self.at_zero = np.abs(self.nfe_eur) <= self.exposures.allowance_eur

    def __call__(self, mw: Floats) -> float:
        return sum(self._terms(mw, 0.0).values())

    def _terms(self, mw: Floats, rounding_eur: Floats | float) -> dict[str, float]:
        return {
            "exposure": float(self.per_eur * np.abs(self.exposures.nfe_eur(mw) - rounding_eur).sum()),
            "volume": float(self.per_mw * np.abs(mw).sum()),
            "maximum volume": float(self.per_maximum_mw * max_volumes_mw(self._session, mw).sum()),
        }

    def nearer(self, optimum_mw: Floats) -> Floats:
        """A small fault can leave an exposure within rounding of zero, where the programme holds it. Mending the fault
        then costs volume in other MTUs. Those changes are left out, if the exposures are as good without them."""
        saves = self._volumes_eur(self._flow_mw) - self._volumes_eur(optimum_mw) > THRESHOLD * self.per_mw
        trial_mw = np.where(saves[:, None, None], optimum_mw, self._flow_mw)
        trial_eur, optimal_eur = (np.abs(self.exposures.nfe_eur(mw)) for mw in (trial_mw, optimum_mw))
        stay_at_zero = (np.maximum(trial_eur, optimal_eur) <= self.exposures.allowance_eur)[self.at_zero].all()
        as_good = stay_at_zero and (trial_eur - optimal_eur)[~self.at_zero].sum() < HALF_A_CENT
        return trial_mw if saves.any() and as_good else optimum_mw

    def _volumes_eur(self, mw: Floats) -> Floats:
        """(MTU)"""
        largest_mw = max_volumes_mw(self._session, mw).sum(axis=1)
        return np.asarray(self.per_mw * np.abs(mw).sum(axis=(1, 2)) + self.per_maximum_mw * largest_mw)

    def itemised(self, gap: Gap, optimum_mw: Floats) -> Gap:
        rounding_eur = np.where(self.at_zero, self.nfe_eur, 0.0)
        before, after = self._terms(self._flow_mw, rounding_eur), self._terms(optimum_mw, rounding_eur)
        figures = (self.nfe_eur, self.exposures.nfe_eur(optimum_mw), self.exposures.allowance_eur)
        by_pair = (np.round(np.sum(figures, axis=1).T, 2) + 0.0).tolist()
        return replace(
            gap,
            cost=sum(before.values()),
            optimum=sum(after.values()),
            unit="EUR",
            terms=tuple(Term(name, before[name], after[name]) for name in before),
            rounding=float(self.per_eur * np.abs(rounding_eur).sum()),
            exposures=tuple(PairExposure(*pair, *eur) for pair, eur in zip(self.exposures.pairs, by_pair, strict=True)),
        )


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


def hub_step(session: Session, flow_mw: Floats, alpha: float, reading: Reading) -> Step:
    hubs, hours, cost = session.networks["hub"], session.mtu_hours, HubCost(session, flow_mw, alpha, reading)
    step = Step(session, "hub", flow_mw, cost, THRESHOLD * alpha * hours)
    step.itemised, step.nearer = cost.itemised, cost.nearer
    if 2 * (alpha - SOLVER_NOISE_EUR_MWH) * hours <= step.threshold:
        step.blind = f"at an alpha of {alpha:g}, a needless round trip of 1 MW cannot be told from a solver's noise"

    # Across an area border, a flow can rise only where another can fall.
    area_borders, across = len(session.area_borders), ~hubs.inside
    carries = sum_on_carriers(hubs, exact(flow_mw > step.tolerance_mw), area_borders).mw > 0
    moves = hubs.inside[:, None] | (hubs.from_carriers(carries.astype(float)) > 0)
    flow = step.add_flows(moves, cost.per_mw, (0.0, 0.0), quadratic=0.0, friction=SOLVER_NOISE_EUR_MWH * hours)
    area_sum = step.equalities("area sum", carries)
    step.add(area_sum[:, hubs.carrier[across, None], hubs.carrier_direction[across]], flow[:, across])

    area, largest_mw = _area_of_inner_lines(session), max_volumes_mw(session, flow_mw)
    maximum = step.add_variables(
        "maximum", np.isin(np.arange(len(session.areas)), area), largest_mw, cost.per_maximum_mw
    )
    room_mw = largest_mw[:, area, None] - flow_mw[:, hubs.inside]
    reached = room_mw <= 2 * step.tolerance_mw
    below = step.bounds("maximum", room_mw, np.full_like(room_mw, np.inf), (np.zeros_like(reached), reached))
    step.add(below, flow[:, hubs.inside])
    step.add(below, maximum[:, area, None], -1.0)

    # An exposure within rounding of zero pays for any change, and the others are linear.
    exposures, nfe = cost.exposures, cost.nfe_eur
    sign = np.where(cost.at_zero, 0.0, np.sign(nfe))
    slope, at_zero = cost.per_eur * sign, cost.per_eur + SOLVER_NOISE_EUR
    exposure = step.add_rows(
        "exposure",
        np.ones(nfe.shape, dtype=bool),
        prices=(np.where(sign == 0, at_zero, slope), np.where(sign == 0, at_zero, -slope)),
        room=(np.where(sign < 0, -nfe, np.inf), np.where(sign > 0, nfe, np.inf)),
        gradient=slope,
        beyond=at_zero,
    )
    step.add(exposure[:, exposures.pair, None], flow[:, exposures.lines], exposures.eur_per_mw)

    step.choices = int(
        (
            mtus_with_a_loop(hubs, moves[..., FORWARD] | moves[..., BACKWARD])
            & (flow_mw > step.tolerance_mw).any(axis=(1, 2))
        ).sum()
    )
    return step
