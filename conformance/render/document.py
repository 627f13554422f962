"""What a report is made of, in any format. Text gets in only as a `Span`, which no format reads as markup."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from conformance.judge.terms.outcome import Verdict
from conformance.render.words import VERDICTS, Standing, one_line


@dataclass
class Span:
    text: str
    style: Literal["plain", "strong", "code", "note"] | Standing | Verdict = "plain"
    """A note is smaller, and has a line of its own."""
    link: str = ""
    """The anchor of a heading."""

    def __post_init__(self) -> None:
        self.text = one_line(self.text)


Text = list[Span]


def text(*parts: str | Span) -> Text:
    spans = (Span(part) if isinstance(part, str) else part for part in parts)
    return [span for span in spans if span.text]


def code(name: str, link: str = "") -> Span:
    return Span(one_line(name, 120), "code", link)


def note(remark: str) -> Span:
    return Span(one_line(remark, 900), "note")


def prose(docstring: str) -> Text:
    """Our own sentences, which have names in backticks. Never for text from users' files."""
    return text(*(code(part) if i % 2 else part for i, part in enumerate(docstring.split("`"))))


def badge(verdict: Standing | Verdict, link: str = "") -> Span:
    return Span(VERDICTS[verdict], verdict, link)


@dataclass(frozen=True)
class Heading:
    text: Text
    level: Literal[1, 2]
    anchor: str = ""
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Paragraph:
    text: Text
    kind: str = field(default="paragraph", init=False)


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[Text, Text]]
    kind: str = field(default="facts", init=False)


@dataclass(frozen=True)
class Column:
    title: str
    width: int
    """Relative to the others. Above 22, it gets a line of its own on a narrow screen."""
    numeric: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]
    kind: str = field(default="table", init=False)


@dataclass(frozen=True)
class Listing:
    """A command or a program's output, from `one_line` or `last_lines`."""

    title: str
    lines: str
    kind: str = field(default="listing", init=False)


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str
    share: float = 1
    """Of the page's width."""
    kind: str = field(default="figure", init=False)


Block = Heading | Paragraph | Facts | Table | Listing | Figure


def paragraph(*parts: str | Span) -> Paragraph:
    return Paragraph(text(*parts))


def facts(rows: Mapping[str, Text]) -> Facts:
    """Without those that have no value."""
    return Facts([(text(label), value) for label, value in rows.items() if value])


def table(columns: Sequence[Column], rows: Sequence[Sequence[Text]]) -> list[Block]:
    """Without the columns that are empty, and nothing if all are."""
    used = [i for i in range(len(columns)) if any(row[i] for row in rows)]
    return [Table([columns[i] for i in used], [[row[i] for i in used] for row in rows])] if used else []


def section(title: str, anchor: str, blocks: Sequence[Block]) -> list[Block]:
    """Nothing, if there is nothing to say."""
    return [Heading(text(title), 1, anchor), *blocks] if blocks else []


def left_out(total: int, shown: int, what: str, where: str = "report.json") -> list[Block]:
    return [paragraph(note(f"Shown: {shown:,} of {total:,} {what}. All are in {where}."))] if total > shown else []


@dataclass(frozen=True)
class Document:
    verdict: Span
    limits: str
    """What follows the verdict in the same breath."""
    why: Sequence[Text]
    """The causes, and then the verdict's reason."""
    caveats: Sequence[Text]
    summary: Sequence[Block]
    body: Sequence[Block]
    sha256: str
    standard: str
    made: str
    title: str = "Conformance report"
    notice: str = "This is a technical report, not a legal approval."
