"""Two routes between two zones, and one constraint that keeps the flow on the first from where it costs least.

Both routes cost about the same, so either method would share the flow more evenly than the clearing did. That holds
by construction, whatever the dice throw, and no solver is asked.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from conformance.generate.day import Calendar
from conformance.generate.dice import Dice
from conformance.generate.market import ragged
from reference_solver.network import BACKWARD, FORWARD, Bools, Floats, Ints
from reference_solver.topology import Border

Hold = Literal[
    "direction",
    "pinned link",
    "price difference",
    "capacity",
    "ramping",
    "line set capacity",
    "line set ramping",
    "regional position",
    "two regions",
    "longer MTU",
    "nothing",
]

LEVELS_MW = (400.0, 700.0, 1500.0, 4500.0, 8800.0)
LARGEST_GAP_MW = 3500.0
ANY_DIFFERENCE = (0.01, -0.01, 0.004, 0.0098, 6.3)
OVER_A_CENT = (0.01015, -0.01015, 0.01015, 0.0125, 0.018, 0.3, 6.3)
UNDER_A_CENT = (0.00985, -0.00985, 0.00985, 0.0075, 0.002)


@dataclass(frozen=True)
class Kind:
    """What holds the first route, and what kind of border that is."""

    hold: Hold
    lossy: bool = False
    tariff: bool = False
    longer: bool = False
    phase: int = 0
    """A ramping limit is tight in every other MTU, from this one on. Tight in all, they would stand in for another."""
    edge: Literal["idle", "forced", "alone", "small"] | None = None
    """The first route carries nothing; or its capacities leave it one value; or it is its line set's only member; or
    the flows are of the lowest level."""

    @property
    def plain(self) -> bool:
        return not (self.lossy or self.tariff or self.longer)

    @property
    def ramps(self) -> bool:
        return self.hold.endswith("ramping")


@dataclass(frozen=True, eq=False)
class Line:
    """A border with its series."""

    border: Border
    flow_mw: Floats
    loss: Floats
    """(MTU, direction)"""
    tariff_eur_mwh: Floats

    def turned(self) -> "Line":
        border, before_mw = self.border, self.border.initial_flow_mw
        ends = replace(border, from_zone=border.to_zone, to_zone=border.from_zone)
        border = replace(ends, initial_flow_mw=before_mw and -before_mw)
        return Line(border, -self.flow_mw, self.loss[:, ::-1], self.tariff_eur_mwh)


@dataclass(frozen=True, eq=False)
class Loop:
    kind: Kind
    lines: list[Line]
    """The first route's border comes first."""
    prices_eur_mwh: dict[str, Floats]
    """The zone that both routes start from comes first."""
    pull: Floats
    """(MTU): 1 or -1 where a limit is to keep the first route's signed flow from rising or falling, and else 0."""
    gap_mw: float
    """About how far the two routes' flows lie apart."""


def draw_loop(dice: Dice, kind: Kind, name: str, calendar: Calendar, price_eur_mwh: Floats, cost: float) -> Loop:
    """`cost` is the session's usual quadratic one."""
    minutes = dice.pick((60, 2 * calendar.mtu_minutes)) if kind.longer else None
    draw = _Draw(dice, kind, calendar.mtus, (minutes or calendar.mtu_minutes) // calendar.mtu_minutes)
    level_mw = LEVELS_MW[0] if kind.edge == "small" else dice.pick(LEVELS_MW)
    gap_mw = min(level_mw, LARGEST_GAP_MW)
    way, more = draw.ways(), draw.wants_more()
    first_mw, second_mw = draw.flows_mw(level_mw, gap_mw, way, more)
    loss, tariff = draw.losses(), np.full(calendar.mtus, dice.pick((0.35, 1.0, 2.5)) * kind.tariff)

    start, end, between = (f"{letter}{name}" for letter in "ABC")
    quadratic = cost * dice.within(0.7, 1.4) * (LEVELS_MW[0] / level_mw) ** 0.5
    ratios = (0.6, 1.7, 40.0, 300.0) + (20_000.0,) * 2 * (gap_mw == LARGEST_GAP_MW or kind.hold == "nothing")
    linear = quadratic * dice.pick(ratios)
    allocations = draw.allocations(name)

    def border(id: str, ends: tuple[str, str], route: int, share: float) -> Border:
        costs = ragged(linear * share), ragged(quadratic * share * dice.within(0.99, 1.01))
        return Border(id, *ends, *allocations[route], *costs, hvdc=kind.lossy, mtu_minutes=minutes)

    first = border(f"{start}-{end}", (start, end), 0, 1.0)
    first = replace(first, hvdc=True, pinned=True) if kind.hold == "pinned link" else first
    first = replace(first, initial_flow_mw=draw.initial_flow_mw(first_mw[0], more[0], gap_mw))
    lines = [Line(first, first_mw, loss, tariff)]
    prices = {start: price_eur_mwh, end: draw.price_beyond(price_eur_mwh, way, loss, tariff)}
    share = 1.0
    if kind.hold in ("regional position", "two regions") or dice.chance(40):
        share, prices[between] = dice.within(0.3, 0.7), price_eur_mwh
        leg = replace(border(f"{start}-{between}", (start, between), 1, 1 - share), hvdc=False, mtu_minutes=None)
        lines.append(Line(leg, second_mw, 0 * loss, 0 * tariff))
    ends = between if between in prices else start, end
    # With the same losses on both routes, the flow can move between them and still meet the net positions.
    second = replace(border(f"{'-'.join(ends)}-2", ends, 1, share), mtu_minutes=minutes if draw.on_margin else None)
    lines.append(Line(second, second_mw, loss, tariff * (kind.hold != "direction")))

    turned = [dice.chance(40) for _ in lines]
    pull = way * np.where(more, 1, -1) * draw.tight() * (-1 if turned[0] else 1)
    return Loop(
        kind, [ln.turned() if turn else ln for ln, turn in zip(lines, turned, strict=True)], prices, pull, gap_mw
    )


@dataclass(frozen=True)
class _Draw:
    dice: Dice
    kind: Kind
    mtus: int
    period: int
    """How many MTUs the first route's own has."""

    @property
    def on_margin(self) -> bool:
        """Whether the prices decide. Both routes are then of one kind, so that they have the same margin."""
        return self.kind.hold in ("price difference", "nothing")

    @property
    def periods(self) -> Ints:
        return np.arange(self.mtus) // self.period

    def picks(self, values: tuple[float, ...]) -> Floats:
        """One for each period. All come up before any does again."""
        rounds = self.mtus // self.period // len(values) + 1
        return np.array([value for _ in range(rounds) for value in self.dice.shuffled(values)])[self.periods]

    def spread(self, least: float, most: float, *, by_period: bool = True) -> Floats:
        values = np.array([self.dice.within(least, most) for _ in range(self.mtus)])
        return values[self.periods] if by_period else values

    def ways(self) -> Floats:
        return np.full(self.mtus, self.dice.pick((1.0, -1.0))) if self.kind.ramps else self.picks((1.0, -1.0))

    def wants_more(self) -> Bools:
        """Where the first route carries less than the second."""
        if self.kind.hold == "longer MTU":
            return np.asarray(np.arange(self.mtus) % 2 == 1)
        if self.kind.ramps:  # The two sides of a tight limit pull apart, upwards and downwards in turn.
            place = self.periods + 1 - self.kind.phase
            return np.asarray((place + place // 2 + self.dice.below(2)) % 2 == 0)
        return (self.picks((1.0, 0.0)) > 0) | (self.kind.edge == "idle")

    def tight(self) -> Bools:
        """A capacity is tight in one MTU of each period, and a ramping limit at the start of every other one."""
        within = np.arange(self.mtus) % self.period
        if self.kind.ramps:
            return np.asarray((within == 0) & (self.periods % 2 == self.kind.phase))
        return np.asarray(within == self.picks(tuple(range(self.period))))

    def flows_mw(self, level_mw: float, gap_mw: float, way: Floats, more: Bools) -> tuple[Floats, Floats]:
        """The gaps differ in size, so that MTUs which move together leave the backup no tie."""
        kind, size_mw = self.kind, level_mw + gap_mw * self.spread(-0.03, 0.03)
        size_mw *= kind.edge != "idle"
        if kind.ramps:
            size_mw += np.where(more, 0.25, -0.25) * gap_mw * self.dice.below(2)
        if kind.hold == "capacity" and not (kind.lossy or kind.tariff):
            size_mw *= ~more | (self.picks((0.0, 1.0, 1.0, 1.0)) > 0)
        larger, smaller = (self.spread(*span, by_period=self.on_margin) for span in ((0.75, 0.9), (0.45, 0.6)))
        other_mw = size_mw + gap_mw * np.where(more, larger, -smaller)
        if kind.hold == "direction":  # The clearing sent some of the flow round in a circle.
            size_mw, other_mw = size_mw / 4, -size_mw - gap_mw * smaller / 4
        return np.round(way * size_mw, 2), np.round(way * other_mw, 2)

    def initial_flow_mw(self, flow_mw: float, more: bool, gap_mw: float) -> float | None:
        if not self.kind.ramps or self.kind.phase:
            return None
        return (
            0.0 if more and self.dice.chance(50) else round(float(flow_mw) + gap_mw * self.dice.within(-0.05, 0.05), 2)
        )

    def losses(self) -> Floats:
        forward, other = (self.dice.between(8, 40) / 1000 for _ in range(2))
        loss = np.tile([forward, self.dice.pick((forward, forward, other, 0.0))], (self.mtus, 1))
        if self.dice.chance(30):
            loss += self.picks((0.0, 0.0025))[:, None] * (loss > 0)
        return np.asarray(np.round(loss, 4) * self.kind.lossy)

    def allocations(self, name: str) -> list[tuple[Literal["cntc", "flow_based"], str]]:
        """Of the two routes, with their CCRs."""
        hold = self.kind.hold
        if hold in ("regional position", "two regions"):
            return [("flow_based", f"R{name}"), ("flow_based" if hold == "two regions" else "cntc", f"S{name}")]
        flow_based = hold == "direction" or (not self.on_margin and self.dice.chance(40))
        return [("flow_based" if flow_based else "cntc", f"R{name}")] * 2

    def price_beyond(self, price_eur_mwh: Floats, way: Floats, loss: Floats, tariff_eur_mwh: Floats) -> Floats:
        """The price at the routes' end, at which the flow has the margin that it is meant to have."""
        margin = np.zeros(self.mtus)
        if self.kind.hold == "price difference":
            margin = self.picks(ANY_DIFFERENCE if self.kind.plain else OVER_A_CENT)
        elif self.on_margin and not self.kind.plain:
            margin = self.picks(UNDER_A_CENT)
        if self.on_margin and self.kind.longer:  # Only the mean counts.
            margin += self.picks((0.0, 2.4, -0.7)) * (-1.0) ** np.arange(self.mtus)
        charged = tariff_eur_mwh + margin
        onward, back = (
            (price_eur_mwh + charged) / (1 - loss[:, FORWARD]),
            price_eur_mwh * (1 - loss[:, BACKWARD]) - charged,
        )
        return np.asarray(np.round(np.where(way > 0, onward, back), 6 if self.on_margin else 2) + 0.0)
