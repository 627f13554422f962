"""Rules of our result profile."""

from collections import Counter, defaultdict
from datetime import datetime

from conformance.cim import profile as codes
from conformance.cim.document import EIC, OWN_ID, Series
from conformance.cim.values import time_text
from conformance.editions import since
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.checks import Checks
from conformance.judge.documents.form import CLAUSE
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.rule import rule

NO_SCHEDULE = "no document is a schedule"


@rule("cim-profile", kind="cim", clause=CLAUSE)
def profile(batch: Batch) -> Outcome:
    """A schedule follows our result profile: its codes, and the ends and the line that each kind of series has.

    The profile is ours, since the methodology names no file format. The sender, the receiver and the domain may be
    EICs in place of SEC, ALL and SDAC. The receiver may have the role of a TSO, a NEMO, a CCP or a shipping agent.
    """
    checks = Checks()
    for document in batch.schedules:
        for name, text in codes.HEADER.items():
            if name == codes.RECEIVER_ROLE and since(2):
                checks.one_of(document, name, *codes.RECEIVER_ROLES)
            elif not ((code := document.code(name)) and code.scheme == EIC):
                checks.one_of(document, name, text)
        for series in document.series:
            checks.one_of(series, "product", codes.PRODUCT)
            checks.one_of(series, "objectAggregation", *codes.LEVEL)
            checks.one_of(series, "marketAgreement.type", codes.DAY_AHEAD)
            _check_ends(checks, series)
    return checks.outcome(NO_SCHEDULE)


def _check_ends(checks: Checks, series: Series) -> None:
    of_hubs = series.text("objectAggregation") == codes.AGGREGATION["hub"]
    out_domain, in_domain = series.end("out")[0], series.end("in")[0]
    inside_area = of_hubs and out_domain == in_domain
    is_position = series.business_type == codes.NET_POSITION
    exchange = codes.INSIDE_AREA if inside_area else codes.EXCHANGE
    checks.one_of(series, "businessType", exchange, codes.SENT, codes.RECEIVED, codes.NET_POSITION)
    needed = {"connectingLine_RegisteredResource.mRID": not is_position and not inside_area}
    for side in ("out", "in"):
        filled = not is_position or side == ("out" if out_domain else "in")
        needed |= {f"{side}_Domain.mRID": filled, f"{side}_MarketParticipant.mRID": filled and of_hubs}
    for name, is_needed in needed.items():
        code, line = series.code(name), series.line_of(name)
        if not checks.count(bool(code) == is_needed):
            checks.report(series, line, name, code or "missing", "one" if is_needed else "none in this kind of series")
        elif code and code.scheme not in (EIC, OWN_ID):
            checks.report(series, line, f"codingScheme of {name}", code.scheme, f"{EIC} or {OWN_ID}")


@rule("cim-losses", kind="cim", clause=CLAUSE)
def losses(batch: Batch) -> Outcome:
    """What is sent (B68) and what is received (B67) are given for the same times, on the same line and direction.

    Whether the two differ by the line's losses is for `7.1e-losses` to say.
    """
    pairs: dict[object, list[Series]] = defaultdict(list)
    for series in (series for document in batch.schedules for series in document.series):
        if series.business_type in (codes.SENT, codes.RECEIVED):
            key = series.text("objectAggregation"), series.connecting_line, series.end("out"), series.end("in")
            pairs[key].append(series)
    checks = Checks()
    for pair in pairs.values():
        sent, received = _times(pair, codes.SENT), _times(pair, codes.RECEIVED)
        for lacking, unpaired in ((codes.RECEIVED, sent - received), (codes.SENT, received - sent)):
            if not checks.count(not unpaired):
                series = next(series for series in pair if series.business_type != lacking)
                what = f"its {lacking} value at {time_text(min(unpaired))}"
                checks.report(series, series.line, what, f"missing ({unpaired.total()} missing in all)", "both ends")
    return checks.outcome("no schedule has a series with losses")


def _times(pair: list[Series], business_type: str) -> Counter[datetime]:
    periods = (period for series in pair if series.business_type == business_type for period in series.periods)
    return Counter(period.time(step) for period in periods for block in period.blocks for step in block.steps)


@rule("cim-settings", kind="cim", clause=CLAUSE)
def settings(batch: Batch) -> Outcome:
    """Every series of a result states the same method and settings, in a form that can be read.

    They stand in the text of its `Reason` A95, such as `method=default; alpha=0.0025`.
    """
    checks = Checks()
    first: tuple[Series, codes.Settings] | None = None
    for series in (series for document in batch.schedules for series in document.series):
        line = series.line_of("Reason")
        try:
            stated = codes.read_settings(series)
        except ValueError as expected:
            checks.count(False)
            checks.report(series, line, "Reason", "unreadable", str(expected))
            continue
        first = first or (series, stated)
        if not checks.count(stated == first[1]):
            agreed = f"{str(first[1]) or 'none'}, as in {first[0].subject} of {first[0].file}"
            checks.report(series, line, "Reason", stated, agreed)
    return checks.outcome(NO_SCHEDULE)
