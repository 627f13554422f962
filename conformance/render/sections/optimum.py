"""One result beside the nearest optimum: its cost, its exposures, its worst lines and its worst MTU."""

from conformance.judge.terms.gap import Gap, Term
from conformance.judge.terms.outcome import Improvement
from conformance.record.model import CaseRule
from conformance.render.document import Block, Column, Span, left_out, paragraph, table, text
from conformance.render.pictures.network import network
from conformance.render.pictures.series import over_the_day
from conformance.render.sentences.optimum import change_mw, exposures, flows, largest_change_first, other_schedule
from conformance.render.words import digits_apart, number, one_line, to_the_cent


def against_the_optimum(rule: CaseRule, rows: int) -> list[Block]:
    gap, other = rule.gap, other_schedule(rule)
    blocks: list[Block] = []
    if gap:
        blocks += [*_terms(gap, other), *_exposures(gap, other, 2 * rows), *over_the_day(gap.series, other)]
    if rule.improvement and rule.improvement.exchanges:
        blocks += _worst_mtu(rule.improvement, other, 2 * rows)
    return blocks


def _terms(gap: Gap, other: str) -> list[Block]:
    titles = ("Submitted", other.capitalize(), "Difference")
    columns = [Column("Term of the cost", 34), *(Column(f"{title}, {gap.unit}", 22, True) for title in titles)]
    cells = [
        [
            text(Span(term.name.capitalize(), "plain" if term in gap.terms else "strong")),
            *(text(number(cost, digits_apart(term.cost, term.optimum))) for cost in (term.cost, term.optimum)),
            text(number(to_the_cent(term.cost - term.optimum))),
        ]
        for term in (*gap.terms, Term("in all", gap.cost, gap.optimum))
    ]
    return table(columns, cells) if gap.terms else []


def _exposures(gap: Gap, other: str, limit: int) -> list[Block]:
    pairs = exposures(gap)
    titles = ("Submitted", other.capitalize(), "Allowance")
    columns = [Column("CCP towards CCP", 34), *(Column(f"{title}, EUR", 22, True) for title in titles)]
    cells = [
        [
            text(f"{one_line(pair.ccp, 80)} → {one_line(pair.other_ccp, 80)}"),
            *(text(number(round(eur, 2))) for eur in (pair.submitted_eur, pair.optimal_eur, pair.allowance_eur)),
        ]
        for pair in pairs[:limit]
    ]
    introduction = paragraph(
        "The exposure of each pair of central counter parties (CCPs) over the day. The methodology's cost counts each "
        "pair twice, and a declared departure may count it once. An exposure within its allowance for rounding "
        "counts as zero:"
    )
    rest = left_out(len(pairs), len(cells), "pairs, the largest change first")
    return [introduction, *table(columns, cells), *rest] if pairs else []


def _worst_mtu(improvement: Improvement, other: str, limit: int) -> list[Block]:
    changed = [exchange for exchange in largest_change_first(improvement.exchanges) if change_mw(exchange)]
    columns = [Column("From", 18), Column("To", 18), Column("Line", 20)]
    columns += [Column(f"{title}, MW", 15, numeric=True) for title in ("Submitted", other.capitalize(), "Change")]
    cells = [[text(one_line(cell, 80)) for cell in (e.sender, e.receiver, e.line, *flows(e))] for e in changed[:limit]]
    return [
        network(improvement, other),
        *([paragraph(f"What changes in MTU {improvement.mtu}:")] if cells else []),
        *table(columns, cells),
        *left_out(len(changed), len(cells), "changes in this MTU, the largest first"),
    ]
