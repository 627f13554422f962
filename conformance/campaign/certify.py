"""A whole campaign, from the smoke test to the report."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance.campaign.bench import Bench
from conformance.campaign.journal import Journal, discard, new_journal, resumed, unfinished
from conformance.campaign.plan import Trial
from conformance.campaign.replay import noted_record, with_replay
from conformance.campaign.selection import given_up
from conformance.campaign.setup import Campaign, refuse_broken_adapter
from conformance.campaign.shrink import shrunk_case
from conformance.processes import map_in_order
from conformance.record.copies import copy_file
from conformance.record.diagnosis import diagnosed, kept_in
from conformance.record.model import CaseRecord, Report
from conformance.record.progress import Progress, quietly
from conformance.record.waivers import unwaived
from conformance.render.folder import staging, stored

SHRINKABLE = ("generated", "full-size", "coverage", "robustness")
MOST_SHRUNK = 3


def certify(
    campaign: Campaign, report: Path | None = None, jobs: int = 1, progress: Progress = quietly, resume: bool = False
) -> Report:
    """Without a folder for the report, nothing is stored or shrunk."""
    fingerprint, files = campaign.fingerprint() if report else {}, campaign.bench.calculator.hashes()
    earlier = resumed(report, fingerprint, files) if resume and report else None
    with (
        staging(report, [*campaign.plan.cases, *filter(None, [campaign.waivers_file])]) as root,
        TemporaryDirectory(prefix="dasec-", ignore_cleanup_errors=True) as scratch,
        new_journal(report or Path(scratch), Path(scratch)) as fresh,
    ):
        bench, journal = replace(campaign.bench, scratch=Path(scratch)), earlier or fresh
        if not earlier:
            refuse_broken_adapter(_recorded(bench, journal, campaign.trials[0]))
            # A file that its own run has changed, such as a log, is no part of the calculator.
            journal.begin(
                fingerprint, dict(pair for pair in bench.calculator.hashes().items() if pair in files.items())
            )
        records, stopped = _run(campaign, bench, journal, jobs, progress)
        if root and report:
            records = _kept(campaign, bench, journal, records, root, progress)
            records = [with_replay(bench, record, root, report) for record in records]
        whole = replace(campaign.report(records, stopped), command_files=journal.files)
        whole = stored(diagnosed(whole, kept_in(root or journal.root)), root)
    # A quick run between two parts of a long one does not cost that its work.
    discard(*(unfinished(report) if report and not whole.cut_down else [journal]))
    return whole


def _run(
    campaign: Campaign, bench: Bench, journal: Journal, jobs: int, progress: Progress
) -> tuple[list[CaseRecord], str | None]:
    """The records, and why it stopped early."""
    trials, records = campaign.trials, []
    finished = [journal.finished(trial.slot) for trial in trials]
    to_do = [trial for trial, record in zip(trials, finished, strict=True) if not record]
    with closing(map_in_order(partial(_recorded, bench, journal), to_do, jobs)) as answers:
        for record in finished:
            records.append(record or next(answers))
            progress(records[-1], len(records), len(trials))
            if stopped := campaign.selection.why_to_stop(records, campaign.waivers):
                return records, stopped
        next(answers, None)  # Lets the workers end by themselves.
    return records, None


def _recorded(bench: Bench, journal: Journal, trial: Trial) -> CaseRecord:
    journal.add(record := noted_record(bench, trial, journal.root))
    return record


def _kept(
    campaign: Campaign, bench: Bench, journal: Journal, records: Sequence[CaseRecord], root: Path, progress: Progress
) -> list[CaseRecord]:
    """Fills the report's folder. Gives its cases, with the shrunk ones."""
    for record in records:
        journal.copy(record, root)
    if campaign.waivers_file:
        copy_file(campaign.waivers_file, root / "inputs" / "waivers.toml")
    cases = list(records)
    if not campaign.selection.failed and not given_up(records):
        for case in _shrunk_cases(campaign, bench, records, root):
            cases.append(case)
            progress(case, len(cases), len(cases))
    return cases


def _shrunk_cases(campaign: Campaign, bench: Bench, records: Sequence[CaseRecord], root: Path) -> Iterator[CaseRecord]:
    """From the smallest failing sessions, one for each failed rule that no earlier one shows."""
    failing = sorted(
        (pair for pair in zip(campaign.trials, records, strict=False) if pair[0].slot.origin in SHRINKABLE),
        key=lambda pair: (pair[1].session.mtus, pair[1].session.zones) if pair[1].session else (),
    )
    shown, attempts = set[str](), 0
    for trial, record in failing:
        for failure in unwaived(campaign.waivers, record):
            if failure.id not in shown and attempts < MOST_SHRUNK:
                attempts += 1
                case = shrunk_case(bench, trial, failure, root)
                shown |= {failure.id, *(rule.id for rule in (case or record).failures)}
                yield from filter(None, [case])
