"""A campaign as pytest items. Each item's record travels in its report, so the summary works under xdist too."""

import shutil
from collections.abc import Generator, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pytest

from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.certify import SHRINKABLE, campaign_report, refuse_broken_adapter
from conformance.campaign.plan import Plan, Trial, scope_from
from conformance.campaign.replay import with_replay
from conformance.campaign.shrink import shrunk_case
from conformance.campaign.waivers import read_waivers
from conformance.errors import BadInput
from conformance.files.output import output_folder
from conformance.record.model import CaseRecord, Report
from conformance.record.store import json_codec
from conformance.record.waivers import unwaived
from conformance.render.terminal import FINDINGS_SHOWN, printable, screen

RECORD = "dasec_record"
"""An attribute of a test's report."""


class Campaign:
    def __init__(self, config: pytest.Config) -> None:
        given = config.option
        self.bench = Bench(calculator_from(given.dasec_calculator), given.dasec_timeout)
        self.plan = Plan(
            given.dasec_cases,
            given.dasec_examples,
            given.dasec_seed,
            given.dasec_tolerance,
            scope_from(given.dasec_scope),
        )
        self.trials = self.plan.trials()
        names = [trial.slot.name for trial in self.trials]
        self.waivers = read_waivers(given.dasec_waivers, names) if given.dasec_waivers else []
        self.failures: Path = given.dasec_failures
        self.records: dict[str, CaseRecord] = {}
        self.shrunk_rules: set[str] = set()

    def pytest_report_header(self) -> str:
        return f"dasec: {len(self.trials)} cases, seed {self.plan.seed}"

    @pytest.hookimpl(tryfirst=True)  # Before -k selects.
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> None:
        items.extend(session.genitems(Cases.from_parent(session, name="dasec", nodeid="dasec", campaign=self)))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, CaseItem) and item.record and report.when == "call":
            setattr(report, RECORD, json_codec(CaseRecord).dump_json(item.record).decode())
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if hasattr(report, RECORD):
            record = json_codec(CaseRecord).validate_json(getattr(report, RECORD))
            self.records[record.name] = record

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Only a whole campaign can show that a waiver is stale, or that nothing was tested."""
        if len(self.records) == len(self.trials) and session.exitstatus == pytest.ExitCode.OK:
            report = self._report()
            if report.verdict == "inconclusive" or report.stale_waivers:
                session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.records:
            terminalreporter.section("dasec")
            whole = len(self.records) == len(self.trials)
            part = f"Only {len(self.records)} of the campaign's {len(self.trials)} cases ran, so there is no verdict."
            terminalreporter.line(screen(self._report()) if whole else part)

    def _report(self) -> Report:
        records = [self.records[trial.slot.name] for trial in self.trials]
        return campaign_report(self.bench, self.plan, records, self.waivers)

    def run(self, trial: Trial) -> tuple[CaseRecord, CaseRecord | None]:
        """Its record, and for a failure the case that was saved. Each process shrinks one session for each rule."""
        with TemporaryDirectory(prefix="dasec-") as name:
            record = self.bench.record(trial, Path(name))
            if not (failures := unwaived(self.waivers, record)):
                return record, None
            saved = record
            if trial.slot.origin in SHRINKABLE and failures[0].id not in self.shrunk_rules:
                self.shrunk_rules.add(failures[0].id)
                saved = shrunk_case(self.bench, trial, failures[0], Path(name)) or record
            with output_folder(self.failures / saved.folder) as folder:
                shutil.copytree(Path(name, saved.folder), folder, dirs_exist_ok=True)
            return record, with_replay(self.bench, saved, self.failures)


class Cases(pytest.Collector):
    def __init__(self, *, campaign: Campaign, **node: Any) -> None:
        super().__init__(**node)
        self.campaign = campaign

    def collect(self) -> Iterator[pytest.Item]:
        for trial in self.campaign.trials:
            yield CaseItem.from_parent(self, name=trial.slot.name, campaign=self.campaign, trial=trial)


class CaseItem(pytest.Item):
    def __init__(self, *, campaign: Campaign, trial: Trial, **node: Any) -> None:
        super().__init__(**node)
        self.campaign, self.trial = campaign, trial
        self.record: CaseRecord | None = None

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"dasec {self.name}"

    def runtest(self) -> None:
        try:
            self.record, saved = self.campaign.run(self.trial)
            if self.trial.slot.origin == "smoke":
                refuse_broken_adapter(self.record)
        except BadInput as error:
            self.session.shouldstop = "the calculator cannot be run"
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if saved:
            pytest.fail("\n".join(map(printable, _explanation(saved))), pytrace=False)
        doubts = [f"{r.id}: {r.reason}" for r in self.record.rules if r.in_doubt]
        if self.record.error or doubts:
            pytest.fail(f"inconclusive: {self.record.error or doubts[0]}", pytrace=False)
        if self.record.failures:
            pytest.xfail(f"waived: {', '.join(rule.id for rule in self.record.failures)}")
        if self.record.verdict == "inconclusive":
            pytest.skip("no rule in scope applies to this session")


def _explanation(case: CaseRecord) -> Iterator[str]:
    yield f"{case.name} fails {', '.join(rule.id for rule in case.failures)}"
    yield from (f"  {rule.id}  {finding}" for rule in case.failures for finding in rule.findings[:FINDINGS_SHOWN])
    yield from (f"  stderr: {line}" for line in (case.run.stderr.splitlines() if case.run else ()))
    if case.replay:
        yield f"Replay: {case.replay}"
