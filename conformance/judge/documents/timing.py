"""Rules on when each value applies."""

from collections import defaultdict
from datetime import datetime

from conformance.cim.document import BLOCK_CURVES, Part
from conformance.cim.values import Resolution, time_text
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.checks import Checks
from conformance.judge.documents.content import NO_VALUES
from conformance.judge.documents.form import CLAUSE
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.rule import rule


def span(times: tuple[datetime, datetime]) -> str:
    return " to ".join(map(time_text, times))


@rule("cim-interval", kind="cim", clause=CLAUSE)
def interval(batch: Batch) -> Outcome:
    """Every interval ends after it starts."""
    checks = Checks()
    for document in batch.documents:
        parts: list[Part] = [document, *document.all("InError_Period")]
        for part in parts + [period for series in document.series for period in series.periods]:
            for name in filter(lambda name: name.endswith("timeInterval"), part.names):
                times = part.interval(name)
                if times and not checks.count(times[0] < times[1]):
                    checks.report(part, part.line_of(name), name, span(times), "an end after the start")
    return checks.outcome(NO_VALUES)


@rule("cim-inside-document", kind="cim", clause=CLAUSE)
def inside_document(batch: Batch) -> Outcome:
    """Every period lies inside its document's interval.

    In a published document this is only a warning, because the Transparency Platform really sends such periods.
    """
    checks = Checks()
    for document in batch.documents:
        for period in (period for series in document.series for period in series.periods):
            inner, outer = period.times, document.times
            if inner and outer and not checks.count(outer[0] <= inner[0] and inner[1] <= outer[1]):
                line, warning = period.line_of("timeInterval"), document.kind == "Publication"
                checks.report(period, line, "the period", span(inner), f"inside {span(outer)}", warning=warning)
    return checks.outcome(NO_VALUES)


@rule("cim-overlap", kind="cim", clause=CLAUSE)
def overlap(batch: Batch) -> Outcome:
    """The periods of a series do not overlap.

    A published series may give the same time at two resolutions. At one resolution that is a warning, since joined
    downloads repeat their edges: `dasec cim import` merges equal values and refuses different ones.
    """
    checks = Checks()
    for series in batch.series():
        groups: dict[Resolution | None, list[tuple[tuple[datetime, datetime], int]]] = defaultdict(list)
        for period in series.periods:
            if period.times and period.steps:
                key = period.resolution if series.is_published else None
                groups[key].append((period.times, period.line_of("timeInterval")))
        for group in groups.values():
            reached = min(group)[0][0]
            for times, line in sorted(group):
                if not checks.count(times[0] >= reached):
                    expected = f"a start from {time_text(reached)}, when an earlier period ends"
                    checks.report(series, line, "the period", span(times), expected, warning=series.is_published)
                reached = max(reached, times[1])
    return checks.outcome(NO_VALUES)


@rule("cim-resolution", kind="cim", clause=CLAUSE)
def resolution(batch: Batch) -> Outcome:
    """Each resolution is one that a market can have, and its period is a whole number of steps.

    Minutes must divide an hour, and hours a day. P1D, P7D, P1M, P3M, P6M and P1Y follow the Central European calendar,
    so a day can have 23 or 25 hours.
    """
    checks = Checks()
    for _, period in batch.periods():
        text, line, times = period.text("resolution"), period.line_of("resolution"), period.times
        if not checks.count(period.resolution and period.resolution.is_usual):
            checks.report(period, line, "resolution", text, "one such as PT15M, PT30M, PT60M or P1D")
        elif times and times[0] < times[1] and not checks.count(period.steps and period.time(period.steps) == times[1]):
            checks.report(period, line, "the period", span(times), f"a whole number of steps of {text}")
    return checks.outcome(NO_VALUES)


@rule("cim-position", kind="cim", clause=CLAUSE)
def position(batch: Batch) -> Outcome:
    """Every position lies in its period, and occurs once.

    The points may come in any order.
    """
    checks = Checks()
    for _, period in batch.periods():
        seen: set[int] = set()
        for line, _, place, *_ in period.points:
            if place is None:
                continue
            if not checks.count(place not in seen):
                checks.report(period, line, f"position {place}", "repeated", "once in its period")
            elif period.steps and not 1 <= place <= period.steps:
                checks.report(period, line, "position", place, f"1 to {period.steps}, the steps of its period")
            seen.add(place)
    return checks.outcome(NO_VALUES)


@rule("cim-curve", kind="cim", clause=CLAUSE)
def curve(batch: Batch) -> Outcome:
    """The curve gives a value for every step: A01 has every position, and A03 has the first.

    A series without a curve type is A01. A published series may also be A02, whose points stand alone. The sloping
    curves A04 and A05 do not describe market time units.
    """
    checks = Checks()
    for series in batch.series():
        if series.has("curveType"):
            checks.one_of(series, "curveType", *(BLOCK_CURVES if series.is_published else ("A01", "A03")))
        for period in series.periods:
            needed = {"A01": period.steps, "A03": min(period.steps, 1)}.get(series.curve, 0)
            given = {point.position for point in period.points if point.position and 1 <= point.position <= needed}
            if not checks.count(len(given) == needed):
                first = next(place for place in range(1, needed + 1) if place not in given)
                actual = f"missing ({needed - len(given)} missing in all)"
                checks.report(period, period.line, f"position {first}", actual, f"a point, under curve {series.curve}")
    return checks.outcome(NO_VALUES)
