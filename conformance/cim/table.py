"""Every value of some documents, as rows. Nothing is judged."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from conformance.cim.document import BLOCK_CURVES, Document, Period, Series
from conformance.cim.values import time_text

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
    for series in document.series:
        what = (series.document_type, series.business_type, series.contract, series.sequence)
        ends = (series.text("out_Domain.mRID"), series.text("in_Domain.mRID"))
        further = (*map(series.text, _FURTHER), series.file)
        quantity_unit = (series.text(series.quantity_unit_element), "")
        price_unit = (series.text(series.price_unit_element), series.currency)
        for period in series.periods:
            for cause, count in _left_out(series, period).items():
                warn(str(period.problem(f"left out {count} of {len(period.points)} points: {cause}")))
            if holes := _holes(period):
                warn(str(period.problem(f"the period has no value for {holes} of its {period.steps} steps")))
            for steps, point in period.blocks:
                for value, unit in ((point.quantity, quantity_unit), (point.price, price_unit)):
                    if value is not None:
                        yield from ((*what, *ends, *_times(period, step), value, *unit, *further) for step in steps)
        if not any(period.points for period in series.periods):
            warn(str(series.problem("it has no points")))


def _times(period: Period, step: int) -> tuple[str, str]:
    return time_text(period.time(step)), time_text(period.time(step + 1))


def _left_out(series: Series, period: Period) -> Counter[str]:
    if not period.steps:
        return Counter({"the period's interval and resolution give them no time": len(period.points)})
    if series.curve not in BLOCK_CURVES:
        return Counter({f"only the curves {', '.join(BLOCK_CURVES)} are read": len(period.points)})
    causes = {
        f"a position is unreadable, or not from 1 to {period.steps}": len(period.points) - len(period.blocks),
        "the value is missing or unreadable": sum(p.quantity is None and p.price is None for _, p in period.blocks),
    }
    return +Counter(causes)


def _holes(period: Period) -> int:
    """Steps that no point stands for. Under curve A02 they are meant."""
    if period.curve == "A02" or not period.blocks:
        return 0
    return period.steps - sum(map(len, {block.steps for block in period.blocks}))
