"""Readings 3 and 4: which way a border may run, and whether it has a price difference. Arrays are (MTU, border)."""

import numpy as np

from reference_solver.network import BACKWARD, FORWARD, Bools, Floats, Ints, sum_by
from reference_solver.session import Session

MARGIN_EUR_MWH = 0.01
FLOAT_NOISE = 1e-9


def over_period(session: Session, values: Floats) -> Floats:
    """The mean over each border's own MTU."""
    borders = len(session.borders)
    period = (session.period_start * borders + np.arange(borders)).ravel()
    total = sum_by(values.reshape(1, -1), period, period.size)[0]
    return np.asarray(total[period] / np.bincount(period)[period]).reshape(values.shape)


def one_way(session: Session) -> Bools:
    """A border with a loss or a tariff."""
    priced = session.loss.any(axis=2) | (session.tariff_eur_mwh != 0)
    return over_period(session, priced.astype(float)) > 0


def clearing_used(session: Session) -> Bools:
    """(MTU, border, direction). Neither, where the clearing's flow is not given or is within the tolerance of zero."""
    return np.stack([session.clearing_mw, -session.clearing_mw], axis=2) > session.tolerance_mw + FLOAT_NOISE


def margin_eur_mwh(session: Session) -> Floats:
    """(MTU, border, direction)"""
    zones, price = session.networks["zone"], session.price_eur_mwh
    margin = price[:, zones.receiver] * (1 - session.loss) - price[:, zones.sender] - session.tariff_eur_mwh[..., None]
    return np.stack([over_period(session, margin[..., direction]) for direction in (FORWARD, BACKWARD)], axis=2)


def direction(session: Session) -> Ints:
    """The clearing's, or else that of the better margin, and forward on a tie."""
    used, margin = clearing_used(session), margin_eur_mwh(session)
    backward_is_better = margin[..., BACKWARD] > margin[..., FORWARD] + FLOAT_NOISE
    return np.where(np.where(used.any(axis=2), used[..., BACKWARD], backward_is_better), BACKWARD, FORWARD)


def has_margin_threshold(session: Session) -> Bools:
    """A border with a loss, a tariff or a longer MTU. On any other, every difference in price counts."""
    longer = np.array([(border.mtu_minutes or 0) > session.mtu_minutes for border in session.borders], dtype=bool)
    return np.asarray(one_way(session) | longer)


def _threshold(session: Session) -> Floats:
    return np.where(has_margin_threshold(session), MARGIN_EUR_MWH + FLOAT_NOISE, 0.0)


def profitable(session: Session) -> Bools:
    """(MTU, border, direction)"""
    return margin_eur_mwh(session) > _threshold(session)[..., None]


def price_difference(session: Session) -> Bools:
    """A cNTC border with a price difference, in the sense of Article 4(3)."""
    cntc = np.array([border.allocation == "cntc" for border in session.borders], dtype=bool)
    margin = np.take_along_axis(margin_eur_mwh(session), direction(session)[..., None], axis=2)[..., 0]
    return np.asarray(cntc & (np.abs(margin) > _threshold(session)))


def held(session: Session) -> Bools:
    """What the zone step may not move: a pinned border, one with a price difference, and one taken as given."""
    return np.asarray(session.pinned | price_difference(session) | session.taken_as_given)
