"""Which of a campaign's cases run, and when it stops. One that leaves some out is no certificate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from conformance.campaign.plan import Plan, Trial
from conformance.campaign.replay import saved_trial
from conformance.errors import BadInput, Problem
from conformance.files.problems import quoted
from conformance.files.spelling import suggestion
from conformance.judge.rules.protocol import run_completes
from conformance.record.cases import slots
from conformance.record.model import CaseRecord, Report, WaiverRecord
from conformance.record.store import load_report
from conformance.record.waivers import unwaived

RECENT = 10
MOST_HANGS = 5
"""Among the recent cases."""


@dataclass(frozen=True)
class Failed:
    """The cases that failed in an earlier report. They run on the sessions that it keeps."""

    folder: Path
    report: Report

    @classmethod
    def read(cls, place: Path) -> "Failed":
        failed = cls(place.parent if place.is_file() else place, load_report(place))
        if not failed.cases:
            raise BadInput(Problem(str(place), "", "no session failed in this report, so there is none to run again"))
        return failed

    @property
    def cases(self) -> list[CaseRecord]:
        return [case for case in self.report.cases if case.failures and case.session]

    def plan(self, given: Plan) -> Plan:
        """A campaign's sessions state its seed, tolerance and scope, which need no repeating and cannot change."""
        smoke = next((case.session for case in self.report.cases if case.origin == "smoke"), None)
        if smoke is None or self.report.seed is None:
            return given
        plan = replace(given, seed=self.report.seed, tolerance_mw=smoke.tolerance_mw, scope=self.report.scope)
        for key, word in (("seed", "seed"), ("tolerance_mw", "tolerance"), ("scope", "scope")):
            if getattr(given, key) not in (getattr(Plan(), key), getattr(plan, key)):
                cause = f"is not that of {self.folder}, whose sessions --failed runs as they are. Use -k instead"
                raise BadInput(Problem(f"the {word}", "", cause))
        return replace(plan, robustness=given.robustness or self.report.robustness)

    def trials(self, smoke: Trial) -> list[Trial]:
        cases = [case for case in self.cases if case.origin != "smoke"]
        _, *places = slots([(smoke.slot.name, smoke.slot.origin), *((case.name, case.origin) for case in cases)])
        return [saved_trial(slot, self.folder / case.folder) for slot, case in zip(places, cases, strict=True)]


@dataclass(frozen=True)
class Selection:
    pattern: str | None = None
    failed: Failed | None = None
    stop_at_first: bool = False

    def chosen(self, trials: Sequence[Trial]) -> list[Trial]:
        """The smoke test always runs, and first."""
        smoke, *others = trials
        others = self.failed.trials(smoke) if self.failed else others
        if self.pattern is not None:
            names = [trial.slot.name for trial in (smoke, *others)]
            if not any(selects(self.pattern, name) for name in names):
                cause = f"{quoted(self.pattern)} selects no case{suggestion(self.pattern, names)}"
                raise BadInput(Problem("-k", "", cause))
            others = [trial for trial in others if selects(self.pattern, trial.slot.name)]
        if self.stop_at_first:  # A small failure comes sooner, and is easier to understand.
            others = sorted(others, key=lambda trial: trial.slot.origin == "full-size")
        return [smoke, *others]

    def why_to_stop(self, records: Sequence[CaseRecord], waivers: Sequence[WaiverRecord]) -> str | None:
        return "-x stopped at a failure" if self.stop_at_first and unwaived(waivers, records[-1]) else given_up(records)

    def cut_down(self, ran: int, whole: int, stopped: str | None) -> str | None:
        if ran == whole and not self.failed:
            return None
        count = f"only {ran} {'case' if ran == 1 else 'cases'}" if self.failed else f"only {ran} of {whole} cases"
        reasons = [
            self.failed and "--failed chose the smoke test and what had failed before",
            self.pattern is not None and f"-k {quoted(self.pattern)} chose them",
            stopped,
        ]
        return f"{count} ran, since {', and '.join(reason for reason in reasons if reason)}"


WHOLE = Selection()


def selects(pattern: str, name: str) -> bool:
    """Parts of a name, or whole names with wildcards, joined as for pytest by `or`, `and` and `not`."""

    def holds(term: str) -> bool:
        if term.startswith("not "):
            return not holds(term.removeprefix("not ").strip())
        return term in name or fnmatchcase(name, term)

    pattern, name = pattern.lower(), name.lower()
    return any(all(holds(term.strip()) for term in either.split(" and ")) for either in pattern.split(" or "))


def given_up(records: Sequence[CaseRecord]) -> str | None:
    """No waiver covers a run without a result, so the verdict is certain by then."""
    recent = records[-RECENT:]
    if sum(bool(case.run and case.run.ending == "timed out") for case in recent) >= MOST_HANGS:
        return f"dasec gave up on the calculator when it had hung in {MOST_HANGS} of the last {len(recent)}"
    crashed = [any(rule.id == run_completes.id for rule in case.failures) for case in records]
    # Alike cases follow each other, so one missing feature can fail ten in a row.
    if sum(crashed[-RECENT:]) == RECENT and 2 * sum(crashed) > len(crashed):
        return f"dasec gave up on the calculator when it had left no result in {RECENT} in a row, and in most cases"
    return None
