"""Measures what a campaign catches and covers, and how small its counterexamples are: `python benchmarks/faults.py`.

It exits 1 if a live fault is missed, if a pair is not covered, or if a counterexample does not fail the same rule
when it is replayed.
"""

import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.certify import SHRINKABLE
from conformance.campaign.decisive import decisive_constraints
from conformance.campaign.plan import Plan, Trial
from conformance.campaign.replay import replay
from conformance.campaign.shrink import shrunk_case
from conformance.faults import FAULTS
from conformance.faults.fault import DRIFT, Fault
from conformance.faults.hunt import Hunt
from conformance.record.coverage import coverage_of
from reference_solver.other_readings import Reading

SEEDS = (1, 2, 3, 4, 5)
LIVE = [fault for fault in FAULTS.values() if not fault.recorded_only]
FAILING = [fault for fault in LIVE if fault.rule != DRIFT and fault.step != "adapter"]


@dataclass(frozen=True)
class Counterexample:
    case: str
    rule: str
    zones: int
    mtus: int
    replays: bool


def campaign_catches_all(seed: int) -> bool:
    """A fixture is made for one trap, so the generated sessions are tried without them first."""
    trials = Plan(seed=seed, robustness=True).trials()
    generated = [trial for trial in trials if trial.slot.origin in SHRINKABLE]
    by_generated = missed(generated, LIVE)
    by_campaign = missed([trial for trial in trials if trial.slot.origin not in SHRINKABLE], by_generated)
    for what, faults in (("the campaign", by_campaign), ("its generated sessions alone", by_generated)):
        names = ", ".join(fault.name for fault in faults) or "none"
        print(f"seed {seed}, {what}: {len(LIVE) - len(faults)} of {len(LIVE)} caught; missed: {names}", flush=True)
    return not by_campaign


def missed(trials: list[Trial], faults: list[Fault]) -> list[Fault]:
    hunt = Hunt(trials, enough=1)
    return [fault for fault in faults if not hunt.catches(fault).failed]


def campaign_covers_all(seed: int) -> bool:
    sessions = {t.slot.name: t.session() for t in Plan(seed=seed).trials() if t.slot.origin == "coverage"}
    decisive = {
        name: decisive_constraints(
            session, "backup" if session.time_limit_s == 0 and session.backup_exists else "default"
        )
        for name, session in sessions.items()
    }
    counts = [len(pair.cases) for pair in coverage_of(decisive, None, Reading())]
    print(f"seed {seed}: each of {len(counts)} pairs is decisive in at least {min(counts)} coverage cases", flush=True)
    return min(counts) > 0


def smallest_first(trials: list[Trial]) -> list[Trial]:
    """As `certify` picks a session to shrink. Only where none of those fails is the counterexample a fixture."""

    def size(trial: Trial) -> tuple[bool, int, int]:
        session = trial.session()
        return trial.slot.origin not in SHRINKABLE, session.mtus, len(session.zones)

    return sorted(trials, key=size)


def counterexample(fault: Fault, trial: Trial) -> Counterexample | None:
    """With real runs of the calculator, on folders. There the lines can come in another order, and a fault whose own
    objective has ties can then hit the right answer."""
    bench = Bench(calculator_from(f"conformance.faults:{fault.name}"))
    with TemporaryDirectory(prefix="dasec-") as name:
        root = Path(name)
        case = bench.record(trial, root)
        if not (failure := next((rule for rule in case.failures if rule.id == fault.rule), None)):
            return None
        if trial.slot.origin in SHRINKABLE:
            case = shrunk_case(bench, trial, failure, root) or case
        [replayed] = replay(bench, root / case.folder).cases
    assert case.session
    replays = failure.id in (rule.id for rule in replayed.failures)
    return Counterexample(trial.slot.name, failure.id, case.session.zones, case.session.mtus, replays)


def counterexamples_replay(seed: int) -> bool:
    trials = smallest_first(Plan(seed=seed).trials())
    hunt, found = Hunt(trials), []
    for fault in FAILING:
        failed = hunt.catches(fault).failed
        tried = (counterexample(fault, trial) for trial in trials if fault.rule in failed.get(trial.slot.name, ()))
        if example := next(filter(None, tried), None):
            found.append(example)
        print(f"{fault.name}: {example or f'no case fails {fault.rule}'}", flush=True)
    replaying = sum(example.replays for example in found)
    print(
        f"seed {seed}: the median counterexample has {median(example.zones for example in found):g} zones "
        f"and {median(example.mtus for example in found):g} MTUs; "
        f"{sum(example.zones <= 4 and example.mtus <= 2 for example in found)} of {len(FAILING)} have at most 4 zones "
        f"and 2 MTUs; {replaying} fail the same rule when replayed"
    )
    return replaying == len(FAILING)


if __name__ == "__main__":
    sys.exit(
        not all([*map(campaign_covers_all, SEEDS), *map(campaign_catches_all, SEEDS), counterexamples_replay(SEEDS[0])])
    )
