"""A whole campaign, from the smoke test to the report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance.campaign.bench import Bench
from conformance.campaign.plan import Plan, Trial
from conformance.campaign.replay import with_replay
from conformance.campaign.shrink import shrunk_case
from conformance.campaign.waivers import read_waivers
from conformance.errors import BadInput, Problem
from conformance.judge.rules.protocol import run_completes
from conformance.record.copies import copy_file
from conformance.record.model import CaseRecord, Report, WaiverRecord
from conformance.record.progress import Progress, each, quietly
from conformance.record.summary import assemble
from conformance.record.waivers import matched, unwaived
from conformance.render.folder import staging, stored

SHRINKABLE = ("generated", "full-size")
MOST_SHRUNK = 3


def certify(
    bench: Bench,
    plan: Plan,
    waivers: Path | None = None,
    report: Path | None = None,
    jobs: int = 1,
    progress: Progress = quietly,
) -> Report:
    trials = plan.trials()
    known = read_waivers(waivers, [trial.slot.name for trial in trials]) if waivers else []
    with (
        staging(report, [*plan.cases, *filter(None, [waivers])]) as root,
        TemporaryDirectory(prefix="dasec-", ignore_cleanup_errors=True) as scratch,
    ):
        bench = replace(bench, scratch=Path(scratch))
        records = [bench.record(trials[0], root)]
        refuse_broken_adapter(records[0])
        progress(records[0], 1, len(trials))
        work = partial(bench.record, root=root)
        records += each(work, trials[1:], jobs, lambda case, number, total: progress(case, number + 1, total + 1))
        if root and waivers:
            copy_file(waivers, root / "inputs" / "waivers.toml")
        if root and report:
            for case in _shrunk_cases(bench, trials, records, known, root):
                records.append(case)
                progress(case, len(records), len(records))
            records = [with_replay(bench, record, report) for record in records]
        return stored(campaign_report(bench, plan, records, known), root)


def campaign_report(bench: Bench, plan: Plan, cases: Sequence[CaseRecord], waivers: Sequence[WaiverRecord]) -> Report:
    name = bench.calculator.name
    return assemble(
        "campaign",
        cases,
        command=name,
        seed=plan.seed,
        scope=plan.scope,
        waivers=matched(waivers, cases),
        terms=bench.terms,
    )


def refuse_broken_adapter(smoke: CaseRecord) -> None:
    """A wrong answer to the simplest session is the calculator's failure. No answer at all is a fault of the set-up."""
    findings = [finding for rule in smoke.failures if rule.id == run_completes.id for finding in rule.findings]
    if findings and smoke.run:
        stderr = smoke.run.stderr.strip()
        raise BadInput(
            Problem("the smoke test", "", f"the adapter is broken, so nothing was judged. For the {findings[0]}"),
            Problem("its stderr", "", f"\n{stderr}" if stderr else "empty"),
        )


def _shrunk_cases(
    bench: Bench, trials: Sequence[Trial], records: Sequence[CaseRecord], waivers: Sequence[WaiverRecord], root: Path
) -> Iterator[CaseRecord]:
    """From the smallest failing sessions, one for each failed rule that no earlier one shows."""
    failing = sorted(
        (pair for pair in zip(trials, records, strict=True) if pair[0].slot.origin in SHRINKABLE),
        key=lambda pair: (pair[1].session.mtus, pair[1].session.zones) if pair[1].session else (),
    )
    shown, attempts = set[str](), 0
    for trial, record in failing:
        for failure in unwaived(waivers, record):
            if failure.id not in shown and attempts < MOST_SHRUNK:
                attempts += 1
                case = shrunk_case(bench, trial, failure, root)
                shown |= {failure.id, *(rule.id for rule in (case or record).failures)}
                yield from filter(None, [case])
