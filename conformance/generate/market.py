"""A market: all that a session holds but its quantities. And the drawing of a small one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, cycle, groupby, pairwise, product
from string import ascii_uppercase
from typing import Any

from stdnum.eu.eic import calc_check_digit

from conformance.generate.dice import Dice
from reference_solver.topology import (
    Area,
    AreaBorder,
    Border,
    Hub,
    HubLine,
    LineSet,
    Zone,
    implied_area,
    implied_area_border,
    implied_hub_lines,
)

CCP_OF_NEMO = {"X": "CX", "Y": "CY", "Z": "CZ", "W": "CX", "V": "CV", "U": "CU", "T": "CY", "S": "CS"}
COST_RATIOS = (1.7, 20_000.0, 450.0, 40.0, 0.6)
LINEAR_COSTS = (0.0, 1.0, 10.0, 60.0, 200.0)
QUADRATIC_COSTS = (1.0, 2.0, 0.5, 0.1, 5.0, 0.01)
LOSSES = (0.02, 0.05, 0.1, 0.031)


@dataclass
class Market:
    zones: list[Zone] = field(default_factory=list)
    borders: list[Border] = field(default_factory=list)
    loss: dict[str, tuple[float, float]] = field(default_factory=dict)
    tariff_eur_mwh: dict[str, float] = field(default_factory=dict)
    line_sets: list[LineSet] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    area_borders: list[AreaBorder] = field(default_factory=list)
    hubs: list[Hub] = field(default_factory=list)
    hub_lines: list[HubLine] = field(default_factory=list)
    repeats: dict[str, str] = field(default_factory=dict)
    """The border that leads out of a virtual zone, with the one that leads in and whose flow it carries on."""


def small_market(dice: Dice, mtu_minutes: int) -> Market:
    has_eics, has_hubs = dice.chance(20), dice.chance(75)
    market = Market([Zone(id, _eic(f"10YDASEC-{id}") if has_eics else None) for id in _zone_ids(dice)])
    _add_borders(dice, market, mtu_minutes)
    market.line_sets = line_sets(dice, market.borders, dice.pick((0, 0, 1, 1, 2)))
    add_areas_and_hubs(dice, market, (1, 2, 2, 3) if has_hubs else ())
    return market


def add_areas_and_hubs(dice: Dice, market: Market, hub_counts: Sequence[int], split_percent: int = 25) -> None:
    """Each area that takes part gets one of these numbers of hubs."""
    without_hub = _add_areas(dice, market, bool(hub_counts), split_percent)
    if hub_counts:
        active = list(CCP_OF_NEMO)[: max(hub_counts) + 1]
        for area in market.areas:
            nemos = [] if area.id in without_hub else dice.some(active, dice.pick(hub_counts))
            market.hubs += [Hub(f"{area.id}.{nemo}", area.id, nemo, CCP_OF_NEMO[nemo]) for nemo in sorted(nemos)]
        market.hub_lines = list(implied_hub_lines(market.hubs, market.area_borders))
        if dice.chance(25):
            market.hub_lines = list(_fewer_hub_lines(dice, market))


def ragged(value: float) -> float:
    """To four digits."""
    return float(f"{value:.4g}")


def with_real_costs(dice: Dice, market: Market) -> Market:
    """Costs with fractions, and in each CCR one ratio of the linear to the quadratic.

    Lossy cables are pinned. Beside such ratios, two free ones with nearly the same loss need dual values that an
    ordinary solver does not reach.
    """
    ccrs = sorted({border.ccr for border in market.borders})
    ratio = dict(zip(dice.shuffled(ccrs), cycle(dice.shuffled(COST_RATIOS)), strict=False))

    def costs(ratio: float) -> dict[str, Any]:
        quadratic = dice.within(0.1, 0.8)
        return {"linear_cost": ragged(ratio * quadratic), "quadratic_cost": ragged(quadratic)}

    return replace(
        market,
        borders=[replace(b, pinned=b.pinned or any(market.loss[b.id]), **costs(ratio[b.ccr])) for b in market.borders],
        area_borders=[
            line if line.border else replace(line, **costs(dice.pick(COST_RATIOS))) for line in market.area_borders
        ],
    )


def _zone_ids(dice: Dice) -> str:
    return ascii_uppercase[: dice.pick((2, 3, 3, 3, 4, 4, 5, 6))]


def _eic(start: str) -> str:
    """A made-up code with a valid check character, which is never a hyphen."""
    codes = (code + calc_check_digit(code) for code in (start.ljust(14, "-") + digit for digit in "01"))
    return next(code for code in codes if not code.endswith("-"))


def _add_borders(dice: Dice, market: Market, mtu_minutes: int) -> None:
    """A tree that is now and then cut into islands, with loops and parallel borders."""
    ids = [zone.id for zone in market.zones]
    pairs = [(dice.pick(ids[:i]), ids[i]) for i in range(1, len(ids)) if i == 1 or not dice.chance(5)]
    pairs += [pair for pair in combinations(ids, 2) if pair not in pairs and dice.chance(60 if len(ids) < 5 else 25)]
    pairs += [pair for pair in pairs if dice.chance(15 if len(ids) > 2 else 60)]
    regions = {zone: dice.pick(("Core", "Core", "Core", "North")) for zone in ids[: dice.pick((0, 0, 0, 3, 4, 6))]}
    costs = {ccr: _costs(dice) for ccr in ("Core", "North", "South")}
    for pair, group in groupby(sorted(pairs)):
        ccr = regions.get(pair[0]) if pair[1] in regions else None
        loss = (dice.pick(LOSSES),) * 2 if dice.chance(25) else (0.0, 0.0)
        for number, _ in enumerate(group, 1):
            id, hvdc = "".join(pair) + (str(number) if number > 1 else ""), any(loss) or dice.chance(15)
            border = Border(
                id,
                *dice.turned(*pair),
                "flow_based" if ccr else "cntc",
                ccr or "South",
                *(_costs(dice) if dice.chance(50) else costs[ccr or "South"]),
                hvdc=hvdc,
                pinned=hvdc and dice.chance(25),
                thermal_mw=dice.pick((None, 1000.0, 2000.0, 200.0)),
                mtu_minutes=dice.pick((60, 2 * mtu_minutes)) if mtu_minutes < 60 and dice.chance(15) else None,
            )
            market.borders.append(border)
            market.loss[id] = (loss[0], dice.pick((0.0, *LOSSES))) if dice.chance(10 if any(loss) else 0) else loss
            market.tariff_eur_mwh[id] = dice.pick((1.0, 0.5, 5.0)) if dice.chance(10) else 0.0


def _costs(dice: Dice) -> tuple[float, float]:
    return dice.pick(LINEAR_COSTS), 0.0 if dice.chance(5) else dice.pick(QUADRATIC_COSTS)


def line_sets(dice: Dice, borders: list[Border], count: int) -> list[LineSet]:
    members = (sorted(border.id for border in dice.some(borders, dice.between(2, 3))) for _ in range(count))
    return [LineSet(f"set{i}", tuple((id, dice.pick((1, -1))) for id in ids)) for i, ids in enumerate(members, 1)]


def _add_areas(dice: Dice, market: Market, has_hubs: bool, split_percent: int) -> set[str]:
    """Gives the areas that are to have no hub."""
    taking_part: dict[str, list[str]] = {}
    left_out: dict[str, list[str]] = {}
    for zone in market.zones:
        ids = [f"{zone.id}{i + 1}" for i in range(dice.pick((2, 3, 3, 4)))] if dice.chance(split_percent) else []
        taking_part[zone.id] = ids or [zone.id]
        left_out[zone.id] = [f"{zone.id}0"] if ids and has_hubs and dice.chance(35) else []
        market.areas += [Area(id, zone.id) for id in left_out[zone.id] + ids] or [implied_area(zone)]
        chain = list(pairwise(left_out[zone.id] + ids))
        for pair in combinations(left_out[zone.id] + ids, 2):
            if pair in chain or dice.chance(70):
                market.area_borders.append(AreaBorder("-".join(pair), *dice.turned(*pair), None, None, *_costs(dice)))
    for border in market.borders:
        ends = border.from_zone, border.to_zone
        if all(taking_part[zone] == [zone] for zone in ends):
            market.area_borders.append(implied_area_border(border))
            continue
        pairs = dice.some(list(product(*(taking_part[zone] for zone in ends))), dice.pick((1, 2, 2, 3)))
        pairs += [(area, pairs[0][1]) for area in left_out[ends[0]] if dice.chance(50)]
        for one, other in pairs:
            thermal_mw = dice.pick((1000.0, 3000.0, 500.0, 2000.0))
            id = f"{border.id}-{one}-{other}"
            market.area_borders.append(AreaBorder(id, *dice.turned(one, other), border.id, thermal_mw))
    return {area for areas in left_out.values() for area in areas}


def _fewer_hub_lines(dice: Dice, market: Market) -> Iterator[HubLine]:
    """Each area's hubs stay connected, and each area border keeps a line."""
    chain = set(pairwise(hub.id for hub in market.hubs))
    carried = set()
    for line in market.hub_lines:
        needed = line.area_border not in carried if line.area_border else (line.from_hub, line.to_hub) in chain
        if needed or dice.chance(50):
            carried.add(line.area_border)
            from_hub, to_hub = dice.turned(line.from_hub, line.to_hub)
            yield replace(line, from_hub=from_hub, to_hub=to_hub)
