"""GitHub-flavoured Markdown, short enough for a comment on a pull request. It has no pictures."""

import re
from collections.abc import Sequence

from tabulate import DataRow, TableFormat, tabulate

from conformance.record.model import Report
from conformance.render.document import (
    Block,
    Column,
    Facts,
    Heading,
    Listing,
    Paragraph,
    Span,
    Table,
    Text,
    paragraph,
    text,
)
from conformance.render.sections import ever_shorter

MAX_CHARACTERS = 65_000

# No backslash stops a forge from making a link, a mention or an emoji of these words. A code span does.
_LIVE_WORD = re.compile(r"((?<!\S)\S*(?:@|://|www\.|#\d|(?<!\d):[a-z0-9_+-]+:)\S*)", re.IGNORECASE)
_MARKUP = re.compile(r"[\\`*_\[\]<>&~$#]")
_LIST_MARKER = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?!\S))")


def markdown(report: Report, sha256: str) -> bytes:
    for document in ever_shorter(report, sha256, rows=5):
        parts = [
            f"# {document.title}: {document.verdict.text}{_text(text(document.limits))}",
            *map(_line, [*document.why, *document.caveats, text(document.standard)]),
            *map(_block, [paragraph(f"{document.made} {document.notice}"), *document.summary, *document.body]),
        ]
        page = "\n\n".join(filter(None, parts)) + "\n"
        if len(page) < MAX_CHARACTERS:
            break
    return page.encode("utf-8")


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"{'#' * (block.level + 1)} {_text(block.text)}"
        case Paragraph():
            return _line(block.text)
        case Facts():
            return "\n".join(f"- **{_text(label).strip()}:** {_text(value)}" for label, value in block.rows)
        case Table():
            return _table(block.columns, block.rows)
        case Listing():
            fence = _fence(block.lines, 3)
            return f"{block.title}:\n\n{fence}text\n{block.lines}\n{fence}"
    return ""


def _table(columns: Sequence[Column], rows: Sequence[Sequence[Text]]) -> str:
    """Without padding, which would multiply the size and depend on whether wcwidth is installed."""
    rule = "|" + "".join("--:|" if column.numeric else "---|" for column in columns)
    row = DataRow("| ", " | ", " |")
    layout = TableFormat(None, lambda widths, alignments: rule, None, None, row, row, 0, None)
    cells = [[_text(cell).replace("|", r"\|") for cell in cells] for cells in rows]
    return tabulate(cells, [column.title for column in columns], layout, stralign=None, disable_numparse=True)


def _line(spans: Text) -> str:
    return _LIST_MARKER.sub(r"\1\\\2", _text(spans).lstrip())


def _text(spans: Text) -> str:
    breaks = ("<br>" if i and "note" in (spans[i - 1].style, span.style) else "" for i, span in enumerate(spans))
    return "".join(before + _span(span) for before, span in zip(breaks, spans, strict=True))


def _span(span: Span) -> str:
    if span.style == "code":
        return _code(span.text)
    parts = _LIVE_WORD.split(span.text)
    escaped = "".join(_code(part) if i % 2 else _MARKUP.sub(r"\\\g<0>", part) for i, part in enumerate(parts))
    return f"**{escaped}**" if span.style in ("strong", "fail", "inconclusive", "does_not_conform") else escaped


def _code(text: str) -> str:
    fence = _fence(text, 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
