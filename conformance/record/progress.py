"""Working through many cases, with word of each."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import TypeVar

from conformance.record.model import CaseRecord

Item = TypeVar("Item")
Progress = Callable[[CaseRecord, int, int], None]
"""Told of each case, with its number and how many there are."""


def quietly(case: CaseRecord, number: int, total: int) -> None:
    """No progress is shown."""


def each(work: Callable[[Item], CaseRecord], items: Sequence[Item], jobs: int, progress: Progress) -> list[CaseRecord]:
    from conformance.processes import map_in_order

    records = []
    with closing(map_in_order(work, items, jobs)) as answers:
        for record in answers:
            records.append(record)
            progress(record, len(records), len(items))
    return records
