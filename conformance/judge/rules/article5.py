"""Article 5: Scheduled Exchanges between scheduling areas."""

import numpy as np

from conformance.judge.optimality.areas import area_step
from conformance.judge.rules.article3 import areas_add_up
from conformance.judge.rules.case import Case
from conformance.judge.rules.optimal import judge_optimality
from conformance.judge.terms.arithmetic import compare, directed_names, exact, rounded, together
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.quantities import balance, between_single_areas
from conformance.judge.terms.rule import not_applicable, not_tested, rule


@rule("5.1-same-as-zone")
def same_as_zone(case: Case) -> Outcome:
    """Between two zones that are one area each, the area exchange equals the zone exchange."""
    return together(areas_add_up(case, between_single_areas(case.session)), none="no border joins two single areas")


@rule("5.2-area-has-nemo", readings=(7,))
def area_has_nemo(case: Case) -> Outcome:
    """No exchange touches an area without a hub."""
    session = case.session
    if not session.hubs:
        raise not_tested("the session has no hubs")
    names, flow = directed_names(session.networks["area"]), rounded(case.flow_mw("area"))
    excluded = ~session.area_border_takes_part[:, None]
    return together(
        compare(session, names, "exchange with an area without a hub", flow, "=", exact(0.0), excluded, decides=True),
        none="no area border touches an area without a hub",
    )


@rule("5.3b-optimal", readings=(1, 7, 9))
def optimal(case: Case) -> Outcome:
    """The exchanges inside each zone minimise the linear and quadratic cost.

    They are judged on the result's own exchanges across zone borders.
    """
    session, flow_mw = case.session, case.flow_mw("area")
    if not (session.networks["area"].inside & session.area_border_takes_part).any():
        raise not_applicable("no zone has several areas that take part")
    return judge_optimality(case, area_step(session, flow_mw))


@rule("5.3c-thermal-split", readings=(7,))
def thermal_split(case: Case) -> Outcome:
    """A zone border is shared among its area borders in proportion to their thermal capacity."""
    session, flow = case.session, case.flow("area")
    areas, taking_part = session.networks["area"], session.area_border_takes_part
    tc_sab = np.array([line.thermal_mw or 0.0 for line in session.area_borders]) * taking_part
    same_border = ~areas.inside & (areas.carrier[:, None] == areas.carrier)
    split = taking_part & ((same_border & taking_part).sum(axis=1) > 1)
    tc_bzb = same_border @ tc_sab
    share = np.divide(tc_sab, tc_bzb, out=np.zeros_like(tc_sab), where=split)
    due = case.flow("zone").map(areas.from_carriers) * share[:, None]
    return together(
        compare(session, directed_names(areas), "share of the zone border", flow, "=", due, split[:, None]),
        none="no zone border is shared among area borders",
    )


@rule("5.5-area-balance", readings=(3, 9))
def area_balance(case: Case) -> Outcome:
    """Exchanges match each area's net position."""
    return balance(case.session, "area", case.flow("area"))


RULES = (same_as_zone, area_has_nemo, optimal, thermal_split, area_balance)
