"""A market half as large again as SDAC: its map, and made-up zones with what its own lack."""

from dataclasses import replace
from itertools import combinations, pairwise
from typing import Literal

from conformance.generate.dice import Dice
from conformance.generate.market import LOSSES, Market, with_real_costs
from conformance.generate.sdac import sdac_market
from reference_solver.topology import (
    Area,
    AreaBorder,
    Border,
    Hub,
    LineSet,
    Zone,
    implied_area,
    implied_area_border,
    implied_hub_lines,
)

REGIONS = ("East", "South", "West")
ZONES_IN_A_REGION, AREAS_IN_A_ZONE, HUBS_IN_AN_AREA = 6, 6, 7
MEMBERS_OF_LINE_SETS = (5, 8, 12)


def large_market(dice: Dice) -> Market:
    market = sdac_market(dice)
    known_zones, known_borders = len(market.zones), len(market.borders)
    neighbours = [area.id for area in market.areas if area.id == area.zone]
    virtual = [_add_region(dice, market, ccr, dice.some(neighbours, 2)) for ccr in REGIONS]
    market.areas += map(implied_area, market.zones[known_zones:])
    market.area_borders += map(implied_area_border, market.borders[known_borders:])
    _add_split_zone(dice, market, dice.pick(neighbours))

    nemos, with_hubs = sorted({(hub.nemo, hub.ccp) for hub in market.hubs}), {hub.area for hub in market.hubs}
    counts = {**dict.fromkeys(virtual, 1), f"{REGIONS[0]}1": HUBS_IN_AN_AREA}
    for area in market.areas:
        chosen = [] if area.id in with_hubs else dice.some(nemos, counts.get(area.id, dice.pick((1, 1, 2))))
        market.hubs += [Hub(f"{area.id}.{nemo}", area.id, nemo, ccp) for nemo, ccp in chosen]
    market.hub_lines = list(implied_hub_lines(market.hubs, market.area_borders))
    for count in MEMBERS_OF_LINE_SETS:
        members = sorted(border.id for border in dice.some(market.borders, count))
        market.line_sets.append(LineSet(f"set-of-{count}", tuple((id, dice.pick((1, -1))) for id in members)))
    return with_real_costs(dice, market)


def _add_border(
    market: Market, ends: tuple[str, str], allocation: Literal["cntc", "flow_based"], ccr: str, loss: float = 0.0
) -> str:
    id = "-".join(ends)
    market.borders.append(Border(id, *ends, allocation, ccr, 0.0, 0.0, hvdc=loss > 0))
    market.loss[id], market.tariff_eur_mwh[id] = (loss, loss), 0.0
    return id


def _add_region(dice: Dice, market: Market, ccr: str, neighbours: list[str]) -> str:
    """A flow-based ring, with a chord and a link through a virtual zone, whose id it gives."""
    ids, virtual = [f"{ccr}{number}" for number in range(1, ZONES_IN_A_REGION + 1)], f"{ccr}Link"
    market.zones += map(Zone, [*ids, virtual])
    for ends in (*pairwise([*ids, ids[0]]), (ids[1], ids[4])):
        _add_border(market, dice.turned(*ends), "flow_based", ccr)
    into = _add_border(market, (ids[2], virtual), "flow_based", ccr)
    market.repeats[_add_border(market, (virtual, ids[5]), "flow_based", ccr)] = into
    market.borders[-1] = replace(market.borders[-1], hvdc=True, pinned=dice.chance(50))
    for own, neighbour, loss in zip(ids[2:4], neighbours, (0.0, dice.pick(LOSSES)), strict=True):
        _add_border(market, dice.turned(own, neighbour), "cntc", f"{ccr} Coast", loss)
    return virtual


def _add_split_zone(dice: Dice, market: Market, neighbour: str) -> None:
    zone, ids = "Isles", [f"Isle{number}" for number in range(1, AREAS_IN_A_ZONE + 1)]
    market.zones.append(Zone(zone))
    market.areas += [Area(id, zone) for id in ids]
    border = _add_border(market, (zone, neighbour), "cntc", "Isles")
    for id in ids[1:]:
        market.area_borders.append(
            AreaBorder(f"{id}-{neighbour}", id, neighbour, border, dice.between(500, 6000) + 0.5)
        )
    for pair in combinations(ids, 2):
        if pair in pairwise(ids) or dice.chance(30):
            market.area_borders.append(AreaBorder("-".join(pair), *dice.turned(*pair)))
