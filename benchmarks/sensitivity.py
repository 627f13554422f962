"""The smallest error that each family of rules detects at the default tolerance, on generated full-size days.

It takes the reference's result, rounded to 0.1 MW, makes one error, and tries ever larger sizes. An exchange is
wrong in one MTU, and a cost in two hours.
"""

import random
from dataclasses import replace
from statistics import median

import numpy as np
from tabulate import tabulate

from conformance.campaign.simpler import window
from conformance.generate import generate
from conformance.judge.optimality.solver import UNMEASURED
from conformance.judge.register import CASE_RULES
from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import rounded
from conformance.judge.terms.quantities import capacity_use, ramp_use
from reference_solver import solve
from reference_solver.calculator import publish

SEEDS, PLACES, TICK_MW = (1, 2, 3), 7, 0.1
SIZES_MW = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3, 4, 5, 7, 10, 20, 50)
SIZES_PERCENT = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
RULES = {rule.id: rule for rule in CASE_RULES}


def smallest(session, rule, sizes, wrong):
    failing = (size for size in sizes if RULES[rule].judge(Case(session, wrong(size), UNMEASURED)).verdict == "fail")
    return next(failing, np.inf)


def flow_errors(session, flows):
    """For each rule: the level, the (MTU, line, direction) cells where it has a say, and the directions that rise."""
    areas, hubs, count = session.networks["area"], session.networks["hub"], len(session.borders)
    runs = {level: mw > 1 for level, mw in flows.items()}
    shared = ~areas.inside & ((areas.carrier[:, None] == areas.carrier).sum(axis=1) > 1)

    def at_limit(use):
        slack_mw = np.stack([use.upper_mw - use.amount.mw, use.amount.mw - use.lower_mw], axis=2)
        return runs["zone"] & (slack_mw[:, :count] < 1e-4)

    yield "4.10-zone-balance", "one zone exchange too high", "zone", runs["zone"], False
    yield "5.5-area-balance", "one area exchange too high", "area", runs["area"], False
    yield "6.3-hub-balance", "one hub exchange too high", "hub", runs["hub"], False
    yield "4.11-capacity", "a capacity exceeded", "zone", at_limit(capacity_use(session, rounded(flows["zone"]))), False
    yield "4.11-ramping", "a ramping limit exceeded", "zone", at_limit(ramp_use(session, rounded(flows["zone"]))), False
    yield "5.3c-thermal-split", "one share too high", "area", runs["area"] & shared[:, None], False
    yield "6.3-area-sum", "one hub exchange too high", "hub", runs["hub"] & ~hubs.inside[:, None], False
    yield "6.3-optimal", "a round trip inside an area", "hub", np.ones_like(runs["hub"]) & hubs.inside[:, None], True


def cost_errors(session):
    """For each rule: the level, where the session keeps its lines, and those that the step optimises."""
    core = max(session.flow_based_regions.values(), key=len)
    yield "4.4-optimal", "zone", "borders", [session.borders[i] for i in core]
    yield "5.3b-optimal", "area", "area_borders", [line for line in session.area_borders if line.border is None]


def main():
    found = {}
    for seed in SEEDS:
        session, dice = generate(seed, "sdac"), random.Random(seed)
        flows = {level: np.nan_to_num(e.sent_mw) for level, e in solve(session).exchanges.items()}
        for rule, error, level, cells, both_ways in flow_errors(session, flows):
            for t, line, direction in dice.sample(np.argwhere(cells).tolist(), PLACES):

                def wrong(size_mw):
                    flow_mw = flows[level].copy()
                    flow_mw[t, line, slice(None) if both_ways else direction] += size_mw
                    return publish(session, flows | {level: flow_mw}, TICK_MW)

                found.setdefault((rule, error, "MW"), []).append(smallest(session, rule, SIZES_MW, wrong))
        short = window(session, 40, 48)
        for rule, level, field, lines in cost_errors(short):
            for line in dice.sample(lines, min(PLACES, len(lines))):

                def wrong(percent):
                    dearer = replace(line, quadratic_cost=line.quadratic_cost * (1 + percent / 100))
                    changed = tuple(dearer if other is line else other for other in getattr(short, field))
                    return solve(replace(short, **{field: changed}), tick_mw=TICK_MW)

                exchanges = (np.nan_to_num(wrong(percent).exchanges[level].sent_mw) for percent in (0, 50))
                if np.abs(np.subtract(*exchanges)).max() < 1:
                    continue  # The line is idle, pinned or at a limit, so its cost decides nothing.
                key = rule, "one quadratic cost too high", "%"
                found.setdefault(key, []).append(smallest(short, rule, SIZES_PERCENT, wrong))
    rows = [
        [rule, error, *(f"{pick(sizes):g} {unit}" for pick in (min, median, max))]
        for (rule, error, unit), sizes in found.items()
    ]
    print(tabulate(rows, ["rule", "error", "least", "median", "most"], "github"))


if __name__ == "__main__":
    main()
