"""How far the verdict reaches: what was not read, what published data cannot show, what a campaign did not try."""

from collections import Counter, defaultdict

from conformance.record.model import Report
from conformance.render.document import Block, Column, Span, Text, facts, left_out, paragraph, table, text
from conformance.render.sentences.banner import UNREAD_SHOWN, unread
from conformance.render.sentences.remarks import distinct, imports
from conformance.render.words import counted, listed, one_line, ranges, sentence

MAX_NAMES = 100


def not_read(report: Report, rows: int) -> list[Block]:
    """Only if the first screen has no room for them all."""
    if len(names := unread(report)) <= UNREAD_SHOWN:
        return []
    cells = [[text(one_line(name, 300))] for name in names[: 4 * rows]]
    return [*table([Column("Given, and not read", 100)], cells), *left_out(len(names), len(cells), "entries")]


def published(report: Report, rows: int) -> list[Block]:
    if not (found := imports(report)):
        return []
    names = {
        "Net positions summed from the exchanges": (zone for _, p in found for zone in p.summed),
        "Net positions summed where they have a gap": (hole.zone for _, p in found for hole in p.holes),
        "Zones without prices": (zone for _, p in found for zone in p.unpriced),
        "Costs fitted or made up": (ccr for _, p in found for ccr in p.fitted),
        "Borders left out": (border for _, p in found for border in p.left_out),
    }
    given = defaultdict(list)
    for case, provenance in found:
        for entry in provenance.given:
            given[entry.border, entry.reason].append((case.name, entry.mtus))
    cells = []
    for (border, reason), times in list(given.items())[: 4 * rows]:
        mtus = times[0][1]
        when = f"MTU {ranges(mtus, limit=6)}" if mtus else "The whole day"
        when = f"On {counted(len(dict(times)), 'day')}" if len(report.cases) > 1 else when
        cells.append([text(one_line(border, 80)), text(sentence(one_line(reason, 300))), text(when)])
    return [
        paragraph(
            "Published data is not what the calculator was given. What had to be derived from it is no test of the "
            "calculator, and the TSOs' own cost coefficients are not published."
        ),
        facts({label: text(listed(distinct(some), MAX_NAMES)) for label, some in names.items()}),
        *([paragraph("These exchanges were taken as given, and the others judged around them:")] if cells else []),
        *table([Column("Border", 20), Column("Why", 60), Column("When", 20)], cells),
        *left_out(len(given), len(cells), "such exchanges"),
    ]


def coverage(report: Report) -> list[Block]:
    if not report.coverage:
        return []
    counts = {(pair.constraint, pair.condition): len(pair.cases) for pair in report.coverage}
    constraints = Counter(constraint for constraint, _ in counts)
    conditions = distinct(condition for _, condition in sorted(counts, key=lambda pair: -constraints[pair[0]]))

    def cell(count: int | None) -> Text:
        return [] if count is None else text(f"{count:,}" if count else Span("none", "inconclusive"))

    columns = [Column("Constraint", 23), *(Column(condition, 12, numeric=True) for condition in conditions)]
    cells = [[text(name), *(cell(counts.get((name, condition))) for condition in conditions)] for name in constraints]
    return [
        paragraph(
            "In how many cases each kind of constraint was decisive, under each condition: removing it lowers the "
            "optimal cost by more than rounding explains. Only then is a calculator that ignores it found out. The "
            "verdict says nothing of a pair that no case reached. A pair that is blank cannot occur."
        ),
        *table(columns, cells),
    ]
