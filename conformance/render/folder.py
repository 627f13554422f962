"""Builds a report's folder: report.json, the renderings made from it, and findings.csv."""

import hashlib
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from conformance.files.output import output_folder, sha256_of
from conformance.record.copies import FINDING_COLUMNS, FINDINGS
from conformance.record.model import Report


@contextmanager
def staging(report: Path | None, inputs: Iterable[Path]) -> Iterator[Path | None]:
    """Where to build the report. It takes the place of the earlier one only when it is complete.

    If that one cannot be replaced, `kept_beside` tells where the new one is.
    """
    if report is None:
        yield None
        return
    from conformance.record.store import NAMES

    with output_folder(report, inputs, NAMES, or_beside=True) as root:
        yield root


def stored(report: Report, root: Path | None) -> Report:
    """The cases' folders are in `root` already. Gives the report as it was stored."""
    if root is None:
        return report
    from conformance.record.store import RECORD, json_codec, versions
    from conformance.render.renderings import renderings

    _gather_findings(report, root)
    inputs = {name for case in report.cases for name in case.inputs}
    names = sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
    report = replace(report, versions=versions(), files={n: sha256_of(root / n) for n in names if n not in inputs})
    record = json_codec(Report).dump_json(report, indent=1) + b"\n"
    (root / RECORD).write_bytes(record)
    for name, content in renderings(
        json_codec(Report).validate_json(record), hashlib.sha256(record).hexdigest()
    ).items():
        (root / name).write_bytes(content)
    (root / ".gitattributes").write_bytes(b"* -text\n")  # Or git would change line ends, and with them the hashes.
    return report


def _gather_findings(report: Report, root: Path) -> None:
    """Each case wrote its own, so that no process has to hold them all."""
    with (root / FINDINGS).open("wb") as whole:
        whole.write(",".join(FINDING_COLUMNS).encode() + b"\n")
        for path in filter(Path.exists, (root / case.folder / FINDINGS for case in report.cases)):
            with path.open("rb") as part:
                part.readline()
                shutil.copyfileobj(part, whole)
            path.unlink()
