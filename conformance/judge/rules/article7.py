"""Article 7: the information that the calculator provides."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

import numpy as np

from conformance.editions import since
from conformance.judge.rules.article4 import BEFORE_GO_LIVE
from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import Amount, compare, directed_names, given, judged, rounded, together
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.rule import not_applicable, not_tested, rule
from conformance.judge.terms.scope import levels_in_scope
from reference_solver.clock import MARKET_TIME
from reference_solver.network import Bools, Floats, Level
from reference_solver.session import Session
from reference_solver.topology import implied_area

DEADLINE, DELAYED_DEADLINE = time(13, 1), time(15, 30)


@rule("7.1-net-positions")
def net_positions(case: Case) -> Outcome:
    """The result repeats the session's net positions.

    As in a session, the rows of a zone that is one area stand for that area too.
    """
    session, parts = case.session, []
    levels = levels_in_scope(session) or session.levels
    for level in levels:
        network, stated_mw = session.networks[level], _stated_positions(case, level)
        missing = np.isnan(stated_mw)
        quantity = f"the {level}'s net position"
        if missing.all():
            parts.append(judged([Finding(f"{level} level", "every net position", "missing", "=", "a value")]))
        else:
            stated, due = rounded(stated_mw), given(session, network.net_position_mw)
            parts.append(compare(session, network.nodes, quantity, stated, "=", due, ~missing))
            parts.append(_missing(session, network.nodes, quantity, missing))
    strays = [
        _stray(session, row.id, f"a {row.level} net position", row.mtu, row.cause)
        for row in case.result.stray_net_positions
        if row.level in levels or row.level not in session.levels
    ]
    return together(*parts, judged(strays, len(strays)), none="")


def _stated_positions(case: Case, level: Level) -> Floats:
    session = case.session
    absent = np.full_like(session.net_position_mw[level], np.nan)
    stated_mw = case.result.net_position_mw.get(level, absent)
    if level != "area":
        return stated_mw
    zone = session.networks["area"].owner
    implied = np.array([area == implied_area(session.zones[z]) for area, z in zip(session.areas, zone, strict=True)])
    stands_in = implied & (np.bincount(zone)[zone] == 1) & np.isnan(stated_mw).all(axis=0)
    return np.where(stands_in, _stated_positions(case, "zone")[:, zone], stated_mw)


@rule("7.1d-complete")
def complete(case: Case) -> Outcome:
    """Every level, border and MTU is there, once, and no unknown line is.

    It covers the levels in scope, whatever the scope says of Article 7. Hub lines may leave zeros out, and an area
    border that touches an area without a hub needs no rows.
    """
    session, parts = case.session, []
    levels = levels_in_scope(session) or ([] if case.flows_mw else ["zone"])  # An empty result never conforms.
    if not levels:
        raise not_tested("none of Articles 4, 5 and 6 is in scope")
    for level in levels:
        if level not in case.flows_mw:
            parts.append(judged([Finding(f"{level} level", "every exchange", "missing", "=", "a row")]))
        elif level == "hub" or level not in case.result.exchanges:
            parts.append(judged([]))
        else:
            missing = np.asarray(np.isnan(case.result.exchanges[level].sent_mw).all(axis=2))
            if level == "area":
                missing &= session.area_border_takes_part
            parts.append(_missing(session, session.networks[level].lines, f"the {level} exchange", missing))
    strays = [
        _stray(
            session,
            f"{row.line} ({row.sender} to {row.receiver})".strip(),
            f"a {row.level} exchange",
            row.mtu,
            row.cause,
        )
        for row in case.result.stray_exchanges
        if row.level in levels or session.scope is None
    ]
    return together(*parts, judged(strays, len(strays)), none="")


def _missing(session: Session, subjects: Sequence[str], quantity: str, missing: Bools) -> Outcome:
    findings = [
        Finding(subjects[i], quantity, "missing", "=", "a row", mtu=t + 1, time=session.clock_time(t + 1))
        for t, i in np.argwhere(missing).tolist()
    ]
    return judged(findings, missing.size)


def _stray(session: Session, subject: str, quantity: str, mtu: int, cause: str) -> Finding:
    actual = cause if cause == "repeated" else f"given for an {cause}"
    clock = session.clock_time(mtu) if 1 <= mtu <= session.mtus else None
    return Finding(subject, quantity, actual, "=", "no such row", mtu=mtu, time=clock)


@rule("7.1e-losses", readings=(3,))
def losses(case: Case) -> Outcome:
    """What is received equals what is sent, less the losses.

    Without a loss, both ends are one number, and differ by one tolerance at most. No other rule reads received_mw.
    """
    session, parts = case.session, []
    if not case.flows_mw:
        raise not_tested("the result has no exchanges")
    for level, exchanges in case.result.exchanges.items():
        network, has_row = session.networks[level], ~np.isnan(exchanges.sent_mw) | ~np.isnan(exchanges.received_mw)
        received, due = rounded(exchanges.received_mw), rounded(exchanges.sent_mw) * (1 - network.loss)
        if since(2):
            due = Amount(due.mw, *(np.where(network.loss > 0, side, 0.0) for side in (due.below, due.above)))
        lossy = exchanges.sent_mw * network.loss > session.tolerance_mw
        quantity = f"the received {level} exchange"
        parts.append(compare(session, directed_names(network), quantity, received, "=", due, has_row, lossy))
    return together(*parts, none="the session has no lines")


@rule("7.1f-method")
def method(case: Case) -> Outcome:
    """The result says which method was used."""
    if not case.session.backup_exists:
        raise not_applicable(BEFORE_GO_LIVE)
    return judged([] if case.result.method else [Finding("result", "the method", "missing", "=", "default or backup")])


@rule("7.3-deadline")
def deadline(case: Case) -> Outcome:
    """The result was notified by 13:01 market time on the day before delivery, or by 15:30 if coupling was delayed.

    It judges recorded results only: the clock of a test run is not the market's.
    """
    session, notified_at = case.session, case.result.notified_at
    if not session.backup_exists:
        raise not_applicable(BEFORE_GO_LIVE)
    if case.measured_s is not None:
        raise not_tested("only a recorded result can show it")
    if notified_at is None:
        raise not_tested("the result has no notified_at")
    day_ahead = session.delivery_day - timedelta(days=1)
    due = datetime.combine(day_ahead, DELAYED_DEADLINE if session.delayed else DEADLINE, MARKET_TIME)
    if notified_at <= due:
        return judged([])
    actual = notified_at.astimezone(MARKET_TIME).isoformat()
    return judged([Finding("result", "the time of notification", actual, "<=", due.isoformat())])


RULES = (net_positions, complete, losses, method, deadline)
