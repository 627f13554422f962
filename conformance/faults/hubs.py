"""Faults in the step between NEMO trading hubs: Article 6."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps

import numpy as np

from conformance.faults.calculation import SOLVER, Calculation
from conformance.faults.fault import Calculate, Fault, seeded
from reference_solver.article6 import (
    add_exposures,
    add_max_volumes,
    delivered_eur_mwh,
    hub_exchanges,
    hub_problem,
    valid_alpha,
)
from reference_solver.flow_problem import exchange_problem
from reference_solver.network import Floats
from reference_solver.result import Result
from reference_solver.session import MAX_ALPHA, Session
from reference_solver.solvers import minimise


def _seeded(rule: str, *, keeps_balances: bool = True) -> Callable[[Calculate], Fault]:
    """A session without hubs has no such step."""

    def decorate(function: Calculate) -> Fault:
        @wraps(function)
        def given_hubs(right: Calculation) -> Result:
            return function(right) if right.session.hubs else right.result

        return seeded("hubs", rule, keeps_balances=keeps_balances)(given_hubs)

    return decorate


def _with_session(right: Calculation, session: Session) -> Result:
    return right.with_flows("hub", hub_exchanges(session, right.flow_mw["area"], SOLVER))


def _with_objective(
    right: Calculation,
    *,
    exposure: float = 2.0,
    volume: float = 1.0,
    maximum: float = 1.0,
    values_eur_mwh: Sequence[Floats] = (),
) -> Result:
    """The defaults are Article 6(3), where `volume` and `maximum` multiply alpha. Each array of values nets apart."""
    session, alpha = right.session, valid_alpha(right.session)
    model, flow = hub_problem(session, right.flow_mw["area"], volume * alpha)
    add_max_volumes(model, session, flow, maximum * alpha)
    for value_eur_mwh in values_eur_mwh or [delivered_eur_mwh(session)]:
        add_exposures(model, session, flow, value_eur_mwh, exposure)
    return right.with_flows("hub", minimise(model.programme(), SOLVER)[flow])


def _valued_as_in(right: Calculation, session: Session) -> Result:
    return _with_objective(right, values_eur_mwh=[delivered_eur_mwh(session)])


@_seeded("6.3-optimal")
def exposure_ignored(right: Calculation) -> Result:
    """Minimises the volumes alone."""
    return _with_objective(right, exposure=0.0)


@_seeded("6.3-optimal")
def exposure_counted_once(right: Calculation) -> Result:
    """Counts each pair of CCPs once, and not from both sides."""
    return _with_objective(right, exposure=1.0)


@_seeded("6.3-optimal")
def exposure_netted_per_mtu(right: Calculation) -> Result:
    """Nets the exposure within each MTU, and not over the day."""
    value_eur_mwh = delivered_eur_mwh(right.session)
    return _with_objective(
        right, values_eur_mwh=[value_eur_mwh * mtu[:, None, None] for mtu in np.eye(len(value_eur_mwh))]
    )


@_seeded("6.3-optimal")
def exposure_netted_per_nemo(right: Calculation) -> Result:
    """Takes each NEMO for a CCP of its own."""
    hubs = tuple(replace(hub, ccp=hub.nemo) for hub in right.session.hubs)
    return _with_session(right, replace(right.session, hubs=hubs))


@_seeded("6.3-optimal")
def exposure_not_netted(right: Calculation) -> Result:
    """Does not set what one CCP owes another against what it is owed."""
    session = right.session
    ccp, hubs = np.array([hub.ccp for hub in session.hubs]), session.networks["hub"]
    one_way, value_eur_mwh = ccp[hubs.sender] < ccp[hubs.receiver], delivered_eur_mwh(session)
    return _with_objective(right, values_eur_mwh=[value_eur_mwh * one_way, value_eur_mwh * ~one_way])


@_seeded("6.3-optimal")
def exposure_at_the_senders_price(right: Calculation) -> Result:
    """Values an exchange at the price of the hub that sends it."""
    session, hubs = right.session, right.session.networks["hub"]
    zone = session.networks["area"].owner[hubs.owner]
    return _with_objective(right, values_eur_mwh=[session.price_eur_mwh[:, zone[hubs.sender]] * (1 - hubs.loss)])


@_seeded("6.3-optimal")
def exposure_without_losses(right: Calculation) -> Result:
    """Values what is sent, and not what arrives."""
    return _valued_as_in(right, replace(right.session, loss=np.zeros_like(right.session.loss)))


@_seeded("6.3-optimal")
def negative_price_sign_lost(right: Calculation) -> Result:
    """Values an exchange at the size of the price."""
    return _valued_as_in(right, replace(right.session, price_eur_mwh=np.abs(right.session.price_eur_mwh)))


@_seeded("6.3-optimal")
def exposure_in_mwh(right: Calculation) -> Result:
    """Nets the energy between CCPs, without its price."""
    return _valued_as_in(right, replace(right.session, price_eur_mwh=np.ones_like(right.session.price_eur_mwh)))


@_seeded("6.3-optimal")
def maximum_volume_dropped(right: Calculation) -> Result:
    """Leaves the largest exchange inside each area out of the objective."""
    return _with_objective(right, maximum=0.0)


@_seeded("6.3-optimal")
def volume_dropped(right: Calculation) -> Result:
    """Leaves the sum of the exchanges out of the objective."""
    return _with_objective(right, volume=0.0)


@_seeded("6.3-optimal")
def alpha_on_the_exposure(right: Calculation) -> Result:
    """Weights the exposure by alpha, instead of the volumes."""
    alpha = valid_alpha(right.session)
    return _with_objective(right, exposure=2 * alpha, volume=1 / alpha, maximum=1 / alpha)


@_seeded("6.3-optimal")
def alpha_on_one_term_only(right: Calculation) -> Result:
    """Weights the sum of the exchanges by alpha, but not the maximum volumes."""
    return _with_objective(right, maximum=1 / valid_alpha(right.session))


@_seeded("6.3-alpha")
def alpha_built_in(right: Calculation) -> Result:
    """Uses and states the largest alpha allowed, whatever the session's is."""
    return replace(_with_session(right, replace(right.session, alpha=MAX_ALPHA)), alpha=MAX_ALPHA)


@_seeded("6.3-area-sum")
def hubs_ignore_the_areas(right: Calculation) -> Result:
    """Drops constraint (1), so that hubs trade over any area border in the direction in which it runs."""
    session, hubs, alpha = right.session, right.session.networks["hub"], valid_alpha(right.session)
    runs = hubs.inside[:, None] | (hubs.from_carriers(right.flow_mw["area"]) > 0)
    model, flow, _ = exchange_problem(hubs, np.zeros(runs.shape), np.where(runs, np.inf, 0.0), alpha)
    add_max_volumes(model, session, flow, alpha)
    add_exposures(model, session, flow, delivered_eur_mwh(session), 2.0)
    return right.with_flows("hub", minimise(model.programme(), SOLVER)[flow])


@_seeded("6.3-hub-balance", keeps_balances=False)
def hub_losses_ignored(right: Calculation) -> Result:
    """Takes constraint (2) as it is printed, without losses, and spreads the gap over the area's hubs."""
    return _with_session(right, replace(right.session, loss=np.zeros_like(right.session.loss)))


@_seeded("6.3-hub-balance", keeps_balances=False)
def small_hub_exchanges_dropped(right: Calculation) -> Result:
    """Takes hub exchanges below 5 MW for a solver's noise."""
    return right.with_flows("hub", np.where(right.flow_mw["hub"] < 5, 0.0, right.flow_mw["hub"]))
