"""Every value of some documents, as rows. Nothing is judged."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from conformance.cim.document import BLOCK_CURVES, Block, Document, Period, Point
from conformance.cim.values import time_text
from conformance.errors import Problem
from conformance.files.problems import SHOWN

COLUMNS = (
    *("type", "business_type", "contract", "sequence", "out_domain", "in_domain", "start", "end", "value", "unit"),
    *("currency", "aggregation", "out_party", "in_party", "line", "series", "file"),
)
_FURTHER = (
    "objectAggregation",
    "out_MarketParticipant.mRID",
    "in_MarketParticipant.mRID",
    "connectingLine_RegisteredResource.mRID",
    "mRID",
)

Row = tuple[object, ...]


def table_rows(documents: Iterable[Document], warn: Callable[[str], object]) -> Iterator[Row]:
    """The first document is read at once, so that nothing has been printed if it is refused."""
    tables = (_rows(document, warn) for document in documents)
    return chain(next(tables, ()), chain.from_iterable(tables))


def _rows(document: Document, warn: Callable[[str], object]) -> Iterator[Row]:
    if document.kind == "Acknowledgement":
        warn(str(document.acknowledged))
    elif not document.series:
        warn(f"{document.file}: it has no series")
    elif document.is_withdrawn:
        warn(f"{document.file}: the document is cancelled or withdrawn")
    for series in document.series:
        what = (series.document_type, series.business_type, series.contract, series.sequence)
        ends = (series.text("out_Domain.mRID"), series.text("in_Domain.mRID"))
        further = (*map(series.text, _FURTHER), series.file)
        quantity_unit = (series.text(series.quantity_unit_element), "")
        price_unit = (series.text(series.price_unit_element), series.currency)
        for period in series.periods:
            for problem in _left_out(period):
                warn(str(problem))
            if holes := _holes(period, blocks := _blocks(period)):
                warn(str(period.problem(f"the period has no value for {holes} of its {period.steps} steps")))
            for steps, point in blocks:
                for value, unit in ((point.quantity, quantity_unit), (point.price, price_unit)):
                    if value is not None:
                        yield from ((*what, *ends, *_times(period, step), value, *unit, *further) for step in steps)
        if not any(period.points for period in series.periods):
            warn(str(series.problem("it has no points")))


def _times(period: Period, step: int) -> tuple[str, str]:
    return time_text(period.time(step)), time_text(period.time(step + 1))


def _blocks(period: Period) -> list[Block]:
    """Under curve A03, a point with an unreadable position could end any other, so each has only its own step."""
    points = (point for point in period.points if _has_a_place(period, point))
    own_steps = [Block(range(point.position - 1, point.position), point) for point in points if point.position]
    return period.blocks or (own_steps if period.curve == "A03" else [])


def _has_a_place(period: Period, point: Point) -> bool:
    return 1 <= (point.position or 0) <= period.steps


def _left_out(period: Period) -> Iterator[Problem]:
    everything = f"left out {len(period.points)} of {len(period.points)} points"
    if not period.steps:
        yield period.problem(f"{everything}: the period's interval and resolution give them no time")
    elif period.curve not in BLOCK_CURVES:
        yield period.problem(f"{everything}: only the curves {', '.join(BLOCK_CURVES)} are read")
    else:
        faults = [(point, fault) for point in period.points if (fault := _fault(period, point))]
        for point, fault in faults[:SHOWN]:
            yield Problem(
                period.file,
                f"line {point.position_line}, {period.subject}",
                f"left out 1 of {len(period.points)} points: {fault}",
            )
        if len(faults) > SHOWN:
            yield period.problem(f"left out {len(faults) - SHOWN} more of its {len(period.points)} points")


def _fault(period: Period, point: Point) -> str | None:
    if point.position is None:
        return f"a position, {point.position_text!r}, is not a whole number"
    if not _has_a_place(period, point):
        return f"a position, {point.position}, is not from 1 to {period.steps}"
    if point.quantity is None and point.price is None:
        return f"the value is missing or unreadable at position {point.position}"
    return None


def _holes(period: Period, blocks: list[Block]) -> int:
    """Steps that no point stands for. Under curve A02 they are meant."""
    if period.curve == "A02" or not blocks:
        return 0
    return period.steps - sum(map(len, {block.steps for block in blocks}))
