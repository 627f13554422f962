"""Which failures the waivers cover."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from conformance.record.model import CaseRecord, CaseRule, WaiverRecord


def waives(waiver: WaiverRecord, rule: str, case: str) -> bool:
    names_it = waiver.case in (None, case) or (waiver.pattern and fnmatchcase(case, waiver.case or ""))
    return waiver.rule == rule and names_it


def matched(waivers: Sequence[WaiverRecord], cases: Sequence[CaseRecord]) -> list[WaiverRecord]:
    """Each waiver, with the cases whose failure it covers."""
    failures = [(rule.id, case.name) for case in cases for rule in case.failures]
    return [replace(w, covers=tuple(case for rule, case in failures if waives(w, rule, case))) for w in waivers]


def unwaived(waivers: Sequence[WaiverRecord], case: CaseRecord) -> list[CaseRule]:
    """The failures that count for the exit code. A declared departure is an exact waiver of what it explains."""
    failures = (rule for rule in case.failures if not rule.departure)
    return [rule for rule in failures if not any(waives(waiver, rule.id, case.name) for waiver in waivers)]
