"""Which elements each document has, in what order, and how their text is spelt."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from conformance.cim import values
from conformance.cim.document import Kind, Version

SPACE = " \t\r\n"


@dataclass(frozen=True)
class Text:
    expected: str
    accepts: Callable[[str], object]
    aspect: Literal["format", "code"] = "format"
    """Which rule judges it."""
    is_id: bool = False
    has_scheme: bool = False


@dataclass(frozen=True, eq=False)
class Children:
    slots: dict[str, "Slot"]


@dataclass(frozen=True)
class Slot:
    content: Text | Children
    required: bool
    repeats: bool


def _children(marked: dict[str, Text | Children | None]) -> Children:
    """A name ends in ? if optional, * for any number and + for one or more. None is not in this version."""
    return Children(
        {
            name.rstrip("?*+"): Slot(content, name[-1] not in "?*", name[-1] in "*+")
            for name, content in marked.items()
            if content
        }
    )


def _pattern(pattern: str) -> Callable[[str], object]:
    return re.compile(f"[{SPACE}]*(?:{pattern})[{SPACE}]*", re.ASCII).fullmatch


def _string(length: int, *, is_id: bool = True, has_scheme: bool = False) -> Text:
    return Text(f"at most {length} characters", lambda text: len(text) <= length, "format", is_id, has_scheme)


def _time(example: str, pattern: str) -> Text:
    spelt = _pattern(r"\d{4}-\d\d-\d\dT\d\d:\d\d" + pattern)
    return Text(f"a time such as {example}", lambda text: spelt(text) and values.instant(text.strip()))


def _code(example: str, pattern: str = r"[A-D](?!00)\d\d") -> Text:
    return Text(f"a code such as {example}", _pattern(pattern), "code")


def _is_decimal(text: str) -> bool:
    return values.number(text.strip(SPACE)) is not None and "e" not in text.lower()


def _is_amount(text: str) -> bool:
    whole, _, fraction = text.strip(SPACE + "+-").partition(".")
    return _is_decimal(text) and len(whole.lstrip("0") + fraction.rstrip("0")) <= 17


CODE = _code("A01")
SCHEME = _code("A01", r"A(0[1-3]|10)|N[A-Z]{2}")
ROLE = _code("A32", r"A(?!00)\d\d|WK")
UNIT = _code("MAW", r"[A-Z][A-Z0-9]{1,2}")
PARTY, AREA, LINE = (_string(length, has_scheme=True) for length in (16, 18, 60))
REVISION = Text("a number from 1 to 999", re.compile(r"[1-9][0-9]{0,2}").fullmatch)
POSITION = Text("a whole number from 1 to 999999", _pattern(r"\+?0{0,9}[1-9]\d{0,5}"))
DECIMAL = Text("a decimal number with a point and no exponent", _is_decimal)
AMOUNT = Text("a decimal number of at most 17 digits, with a point and no exponent", _is_amount)
DURATION = Text(
    "a duration such as PT15M", _pattern(r"-?P(?=[\dT])(\d+Y)?(\d+M)?(\d+D)?(T(?=\d)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?")
)
SECOND = _time("2026-04-20T10:55:00Z", r":\d\dZ")
MINUTE = _time("2026-04-20T22:00Z", "Z")
ANY_TIME = Text(SECOND.expected, _pattern(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?"))
INTERVAL = _children({"start": MINUTE, "end": MINUTE})
REASON = _children({"code": _code("A95", r"[A-D]\d\d|999"), "text?": _string(512, is_id=False)})
SENDER: dict[str, Text | Children | None] = {
    "sender_MarketParticipant.mRID": PARTY,
    "sender_MarketParticipant.marketRole.type": ROLE,
}


def _period(point: Children) -> Children:
    return _children({"timeInterval": INTERVAL, "resolution": DURATION, "Point+": point})


def _publication(version: Version) -> Children:
    mrid = _string(60 if version >= (7, 4) else 35)
    unit = "Measurement_Unit" if version >= (7, 4) else "Measure_Unit"
    ordinal = POSITION if version >= (7, 1) else Text("a whole number", _pattern(r"[+-]?\d+"))
    point = _children({"position": POSITION, "quantity?": DECIMAL, "price.amount?": AMOUNT, "Reason*": REASON})
    series = {
        "mRID": mrid,
        "auction.mRID?": mrid,
        "auction.type?": CODE,
        "auction.category?": CODE,
        "businessType": CODE,
        "in_Domain.mRID": AREA,
        "out_Domain.mRID": AREA,
        "contract_MarketAgreement.type?": CODE,
        f"quantity_{unit}.name?": UNIT,
        "currency_Unit.name?": _code("EUR", "[A-Z]{3}"),
        f"price_{unit}.name?": UNIT,
        "classificationSequence_AttributeInstanceComponent.position?": ordinal,
        "participantNumber_AttributeInstanceComponent.position?": ordinal,
        "winnerParticipantNumber_AttributeInstanceComponent.position?": ordinal,
        "curveType?": CODE,
        "update_DateAndOrTime.dateTime?": ANY_TIME if version >= (7, 2) else None,
        "connectingLine_RegisteredResource.mRID?": LINE if version >= (7, 3) else None,
    }
    winner = _children({"mRID": PARTY})
    return _children(
        {
            "mRID": mrid,
            "revisionNumber": REVISION,
            "type": CODE,
            **SENDER,
            "receiver_MarketParticipant.mRID?": PARTY,
            "receiver_MarketParticipant.marketRole.type?": ROLE,
            "createdDateTime": SECOND,
            "period.timeInterval": INTERVAL,
            "domain.mRID?": AREA,
            "docStatus?": _children({"value": CODE}) if version >= (7, 1) else None,
            "TimeSeries+": _children(
                {**series, "Period*": _period(point), "Reason*": REASON, "Winners_MarketParticipant*": winner}
            ),
        }
    )


def _schedule(version: Version) -> Children:
    mrid = _string(60 if version >= (5, 2) else 35)
    series = _children(
        {
            "mRID": mrid,
            "version": REVISION,
            "businessType": CODE,
            "product": _code("8716867000016", r"\d{13}"),
            "objectAggregation": CODE,
            "in_Domain.mRID?": AREA,
            "out_Domain.mRID?": AREA,
            "marketEvaluationPoint.mRID?": _string(35, has_scheme=True),
            "in_MarketParticipant.mRID?": PARTY,
            "out_MarketParticipant.mRID?": PARTY,
            "marketAgreement.type?": CODE,
            "marketAgreement.mRID?": mrid,
            "connectingLine_RegisteredResource.mRID?": LINE if version >= (5, 1) else None,
            "measurement_Unit.name": UNIT,
            "curveType?": CODE,
            "Period+": _period(_children({"position": POSITION, "quantity": DECIMAL, "Reason*": REASON})),
            "Reason?": REASON,
        }
    )
    return _children(
        {
            "mRID": mrid,
            "revisionNumber": REVISION,
            "type": CODE,
            "process.processType": CODE,
            "process.classificationType": CODE,
            **SENDER,
            "receiver_MarketParticipant.mRID": PARTY,
            "receiver_MarketParticipant.marketRole.type": ROLE,
            "createdDateTime": SECOND,
            "schedule_Time_Period.timeInterval": INTERVAL,
            "domain.mRID": AREA,
            "subject_MarketParticipant.mRID?": PARTY,
            "subject_MarketParticipant.marketRole.type?": ROLE,
            "matching_Time_Period.timeInterval?": INTERVAL,
            "TimeSeries*": series,
        }
    )


def _acknowledgement(version: Version) -> Children:
    mrid = _string(60 if version >= (8, 1) else 35)
    period = _children({"timeInterval": INTERVAL, "Reason+": REASON})
    series = _children({"mRID": mrid, "version?": REVISION, "InError_Period*": period, "Reason*": REASON})
    return _children(
        {
            "mRID": mrid,
            "createdDateTime": SECOND,
            **SENDER,
            "receiver_MarketParticipant.mRID": PARTY,
            "receiver_MarketParticipant.marketRole.type?": ROLE,
            "received_MarketDocument.mRID?": mrid,
            "received_MarketDocument.revisionNumber?": REVISION,
            "received_MarketDocument.type?": CODE,
            "received_MarketDocument.process.processType?": CODE if version >= (8, 0) else None,
            "received_MarketDocument.title?": _string(150, is_id=False),
            "received_MarketDocument.createdDateTime?": SECOND,
            "Rejected_TimeSeries*": series,
            "Reason+": REASON,
            "InError_Period*": period,
        }
    )


@cache
def grammar(kind: Kind, version: Version) -> Children:
    return {"Publication": _publication, "Schedule": _schedule, "Acknowledgement": _acknowledgement}[kind](version)
