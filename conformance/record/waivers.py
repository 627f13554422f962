"""Which failures the waivers cover."""

from collections.abc import Sequence
from dataclasses import replace

from conformance.record.model import CaseRecord, CaseRule, WaiverRecord


def waives(waiver: WaiverRecord, rule: str, case: str) -> bool:
    return waiver.rule == rule and waiver.case in (None, case)


def matched(waivers: Sequence[WaiverRecord], cases: Sequence[CaseRecord]) -> list[WaiverRecord]:
    """Each waiver, with the cases whose failure it covers."""
    failures = [(rule.id, case.name) for case in cases for rule in case.failures]
    return [replace(w, covers=tuple(case for rule, case in failures if waives(w, rule, case))) for w in waivers]


def unwaived(waivers: Sequence[WaiverRecord], case: CaseRecord) -> list[CaseRule]:
    return [rule for rule in case.failures if not any(waives(waiver, rule.id, case.name) for waiver in waivers)]
