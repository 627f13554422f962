"""The market of SDAC, with made-up costs and thermal capacities."""

import tomllib
from importlib import resources

from conformance.generate.dice import Dice
from conformance.generate.market import Market, line_sets
from reference_solver.topology import (
    Area,
    AreaBorder,
    Border,
    Hub,
    Zone,
    implied_area,
    implied_area_border,
    implied_hub_lines,
)

LOSSY_LINEAR_COST = 1000.0


def sdac_market(dice: Dice) -> Market:
    facts = tomllib.loads(resources.files("conformance").joinpath("maps", "sdac.toml").read_text(encoding="utf-8"))
    market = Market([Zone(id, zone["eic"]) for id, zone in facts["zones"].items()])
    for allocation, regions in facts["borders"].items():
        for ccr, borders in regions.items():
            linear, quadratic = dice.pick((1.0, 5.0, 20.0)), dice.pick((0.001, 0.002, 0.01))
            for id, border in borders.items():
                hvdc, loss = border.get("hvdc", False), border.get("loss", 0.0)
                costs = LOSSY_LINEAR_COST if loss else linear, quadratic
                pinned = hvdc and allocation == "flow_based" and dice.chance(60)
                longer = 60 if allocation == "cntc" and dice.chance(10) else None
                sender, receiver = border["ends"]
                market.borders.append(Border(id, sender, receiver, allocation, ccr, *costs, hvdc, pinned, None, longer))
                market.loss[id], market.tariff_eur_mwh[id] = (loss, loss), 0.0
    market.line_sets = line_sets(dice, [border for border in market.borders if border.allocation == "cntc"], 2)

    market.areas = [Area(id, area["zone"], area["eic"]) for id, area in facts["areas"].items()]
    split = {area.zone for area in market.areas}
    market.areas += [implied_area(zone) for zone in market.zones if zone.id not in split]
    for id, line in facts["area_borders"].items():
        sender, receiver = line["ends"]
        thermal_mw = 100.0 * dice.between(10, 60)
        market.area_borders.append(AreaBorder(id, sender, receiver, line.get("border"), thermal_mw, 1.0, 0.003))
    market.area_borders += [implied_area_border(b) for b in market.borders if not split & {b.from_zone, b.to_zone}]
    market.hubs = [
        Hub(f"{area.id}.{nemo}", area.id, nemo, facts["ccps"][nemo])
        for area in market.areas
        for nemo in facts["zones"][area.zone]["nemos"]
    ]
    market.hub_lines = list(implied_hub_lines(market.hubs, market.area_borders))
    return market
