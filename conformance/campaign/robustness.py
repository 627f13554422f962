"""The cases that `certify --robustness` adds: what the protocol otherwise spares an adapter."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from conformance.campaign.sessions import TIME_LIMITS_S, Maker
from conformance.generate import dates
from conformance.generate.awkward import renamed, shuffle_tables, state_losses_twice
from conformance.generate.chain import chain_session, kinds, one_of_each
from conformance.generate.day import DECIMALS, FULL_SIZE, Calendar, market_day
from conformance.generate.dice import Dice
from conformance.generate.loop import Kind
from conformance.generate.market import with_real_costs
from conformance.generate.sdac import sdac_market
from conformance.generate.small import may_lack_clearing_flows, to_the_tick
from conformance.judge.rules import robustness as rules
from conformance.judge.rules.article4 import TOO_SHORT_S
from conformance.judge.terms.rule import Rule
from conformance.judge.terms.scope import Scope, covers, intersection
from reference_solver import readings
from reference_solver.exactness import declared_exact
from reference_solver.network import BACKWARD, FORWARD, LEVELS, SIGN
from reference_solver.session import MAX_ALPHA, Session
from reference_solver.topology import LineSet

Twist = Callable[[Dice, Session], Session]

FORMS = {rules.any_order: shuffle_tables, rules.losses_in_both_tables: state_losses_twice}
"""What is done to the tables of a session that names one of these rules, once they are written."""
MTUS = 12
"""Enough for MTU 10 to sort before MTU 2, as text."""
HUBS = (1, 2, 2, 3)
MISS_MW, MISS_IN_TOLERANCES = 10.0, 100
ENOUGH_S = 9.5
JUST_TOO_LARGE = round(MAX_ALPHA + 1e-6, DECIMALS)


def robustness_cases(scope: Scope, tolerance_mw: float) -> Iterator[tuple[str, Maker]]:
    twists: dict[str, tuple[Rule[rules.Response], Twist]] = {
        "any-order": (rules.any_order, _unchanged),
        "losses-in-both-tables": (rules.losses_in_both_tables, _unchanged),
        "awkward-ids": (rules.awkward_ids, renamed),
        "numeric-ids": (rules.awkward_ids, partial(renamed, numerals=True)),
        "rounded": (rules.rounded_session, partial(_rounded, tolerance_mw)),
    }
    for name, (rule, twist) in twists.items():
        for method, limit_s in TIME_LIMITS_S.items():
            yield f"{name}-{method}", partial(_twisted, rule.id, twist, _every_feature, limit_s)
    for name, percent in (("some", 50), ("most", 100)):
        twist = partial(_without_flows, percent)
        yield f"without-{name}-flows", partial(_twisted, rules.missing_flows.id, twist, _without_margins, None)
    yield "without-congested-flows", partial(_twisted, rules.missing_flows.id, _congested, _parallel_tariffs, None)

    miss_mw = max(MISS_MW, MISS_IN_TOLERANCES * tolerance_mw)
    refused: dict[str, tuple[Twist, float | None]] = {"unbalanced": (partial(_unbalanced, miss_mw), None)}
    if covers(scope, "4.11"):
        refused["over-capacity"] = (partial(_over_capacity, miss_mw, FORWARD), None)
        refused["over-backward-capacity"] = (partial(_over_capacity, miss_mw, BACKWARD), None)
        refused["over-capacity-backup"] = (partial(_over_capacity, miss_mw, None), 0.0)
        refused["over-line-set"] = (partial(_over_line_set, miss_mw), None)
        refused["over-ramping"] = (partial(_over_ramping, miss_mw), None)
    if intersection(scope, ("6.3",)):
        refused["alpha-zero"] = (partial(_with_alpha, 0.0), None)
        refused["alpha-too-large"] = (partial(_with_alpha, JUST_TOO_LARGE), None)
    for name, (twist, limit_s) in refused.items():
        yield f"refuse-{name}", partial(_twisted, rules.refuses.id, twist, _lossless, limit_s)
    if covers(scope, "4.5"):
        yield "time-runs-out", _out_of_time
        yield "time-is-short-but-enough", partial(_timed, dates.WITH_A_BACKUP, ENOUGH_S)
        yield "time-is-up-before-any-backup", partial(_timed, dates.WITHOUT_A_BACKUP, TOO_SHORT_S)


def give_form(session: Session, folder: Path) -> None:
    if (demand := rules.demand_of(session)) and demand in FORMS:
        FORMS[demand](session, folder)


def _twisted(rule: str, twist: Twist, maker: Maker, limit_s: float | None, dice: Dice, description: str) -> Session:
    session = twist(dice, replace(maker(dice, description), time_limit_s=limit_s))
    return rules.asking(rule, session if rule == rules.rounded_session.id else declared_exact(session))


def _chain(dice: Dice, chosen: list[Kind], description: str) -> Session:
    return chain_session(dice, Calendar(dates.ordinary_day(dice), 15, MTUS), chosen, description, HUBS)


def _every_feature(dice: Dice, description: str) -> Session:
    priced = [Kind("nothing", lossy=True), Kind("nothing", tariff=True), Kind("capacity", lossy=True)]
    return _chain(dice, [*one_of_each(dice, 15), *priced], description)


def _without_margins(dice: Dice, description: str) -> Session:
    """Every border that has a price difference is at its capacity, and the prices tell which way each cable runs."""
    holds = ("capacity", "ramping", "line set capacity", "pinned link", "regional position", "longer MTU")
    chosen = dice.some([kind for kind in kinds(15, mixed=False) if kind.hold in holds], 8)
    return _chain(dice, [*chosen, Kind("nothing"), Kind("nothing", lossy=True)], description)


def _parallel_tariffs(dice: Dice, description: str) -> Session:
    return _chain(dice, [Kind("nothing", tariff=True)] * 4, description)


def _congested(dice: Dice, session: Session) -> Session:
    """Another tariff gives each loop's first border a price difference, and only its capacities tell its flow. Where it
    pays, it is full. Where it does not, a negative capacity forces its flow. The other routes stay free."""
    first = np.array([border.id == f"A{border.ccr[1:]}-B{border.ccr[1:]}" for border in session.borders])
    pays = np.array([[dice.chance(50) for _ in first] for _ in range(session.mtus)])
    flow_mw = session.clearing_mw[..., None] * SIGN
    limit_mw = np.where((flow_mw > 0) == pays[..., None], flow_mw, np.inf)
    forward_mw = np.where(first, limit_mw[..., FORWARD], session.limits.forward_mw)
    backward_mw = np.where(first, limit_mw[..., BACKWARD], session.limits.backward_mw)
    return replace(
        session,
        tariff_eur_mwh=session.tariff_eur_mwh * np.where(first, np.where(pays, 0.5, 2.0), 1.0),
        limits=replace(session.limits, forward_mw=forward_mw, backward_mw=backward_mw),
        clearing_mw=np.where([border.ccr != "Links" for border in session.borders], np.nan, session.clearing_mw),
    )


def _lossless(dice: Dice, description: str) -> Session:
    """So small that no rounding, and no other loss, can make up for what is missed."""
    return _chain(dice, [Kind("nothing"), Kind("nothing")], description)


def _unchanged(dice: Dice, session: Session) -> Session:
    return session


def _rounded(tick_mw: float, dice: Dice, session: Session) -> Session:
    return to_the_tick(session, tick_mw)


def _with_alpha(alpha: float, dice: Dice, session: Session) -> Session:
    return replace(session, alpha=alpha)


def _without_flows(percent: int, dice: Dice, session: Session) -> Session:
    """Only where the prices say the same of a border as its flow did. Below zero, a cable pays both ways."""
    blind = replace(session, clearing_mw=np.full_like(session.clearing_mw, np.nan))
    same = (readings.direction(blind) == readings.direction(session)) | ~readings.one_way(session)
    unknown = may_lack_clearing_flows(session) & same.all(axis=0) & [dice.chance(percent) for _ in session.borders]
    return replace(session, clearing_mw=np.where(unknown, np.nan, session.clearing_mw))


def _unbalanced(miss_mw: float, dice: Dice, session: Session) -> Session:
    """In one MTU, a hub sells more than anyone buys. Its area and its zone agree with it."""
    position_mw = {level: mw.copy() for level, mw in session.net_position_mw.items()}
    mtu, node = dice.between(1, session.mtus - 1), dice.below(len(session.hubs))
    for level in reversed(LEVELS):
        position_mw[level][mtu, node] = round(position_mw[level][mtu, node] + miss_mw, DECIMALS)
        node = session.networks[level].owner[node]
    return replace(session, net_position_mw=position_mw)


def _link(session: Session) -> int:
    """The only border between the two loops, whose flow the net positions fix."""
    return next(number for number, border in enumerate(session.borders) if border.ccr == "Links")


def _over_capacity(miss_mw: float, way: int | None, dice: Dice, session: Session) -> Session:
    """If a way is asked for, it is the one in which the link runs."""
    while way is not None and session.clearing_mw[0, _link(session)] * SIGN[way] < 0:
        session = replace(_lossless(dice, session.description), time_limit_s=session.time_limit_s)
    forward_mw, cell = session.limits.forward_mw.copy(), (dice.between(1, session.mtus - 1), _link(session))
    backward_mw = session.limits.backward_mw.copy()
    (forward_mw if session.clearing_mw[cell] > 0 else backward_mw)[cell] = round(
        abs(session.clearing_mw[cell]) - miss_mw, DECIMALS
    )
    return replace(session, limits=replace(session.limits, forward_mw=forward_mw, backward_mw=backward_mw))


def _over_line_set(miss_mw: float, dice: Dice, session: Session) -> Session:
    """A line set of the link alone has too little capacity in one MTU."""
    link, mtu = _link(session), dice.between(1, session.mtus - 1)
    line_set = LineSet("set", ((session.borders[link].id, 1 if session.clearing_mw[mtu, link] > 0 else -1),))
    limits = session.limits.map(lambda mw: np.pad(mw, ((0, 0), (0, 1)), constant_values=np.inf))
    limits.forward_mw[mtu, -1] = round(abs(session.clearing_mw[mtu, link]) - miss_mw, DECIMALS)
    return replace(session, line_sets=(line_set,), limits=limits)


def _over_ramping(miss_mw: float, dice: Dice, session: Session) -> Session:
    """The link cannot get from its initial flow to that of the first MTU."""
    link, borders, ramp_mw = _link(session), list(session.borders), session.limits.ramp_up_mw.copy()
    ramp_mw[:, link] = 10.0 * dice.between(2, 30)
    before_mw = round(float(session.clearing_mw[0, link] - ramp_mw[0, link]) - miss_mw, DECIMALS)
    borders[link] = replace(borders[link], initial_flow_mw=before_mw)
    return replace(session, borders=tuple(borders), limits=replace(session.limits, ramp_up_mw=ramp_mw))


def _out_of_time(dice: Dice, description: str) -> Session:
    """The methodology does ask this, so the case names no rule of its own."""
    market, calendar = with_real_costs(dice, sdac_market(dice)), Calendar(dates.ordinary_day(dice), 15, 96)
    return replace(market_day(dice, market, calendar, FULL_SIZE, description), time_limit_s=TOO_SHORT_S)


def _timed(years: range, limit_s: float, dice: Dice, description: str) -> Session:
    """A small session that is due the default method, although it has a time limit."""
    calendar = Calendar(dates.ordinary_day(dice, years), 60, MTUS)
    return replace(chain_session(dice, calendar, [Kind("nothing")] * 2, description), time_limit_s=limit_s)
