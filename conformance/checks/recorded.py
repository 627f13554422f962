"""Judges recorded results, and stores the report if a folder is given."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from conformance.errors import BadInput
from conformance.files.cases import find_cases
from conformance.files.intake import Given, noting
from conformance.judge.folders import examine, refuse_other_forms, told_from
from conformance.record.cases import Slot, case_record, slots, unread_record
from conformance.record.copies import keep_case
from conformance.record.diagnosis import diagnosed
from conformance.record.model import CaseRecord, Report
from conformance.record.progress import Progress, each, quietly
from conformance.record.summary import assemble
from conformance.record.terms import USUAL, Terms
from conformance.render.folder import staging, stored


def check(session: Path, result: Path, report: Path | None = None, terms: Terms = USUAL) -> Report:
    """Judge one result, which is a folder of tables or of CIM documents."""
    with staging(report, [session, result]) as root:
        examined = examine(session, result, terms.reading)
        assert examined.session
        [slot] = slots([(examined.session.delivery_day.isoformat(), "recorded")])
        record = case_record(slot, examined)
        if root:
            record = keep_case(root, record, examined, {"session": session, "result": result})
        return stored(diagnosed(assemble("check", [record], terms=terms), lambda _: (session, result)), root)


def check_cases(
    folder: Path, report: Path | None = None, jobs: int = 1, progress: Progress = quietly, terms: Terms = USUAL
) -> Report:
    """Judge every pair of `session` and `result` beneath a folder."""
    with noting() as intake:
        found = find_cases(folder, ("session", "result"))
    cases = list(zip(slots((name, "recorded") for name in found), found.values(), strict=True))
    with staging(report, [folder, *(path for parts in found.values() for path in parts.values())]) as root:
        records = each(partial(_check_case, root, terms), cases, jobs, progress)
        whole = replace(assemble("check", records, terms=terms), unread=intake.unread(folder))
        parts_of = {slot.name: (parts["session"], parts["result"]) for slot, parts in cases}
        return stored(diagnosed(whole, lambda case: parts_of[case.name]), root)


def _check_case(root: Path | None, terms: Terms, case: tuple[Slot, dict[str, Path]]) -> CaseRecord:
    slot, parts = case
    given, examined = Given(), None
    try:
        examined = examine(parts["session"], parts["result"], terms.reading, given=given)
        refuse_other_forms(examined, parts)
        record = case_record(slot, examined)
    except BadInput as error:
        if examined:  # Copies of one form alone would be judged, and not refused.
            given.files = {part: [] for part in parts}
        examined, record = None, unread_record(slot, told_from(parts["session"].parent, error))
    record = replace(record, unread=given.unread)
    return keep_case(root, record, examined, parts, given) if root else record
