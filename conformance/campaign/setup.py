"""A campaign as it is set up, for `certify` and for pytest: its cases, its waivers, and its report."""

from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path

from conformance.campaign.bench import Bench
from conformance.campaign.digest import digest
from conformance.campaign.plan import Plan
from conformance.campaign.selection import WHOLE, Selection
from conformance.campaign.waivers import read_waivers
from conformance.errors import BadInput, Problem
from conformance.files.cases import find_cases
from conformance.files.intake import noting
from conformance.judge.rules.protocol import run_completes
from conformance.record.model import CaseRecord, Report
from conformance.record.store import versions
from conformance.record.summary import assemble
from conformance.record.waivers import matched


class Campaign:
    def __init__(self, bench: Bench, plan: Plan, waivers: Path | None = None, selection: Selection = WHOLE) -> None:
        failed = selection.failed
        self.bench, self.selection, self.waivers_file = bench, selection, waivers
        self.plan = failed.plan(plan) if failed else plan
        with noting() as intake:
            self.whole = self.plan.trials()
            names = [trial.slot.name for trial in self.whole] + [
                c.name for c in (failed.report.cases if failed else ())
            ]
            self.waivers = read_waivers(waivers, names) if waivers else []
        self.unread = intake.unread()
        self.trials = selection.chosen(self.whole)

    def report(self, records: Sequence[CaseRecord], stopped: str | None = None) -> Report:
        report = assemble(
            "campaign",
            records,
            command=self.bench.calculator.name,
            seed=self.plan.seed,
            scope=self.plan.scope,
            waivers=matched(self.waivers, records),
            terms=self.bench.terms,
        )
        ran = len({record.name for record in records} & {trial.slot.name for trial in self.trials})
        cut_down = self.selection.cut_down(ran, len(self.whole), stopped if ran < len(self.trials) else None)
        return replace(report, unread=self.unread, robustness=self.plan.robustness, cut_down=cut_down)

    def fingerprint(self) -> dict[str, str]:
        """All that its records depend on, but for the calculator's files. The number of jobs is not among it."""
        failed = self.selection.failed
        facts = {
            "the calculator's command": self.bench.calculator.name,
            "--timeout": self.bench.timeout_s,
            **{f"--{key.name.removesuffix('_mw')}": getattr(self.plan, key.name) for key in fields(self.plan)},
            "--cases": [_sessions_beneath(folder) for folder in self.plan.cases],
            "--reading": self.bench.terms.reading,
            "--issuer": self.bench.terms.issuer,
            "--subject": self.bench.terms.subject,
            "-k": self.selection.pattern,
            "-x": self.selection.stop_at_first,
            "--failed": failed and [case.inputs for case in failed.cases],
            "the waivers": self.waivers_file and digest(self.waivers_file),
            "the version of dasec": versions(),
        }
        return {words: ascii(fact) for words, fact in facts.items()}


def _sessions_beneath(folder: Path) -> dict[str, str]:
    return {name: digest(parts["session"]) for name, parts in find_cases(folder, ["session"]).items()}


def refuse_broken_adapter(smoke: CaseRecord) -> None:
    """A wrong answer to the simplest session is the calculator's failure. No answer at all is a fault of the set-up."""
    findings = [finding for rule in smoke.failures if rule.id == run_completes.id for finding in rule.findings]
    if findings and smoke.run:
        stderr = smoke.run.stderr.strip()
        raise BadInput(
            Problem("the smoke test", "", f"the adapter is broken, so nothing was judged. For the {findings[0]}"),
            Problem("its stderr", "", f"\n{stderr}" if stderr else "empty"),
        )
