"""What belongs to single cases: their verdicts, their runs and their exposures."""

from conformance.report.record import CaseRecord, Report
from conformance.report.render.document import (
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
    text,
)
from conformance.report.render.pictures.exposure import exposure_bars
from conformance.report.render.words import counted, last_lines, listed, number, one_line, sentence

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
    rows = [
        [text(str(n)), text(one_line(c.name, 120), note(_session(c))), text(badge(c.verdict)), _why(report, c)]
        for n, c in shown
    ]
    table: list[Block] = [Heading(text("Verdict of each case"), 2), Table(columns, rows)] if rows else []
    return table + left_out(len(read), len(shown), "cases, those that conform last")


def _session(case: CaseRecord) -> str:
    if not case.session:
        return ""
    day = case.session
    scope = "" if day.scope is None else f", scope {listed(day.scope)}"
    facts = f"{day.delivery_day}, {counted(day.zones, 'zone')}, tolerance {number(day.tolerance_mw)} MW{scope}."
    return f"{sentence(one_line(day.description, 200))} {facts}".strip()


def _why(report: Report, case: CaseRecord) -> Text:
    waived = {waiver.rule for waiver in report.waivers if case.name in waiver.covers}
    failed = [f"{r.id} (waived)" if r.id in waived else r.id for r in case.rules if r.verdict == "fail"]
    undecided = [r for r in case.rules if r.verdict == "inconclusive" or r.withholds_verdict]
    return text(listed(failed, 5), *(note(f"{r.id}: {one_line(r.reason, 200)}") for r in undecided[:2]))


def _runs(report: Report, rows: int) -> list[Block]:
    failed = [case for case in report.cases if case.verdict != "conforms" and (case.replay or case.run)]
    if not failed:
        return []
    # First one case for each way of failing, and a shrunk one where there is one.
    failed.sort(key=lambda case: case.origin != "shrunk")
    examples = {tuple(r.id for r in case.rules if r.verdict == "fail"): case for case in reversed(failed)}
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
    pairs = sorted(case.exposures, key=lambda pair: (-abs(pair.exposure_eur), -pair.exposure_eur))
    columns = [Column("CCP", 22), Column("Towards", 22), Column("Exposure, EUR", 18, True)]
    columns += [Column("Allowance, EUR", 18, True), Column("Within the allowance", 20, True)]
    table = [
        [
            *(text(one_line(name, 80)) for name in (pair.ccp, pair.other_ccp)),
            *(text(number(round(eur, 0), 0)) for eur in (pair.exposure_eur, pair.allowance_eur)),
            text("yes" if abs(pair.exposure_eur) <= pair.allowance_eur else "no"),
        ]
        for pair in pairs[: 5 * rows]
    ]
    which = text(" This is case ", code(case.name), ", which has the largest allowance; report.json has the others.")
    return [
        paragraph(
            "Article 6 minimises the net financial exposure between central counterparties (CCPs), so an exposure is "
            "not a fault in itself. The allowance is how much of it rounding could explain, or hide: an exposure "
            "within it cannot be told from zero.",
            *(which if len(with_hubs) > 1 else []),
        ),
        exposure_bars(pairs),
        Table(columns, table),
        *left_out(len(pairs), len(table), "pairs, the largest first"),
    ]
