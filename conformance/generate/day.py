"""A day in a market. Prices come first, then flows that agree with them, and from those the limits and positions."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from conformance.generate.dice import Dice
from conformance.generate.market import Market
from reference_solver import readings
from reference_solver.exactness import declared_exact
from reference_solver.flow_problem import net_export_mw
from reference_solver.network import BACKWARD, FORWARD, SIGN, Bools, Floats, Ints, directed, sum_by
from reference_solver.session import MAX_ALPHA, Limits, Session, positions

DECIMALS = 8
"""Enough for a flow times a loss, so that rounding to them only clears the dust of floating point."""


@dataclass(frozen=True)
class Calendar:
    day: date
    mtu_minutes: int
    mtus: int


@dataclass(frozen=True)
class Scale:
    step_mw: float
    """Flows go up to 30 of these."""
    knots: int
    """A series has at most so many free values, with straight lines between them."""
    ragged: bool
    """Whether small odd amounts are added, so that no number is round."""
    prices_eur_mwh: tuple[float, ...]
    idle_before: bool = False
    """Whether some borders have an initial flow of zero, whatever follows."""


ROUND = Scale(10.0, 4, False, (50.0, 80.0, 0.0, -20.0, 130.0, 31.57, 4000.0, -500.0))
RAGGED = replace(ROUND, ragged=True)
FULL_SIZE = Scale(60.0, 9, True, (78.0, 60.0, 70.0, 90.0, 110.0, 150.0, 35.0, 0.0, -10.0))
LARGE_MAP = replace(FULL_SIZE, step_mw=90.0, idle_before=True)
REAL_SIZE = replace(FULL_SIZE, step_mw=283.0)
CLEAR_OF_A_CENT_EUR_MWH = 1.01e-4


def market_day(dice: Dice, market: Market, calendar: Calendar, scale: Scale, description: str) -> Session:
    day = Day(dice, scale, calendar.mtus)
    session = day.without_quantities(market, calendar, description)
    session = replace(session, price_eur_mwh=day.prices(session))
    repeats = positions(session.limited_lines, (market.repeats.get(b.id, b.id) for b in session.borders))
    session = replace(session, clearing_mw=day.flows(session)[:, repeats])
    return declared_exact(day.with_positions(day.with_limits(session)))


@dataclass(frozen=True)
class Day:
    dice: Dice
    scale: Scale
    mtus: int

    def line_through(self, values: list[float]) -> Floats:
        return np.interp(np.linspace(0, len(values) - 1, self.mtus), np.arange(len(values)), values)

    def steps(self, most: int) -> Floats:
        """A series of whole numbers, of either sign."""
        level, knots = self.dice.signed(most * 2 // 3), min(self.mtus, self.scale.knots)
        return np.round(self.line_through([level, *(level + self.dice.signed(most // 3) for _ in range(knots - 1))]))

    def series_mw(self, most_steps: int = 30) -> Floats:
        series_mw = self.steps(most_steps) * self.scale.step_mw
        if self.scale.ragged:  # NumPy promises that this generator stays the same.
            odd = np.random.RandomState(self.dice.below(1000)).uniform(-1, 1, self.mtus)
            series_mw += np.round(odd * self.scale.step_mw, 2)
        return np.round(series_mw, DECIMALS)

    def without_quantities(self, market: Market, calendar: Calendar, description: str) -> Session:
        borders = sorted(market.borders, key=lambda border: border.id)
        loss = np.tile(np.array([market.loss[b.id] for b in borders]).reshape(-1, 2), (self.mtus, 1, 1))
        tariff = np.tile([market.tariff_eur_mwh[b.id] for b in borders], (self.mtus, 1))
        for i, border in enumerate(borders):
            for terms in (loss, tariff):
                if terms[:, i].any() and border.mtu_minutes is None and self.dice.chance(25):
                    terms[self.mtus // 2 :, i] *= 2
        nodes = {"zone": len(market.zones), "area": len(market.areas), "hub": len(market.hubs)}
        no_limit = np.full((self.mtus, len(borders) + len(market.line_sets)), np.inf)
        return Session(
            calendar.day,
            calendar.mtu_minutes,
            tuple(sorted(market.zones, key=lambda zone: zone.id)),
            tuple(borders),
            tuple(market.line_sets),
            tuple(sorted(market.areas, key=lambda area: area.id)),
            tuple(sorted(market.area_borders, key=lambda line: line.id)),
            tuple(sorted(market.hubs, key=lambda hub: hub.id)),
            tuple(market.hub_lines),
            {level: np.zeros((self.mtus, nodes[level])) for level in ("zone", "area", "hub")},
            np.zeros((self.mtus, len(market.zones))),
            Limits(no_limit, no_limit, no_limit, no_limit),
            loss,
            tariff,
            np.zeros(tariff.shape),
            alpha=MAX_ALPHA if market.hubs else None,
            description=description,
        )

    def prices(self, session: Session) -> Floats:
        """Zone by zone. Most follow a neighbour, at the price that leaves their border without a margin."""
        dice, ends = self.dice, session.networks["zone"].sender
        price, priced = np.zeros_like(session.price_eur_mwh), np.zeros(len(session.zones), dtype=bool)
        apart = dice.pick((0, 30, 30, 80)) if self.scale.knots < FULL_SIZE.knots else 30
        while not priced.all():
            frontier = np.argwhere(priced[ends] & ~priced[ends[:, ::-1]]).tolist()
            follows = np.zeros(self.mtus, dtype=bool)
            zone = int(priced.argmin())
            if frontier:
                border, side = dice.pick(frontier)
                zone, theirs = ends[border, 1 - side], price[:, ends[border, side]]
                tariff, kept = session.tariff_eur_mwh[:, border], 1 - session.loss[:, border]
                imports = dice.chance(50)
                price[:, zone] = (theirs + tariff) / kept[:, side] if imports else theirs * kept[:, 1 - side] - tariff
                follows = self.steps(6) > 0 if dice.chance(apart) else ~follows
            if not follows.all():
                own = [dice.pick(self.scale.prices_eur_mwh) for _ in range(min(self.mtus, self.scale.knots))]
                price[:, zone] = np.where(follows, price[:, zone], self.line_through(own))
            price[:, zone], priced[zone] = np.round(price[:, zone], 2), True
        return _off_the_threshold(session, price)

    def flows(self, session: Session) -> Floats:
        """As a clearing leaves them: towards the higher price, and none where neither direction pays."""
        borders = np.arange(len(session.borders))
        flow_mw = np.array([self.series_mw() for _ in borders]).T[session.period_start, borders]
        margin, differs = readings.margin_eur_mwh(session), readings.price_difference(session)
        cntc = np.array([border.allocation == "cntc" for border in session.borders])
        better_way = np.sign(np.round(margin[..., FORWARD] - margin[..., BACKWARD], DECIMALS))
        flow_mw = np.where(cntc & (better_way != 0), better_way * np.abs(flow_mw), flow_mw)
        # Whether a one-way border is idle must not depend on the tolerance.
        idle = (differs & ~readings.profitable(session).any(axis=2)) | (readings.one_way(session) & (abs(flow_mw) < 5))
        return np.where(idle, 0.0, flow_mw) + 0.0

    def with_limits(self, session: Session) -> Session:
        """Limits lie at the clearing's flows or near them, so that many stand in the optimum's way."""
        dice, clearing_mw, count = self.dice, session.clearing_mw, len(session.borders)
        initial_mw = [
            round(flow_mw + self.scale.step_mw * dice.signed(3), DECIMALS) if dice.chance(60) else None
            for flow_mw in clearing_mw[0].tolist()
        ]
        initial_mw = [0.0 if self.scale.idle_before and dice.chance(20) else mw for mw in initial_mw]
        line_set, member, sign = session.set_members
        series_mw = np.vstack([np.array(initial_mw, dtype=float), clearing_mw])
        sets_mw = sum_by(series_mw[:, member] * sign, line_set - count, len(session.line_sets))
        series_mw = np.hstack([series_mw, sets_mw])
        flow_mw, change_mw = series_mw[1:], np.nan_to_num(np.diff(series_mw, axis=0))

        capacity_mw, ramp_mw = (np.full((*flow_mw.shape, 2), np.inf) for _ in range(2))
        for line in range(flow_mw.shape[1]):
            border = session.borders[line] if line < count else None
            if dice.chance(80 if border is None else 60 if border.allocation == "cntc" else 10):
                capacity_mw[:, line] = self.limit_mw(flow_mw[:, line], may_be_negative=dice.chance(20))
            if dice.chance(40 if border is None else 70 if border.hvdc else 20 if border.allocation == "cntc" else 0):
                ramp_mw[:, line] = self.limit_mw(change_mw[:, line], may_be_negative=False)
        congested: Bools = readings.price_difference(session)[..., None] & readings.profitable(session)
        congested &= clearing_mw[..., None] * SIGN >= 0
        capacity_mw[:, :count] = np.where(congested, directed(clearing_mw), capacity_mw[:, :count])
        return replace(
            session,
            borders=tuple(replace(b, initial_flow_mw=mw) for b, mw in zip(session.borders, initial_mw, strict=True)),
            limits=Limits(*(np.round(mw[..., d], DECIMALS) + 0.0 for mw in (capacity_mw, ramp_mw) for d in (0, 1))),
        )

    def limit_mw(self, value_mw: Floats, *, may_be_negative: bool) -> Floats:
        """(MTU, direction): the same all day, or following the values."""
        needed_mw = value_mw[:, None] * SIGN
        if self.dice.chance(40):
            needed_mw = np.tile(needed_mw.max(axis=0), (self.mtus, 1))
        slack_mw = [self.scale.step_mw * self.dice.pick((0, 1, 0, 3, 10, np.inf)) for _ in SIGN]
        return np.asarray((needed_mw if may_be_negative else np.maximum(needed_mw, 0)) + slack_mw)

    def with_positions(self, session: Session) -> Session:
        zone_mw = np.round(net_export_mw(session.networks["zone"], directed(session.clearing_mw)), DECIMALS) + 0.0
        area_mw = self.shared_out(zone_mw, session.networks["area"].owner, session.area_takes_part)
        hub_mw = self.shared_out(area_mw, session.networks["hub"].owner, np.ones(len(session.hubs), dtype=bool))
        return replace(session, net_position_mw={"zone": zone_mw, "area": area_mw, "hub": hub_mw})

    def shared_out(self, total_mw: Floats, owner: Ints, takes_part: Bools) -> Floats:
        """The nodes of one owner are connected, so any parts will do that add up."""
        parts_mw = np.zeros((self.mtus, len(owner)))
        for whole in np.unique(owner):
            first, *others = np.flatnonzero((owner == whole) & takes_part)
            for node in others:
                parts_mw[:, node] = self.series_mw(21)
            parts_mw[:, first] = total_mw[:, whole] - parts_mw[:, others].sum(axis=1)
        return np.round(parts_mw, DECIMALS) + 0.0


def near_a_cent(session: Session) -> Bools:
    """(MTU): where a solver's or a reader's last digits could decide whether a border has a price difference."""
    on_it = np.abs(np.abs(readings.margin_eur_mwh(session)) - readings.MARGIN_EUR_MWH) < CLEAR_OF_A_CENT_EUR_MWH
    return np.asarray((on_it.any(axis=2) & readings.has_margin_threshold(session)).any(axis=1))


def _off_the_threshold(session: Session, price_eur_mwh: Floats) -> Floats:
    while (mtus := near_a_cent(replace(session, price_eur_mwh=price_eur_mwh))).any():  # At the latest, at zero.
        price_eur_mwh = np.where(mtus[:, None], np.trunc(price_eur_mwh * 99) / 100, price_eur_mwh)
    return price_eur_mwh + 0.0
