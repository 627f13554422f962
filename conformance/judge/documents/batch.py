"""What a `cim-…` rule judges: one document, or all the documents of a result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from conformance.cim.document import Document, Period, Series
from conformance.judge.documents.structure import Walk

if TYPE_CHECKING:
    from lxml import etree


@dataclass(frozen=True)
class Batch:
    documents: Sequence[Document]
    schemas: Mapping[str, etree.XMLSchema] = field(default_factory=dict)
    """By namespace. Empty without `--xsd`."""

    @cached_property
    def walk(self) -> Walk:
        return Walk(self.documents)

    @property
    def schedules(self) -> list[Document]:
        return [document for document in self.documents if document.kind == "Schedule"]

    def series(self) -> Iterator[Series]:
        return (series for document in self.documents for series in document.series)

    def periods(self) -> Iterator[tuple[Series, Period]]:
        return ((series, period) for series in self.series() for period in series.periods)
