"""Checks a stored report against its own inputs and evidence, by arithmetic alone."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from conformance.files.output import sha256_of
from conformance.record.copies import FINDINGS
from conformance.record.model import Report
from conformance.record.progress import Progress, quietly
from conformance.record.store import BUILD, RECORD, SCHEMAS, build, load_report
from conformance.render.renderings import renderings, text_renderings
from conformance.verify.recompute import taken_as_recorded
from conformance.verify.statements import different_today, wrong_statements

PDF = "report.pdf"


@dataclass(frozen=True)
class Verification:
    report: Report
    discrepancies: tuple[str, ...]
    """None of these, if the report is truthful."""
    as_recorded: tuple[str, ...]
    """What could not be checked."""
    today: tuple[str, ...] = ()
    """Where today's rules would judge a truthful report of an earlier release differently."""


def verify(folder: Path, progress: Progress = quietly) -> Verification:
    """Another build of dasec words things differently, so of its reports the hashes and the verdicts are checked."""
    report, root = load_report(folder), folder.parent if folder.is_file() else folder
    same_build = report.versions.get(BUILD) == build()
    as_recorded = list(taken_as_recorded(report))
    if not same_build:
        as_recorded.append("the wording, the figures and the renderings, since another build of dasec wrote them")
    elif not _same_typst(report):
        as_recorded.append(f"{PDF}, since another version of typst set it")
    found = [*_misfiled(report), *_altered_files(report, root)]
    found = found or [*wrong_statements(report, root, same_build, progress), *_missing_findings(report, root)]
    found = found or list(_wrong_renderings(report, root, same_build))
    return Verification(report, tuple(found), tuple(as_recorded), () if found else tuple(different_today(report, root)))


def _altered_files(report: Report, root: Path) -> Iterator[str]:
    listed = {name: sha256 for case in report.cases for name, sha256 in case.inputs.items()} | report.files
    evidence = [rule.evidence for case in report.cases for rule in case.rules if rule.evidence]
    for name in (*listed, *evidence, *(case.folder for case in report.cases)):
        if not (root / name).resolve().is_relative_to(root.resolve()):
            yield f"{name} lies outside the report"
            return
    for name, sha256 in listed.items():
        if not (root / name).is_file():
            yield f"{name} is missing"
        elif sha256_of(root / name) != sha256:
            yield f"{name} does not have the SHA-256 that the report states"
    for path in sorted(path for part in ("cases", SCHEMAS) for path in (root / part).rglob("*")):
        name = path.relative_to(root).as_posix()
        if path.is_file() and not path.name.startswith(".") and name not in listed:
            yield f"{name} is not listed in the report"


def _misfiled(report: Report) -> Iterator[str]:
    """Each case has a folder of its own, and its `inputs` are the files that are judged there."""
    folders = Counter(case.folder for case in report.cases)
    for case in report.cases:
        own = all(name.startswith(f"{case.folder}/") for name in case.inputs)
        if not own or folders[case.folder] > 1 or not re.fullmatch(r"cases/\w[\w.-]*", case.folder):
            yield f"{case.name} does not have a folder of its own, with its inputs"
    evidence = {rule.evidence for case in report.cases for rule in case.rules}
    inputs = {name for case in report.cases for name in case.inputs}
    for name in report.files:
        if name in inputs or (name.startswith("cases/") and name not in evidence):
            yield f"{name} is listed as evidence, but is that of no verdict"
    is_campaign = report.seed is not None and [case.origin for case in report.cases[:1]] == ["smoke"]
    if is_campaign != (report.kind == "campaign"):
        yield "a campaign, and nothing else, has a seed and starts with the smoke test"


def _missing_findings(report: Report, root: Path) -> Iterator[str]:
    stated = sum(rule.finding_count for rule in report.rules)
    if (root / FINDINGS).is_file():
        with (root / FINDINGS).open(encoding="utf-8", errors="replace", newline="") as stream:
            if (rows := sum(1 for _ in csv.reader(stream)) - 1) != stated:
                yield f"{FINDINGS} has {max(rows, 0)} findings, and not {stated}"


def _same_typst(report: Report) -> bool:
    return report.versions.get("typst") == metadata.version("typst")


def _wrong_renderings(report: Report, root: Path, same_build: bool) -> Iterator[str]:
    """One that was removed misleads nobody."""
    sha256 = sha256_of(root / RECORD)
    render = renderings if same_build and _same_typst(report) else text_renderings
    for name, content in render(report, sha256).items():
        if (root / name).is_file():
            stored = (root / name).read_bytes()
            is_ours = (stored == content) if same_build else (sha256.encode() in stored)
            if not is_ours:
                yield f"{name} was not made from this {RECORD}"
