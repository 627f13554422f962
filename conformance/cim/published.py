"""Picks the day-ahead series out of published documents."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from conformance.cim.document import Document, Period, Series, brief
from conformance.cim.eic import REGION
from conformance.cim.timeline import EPOCH, QUARTER, Content, Key, Origin, Timeline
from conformance.errors import BadInput, Problem
from reference_solver.topology import Border, Zone

CONTENTS: dict[tuple[str, str], Content] = {
    ("A09", "A06"): "exchange",
    ("A25", "B09"): "net position",
    ("A44", "A62"): "price",
    ("A31", "A31"): "capacity",
}


def why_not_day_ahead(series: Series) -> str | None:
    content = CONTENTS.get((series.document_type, series.business_type))
    if content is None:
        return f"other contents (type {brief(series.document_type)}, business type {brief(series.business_type)})"
    if series.contract != "A01" and (series.contract or content != "price"):
        return f"not day-ahead (contract {brief(series.contract) or 'not stated'})"
    if series.sequence.lstrip("+0") != "1" and series.sequence:
        return f"another auction (sequence {brief(series.sequence)})"
    if content == "capacity" and series.text("auction.type") != "A01":
        return "capacity that was not offered to an implicit auction"
    return None


def zones_by_eic(zones: Sequence[Zone], folder: str) -> dict[str, str]:
    problems = [Problem(folder, f"zone {z.id}", "it has no EIC to match documents by") for z in zones if not z.eic]
    problems += _alike({zone.id: zone.eic for zone in zones if zone.eic}, "zones with one EIC", folder)
    if problems:
        raise BadInput(*problems)
    return {zone.eic: zone.id for zone in zones if zone.eic}


def refuse_parallel(borders: Sequence[Border], folder: str) -> None:
    """Published data knows a border only by its ends, so the map must be that plain too."""
    if problems := _alike({b.id: frozenset((b.from_zone, b.to_zone)) for b in borders}, "parallel borders", folder):
        raise BadInput(*problems)


def _alike(marks: Mapping[str, object], things: str, folder: str) -> list[Problem]:
    groups = defaultdict(list)
    for id, mark in marks.items():
        groups[mark].append(id)
    cause = f"published documents cannot tell {things} apart"
    return [Problem(folder, " and ".join(ids), cause) for ids in groups.values() if len(ids) > 1]


def take_series(
    document: Document, zone_of_eic: Mapping[str, str], timeline: Timeline, why_unwanted: Callable[[Key], str | None]
) -> tuple[list[Series], list[str]]:
    """Adds what the document says of the timeline's days. Gives the series taken, and lines that name the others."""
    taken, left_out, withdrawn = [], defaultdict(list), document.is_withdrawn
    for series in document.series:
        reason = "cancelled or withdrawn" if withdrawn else why_not_day_ahead(series)
        reason = reason or why_unwanted(_key(series, zone_of_eic))
        if not reason and series.periods and all(_is_outside(period, timeline.span) for period in series.periods):
            reason = "other days"
        if reason:
            left_out[reason].append(brief(series.text("mRID")))
        else:
            _add(series, _key(series, zone_of_eic), timeline)
            taken.append(series)
    return taken, [f"left out {len(ids)} series: {why}. mRID {', '.join(ids)}" for why, ids in left_out.items()]


def _key(series: Series, zone_of_eic: Mapping[str, str]) -> Key:
    content = CONTENTS[series.document_type, series.business_type]
    ends = [series.text(f"{side}_Domain.mRID") for side in ("out", "in")]
    # The other end of a net position is REGION, or the EIC of a region such as Core.
    to_region = content == "net position" and any(end in zone_of_eic for end in ends)
    zones = (zone_of_eic.get(end, REGION if to_region or end == REGION else f"EIC {brief(end)}") for end in ends)
    return Key(content, *zones)


def _is_outside(period: Period, span: range) -> bool:
    """A period without a proper interval could be on any day."""
    if not period.times or period.times[0] >= period.times[1]:
        return False
    return period.times[1] <= EPOCH + span.start * QUARTER or period.times[0] >= EPOCH + span.stop * QUARTER


def _add(series: Series, key: Key, timeline: Timeline) -> None:
    if key.content == "price" and series.currency != "EUR":
        raise BadInput(series.problem(f"{key} is in {brief(series.currency) or 'no currency'}, not in EUR"))
    origin = Origin(series.file, connecting_line=series.text("connectingLine_RegisteredResource.mRID"))
    timeline.add(key, origin, (step for period in series.periods for step in _steps(period, key, timeline.span)))


def _steps(period: Period, key: Key, span: range) -> Iterator[tuple[int, int, float, int]]:
    if not (period.steps and period.times and period.resolution):
        return
    first, last = (period.resolution.steps(period.times[0], EPOCH + edge * QUARTER) for edge in (span.start, span.stop))
    ended = bisect_right(period.blocks, first, key=lambda block: block.steps.stop)
    begun = bisect_right(period.blocks, last, key=lambda block: block.steps.start)
    for steps, point in period.blocks[ended:begun]:
        amount = point.price if key.content == "price" else point.quantity
        for step in range(max(steps.start, first), min(steps.stop, last + 1)):
            start, end = ((period.time(edge) - EPOCH) / QUARTER for edge in (step, step + 1))
            if amount is not None and start < span.stop and end > span.start:
                if start % 1 or end % 1:
                    raise BadInput(period.problem("its steps do not start and end on quarter-hours"))
                yield int(start), int(end - start), period.bounded(amount), point.value_line
