"""Where published data cannot judge an exchange, and why."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from conformance.published.day import Day
from conformance.published.maps import hybrid_since
from reference_solver.network import Bools, Floats
from reference_solver.provenance import Given
from reference_solver.readings import FLOAT_NOISE, MARGIN_EUR_MWH


def taken_as_given(day: Day) -> Iterator[Given]:
    """An MTU of a border has only the first reason that applies to it."""
    for place, border in enumerate(day.map.borders):
        judged = np.ones(len(day.sent_mw), dtype=bool)
        for reason, applies in _reasons(day, place):
            mtus = np.logical_and(judged, applies)
            judged &= ~mtus
            if mtus.any():
                yield Given(border.id, reason, None if mtus.all() else tuple((np.flatnonzero(mtus) + 1).tolist()))


def _reasons(day: Day, place: int) -> Iterator[tuple[str, ArrayLike]]:
    border = day.map.borders[place]
    yield "its series includes long-term nominations", day.has_nominations[place]
    yield "it keeps the clearing's flow, which is not published", border.pinned
    yield border.given or "", border.given is not None
    yield "hybrid coupling ends it in a virtual zone, whose price is not published", day.date >= hybrid_since(border)
    if border.allocation == "cntc":
        signs = _margin_signs(day, place)
        yield "its offered capacity is missing", np.isnan(day.capacity_mw[:, place]).any(axis=1)
        yield "a price is missing", _in_its_step(day, place, np.isnan(signs).any(axis=(1, 2)))
        changes = (signs != signs[:, :1]).any(axis=(1, 2))
        yield "it is a mean over price differences that do not all have one sign", _in_its_step(day, place, changes)
        if any(_is_a_mean(day, zone) for zone in day.ends[place]):
            yield "its prices are means over several MTUs", _in_its_step(day, place, signs.any(axis=(1, 2)))


def _margin_signs(day: Day, place: int) -> Floats:
    """(step of the border, quarter-hour in it, direction), by reading 4."""
    prices, loss, tariff = day.quarter_prices[:, day.ends[place]], day.map.loss[place], day.map.tariff_eur_mwh[place]
    margin = prices[:, ::-1] * (1 - loss) - prices - tariff
    threshold = MARGIN_EUR_MWH + FLOAT_NOISE if loss.any() or tariff else 0.0
    return np.where(np.abs(margin) <= threshold, 0.0, np.sign(margin)).reshape(-1, day.border_minutes[place] // 15, 2)


def _in_its_step(day: Day, place: int, steps: ArrayLike) -> Bools:
    return np.repeat(np.asarray(steps, dtype=bool), day.border_minutes[place] // day.minutes)


def _is_a_mean(day: Day, zone: int) -> bool:
    """A document states its resolution. A table with longer steps than the market's was resampled."""
    keys = [day.price_keys[zone]]
    in_a_table = any(origin.is_table for origin in day.timeline.origins(day.date, keys))
    return in_a_table and day.timeline.longest_mtu(day.date, keys) > day.market_minutes
