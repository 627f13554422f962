"""Sessions in which constraints are decisive all day: a chain of loops, each held by one constraint.

The links between the loops are congested, so what holds one loop does not help to hold another.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import get_args

import numpy as np

from conformance.generate.day import DECIMALS, REAL_SIZE, Calendar, Day, near_a_cent
from conformance.generate.dice import Dice
from conformance.generate.loop import Hold, Kind, Line, Loop, draw_loop
from conformance.generate.market import Market, add_areas_and_hubs, ragged
from reference_solver.exactness import declared_exact
from reference_solver.network import SIGN, Floats, directed
from reference_solver.session import Limits, Session
from reference_solver.topology import Border, LineSet, Zone

LINKS_IN_A_LINE_SET = (1, 2, 4, 7, 11)
QUADRATIC_COSTS = (3.0, 6.0, 12.0)
"""Only ratios matter. With much smaller costs and flows of thousands of MW, an interior-point solver at its usual
settings takes the dust of floating point for infeasibility."""


def kinds(mtu_minutes: int, *, mixed: bool = True) -> list[Kind]:
    """Every hold on every kind of border. Unless `mixed`, one has a tariff, or both a loss and a longer MTU, only for
    the holds that cannot occur on a plain border."""
    pure = [(False, False, False), (True, False, False), (False, False, True)]
    every = (
        Kind(hold, *border, phase)
        for hold in get_args(Hold)
        for border in pure
        + [(False, True, False), (True, False, True)] * (mixed or hold in ("direction", "longer MTU"))
        for phase in (0, 1)
    )
    return [kind for kind in every if _can_occur(kind, mtu_minutes)]


def _can_occur(kind: Kind, mtu_minutes: int) -> bool:
    needs = {"direction": kind.lossy or kind.tariff, "longer MTU": kind.longer, "two regions": kind.plain}
    return needs.get(kind.hold, True) and (kind.ramps or not kind.phase) and (mtu_minutes < 60 or not kind.longer)


def one_of_each(dice: Dice, mtu_minutes: int) -> list[Kind]:
    """Every hold, on some kind of border."""
    return list({(kind.hold, kind.phase): kind for kind in dice.shuffled(kinds(mtu_minutes))}.values())


def chain_session(
    dice: Dice, calendar: Calendar, chosen: Sequence[Kind], description: str, hub_counts: Sequence[int] = ()
) -> Session:
    """Exact, and with the clearing's flow on every border. Only with hubs does it have areas of its own."""
    day = Day(dice, REAL_SIZE, calendar.mtus)
    shape = day.line_through([dice.pick(REAL_SIZE.prices_eur_mwh) for _ in range(REAL_SIZE.knots)])
    cost = dice.pick(QUADRATIC_COSTS)
    loops = [
        draw_loop(dice, kind, f"{number:02}", calendar, np.round(shape + 1.37 * rank - 20, 2) + 0.0, cost)
        for number, (kind, rank) in enumerate(
            zip(dice.shuffled(chosen), dice.shuffled(range(len(chosen))), strict=True)
        )
    ]
    links = [_link(dice, *pair, cost) for pair in pairwise(loops)]
    lines = sorted([*links, *(line for loop in loops for line in loop.lines)], key=lambda line: line.border.id)
    limited = {loop: _limited_line(dice, loop, links) for loop in loops}

    market = Market([Zone(id) for loop in loops for id in loop.prices_eur_mwh], [line.border for line in lines])
    market.loss = {border.id: (0.0, 0.0) for border in market.borders}
    market.tariff_eur_mwh = dict.fromkeys(market.loss, 0.0)
    market.line_sets = [line for line in limited.values() if line.id not in market.loss]
    add_areas_and_hubs(dice, market, hub_counts, split_percent=15 * bool(hub_counts))
    session = day.without_quantities(market, calendar, description)
    prices = {id: series for loop in loops for id, series in loop.prices_eur_mwh.items()}
    session = replace(
        session,
        price_eur_mwh=np.stack([prices[zone.id] for zone in session.zones], axis=1),
        clearing_mw=np.stack([line.flow_mw for line in lines], axis=1) + 0.0,
        loss=np.stack([line.loss for line in lines], axis=1),
        tariff_eur_mwh=np.stack([line.tariff_eur_mwh for line in lines], axis=1),
    )
    if near_a_cent(session).any():  # Against the flow, where a price is near zero.
        return chain_session(dice, calendar, chosen, description, hub_counts)
    return declared_exact(day.with_positions(replace(session, limits=_limits(dice, session, limited, links))))


def _link(dice: Dice, one: Loop, other: Loop, cost: float) -> Line:
    """It runs towards the higher price, and hardly changes."""
    (start, here), (end, there) = dice.turned(*(next(iter(loop.prices_eur_mwh.items())) for loop in (one, other)))
    size_mw = dice.within(150, 900) + np.array([dice.within(0, 1) for _ in range(len(here) + 1)])
    before_mw, *flow_mw = np.round(np.sign(there[0] - here[0]) * size_mw, 2).tolist()
    costs = ragged(cost * dice.within(1, 300)), ragged(cost * dice.within(0.5, 1))
    border = Border(f"{start}-{end}", start, end, "cntc", "Links", *costs, initial_flow_mw=before_mw)
    return Line(border, np.array(flow_mw), np.zeros((len(here), 2)), np.zeros(len(here)))


def _limited_line(dice: Dice, loop: Loop, links: Sequence[Line]) -> LineSet:
    """The loop's first border as a set of one, or a line set in which that is the only member that can move."""
    id = loop.lines[0].border.id
    if not loop.kind.hold.startswith("line set"):
        return LineSet(id, ((id, 1),))
    others = [] if loop.kind.edge == "alone" else dice.some(links, dice.pick(LINKS_IN_A_LINE_SET))
    members = [id, *(link.border.id for link in others)]
    return LineSet(f"set-{id}", tuple((member, dice.pick((1, -1))) for member in sorted(members)))


def _limits(dice: Dice, session: Session, limited: dict[Loop, LineSet], links: Sequence[Line]) -> Limits:
    column = {id: number for number, id in enumerate(session.limited_lines)}
    capacity_mw, ramp_mw = np.full((2, session.mtus, len(column), 2), np.inf)
    for link in links:
        capacity_mw[:, column[link.border.id]] = directed(link.flow_mw[:, None])[:, 0]
    series_mw = np.vstack([session.initial_flow_mw, session.clearing_mw])
    for loop, line in limited.items():
        flow_mw = np.sum([sign * series_mw[:, column[id]] for id, sign in line.members], axis=0)
        pull = loop.pull * dict(line.members)[loop.lines[0].border.id]
        if loop.kind.hold.endswith("capacity") and loop.kind.edge in ("idle", "forced"):
            capacity_mw[:, column[line.id]] = flow_mw[1:, None] * SIGN
        elif loop.kind.hold.endswith("capacity"):
            capacity_mw[:, column[line.id]] = _limit_mw(dice, flow_mw[1:, None] * SIGN, pull, loop.gap_mw)
        elif loop.kind.ramps:
            change_mw = directed(np.nan_to_num(np.diff(flow_mw))[:, None])[:, 0]
            ramp_mw[:, column[line.id]] = _limit_mw(dice, change_mw, pull, loop.gap_mw)
            if np.isnan(flow_mw[0]):  # Without an initial flow, this must limit nothing.
                ramp_mw[0, column[line.id]] = 25.0
    return Limits(*(np.round(mw[..., d], DECIMALS) + 0.0 for mw in (capacity_mw, ramp_mw) for d in (0, 1)))


def _limit_mw(dice: Dice, needed_mw: Floats, pull: Floats, gap_mw: float) -> Floats:
    """(MTU, direction): at or just beyond what the clearing needs on the side of the pull, and else ample or none."""
    slack_mw = np.round([gap_mw * dice.within(0.01, 0.08) * dice.pick((0, 1, 1)) for _ in pull], 1)
    ample_mw = np.abs(needed_mw).max() + dice.pick((2 * gap_mw, np.inf))
    return np.asarray(np.where(pull[:, None] * SIGN > 0, needed_mw + slack_mw[:, None], ample_mw))
