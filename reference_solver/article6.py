"""Article 6: Scheduled Exchanges between NEMO trading hubs."""

from dataclasses import replace

import numpy as np

from reference_solver.errors import Unsolvable
from reference_solver.flow_problem import exchange_problem, net_export_mw, without_dust
from reference_solver.network import FORWARD, SIGN, Floats, Ints
from reference_solver.programme import Model
from reference_solver.session import MAX_ALPHA, Session
from reference_solver.solvers import Solver, minimise
from reference_solver.solvers.size import refuse_too_large

SMALLEST_VOLUME_COST = 1e-6


def valid_alpha(session: Session) -> float:
    if session.alpha is None or not 0 < session.alpha <= MAX_ALPHA:
        raise Unsolvable(f"alpha is {session.alpha}, but Article 6(3) needs 0 < alpha <= {MAX_ALPHA}")
    return session.alpha


def refuse_too_many_hubs(session: Session) -> None:
    """Before the programme is built, which alone could take gigabytes."""
    refuse_too_large(2 * session.mtus * int(session.networks["hub"].inside.sum()))


def hub_exchanges(session: Session, area_mw: Floats, solver: Solver) -> Floats:
    """Article 6(3). Every term would be multiplied by the MTU's length, so that is left out."""
    alpha, reading = valid_alpha(session), session.reading
    scale = max(1.0, SMALLEST_VOLUME_COST / alpha)  # Keeps the volume terms above a solver's tolerance.
    model, flow = hub_problem(session, area_mw, volume_cost=scale * alpha)
    add_max_volumes(model, session, flow, cost=scale * (1.0 if reading.unweighted_maximum else alpha))
    add_exposures(model, session, flow, delivered_eur_mwh(session), cost=scale * (1 if reading.pairs_once else 2))
    return minimise(model.programme(), solver, dense_rows=not reading.exposure_per_mtu)[flow]


def hub_problem(session: Session, area_mw: Floats, volume_cost: float) -> tuple[Model, Ints]:
    """Constraints (1) and (2), and the cost of the volumes."""
    hubs = session.networks["hub"]
    position = without_dust(hubs, net_export_mw(session.networks["area"], area_mw), np.ones(len(hubs.nodes), bool))
    carries = hubs.inside[:, None] | (hubs.from_carriers(area_mw) > 0)
    model, flow, _ = exchange_problem(
        replace(hubs, net_position_mw=position), np.zeros(carries.shape), np.where(carries, np.inf, 0.0), volume_cost
    )
    across = ~hubs.inside
    area_sum = model.rows(area_mw, area_mw)
    model.add(area_sum[:, hubs.carrier[across, None], hubs.carrier_direction[across]], flow[:, across])
    return model, flow


def add_max_volumes(model: Model, session: Session, flow: Ints, cost: float) -> None:
    """The largest exchange inside each area, in each MTU. No optimum runs such a line both ways, so one row bounds
    the sum of its two directions."""
    hubs = session.networks["hub"]
    area = hubs.owner[hubs.sender[hubs.inside, FORWARD]]
    has_lines = np.isin(np.arange(len(session.areas)), area)
    maximum = model.variables(np.tile(has_lines, (session.mtus, 1)), linear=cost)
    below = model.rows(-np.inf, np.zeros((session.mtus, len(area))))
    model.add(below[..., None], flow[:, hubs.inside])
    model.add(below, maximum[:, area], -1.0)


def delivered_eur_mwh(session: Session) -> Floats:
    """What one MWh sent on a hub line is worth: `p_n2 * (1 - loss)`."""
    hubs = session.networks["hub"]
    price = session.price_at("hub")[:, hubs.receiver]
    return price if session.reading.exposure_without_losses else np.asarray(price * (1 - hubs.loss))


def add_exposures(model: Model, session: Session, flow: Ints, value_eur_mwh: Floats, cost: float) -> None:
    """Article 6(2): the absolute NFE of each pair of CCPs, netted over the whole day or within each MTU."""
    hubs = session.networks["hub"]
    ccps, ccp = np.unique([hub.ccp for hub in session.hubs], return_inverse=True)
    sender, receiver = ccp[hubs.sender], ccp[hubs.receiver]
    pair = np.minimum(sender, receiver), np.maximum(sender, receiver)
    linked = np.zeros((session.mtus if session.reading.exposure_per_mtu else 1, len(ccps), len(ccps)), dtype=bool)
    linked[:, *pair] = sender != receiver
    exposure = model.rows(0.0, 0.0, linked)
    unit = np.abs(value_eur_mwh).mean() if value_eur_mwh.any() else 1.0  # In euros, its rows would dwarf the others.
    model.add(exposure[:, *pair], flow, np.sign(receiver - sender) * value_eur_mwh / unit)
    model.add(exposure[..., None], model.variables(linked[..., None], linear=np.full(2, cost * unit)), -SIGN)
