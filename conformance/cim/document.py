"""A document's series, periods and values. Reading is lenient: judging is left to the rules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

from conformance.cim import values
from conformance.cim.limits import MAX_STEPS, Budget
from conformance.errors import BadInput, Problem
from conformance.files.bounds import MAGNITUDE

if TYPE_CHECKING:
    from lxml import etree

Kind = Literal["Publication", "Schedule", "Acknowledgement"]
Version = tuple[int, int]

PREFIX = "urn:iec62325.351:tc57wg16:"
KINDS: dict[Kind, tuple[str, tuple[Version, ...]]] = {
    "Publication": ("451-3:publicationdocument", ((7, 0), (7, 1), (7, 2), (7, 3), (7, 4))),
    "Schedule": ("451-2:scheduledocument", ((5, 0), (5, 1), (5, 2))),
    "Acknowledgement": ("451-1:acknowledgementdocument", ((7, 0), (8, 0), (8, 1))),
}
EIC, OWN_ID = "A01", "A02"
"""Coding schemes."""
CANCELLED, WITHDRAWN = "A09", "A13"
BLOCK_CURVES = ("A01", "A02", "A03")


def namespace(kind: Kind, version: Version) -> str:
    return f"{PREFIX}{KINDS[kind][0]}:{version[0]}:{version[1]}"


def local_name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2]


def source_line(element: etree._Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]


def _text(element: etree._Element) -> str:
    return (element.text or "").strip()


def brief(text: str) -> str:
    """A document's text, fit for a message."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:80])
    return shown + "..." if len(text) > 80 else shown


class Code(NamedTuple):
    """The name of a zone, area, party or line."""

    text: str
    scheme: str

    def __str__(self) -> str:
        return f"{brief(self.text)} (scheme {brief(self.scheme)})"


class Part:
    """An element with named children."""

    def __init__(self, element: etree._Element, file: str, subject: str) -> None:
        self.element, self.file, self.subject = element, file, subject
        self.line = source_line(element)
        self._first: dict[str, etree._Element] = {}
        for child in element:
            self._first.setdefault(local_name(child), child)

    def all(self, name: str) -> Iterator[Part]:
        return (Part(child, self.file, self.subject) for child in self.element.iterchildren("{*}" + name))

    @property
    def names(self) -> list[str]:
        return list(self._first)

    def has(self, name: str) -> bool:
        return name in self._first

    def text(self, name: str) -> str:
        return _text(self._first[name]) if name in self._first else ""

    def code(self, name: str) -> Code | None:
        return Code(self.text(name), self._first[name].get("codingScheme", "").strip()) if self.has(name) else None

    def line_of(self, name: str) -> int:
        return source_line(self._first.get(name, self.element))

    def interval(self, name: str) -> tuple[datetime, datetime] | None:
        if not self.has(name):
            return None
        interval = Part(self._first[name], self.file, self.subject)
        start, end = values.instant(interval.text("start")), values.instant(interval.text("end"))
        return (start, end) if start and end else None

    def problem(self, cause: str) -> Problem:
        return Problem(self.file, f"line {self.line}, {self.subject}", cause)


class Point(NamedTuple):
    position_line: int
    value_line: int
    position: int | None
    quantity: float | None
    price: float | None
    position_text: str


class Block(NamedTuple):
    """A point, and the steps that it stands for, counted from 0."""

    steps: range
    point: Point


class Period(Part):
    def __init__(self, element: etree._Element, series: Series) -> None:
        super().__init__(element, series.file, series.subject)
        self.curve = series.curve
        self.times = self.interval("timeInterval")
        self.resolution = values.resolution(self.text("resolution"))
        self.steps = self.resolution.steps(*self.times) if self.times and self.resolution else 0
        if self.steps > MAX_STEPS:
            raise BadInput(
                self.problem(f"the period would expand to {self.steps:,} values, and the limit is {MAX_STEPS:,}")
            )
        self.points = [_point(point) for point in element.iterchildren("{*}Point")]

    def time(self, step: int) -> datetime:
        """When a step starts. Only a period with steps has times."""
        assert self.times
        assert self.resolution
        return self.resolution.after(self.times[0], step)

    def bounded(self, value: float) -> float:
        """A value that will be calculated with."""
        if abs(value) > MAGNITUDE:
            raise BadInput(self.problem(f"{value:g} is beyond the limit of {MAGNITUDE:g} for a number"))
        return value

    @cached_property
    def blocks(self) -> list[Block]:
        """The points that have a time, in order. Under curve A03 each lasts until the next, or the period's end."""
        placed = [(p.position - 1, p) for p in self.points if p.position and 1 <= p.position <= self.steps]
        placed.sort(key=lambda pair: pair[0])
        if self.curve in ("A01", "A02"):
            return [Block(range(step, step + 1), point) for step, point in placed]
        if self.curve != "A03" or any(point.position is None for point in self.points):
            return []
        stop = dict(pairwise([*sorted({step for step, _ in placed}), self.steps]))
        return [Block(range(step, stop[step]), point) for step, point in placed]


def _point(element: etree._Element) -> Point:
    children = {local_name(child): child for child in reversed(element)}
    position, quantity, price = map(children.get, ("position", "quantity", "price.amount"))
    return Point(
        source_line(children.get("position", element)),
        source_line(children.get("quantity", children.get("price.amount", element))),
        None if position is None else values.integer(_text(position)),
        None if quantity is None else values.number(_text(quantity)),
        None if price is None else values.number(_text(price)),
        "" if position is None else brief(_text(position)),
    )


def series_name(element: etree._Element) -> str:
    return f"series {brief((element.findtext('{*}mRID') or '').strip()) or 'without an id'}"


class Series(Part):
    def __init__(self, element: etree._Element, document: Document, budget: Budget) -> None:
        super().__init__(element, document.file, series_name(element))
        self.document_type = document.type
        self.is_published = document.kind == "Publication"
        self.business_type = self.text("businessType")
        self.contract = self.text("contract_MarketAgreement.type" if self.is_published else "marketAgreement.type")
        self.sequence = self.text("classificationSequence_AttributeInstanceComponent.position")
        self.curve = self.text("curveType") or "A01"
        self.currency = self.text("currency_Unit.name")
        unit = "Measurement_Unit.name" if document.version >= (7, 4) else "Measure_Unit.name"
        self.quantity_unit_element = f"quantity_{unit}" if self.is_published else "measurement_Unit.name"
        self.price_unit_element = f"price_{unit}"
        self.periods = [Period(period, self) for period in element.iterchildren("{*}Period")]
        for period in self.periods:
            budget.spend(sum(len(block.steps) for block in period.blocks), "values", self.file)

    def end(self, side: str) -> tuple[Code | None, Code | None]:
        """The domain and the party on the side `out` or `in`."""
        return self.code(f"{side}_Domain.mRID"), self.code(f"{side}_MarketParticipant.mRID")

    @property
    def connecting_line(self) -> Code | None:
        return self.code("connectingLine_RegisteredResource.mRID")

    @property
    def crosses_a_border(self) -> bool:
        """An exchange, a flow or a capacity."""
        if self.business_type == "B09":
            return False
        if not self.is_published:
            return self.business_type in ("A02", "A06", "B67", "B68")
        return self.document_type in ("A09", "A11", "A31", "A61") or self.business_type in ("A06", "A27", "A31", "A66")

    @property
    def is_capacity(self) -> bool:
        return self.is_published and (self.document_type in ("A31", "A61") or self.business_type in ("A27", "A31"))

    @property
    def is_power(self) -> bool:
        return not self.is_published or self.crosses_a_border or self.business_type == "B09"

    @property
    def is_price(self) -> bool:
        return not self.is_power and (self.document_type == "A44" or self.business_type == "A62")


class Document(Part):
    def __init__(self, root: etree._Element, file: str, budget: Budget) -> None:
        super().__init__(root, file, "document")
        self.kind, self.version = _identify(root, file)
        self.namespace = namespace(self.kind, self.version)
        self.type = self.text("type")
        self.interval_element = (
            "schedule_Time_Period.timeInterval" if self.kind == "Schedule" else "period.timeInterval"
        )
        self.times = self.interval(self.interval_element)
        budget.spend(sum(1 for _ in root.iter("{*}TimeSeries", "{*}Period")), "series and periods", file)
        elements = () if self.kind == "Acknowledgement" else root.iterchildren("{*}TimeSeries")
        self.series = [Series(element, self, budget) for element in elements]

    @property
    def is_withdrawn(self) -> bool:
        return any(status.text("value") in (CANCELLED, WITHDRAWN) for status in self.all("docStatus"))

    @property
    def acknowledged(self) -> Problem:
        """What an acknowledgement says in place of values."""
        reasons = (" ".join(f"{r.text('code')} {r.text('text')}".split())[:600] for r in self.all("Reason"))
        return Problem(self.file, "", f"an acknowledgement, without values. Its reason: {'; '.join(reasons) or 'none'}")


def _identify(root: etree._Element, file: str) -> tuple[Kind, Version]:
    found, _, name = root.tag.removeprefix("{").rpartition("}")
    for kind, (stem, versions) in KINDS.items():
        if name != f"{kind}_MarketDocument":
            continue
        for version in versions:
            if found == namespace(kind, version):
                return kind, version
        known = ", ".join(f"{major}:{minor}" for major, minor in versions)
        if other := re.fullmatch(re.escape(PREFIX + stem) + r":(.*)", found):
            cause = f"unknown version {brief(other[1])} of {name}: the versions read are {known}"
        else:
            cause = f"unknown namespace {brief(found) or '(none)'} of {name}: expected {PREFIX}{stem}, version {known}"
        raise BadInput(Problem(file, f"line {root.sourceline}", cause))
    known = ", ".join(f"{kind}_MarketDocument" for kind in KINDS)
    raise BadInput(Problem(file, f"line {root.sourceline}", f"unknown document type {brief(name)}: expected {known}"))
