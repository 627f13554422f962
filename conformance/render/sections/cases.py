"""What belongs to single cases: their verdicts and their runs."""

from conformance.record.model import CaseRecord, Report
from conformance.render.document import (
    Block,
    Column,
    Heading,
    Listing,
    Table,
    Text,
    badge,
    code,
    left_out,
    note,
    paragraph,
    table,
    text,
)
from conformance.render.queries import excuse
from conformance.render.sentences.days import WORST_FIRST, widest_gap
from conformance.render.words import articles, counted, last_lines, listed, number, one_line, sentence

MAX_COMMAND = 4000


def cases(report: Report, rows: int) -> list[Block]:
    blocks = _unread([case for case in report.cases if case.error], 4 * rows)
    if len(report.cases) > 1:
        blocks += _verdicts(report, 4 * rows)
    return blocks + _runs(report, rows)


def _unread(unread: list[CaseRecord], limit: int) -> list[Block]:
    if not unread:
        return []
    rows = [[text(one_line(case.name, 120)), text(one_line(case.error or "", 600))] for case in unread[:limit]]
    return [
        Heading(text("Could not be read"), 2),
        paragraph("No rule was judged in these cases."),
        Table([Column("Case", 30), Column("Why", 70)], rows),
        *left_out(len(unread), len(rows), "cases that could not be read"),
    ]


def _verdicts(report: Report, limit: int) -> list[Block]:
    read = [(n, case) for n, case in enumerate(report.cases, 1) if not case.error]
    read.sort(key=lambda entry: (WORST_FIRST.index(entry[1].verdict), -_off_mw(entry[1])))
    # A long list of passes tells nothing, unless it is the whole list.
    shown = read if len(read) <= limit else [e for e in read if e[1].verdict != "conforms"][:limit]
    columns = [Column("No.", 6), Column("Case", 31), Column("Verdict", 18), Column("Why", 30)]
    columns += [Column("MTUs off", 7, True), Column("Worst, MW", 12, True)]
    described = len({case.session.description for _, case in read if case.session}) > 1
    rows = [
        [
            text(str(position)),
            text(one_line(case.name, 120), note(_particulars(report, case, described))),
            text(badge(case.verdict)),
            _why(report, case),
            *_distance(case),
        ]
        for position, case in shown
    ]
    others = len(read) - len(shown)
    if others and len(shown) == sum(case.verdict != "conforms" for _, case in read):
        rest: list[Block] = [paragraph(f"Conforming, and listed only in report.json: {counted(others, 'case')}.")]
    else:
        rest = left_out(len(read), len(shown), "cases")
    return [Heading(text("Verdicts by case"), 2), *table(columns, rows), *rest] if read else []


def _off_mw(case: CaseRecord) -> float:
    return gap.largest_mw if (gap := widest_gap([case])) else 0


def _distance(case: CaseRecord) -> list[Text]:
    if not (gap := widest_gap([case])):
        return [[], []]
    return [text(str(len(gap.mtus))), text(number(gap.largest_mw), note(one_line(gap.line, 60)))]


def _particulars(report: Report, case: CaseRecord, described: bool) -> str:
    """What neither the first screen nor the case's name has said."""
    if not (day := case.session):
        return ""
    facts = [
        one_line(day.description, 200) if described else "",
        day.delivery_day if report.kind == "check" and day.delivery_day not in case.name else "",
        "the backup ran" if report.kind == "check" and case.method == "backup" else "",
        f"tolerance {number(day.tolerance_mw, 6)} MW" if day.tolerance_mw != report.tolerance_mw else "",
        f"only {articles(day.scope)}" if day.scope is not None and day.scope != report.scope else "",
    ]
    return " ".join(map(sentence, filter(None, facts)))


def _why(report: Report, case: CaseRecord) -> Text:
    failed = [f"{r.id} ({why})" if (why := excuse(report, case, r)) else r.id for r in case.failures]
    undecided = [f"{r.id}: {'not the optimum' if r.gap else one_line(r.reason, 200)}" for r in case.rules if r.in_doubt]
    return text(listed(failed, 5), *map(note, [*case.causes[:1], *undecided[:2]]))


def _runs(report: Report, rows: int) -> list[Block]:
    failed = [case for case in report.cases if case.verdict != "conforms" and (case.replay or case.run)]
    if not failed:
        return []
    # First one case for each way of failing, and a shrunk one where there is one.
    failed.sort(key=lambda case: case.origin != "shrunk")
    examples = {tuple(r.id for r in case.failures): case for case in reversed(failed)}
    first = {case.name for case in examples.values()}
    shown = sorted(failed, key=lambda case: case.name not in first)[: min(max(rows // 3, 1), 10)]
    blocks: list[Block] = [Heading(text("Running a failed case again"), 2)]
    for case in shown:
        blocks.append(paragraph(code(case.name), f": {_ending(case)}Its inputs are in ", code(case.folder), "."))
        if case.replay:
            blocks.append(Listing("Command", one_line(case.replay, MAX_COMMAND)))
        if case.run and case.run.stderr.strip():
            blocks.append(
                Listing("What the calculator wrote to stderr", last_lines(case.run.stderr, min(2 * rows, 30)))
            )
    return blocks + left_out(len(failed), len(shown), "runs, each with its command and stderr")


def _ending(case: CaseRecord) -> str:
    if not case.run:
        return ""
    ending = f"exited with code {case.run.exit_code}" if case.run.ending == "exited" else case.run.ending
    return f"the calculator {ending} after {number(case.run.seconds, 2)} s. "
