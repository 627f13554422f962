"""Article 3: general principles."""

import numpy as np

from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import compare, directed_names, exact, given, rounded, some, together
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.quantities import between_single_areas, signed_flow, sum_on_carriers
from conformance.judge.terms.rule import not_tested, rule
from reference_solver import readings
from reference_solver.network import Bools

ZERO = exact(0.0)


@rule("3.4-direction", readings=(1, 3))
def direction(case: Case) -> Outcome:
    """No exchange is negative, no border runs both ways in one MTU, and a border with a loss or a tariff runs only
    the way the clearing used it.

    Two hubs may trade both ways; 6.3-optimal judges whether that pays.
    """
    session, parts = case.session, []
    if not case.flows_mw:
        raise not_tested("the result has no exchanges")
    for level, flow_mw in case.flows_mw.items():
        network, flow = session.networks[level], rounded(flow_mw)
        names = directed_names(network)
        parts.append(compare(session, names, f"{level} exchange", flow, ">=", ZERO, decides=flow_mw > 0))
        if level != "hub":
            smaller = rounded(flow_mw.min(axis=2))
            quantity = f"the smaller of two opposite {level} exchanges"
            parts.append(compare(session, network.lines, quantity, smaller, "<=", ZERO, decides=False))
        if level == "zone":
            against = readings.one_way(session)[..., None] & readings.clearing_used(session)[..., ::-1]
            parts.append(
                compare(session, names, "exchange against the clearing's direction", flow, "<=", ZERO, against)
            )
    return together(*parts, none="the session has no lines")


@rule("3.5-pinned-link", readings=(6,))
def pinned_link(case: Case) -> Outcome:
    """A pinned border carries the clearing's flow."""
    session = case.session
    flow, clearing = signed_flow(case.flow("zone")), given(session, session.clearing_mw)
    known = ~np.isnan(session.clearing_mw)
    lines = session.networks["zone"].lines
    missing = [lines[border] for border in np.flatnonzero(session.pinned & ~known[0])]
    return together(
        compare(
            session, lines, "flow", flow, "=", clearing, (session.pinned | session.taken_as_given) & known, decides=True
        ),
        none="no border is pinned",
        untested=f"the clearing's flow is not given for {some(missing)}" if missing else "",
    )


@rule("3.6-area-sum", readings=(7,))
def area_sum(case: Case) -> Outcome:
    """The area borders of a zone border add up to it, in each direction.

    It judges the borders of zones with several areas, and 5.1-same-as-zone the others.
    """
    borders = ~between_single_areas(case.session)
    return together(areas_add_up(case, borders), none="no zone with a border has several areas")


def areas_add_up(case: Case, borders: Bools) -> Outcome:
    session = case.session
    zones = session.networks["zone"]
    total = sum_on_carriers(session.networks["area"], case.flow("area"), len(zones.lines))
    whole = case.flow("zone")
    return compare(session, directed_names(zones), "the sum of its area exchanges", total, "=", whole, borders[:, None])


RULES = (direction, pinned_link, area_sum)
