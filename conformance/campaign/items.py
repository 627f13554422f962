"""A campaign as pytest items. Each item's record travels in its report, so the summary works under xdist too."""

import re
import shutil
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pytest

from conformance.campaign.bench import Bench
from conformance.campaign.calculator import calculator_from
from conformance.campaign.certify import SHRINKABLE
from conformance.campaign.plan import Plan, Trial, scope_from
from conformance.campaign.replay import noted_record, with_replay
from conformance.campaign.selection import given_up
from conformance.campaign.setup import Campaign, refuse_broken_adapter
from conformance.campaign.shrink import shrunk_case
from conformance.errors import BadInput
from conformance.files.output import output_folder
from conformance.record.diagnosis import diagnosed, kept_in
from conformance.record.model import CaseRecord, Diagnosis, Report
from conformance.record.store import json_codec
from conformance.record.summary import assemble
from conformance.record.terms import Terms
from conformance.record.waivers import unwaived
from conformance.render.terminal import FINDINGS_SHOWN, printable, screen

RECORD = "dasec_record"
"""An attribute of a test's report."""
TEST_ID = re.compile(r"(?:\.\.?[/\\])*dasec::(.+)")
"""As pytest prints it, also from a folder beneath its root."""


class Plugin:
    def __init__(self, config: pytest.Config) -> None:
        given = config.option
        terms = Terms(tuple(given.dasec_reading))
        self.bench = Bench(calculator_from(given.dasec_calculator, terms), given.dasec_timeout, terms=terms)
        plan = Plan(
            given.dasec_cases,
            given.dasec_examples,
            given.dasec_seed,
            given.dasec_tolerance,
            scope_from(given.dasec_scope),
            given.dasec_robustness,
        )
        self.campaign = Campaign(self.bench, plan, given.dasec_waivers)
        self.trials = self.selected = self.campaign.trials
        self.failures: Path = given.dasec_failures
        self.records: dict[str, CaseRecord] = {}
        self.shrunk_rules: set[str] = set()
        self.session: pytest.Session

    def pytest_report_header(self) -> str:
        return f"dasec: {len(self.trials)} cases, seed {self.campaign.plan.seed}"

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self.session = session

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        """pytest would look for the file of an id such as dasec::smoke-test, so those are taken from its arguments."""
        config, trials = session.config, {trial.slot.name: trial for trial in self.trials}
        ids = {word: match[1] for word in config.args if (match := TEST_ID.fullmatch(word))}
        if unknown := [word for word, name in ids.items() if name not in trials]:
            raise pytest.UsageError(f"{unknown[0]} is no case of this campaign. Are its --dasec options the same?")
        if ids:
            config.args = [word for word in config.args if word not in ids]
            self.selected = [trial for name, trial in trials.items() if name in ids.values()]

    @pytest.hookimpl(tryfirst=True)  # Before -k selects.
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> None:
        items.extend(session.genitems(Cases.from_parent(session, name="dasec", nodeid="dasec", plugin=self)))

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
            if why := given_up(list(self.records.values())):
                self.session.shouldfail = why

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Only a whole campaign can show that a waiver is stale, or that nothing was tested."""
        if len(self.records) == len(self.trials) and session.exitstatus == pytest.ExitCode.OK:
            report = self._report()
            if report.verdict == "inconclusive" or report.stale_waivers:
                session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if not self.records:
            return
        terminalreporter.section("dasec")
        if len(self.records) == len(self.trials):
            terminalreporter.line(screen(self._report(), terminalreporter.verbosity > 0))
            return
        for thing in (*self.campaign.unread, *(f"{c.name}: {x}" for c in self.records.values() for x in c.unread)):
            terminalreporter.line(printable(f"Not read: {thing}"))
        terminalreporter.line(
            f"Only {len(self.records)} of the campaign's {len(self.trials)} cases ran, so there is no verdict."
        )

    def _report(self) -> Report:
        return self.campaign.report([self.records[trial.slot.name] for trial in self.trials])

    def run(self, trial: Trial) -> tuple[CaseRecord, str | None]:
        """Its record, and why it fails. The case is then saved. Each process shrinks one session for each rule."""
        with TemporaryDirectory(prefix="dasec-") as name:
            root = Path(name)
            record = saved = noted_record(self.bench, trial, root)
            if not (failures := unwaived(self.campaign.waivers, record)):
                return record, None
            if trial.slot.origin in SHRINKABLE and failures[0].id not in self.shrunk_rules:
                self.shrunk_rules.add(failures[0].id)
                saved = shrunk_case(self.bench, trial, failures[0], root) or record
            with output_folder(self.failures / saved.folder) as folder:
                shutil.copytree(root / saved.folder, folder, dirs_exist_ok=True)
            diagnoses = diagnosed(assemble("check", [record], terms=self.bench.terms), kept_in(root)).diagnoses
            lines = _explanation(with_replay(self.bench, saved, root, self.failures), diagnoses)
            return record, "\n".join(map(printable, lines))


class Cases(pytest.Collector):
    def __init__(self, *, plugin: Plugin, **node: Any) -> None:
        super().__init__(**node)
        self.plugin = plugin

    def collect(self) -> Iterator[pytest.Item]:
        for trial in self.plugin.selected:
            yield CaseItem.from_parent(self, name=trial.slot.name, plugin=self.plugin, trial=trial)


class CaseItem(pytest.Item):
    def __init__(self, *, plugin: Plugin, trial: Trial, **node: Any) -> None:
        super().__init__(**node)
        self.plugin, self.trial = plugin, trial
        self.extra_keyword_matches.add(self.nodeid)
        self.record: CaseRecord | None = None

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"dasec {self.name}"

    def runtest(self) -> None:
        try:
            self.record, failure = self.plugin.run(self.trial)
            if self.trial.slot.origin == "smoke":
                refuse_broken_adapter(self.record)
        except BadInput as error:
            self.session.shouldstop = "the calculator cannot be run"
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if failure:
            pytest.fail(failure, pytrace=False)
        doubts = [f"{r.id}: {r.reason}" for r in self.record.rules if r.in_doubt]
        if self.record.error or doubts:
            pytest.fail(f"inconclusive: {self.record.error or doubts[0]}", pytrace=False)
        if self.record.failures:
            pytest.xfail(f"waived: {', '.join(rule.id for rule in self.record.failures)}")
        if self.record.verdict == "inconclusive":
            pytest.skip("no rule in scope applies to this session")


def _explanation(case: CaseRecord, diagnoses: Sequence[Diagnosis]) -> Iterator[str]:
    yield f"{case.name} fails {', '.join(rule.id for rule in case.failures)}"
    yield from (f"  {cause}" for cause in (*case.causes, *(d for d in diagnoses if d.readings)))
    if diagnoses and not any(diagnosis.readings for diagnosis in diagnoses):
        yield "  No other reading explains it."
    yield from (f"  {rule.id}  {finding}" for rule in case.failures for finding in rule.findings[:FINDINGS_SHOWN])
    yield from (f"  stderr: {line}" for line in (case.run.stderr.splitlines() if case.run else ()))
    if case.replay:
        yield f"Replay: {case.replay}"
