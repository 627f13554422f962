"""Runs faults against the sessions of a campaign, in this process, and notes which rules catch them."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.plan import Trial
from conformance.faults.calculation import Calculation
from conformance.faults.fault import DRIFT, Fault
from conformance.judge.folders import examine_run
from conformance.judge.optimality.solver import UNMEASURED
from conformance.judge.rules.article4 import backup_trigger
from conformance.judge.rules.protocol import Run
from conformance.judge.rules.robustness import demand_of
from conformance.judge.verdict import judge_case

ENOUGH = 3
LATER = {"coverage": 1, "full-size": 2, "robustness": 3}


@dataclass(frozen=True)
class Catches:
    failed: dict[str, list[str]]
    """The rules that failed, by the name of each case that caught the fault."""

    @property
    def rules(self) -> Counter[str]:
        """In how many cases each rule caught it."""
        return Counter(rule for rules in self.failed.values() for rule in rules)


class Hunt:
    """Each session is solved rightly once, for all the faults."""

    def __init__(self, trials: Sequence[Trial], enough: int = ENOUGH) -> None:
        self._trials = sorted(trials, key=lambda trial: LATER.get(trial.slot.origin, 0))
        self._enough = enough
        self._calculations: dict[str, Calculation] = {}

    def catches(self, fault: Fault) -> Catches:
        """It stops when the fault's own rule has caught it often enough. The longer sessions are the last resort."""
        found = Catches({})
        for trial in self._trials:
            if found.rules[fault.rule] >= (1 if trial.slot.origin in LATER else self._enough):
                break
            if failed := self._failed_rules(fault, trial):
                found.failed[trial.slot.name] = failed
        return found

    def _failed_rules(self, fault: Fault, trial: Trial) -> list[str]:
        """The cases of --robustness are for the faults of adapters, and the others for the other faults."""
        if (trial.slot.origin == "robustness") != (fault.step == "adapter"):
            return []
        if fault.step != "adapter":
            return failed_rules(fault, self._right(trial))
        session = trial.session()
        if (demand_of(session) or backup_trigger).id != fault.rule:
            return []
        with Bench(calculator_from(fault)).examining(session, UNMEASURED) as (examined, _):
            return examined.judgement.failed

    def _right(self, trial: Trial) -> Calculation:
        if trial.slot.name not in self._calculations:
            self._calculations[trial.slot.name] = Calculation(trial.session())
        return self._calculations[trial.slot.name]


def failed_rules(fault: Fault, right: Calculation) -> list[str]:
    """Judged as a live run, unless only a recorded result can show it. Where it changes nothing, nothing is judged."""
    if fault.step == "running":
        return _failed_on_disk(fault, right)
    start = time.perf_counter()
    result = fault.answer(right)
    if result is right.result:
        return []
    seconds = None if fault.recorded_only else time.perf_counter() - start
    judgement = judge_case(right.given, result, {}, seconds, UNMEASURED)
    named = fault.rule == DRIFT and any(drift.one_way for drift in judgement.drifts)
    return judgement.failed + [DRIFT] * named


def _failed_on_disk(fault: Fault, right: Calculation) -> list[str]:
    with TemporaryDirectory(prefix="dasec-") as name:
        start, exit_code = time.perf_counter(), 0
        try:
            fault.write(fault.answer(right), right.given, Path(name))
        except Exception:  # As when a campaign calls a function.
            exit_code = 1
        run = Run("exited", exit_code, time.perf_counter() - start, "")
        return examine_run(right.given, Path(name), run).judgement.failed
