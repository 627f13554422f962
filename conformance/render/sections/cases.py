"""What belongs to single cases: their verdicts, their runs and their exposures."""

from conformance.record.model import CaseRecord, Exposure, Report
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
from conformance.render.pictures.exposure import exposure_bars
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
    order = ["does_not_conform", "inconclusive", "conforms"]
    read = [(n, case) for n, case in enumerate(report.cases, 1) if not case.error]
    read.sort(key=lambda entry: order.index(entry[1].verdict))
    # A long list of passes tells nothing, unless it is the whole list.
    shown = read if len(read) <= min(limit, 40) else [e for e in read if e[1].verdict != "conforms"][:limit]
    columns = [Column("No.", 6), Column("Case", 42), Column("Verdict", 19), Column("Why", 33)]
    described = len({case.session.description for _, case in read if case.session}) > 1
    rows = [
        [
            text(str(position)),
            text(one_line(case.name, 120), note(_particulars(report, case, described))),
            text(badge(case.verdict)),
            _why(report, case),
        ]
        for position, case in shown
    ]
    others = len(read) - len(shown)
    if others and len(shown) == sum(case.verdict != "conforms" for _, case in read):
        rest: list[Block] = [paragraph(f"Conforming, and listed only in report.json: {counted(others, 'case')}.")]
    else:
        rest = left_out(len(read), len(shown), "cases")
    return [Heading(text("Verdicts by case"), 2), *table(columns, rows), *rest] if read else []


def _particulars(report: Report, case: CaseRecord, described: bool) -> str:
    """What neither the first screen nor the case's name has said."""
    if not (day := case.session):
        return ""
    facts = [
        one_line(day.description, 200) if described else "",
        day.delivery_day if report.kind == "check" and day.delivery_day not in case.name else "",
        f"tolerance {number(day.tolerance_mw)} MW" if day.tolerance_mw != report.tolerance_mw else "",
        f"only {articles(day.scope)}" if day.scope is not None and day.scope != report.scope else "",
    ]
    return " ".join(map(sentence, filter(None, facts)))


def _why(report: Report, case: CaseRecord) -> Text:
    waived = {waiver.rule for waiver in report.waivers if case.name in waiver.covers}
    failed = [f"{r.id} (waived)" if r.id in waived else r.id for r in case.failures]
    undecided = [r for r in case.rules if r.in_doubt]
    return text(listed(failed, 5), *(note(f"{r.id}: {one_line(r.reason, 200)}") for r in undecided[:2]))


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
    ending = "timed out" if case.run.ending == "timed out" else f"exited with code {case.run.exit_code}"
    return f"the calculator {ending} after {number(case.run.seconds, 2)} s. "


def exposure(report: Report, rows: int) -> list[Block]:
    with_hubs = [case for case in report.cases if case.exposures]
    if not with_hubs:
        return []
    case = max(with_hubs, key=lambda case: max(pair.allowance_eur for pair in case.exposures))
    pairs = sorted(map(_positive, case.exposures), key=lambda pair: -pair.exposure_eur)
    columns = [Column("CCP towards CCP", 20), Column("Exposure, EUR", 12, True), Column("Allowance, EUR", 12, True)]
    cells = [
        [
            text(f"{one_line(pair.ccp, 80)} → {one_line(pair.other_ccp, 80)}"),
            *(text(number(round(eur, 0), 0)) for eur in (pair.exposure_eur, pair.allowance_eur)),
        ]
        for pair in pairs[: 5 * rows]
    ]
    hidden = sum(pair.exposure_eur <= pair.allowance_eur for pair in pairs)
    which = text(" This is case ", code(case.name), ", which has the largest allowance; report.json has the others.")
    made_up = "" if case.origin == "recorded" else " It is a test case, not a record of the market."
    return [
        paragraph(
            "Article 6 minimises the net financial exposure between central counter parties (CCPs). A → B is the "
            "value of what A's hubs deliver to B's over the day, less that of what they get back. Some may have to "
            "remain, so it is no fault in itself. The allowance is how much of it rounding could explain, or hide.",
            f" For {hidden} of {counted(len(pairs), 'pair')}, the exposure cannot be told from zero." if hidden else "",
            *(which if len(report.cases) > 1 else []),
            made_up,
        ),
        exposure_bars(pairs),
        Table(columns, cells),
        *left_out(len(pairs), len(cells), "pairs, the largest first"),
    ]


def _positive(pair: Exposure) -> Exposure:
    """The exposure of A towards B is minus that of B towards A."""
    return Exposure(pair.other_ccp, pair.ccp, -pair.exposure_eur, pair.allowance_eur) if pair.exposure_eur < 0 else pair
