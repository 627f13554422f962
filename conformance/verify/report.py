"""Checks a stored report against its own inputs and evidence, by arithmetic alone."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from conformance.files.archives import entries, unpacked
from conformance.files.intake import is_litter
from conformance.files.output import output_folder, sha256_of
from conformance.files.problems import refusal
from conformance.judge.terms.arithmetic import some
from conformance.record.copies import FINDINGS
from conformance.record.model import Report
from conformance.record.progress import Progress, quietly
from conformance.record.store import BUILD, NAMES, RECORD, SCHEMAS, build, load_report
from conformance.render.renderings import renderings
from conformance.verify.recompute import taken_as_recorded
from conformance.verify.renderings import PDF, appended_bytes, same_typst, wrong_renderings
from conformance.verify.statements import different_today, summed_up, wrong_statements


@dataclass(frozen=True)
class Verification:
    report: Report
    sha256: str
    """Of report.json."""
    record_holds: bool
    """Whether that is truthful, whatever the renderings beside it say."""
    discrepancies: tuple[str, ...]
    """None of these, if the report is truthful."""
    as_recorded: tuple[str, ...]
    """What could not be checked."""
    unchecked: tuple[str, ...]
    """Sentences on what was added to the report later."""
    today: tuple[str, ...]
    """Where today's rules would judge a truthful report of an earlier release differently."""


@contextmanager
def opened(path: Path) -> Iterator[tuple[Report, Path]]:
    """The record and the folder of a report, from that folder, its report.json or a zip of it."""
    with unpacked(path) as place:
        if place != path and not (place / RECORD).is_file():
            raise refusal(path, f"has no {RECORD}, neither at its top nor in its only folder")
        yield load_report(place), place.parent if place.is_file() else place


def verify(report: Report, root: Path, progress: Progress = quietly) -> Verification:
    """Another build of dasec words things differently, so of its reports the hashes, verdicts and gaps are checked."""
    same_build, sha256 = report.versions.get(BUILD) == build(), sha256_of(root / RECORD)
    wrong = [*_misfiled(report), *_altered_files(report, root)]
    wrong = wrong or [*wrong_statements(report, root, same_build, progress), *_missing_findings(report, root)]
    found = wrong or list(wrong_renderings(report, sha256, root, same_build))
    return Verification(
        report,
        sha256,
        record_holds=not wrong,
        discrepancies=tuple(found),
        as_recorded=(*taken_as_recorded(report), *_not_made_again(report, same_build)),
        unchecked=tuple(_additions(report, root, same_build)),
        today=() if found else tuple(different_today(report, root)),
    )


def write_renderings(verified: Verification, target: Path, source: Path) -> None:
    """Another build's sentence on the verdict could not be checked, so it is written anew."""
    files = renderings(replace(verified.report, why=summed_up(verified.report).why), verified.sha256)
    with output_folder(target, [source], list(files)) as folder:
        for name, content in files.items():
            (folder / name).write_bytes(content)


def _not_made_again(report: Report, same_build: bool) -> Iterator[str]:
    but = "but for the record's hash and verdict. `--render DIR` writes fresh ones"
    if not same_build:
        yield "the wording, the findings and what each case decided, since another build of dasec wrote them"
        yield f"that build's renderings, {but}"
    elif not same_typst(report):
        yield f"the pages of {PDF}, which another version of typst set, {but}"


def _additions(report: Report, root: Path, same_build: bool) -> Iterator[str]:
    if count := appended_bytes(root):
        extent = "" if same_build and same_typst(report) else ", as far as its hash and verdict show"
        yield (
            f"dasec's part of {PDF} is intact{extent}. It has not checked the rest: {count:,} bytes were appended, "
            "as a digital signature does."
        )
    known = {*NAMES, "cases", SCHEMAS, *(name.partition("/")[0] for name in report.files)}
    if others := [path.name for path in entries(root) if path.name not in known]:
        yield f"Not read, and no part of the report: {some(others)}."


def _altered_files(report: Report, root: Path) -> Iterator[str]:
    listed = {name: sha256 for case in report.cases for name, sha256 in case.inputs.items()} | report.files
    evidence = [rule.evidence for case in report.cases for rule in case.rules if rule.evidence]
    for name in (*listed, *evidence, *(case.folder for case in report.cases)):
        if not (root / name).resolve().is_relative_to(root.resolve()):
            yield f"{name} lies outside the report"
            return
    for name, sha256 in listed.items():
        if (root / name).is_file():
            if sha256_of(root / name) != sha256:
                yield f"{name} does not have the SHA-256 that the report states"
        elif not _is_litter(name):  # The first release stored some, and a zip is unpacked without.
            yield f"{name} is missing"
    for path in sorted(path for part in ("cases", SCHEMAS) for path in (root / part).rglob("*")):
        name = path.relative_to(root).as_posix()
        if path.is_file() and not path.name.startswith(".") and not _is_litter(name) and name not in listed:
            yield f"{name} is not listed in the report"


def _is_litter(path: str) -> bool:
    return any(map(is_litter, path.split("/")))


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
    try:
        datetime.fromisoformat(report.created_at)
    except ValueError:
        yield "created_at is no date and time"
    smoke_first = [case.origin for case in report.cases[:1]] == ["smoke"]
    if (report.seed is not None and (smoke_first or bool(report.cut_down))) != (report.kind == "campaign"):
        yield "a campaign, and nothing else, has a seed and starts with the smoke test unless it was cut down"


def _missing_findings(report: Report, root: Path) -> Iterator[str]:
    stated = sum(rule.finding_count for rule in report.rules)
    if (root / FINDINGS).is_file():
        with (root / FINDINGS).open(encoding="utf-8", errors="replace", newline="") as stream:
            if (rows := sum(1 for _ in csv.reader(stream)) - 1) != stated:
                yield f"{FINDINGS} has {max(rows, 0)} findings, and not {stated}"
