"""A long seeded run of the reference and its judge. Every session must conform: anything else is a false alarm."""

import argparse
import sys
from collections import Counter
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
from tabulate import tabulate

from conformance.campaign.sessions import coverage_cases, example, large_days, made
from conformance.generate import generate
from conformance.generate.dice import LoadedDice, SeededDice
from conformance.generate.small import CLOCK_CHANGES, as_published, small_session, to_the_tick
from conformance.judge.optimality.measure import changed_mtus
from conformance.judge.optimality.optimum import proven_move
from conformance.judge.optimality.schedule import after
from conformance.judge.optimality.solver import SOLVER, UNMEASURED
from conformance.judge.register import RULES
from conformance.judge.verdict import judge_case
from conformance.processes import map_in_order
from reference_solver import readings, solve
from reference_solver.clock import mtus_in_day
from reference_solver.exactness import is_exact
from reference_solver.other_readings import READINGS, reading_named

GUROBI_FLOWS = 200
"""The most that its bundled licence takes in a quadratic programme."""


def small(seed):
    """Half are of any shape, and half as a campaign has them. Two in three are then made as real data comes."""
    dice = (LoadedDice if seed % 3 == 0 else SeededDice)(seed)
    if seed % 50 == 2:
        name, maker = dice.pick(list(coverage_cases(seed)))
        session = made(maker, seed, name)
    else:
        session = small_session(dice, "") if seed // 2 % 2 else example(seed, dice.below(3))
    session = as_published(dice, session) if dice.below(3) else session
    fits = 2 * session.mtus * len(session.area_borders) <= GUROBI_FLOWS and session.mtus <= 4 and len(session.hubs) < 12
    return session, "gurobi" if fits and seed % 5 == 0 else "highs"


def full_size(seed):
    if seed % 5 == 3:
        name, maker = list(large_days())[seed % 2]
        return made(maker, seed, name), "highs"
    session = generate(seed, "sdac", (date(2026, 4, 21), *CLOCK_CHANGES)[seed % 3])
    session = replace(
        session, time_limit_s=0.0 if seed % 5 == 0 else None, alpha=(0.0025, 0.0025, 1e-4, 1e-5)[seed // 2 % 4]
    )
    return to_the_tick(session, 0.1) if seed % 4 == 0 else session, "highs"


def features(session, solver, result):
    limits, price, ends = session.limits, session.price_eur_mwh, session.networks["zone"].sender
    reach = np.eye(len(session.zones), dtype=bool)
    reach[ends[:, 0], ends[:, 1]] = reach[ends[:, 1], ends[:, 0]] = True
    return {
        "declared exact": is_exact(session),
        "losses": session.loss.any(),
        "losses that differ by direction": (session.loss[..., 0] != session.loss[..., 1]).any(),
        "tariffs": session.tariff_eur_mwh.any(),
        "losses or tariffs by MTU": np.ptp(session.loss, axis=0).any() or np.ptp(session.tariff_eur_mwh, axis=0).any(),
        "parallel borders": len({frozenset(pair) for pair in ends.tolist()}) < len(ends),
        "a negative capacity": (np.minimum(limits.forward_mw, limits.backward_mw) < 0).any(),
        "a ramping limit of zero": (np.minimum(limits.ramp_up_mw, limits.ramp_down_mw) == 0).any(),
        "a price difference without clearing flows": (
            readings.price_difference(session) & np.isnan(session.clearing_mw)
        ).any(),
        "negative prices": (price < 0).any(),
        "a price of zero": (price == 0).any(),
        "one price everywhere": not np.ptp(price, axis=1).any(),
        "a price at -500 or 4,000": np.isin(price, (-500, 4000)).any(),
        "islands": not np.linalg.matrix_power(reach, len(reach)).all(),
        "NEMOs that share a CCP": len({h.nemo for h in session.hubs}) > len({h.ccp for h in session.hubs}),
        "alpha of 1e-5": session.alpha == 1e-5,
        "a clock change": mtus_in_day(session.delivery_day, 60) != 24,
        "the backup method": result.method == "backup",
        "solved by Gurobi": solver == "gurobi",
    }


def moved(steps):
    """Where the nearest optimum differs from a conforming result."""
    for step in steps:
        if changed_mtus(step, after(step, proven_move(step, SOLVER.nearest_optimum(step)))).any():
            yield f"the nearest optimum changes an MTU between {step.level}s"


def one(readings, nearest, work):
    """What went wrong, if anything, and what the session had."""
    make, seed = work
    session, solver = make(seed)
    session, steps = replace(session, reading=reading_named(readings)), []
    if session.time_limit_s and seed % 4:  # An ample one changes nothing, and costs a process.
        session = replace(session, time_limit_s=None)
    tick_mw = session.tolerance_mw * (1 + seed // 7 % 2) if seed % 2 or nearest else None
    try:
        result = solve(session, solver=solver, tick_mw=tick_mw)
        noting = replace(UNMEASURED, best_step=lambda step: steps.append(step) or SOLVER.best_step(step))
        judgement = judge_case(session, result, {}, prover=noting)
        changes = list(moved(steps)) if nearest else []
    except Exception as error:
        return f"{type(error).__name__}: {error}", []
    outcomes = judgement.outcomes.items()
    seen = [name for name, has in features(session, solver, result).items() if has]
    seen += [(id, "ran") for id, outcome in outcomes if outcome.verdict == "pass"]
    seen += [(id, "decided") for id, outcome in outcomes if outcome.verdict == "pass" and outcome.decided]
    objections = [
        (id, o.reason, *map(str, o.findings[:1]))
        for id, o in outcomes
        if (o.verdict == "fail" and not o.departure) or o.in_doubt
    ]
    alarm = objections or changes or judgement.verdict == "inconclusive"
    return f"{judgement.verdict}: {objections or changes}" if alarm else None, seen


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"sessions": 5000, "days": 30, "first-seed": 1, "jobs": 2}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--reading", action="append", default=[], choices=READINGS)
    parser.add_argument("--nearest", action="store_true", help="round every result, and measure it too")
    given = parser.parse_args()
    work = [
        (make, seed)
        for make, count in ((full_size, given.days), (small, given.sessions))
        for seed in range(given.first_seed, given.first_seed + count)
    ]
    counts, alarms = Counter(), 0
    for (make, seed), (alarm, seen) in zip(
        work, map_in_order(partial(one, given.reading, given.nearest), work, given.jobs), strict=True
    ):
        counts.update(seen if make is small else ())
        if alarm:
            alarms += 1
            print(f"{make.__name__}({seed}): {alarm}", flush=True)
    rules = [(r.id, counts[r.id, "ran"], counts[r.id, "decided"]) for r in RULES if r.kind == "methodology"]
    print(tabulate(rules, ["rule", "sessions that ran it", "with something to decide"], "github"), end="\n\n")
    print(tabulate(sorted(row for row in counts.items() if isinstance(row[0], str)), ["feature", "sessions"], "github"))
    print(f"\n{given.sessions} small sessions and {given.days} full-size days: {alarms} did not conform")
    sys.exit(1 if alarms else 0)


if __name__ == "__main__":
    main()
