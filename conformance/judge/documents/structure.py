"""Compares documents with their grammar, in one walk for the three rules that rest on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from conformance.cim.document import Document, Part, brief, local_name, source_line
from conformance.cim.grammar import SCHEME, Children, Text, grammar
from conformance.judge.documents.checks import Checks

if TYPE_CHECKING:
    from lxml import etree

_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}"


class Walk:
    def __init__(self, documents: Sequence[Document]) -> None:
        self.structure, self.format, self.code = Checks(), Checks(), Checks()
        for document in documents:
            self._prefix = f"{{{document.namespace}}}"
            self._series = {series.element: series for series in document.series}
            self._children(document.element, grammar(document.kind, document.version), document)

    def _children(self, element: etree._Element, content: Children, part: Part) -> None:
        children = list(element)
        names = tuple(self._name(child.tag) for child in children)
        self._attributes(element, part, has_scheme=False)
        for index, name, actual, expected in (_usual_flaws if len(names) < 200 else _flaws)(content, names):
            where = element if index is None else children[index]
            self._report(self.structure, part, where, f"element {brief(name)}", actual, expected)
        for text in (element.text, *(child.tail for child in children)):
            if text and not text.isspace():
                self._report(self.structure, part, element, f"text in {local_name(element)}", text.strip(), "none")
        for name, child in zip(names, children, strict=True):
            if slot := content.slots.get(name):
                if isinstance(slot.content, Text):
                    self._text(child, name, slot.content, part)
                else:
                    self._children(child, slot.content, self._series.get(child, part))

    def _text(self, element: etree._Element, name: str, content: Text, part: Part) -> None:
        text = element.text or ""
        checks = self.code if content.aspect == "code" else self.format
        if not checks.count(content.accepts(text)):
            self._report(checks, part, element, name, text, content.expected)
        if content.is_id and not self.code.count(text.strip()):
            self._report(self.code, part, element, name, "", "an id")
        if len(element):
            self._report(self.structure, part, element[0], f"element {brief(local_name(element[0]))}", "there", "text")
        self._attributes(element, part, content.has_scheme)

    def _attributes(self, element: etree._Element, part: Part, has_scheme: bool) -> None:
        self.structure.checked += 1
        for name in map(str, element.keys()):
            if not (has_scheme and name == "codingScheme") and not name.startswith(_SCHEMA_HINT):
                what = f"attribute {brief(name)} of {local_name(element)}"
                self._report(self.structure, part, element, what, "there", "no such attribute")
        if has_scheme:
            what, scheme = f"codingScheme of {local_name(element)}", element.get("codingScheme")
            if scheme is None:
                self._report(self.structure, part, element, what, "missing", SCHEME.expected)
            elif not self.code.count(SCHEME.accepts(scheme)):
                self._report(self.code, part, element, what, scheme, SCHEME.expected)

    def _name(self, tag: str) -> str:
        """An element of another namespace keeps it in its name, and so matches no slot."""
        return tag.removeprefix(self._prefix) if tag[0] == "{" else "{}" + tag

    @staticmethod
    def _report(checks: Checks, part: Part, where: etree._Element, what: str, actual: str, expected: str) -> None:
        checks.report(part, source_line(where), what, actual, expected)


Flaw = tuple[int | None, str, str, str]
"""The child at fault if there is one, its name, what it is, and what was expected."""


def _flaws(content: Children, names: tuple[str, ...]) -> Iterator[Flaw]:
    order = list(content.slots)
    rank = {name: i for i, name in enumerate(order)}
    seen: set[str] = set()
    furthest = 0
    for index, name in enumerate(names):
        if name not in rank:
            yield index, name, "there", "no such element here"
            continue
        if name in seen and not content.slots[name].repeats:
            yield index, name, "repeated", "once"
        elif rank[name] < furthest:
            yield index, name, f"after {order[furthest]}", "before it"
        seen.add(name)
        furthest = max(furthest, rank[name])
    yield from ((None, name, "missing", "one") for name in order if content.slots[name].required and name not in seen)


@lru_cache(maxsize=256)
def _usual_flaws(content: Children, names: tuple[str, ...]) -> tuple[Flaw, ...]:
    """Nearly every point has the same children."""
    return tuple(_flaws(content, names))
