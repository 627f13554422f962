"""Judges recorded results and documents, and stores the report if a folder is given."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from conformance.errors import BadInput, Problem
from conformance.examine import examine, examine_document, told_from
from conformance.report.cases import Slot, case_record, copy_file, keep_case, slots, unread_record
from conformance.report.record import CaseRecord, Report
from conformance.report.summary import assemble

Item = TypeVar("Item")
Progress = Callable[[CaseRecord, int, int], None]
"""Told of each case, with its number and how many there are."""

SCHEMAS = "schemas"


def quietly(case: CaseRecord, number: int, total: int) -> None:
    """No progress is shown."""


def check(session: Path, result: Path, report: Path | None = None) -> Report:
    """Judge one result, which is a folder of tables or of CIM documents."""
    with staging(report, [session, result]) as root:
        examined = examine(session, result)
        assert examined.session
        [slot] = slots([(examined.session.delivery_day.isoformat(), "recorded")])
        record = case_record(slot, examined)
        if root:
            record = keep_case(root, record, examined, {"session": session, "result": result})
        return stored(assemble("check", [record]), root)


def check_cases(folder: Path, report: Path | None = None, jobs: int = 1, progress: Progress = quietly) -> Report:
    """Judge every pair of `session` and `result` beneath a folder."""
    found = find_cases(folder, ("session", "result"))
    places = slots((name, "recorded") for name in found)
    with staging(report, [folder, *(path for parts in found.values() for path in parts.values())]) as root:
        records = each(partial(_check_case, root), list(zip(places, found.values(), strict=True)), jobs, progress)
        return stored(assemble("check", records), root)


def _check_case(root: Path | None, case: tuple[Slot, dict[str, Path]]) -> CaseRecord:
    slot, parts = case
    try:
        examined = examine(parts["session"], parts["result"])
        record = case_record(slot, examined)
    except BadInput as error:
        examined, record = None, unread_record(slot, told_from(parts["session"].parent, error))
    return keep_case(root, record, examined, parts) if root else record


def validate_documents(files: Sequence[Path], xsd: Path | None, report: Path | None) -> Report:
    """Judge each CIM document on its own. If none can be read, that is bad input."""
    records, problems = [], list[Problem]()
    with staging(report, [*files, *filter(None, [xsd])]) as root:
        for slot, path in zip(slots((path.name, "document") for path in files), files, strict=True):
            try:
                examined = examine_document(path, xsd)
                record = case_record(slot, examined)
            except BadInput as error:
                problems += error.problems
                examined, record = None, unread_record(slot, told_from(path.parent, error))
            records.append(keep_case(root, record, examined, {f"document/{path.name}": path}) if root else record)
        if all(record.error for record in records):
            raise BadInput(*dict.fromkeys(problems))
        if root and xsd:
            for path in (path for path in xsd.rglob("*") if path.suffix.lower() == ".xsd"):
                copy_file(path, root / SCHEMAS / path.relative_to(xsd))
        return stored(assemble("documents", records), root)


def find_cases(folder: Path, parts: Sequence[str]) -> dict[str, dict[str, Path]]:
    """By name, each folder that has one of these parts. The copies in a report that lies beneath are no cases."""
    if not folder.is_dir():
        raise BadInput(Problem(str(folder), "", "no such folder"))
    found, seen = {}, set[Path]()

    def refuse(error: OSError) -> None:
        raise BadInput(Problem(error.filename, "", f"cannot be read: {error.strerror}"))

    for place, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        here, names = Path(place), {name.lower(): name for name in sorted(folders) if not name.startswith(".")}
        if here.resolve() in seen or ("report.json" in files and "cases" in names and here != folder):
            folders.clear()
            continue
        seen.add(here.resolve())
        if names.keys() & set(parts):
            name = here.relative_to(folder).as_posix()
            if name == "." and folder.resolve().name not in folders:
                name = folder.resolve().name
            found[name] = {part: here / names.get(part, part) for part in parts}
        folders[:] = [name for name in sorted(folders) if name[0] != "." and name.lower() not in ("session", "result")]
    if not found:
        raise BadInput(Problem(str(folder), "", f"no folder beneath it is called {' or '.join(parts)}"))
    return found


def each(work: Callable[[Item], CaseRecord], items: Sequence[Item], jobs: int, progress: Progress) -> list[CaseRecord]:
    from conformance.processes import map_in_order

    records = []
    with closing(map_in_order(work, items, jobs)) as answers:
        for record in answers:
            records.append(record)
            progress(record, len(records), len(items))
    return records


@contextmanager
def staging(report: Path | None, inputs: Iterable[Path]) -> Iterator[Path | None]:
    """Where to build the report. It takes the place of the earlier one only when it is complete."""
    if report is None:
        yield None
        return
    from conformance.files.output import output_folder
    from conformance.report.store import NAMES

    with output_folder(report, inputs, NAMES) as root:
        yield root


def stored(report: Report, root: Path | None) -> Report:
    if root is None:
        return report
    from conformance.report.store import write_report

    return write_report(report, root)
