"""Rules on what a series says."""

from conformance.cim.values import decimal_text
from conformance.editions import since
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.checks import Checks
from conformance.judge.documents.form import CLAUSE
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.rule import rule

NO_VALUES = "no document has values"


@rule("cim-series", kind="cim", clause=CLAUSE)
def series_ids(batch: Batch) -> Outcome:
    """A schedule or a publication has at least one series, and each series has an id of its own.

    A published series without a period is only a warning: the standard allows it, as for a cancelled auction.
    """
    checks = Checks()
    for document in batch.documents:
        if document.kind != "Acknowledgement" and not checks.count(document.series):
            checks.report(document, document.line, "the number of series", 0, "at least one")
        first_line: dict[str, int] = {}
        for series in document.series:
            mrid, line = series.text("mRID"), series.line_of("mRID")
            if not checks.count(mrid not in first_line):
                checks.report(series, line, "mRID", f"also on line {first_line[mrid]}", "an id of its own")
            first_line.setdefault(mrid, line)
            if not series.periods:
                checks.report(series, series.line, "the number of periods", 0, "some", warning=series.is_published)
    return checks.outcome(NO_VALUES)


@rule("cim-ends", kind="cim", clause=CLAUSE)
def ends(batch: Batch) -> Outcome:
    """An exchange, a capacity or a net position does not have the same zone, area or hub at both ends.

    Two hubs of one area have the same domain, and differ in their party.
    """
    checks = Checks()
    for series in batch.series():
        sender, receiver = series.end("out"), series.end("in")
        if series.is_power and sender[0] and receiver[0]:
            names = [[code.text for code in end if code] for end in (sender, receiver)]
            if not checks.count(names[0] != names[1]):
                line = series.line_of("in_Domain.mRID")
                checks.report(series, line, "each end", " ".join(names[0]), "two different ends")
    return checks.outcome("no document has an exchange or a capacity")


@rule("cim-unit", kind="cim", clause=CLAUSE)
def unit(batch: Batch) -> Outcome:
    """Exchanges, net positions and capacities are in MAW, and a price has a currency and is for one MWH.

    An energy unit on a power series would make each quarter-hour's value wrong by a factor of four.
    """
    checks = Checks()
    for series in batch.series():
        if series.is_power and series.periods:
            checks.one_of(series, series.quantity_unit_element, "MAW")
        if series.is_price and series.periods:
            checks.one_of(series, series.price_unit_element, "MWH")
            if not checks.count(series.currency):
                checks.report(series, series.line, "currency_Unit.name", "missing", "a currency")
    return checks.outcome("no document has power or prices")


@rule("cim-quantity", kind="cim", clause=CLAUSE)
def quantity(batch: Batch) -> Outcome:
    """Every point has its value: a quantity in a power series, a price in a price series, and either in any other.

    A point without one is never read as zero.
    """
    checks = Checks()
    for series, period in batch.periods():
        needed = "quantity" if series.is_power else "price.amount" if series.is_price else "value"
        counts_quantity, counts_price = needed != "price.amount", needed != "quantity"
        for point in period.points:
            given = (counts_quantity and point.quantity is not None) or (counts_price and point.price is not None)
            if not checks.count(given):
                what = f"the {needed} at position {point.position}"
                checks.report(series, point.value_line, what, "missing or unreadable", "a number")
    return checks.outcome(NO_VALUES)


@rule("cim-sign", kind="cim", clause=CLAUSE)
def unsigned(batch: Batch) -> Outcome:
    """No quantity is negative, other than a capacity.

    The direction is in the domains: energy flows from `out_Domain` to `in_Domain`. A negative capacity forces a flow
    the other way. Prices and amounts may be negative too.
    """
    checks = Checks()
    for series, period in batch.periods():
        for point in () if series.is_capacity and since(2) else period.points:
            if point.quantity is not None and not checks.count(point.quantity >= 0):
                what = f"the quantity at position {point.position}"
                checks.report(series, point.value_line, what, decimal_text(point.quantity), "0 or more")
    return checks.outcome(
        "no document has quantities other than capacities" if since(2) else "no document has quantities"
    )
