"""What a result is worth in euros: the exposures between CCPs, and the drift that rounding can hide."""

from conformance.record.model import Exposure, Report
from conformance.render.document import Block, Column, Span, Table, code, left_out, note, paragraph, table, text
from conformance.render.pictures.exposure import exposure_bars
from conformance.render.words import counted, number, one_line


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
            *(text(number(round(eur, 2))) for eur in (pair.exposure_eur, pair.allowance_eur)),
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


def drift(report: Report, rows: int) -> list[Block]:
    drifts = [(case, drift) for case in report.cases for drift in case.drifts]
    drifts.sort(key=lambda entry: (not entry[1].one_way, -abs(entry[1].mwh)))
    one_way = sum(drift.one_way for _, drift in drifts)
    # Where there are many cases, the ordinary drifts would only bury the others.
    limit = min(max(one_way, 10), rows) if len(report.cases) > 1 else rows
    columns = [Column("Node", 32), Column("Of its", 22), Column("MWh", 14, True), Column("EUR", 14, True)]
    cells = [
        [
            text(f"{drift.level} {one_line(drift.node, 80)}", note(one_line(case.name, 80) * (len(report.cases) > 1))),
            text(drift.quantity),
            *(text(number(figure)) for figure in (drift.mwh, drift.eur)),
            text(Span("one way", "strong") if drift.one_way else ""),
        ]
        for case, drift in drifts[:limit]
    ]
    introduction = paragraph(
        "What rounding explains in one MTU may add up over a day. This is by how much each node exceeds its net "
        "position in all, and what that is worth at its zone's prices. Rounding runs both ways, so a drift that runs "
        "one way deserves a look. No drift changes the verdict."
    )
    rest = left_out(len(drifts), len(cells), "drifts, the largest first")
    return [introduction, *table([*columns, Column("Runs", 18)], cells), *rest] if drifts else []
