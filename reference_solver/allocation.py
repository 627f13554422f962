"""What the allocation leaves open for the zone step: Articles 3(5), 4(3) and 4(11)."""

from dataclasses import dataclass

import numpy as np

from reference_solver import readings
from reference_solver.errors import Unsolvable
from reference_solver.network import BACKWARD, FORWARD, SIGN, Bools, Floats, Ints, directed, sum_by
from reference_solver.programme import Model
from reference_solver.session import Session


def add_allocation_constraints(model: Model, session: Session, flow: Ints) -> tuple[Ints, Ints, Floats]:
    """Article 4(11). Gives the ramping rows of MTU 1, each with a border whose initial flow it holds, and its sign."""
    limits, borders, lines = session.limits, np.arange(len(session.borders)), session.limited_lines
    # A border is a line set of one.
    line, border, sign = (
        np.concatenate(parts)
        for parts in zip((borders, borders, np.ones(len(borders))), session.set_members, strict=True)
    )
    signs = sign[:, None] * SIGN

    capacity = model.rows(-limits.backward_mw, limits.forward_mw, names=[f"the capacity of {name}" for name in lines])
    model.add(capacity[:, line, None], flow[:, border], signs)

    before_mw = np.zeros_like(limits.ramp_up_mw)
    before_mw[0] = sum_by((sign * session.initial_flow_mw[border])[None], line, len(lines))
    ramp = model.rows(
        before_mw - limits.ramp_down_mw,
        before_mw + limits.ramp_up_mw,
        names=[f"the ramping limit of {name}" for name in lines],
    )
    model.add(ramp[:, line, None], flow[:, border], signs)
    model.add(ramp[1:, line, None], flow[:-1, border], -signs)

    continues = session.period_start < np.arange(session.mtus)[:, None]
    constant = model.rows(0.0, 0.0, continues, names=[f"the longer MTU of {b.id}" for b in session.borders])
    model.add(constant[..., None], flow, SIGN)
    model.add(constant[1:, :, None], flow[:-1], -SIGN)
    return ramp[0, line], border, sign


@dataclass(frozen=True, eq=False)
class Range:
    """Bounds on each directed flow."""

    lower_mw: Floats
    upper_mw: Floats

    def where(self, cells: Bools, other: "Range") -> "Range":
        """This range, with the other in the given (MTU, border) cells."""
        return Range(
            np.where(cells[..., None], other.lower_mw, self.lower_mw),
            np.where(cells[..., None], other.upper_mw, self.upper_mw),
        )


def exactly(signed_mw: Floats) -> Range:
    return Range(directed(signed_mw), directed(signed_mw))


def running(direction: Ints, one_way: Bools) -> Range:
    """Reading 3: a one-way border is closed against its direction."""
    closed = one_way[..., None] & (direction[..., None] != [FORWARD, BACKWARD])
    return Range(np.zeros(closed.shape), np.where(closed, 0.0, np.inf))


def choices(session: Session) -> tuple[Range, Range]:
    """The range that each border takes, and the one that it takes if that has no solution."""
    direction, one_way = readings.direction(session), readings.one_way(session)
    undecided = one_way & ~readings.clearing_used(session).any(axis=2)
    first = running(direction, one_way)
    second = first.where(undecided, running(1 - direction, one_way))

    _refuse(session, session.pinned & np.isnan(session.clearing_mw), "is pinned")
    filled = readings.price_difference(session) & np.isnan(session.clearing_mw)
    if not filled.any():
        return first, second
    best_mw, other_mw = _filled_capacity(session, filled, direction)
    return first.where(filled, exactly(best_mw)), second.where(filled, exactly(other_mw))


def _filled_capacity(session: Session, filled: Bools, direction: Ints) -> tuple[Floats, Floats]:
    """Reading 4 without the clearing's flow. At negative prices, losses can make both directions profitable."""
    limits, borders = session.limits, len(session.borders)
    ramps = np.isfinite(limits.ramp_up_mw) | np.isfinite(limits.ramp_down_mw)
    ramps[0, :borders] &= ~np.isnan(session.initial_flow_mw)
    ramps[:-1] |= ramps[1:].copy()
    line_set, member, _ = session.set_members
    limited = ramps | np.isfinite(limits.forward_mw) | np.isfinite(limits.backward_mw)
    in_play = ramps[:, :borders] + sum_by(limited[:, line_set].astype(float), member, borders)
    _refuse(session, filled & (in_play > 0), "has a price difference, with ramping or a line set in play")

    capacity_mw = np.full((session.mtus, borders, 2), np.inf)
    period = (session.period_start, np.arange(borders))
    np.minimum.at(capacity_mw, period, np.stack([limits.forward_mw, limits.backward_mw], axis=2)[:, :borders])
    capacity_mw = capacity_mw[period]
    profitable = readings.profitable(session)
    nearest_zero = np.clip(0.0, -capacity_mw[..., BACKWARD], capacity_mw[..., FORWARD])
    target_mw = np.where(profitable, capacity_mw * SIGN, nearest_zero[..., None])
    best, other = (np.take_along_axis(target_mw, d[..., None], axis=2)[..., 0] for d in (direction, 1 - direction))
    other = np.where(profitable.all(axis=2) & np.isfinite(other), other, best)
    best = np.where(np.isinf(best), other, best)
    unlimited = np.isinf(best) | np.isinf(capacity_mw).all(axis=2)
    _refuse(session, filled & unlimited, "has a price difference and no capacity limit to fill")
    return best, other


def _refuse(session: Session, cells: Bools, cause: str) -> None:
    first_mtu = {
        session.borders[border].id: int(cells[:, border].argmax()) + 1 for border in np.flatnonzero(cells.any(0))
    }
    if first_mtu:
        raise Unsolvable(
            "\n".join(
                f"MTU {mtu} ({session.clock_time(mtu)}): border {border} {cause}, "
                "so it needs the clearing's flow in clearing_flows.csv"
                for border, mtu in first_mtu.items()
            )
        )
