"""Article 5: Scheduled Exchanges between scheduling areas."""

from dataclasses import replace

import numpy as np

from reference_solver.flow_problem import exchange_problem, net_export_mw, netted, without_dust
from reference_solver.network import Floats
from reference_solver.session import Session
from reference_solver.solvers import Solver, minimise


def area_exchanges(session: Session, zone_mw: Floats, solver: Solver) -> Floats:
    """Article 5(3)(b) inside each zone, given the shares of its borders."""
    areas = session.networks["area"]
    position = without_dust(areas, net_export_mw(session.networks["zone"], zone_mw), session.area_takes_part)
    share_mw = thermal_shares(session)[:, None] * areas.from_carriers(zone_mw)
    free = areas.inside & session.area_border_takes_part
    lc = np.array([border.linear_cost or 0.0 for border in session.area_borders])
    qc = np.array([border.quadratic_cost or 0.0 for border in session.area_borders])
    model, flow, _ = exchange_problem(
        replace(areas, net_position_mw=position),
        lower_mw=share_mw,
        upper_mw=np.where(free[:, None], np.inf, share_mw),
        linear=lc[:, None],
        quadratic=qc[:, None],
    )
    return netted(minimise(model.programme(), solver)[flow])


def thermal_shares(session: Session) -> Floats:
    """Article 5(3)(c): TC_sab / TC_bzb, among the area borders that take part. A sole one needs no capacity."""
    areas = session.networks["area"]
    sharing = ~areas.inside & session.area_border_takes_part
    border = areas.carrier[sharing]
    thermal_mw = np.array([line.thermal_mw for line in session.area_borders], dtype=float)[sharing]
    thermal_mw[np.bincount(border)[border] == 1] = 1.0
    shares = np.zeros(len(areas.lines))
    shares[sharing] = thermal_mw / np.bincount(border, thermal_mw)[border]
    return shares
