"""Single mistakes that make many rules fail at once. A cause changes no verdict: it says where to look first."""

from collections.abc import Iterator, Mapping
from unicodedata import normalize

import numpy as np

from conformance.judge.rules.case import Case
from conformance.judge.rules.imported import LONG_TERM, may_have_nominations
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.quantities import net_export
from reference_solver.clock import QUARTER_HOUR_GO_LIVE
from reference_solver.network import Floats

NEARLY_ALL = 0.01
"""A guess holds if it leaves no more than this share of the imbalance."""


def causes(case: Case, outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    failed = {id for id, outcome in outcomes.items() if outcome.verdict == "fail"}
    if not failed:
        return
    misplaced = [*_miscounted_mtus(case), *_other_ids(case)]
    yield from misplaced
    if "4.10-zone-balance" in failed and not misplaced:
        yield from _other_convention(case)
    if "4.4-optimal" in failed and case.result.method == "backup":
        yield (
            f"The result states the backup method, but there was no backup method on {case.session.delivery_day}. "
            f"By Article 8(3), it exists from delivery day {QUARTER_HOUR_GO_LIVE}."
        )
    if {"6.3-alpha", "6.3-optimal"} <= failed:
        yield f"The result was calculated with an alpha of {case.result.alpha}, and not the session's."
    if "4.11-capacity" in failed and may_have_nominations(case):
        yield f"A capacity is exceeded. A possible cause is {LONG_TERM}."


def _miscounted_mtus(case: Case) -> Iterator[str]:
    session, result = case.session, case.result
    unknown = {
        row.mtu
        for rows in (result.stray_exchanges, result.stray_net_positions)
        for row in rows
        if row.cause == "unknown MTU"
    }
    if unknown == {0}:
        yield "The MTUs seem to be counted from 0. The first of the day is MTU 1."
    elif unknown and max(unknown) in (2 * session.mtus, 4 * session.mtus) and session.mtus > 2:
        yield f"The result has {max(unknown)} MTUs, but the session's last {session.mtu_minutes} minutes each."
    elif unknown and session.mtus * session.mtu_minutes == 23 * 60 and max(unknown) * session.mtu_minutes == 24 * 60:
        yield f"The result seems to miss the clock change: this day has {session.mtus} MTUs, and not {max(unknown)}."


def _other_ids(case: Case) -> Iterator[str]:
    """An unknown id that is a known one but for its letter case, its punctuation or its letters outside ASCII."""
    result = case.result
    known = {id for network in case.session.networks.values() for id in (*network.nodes, *network.lines)}
    stated = {id for row in result.stray_exchanges for id in (row.line, row.sender, row.receiver)}
    stated |= {row.id for row in result.stray_net_positions}
    for reduced, advice in (
        (_ascii_part, "The files seem to differ in their encoding. Save both as UTF-8"),
        (_letters, "The ids seem to be spelt differently, and they must match exactly"),
    ):
        ours = {reduced(id): id for id in sorted(known - stated)}
        if theirs := next((id for id in sorted(stated - known) if reduced(id) and reduced(id) in ours), None):
            yield f"{advice}: the result has {theirs} where the session has {ours[reduced(theirs)]}."
            return


def _ascii_part(id: str) -> bytes:
    return id.encode("ascii", "ignore")


def _letters(id: str) -> str:
    return "".join(filter(str.isalnum, normalize("NFKD", id).casefold())).lstrip("0")


def _other_convention(case: Case) -> Iterator[str]:
    """Another sign, unit or clock, under which the zones would balance."""
    session, zones = case.session, case.session.networks["zone"]
    export_mw, due_mw = net_export(zones, case.flow("zone")).mw, zones.net_position_mw
    guesses: list[tuple[str, Floats, Floats]] = [
        ("to run the wrong way. A positive net position is an export", -export_mw, due_mw),
        ("to be in MWh, and not in MW", export_mw / session.mtu_hours, due_mw),
        ("to be in kW, and not in MW", export_mw / 1000, due_mw),
        ("to be in GW, and not in MW", export_mw * 1000, due_mw),
    ]
    for late in sorted({1, 60 // session.mtu_minutes, 120 // session.mtu_minutes}):
        if 2 * late < session.mtus:
            by = f"{late * session.mtu_minutes} minutes"
            guesses.append((f"to be {by} late. MTU 1 starts at midnight in Brussels", export_mw[late:], due_mw[:-late]))
            guesses.append(
                (f"to be {by} early. MTU 1 starts at midnight in Brussels", export_mw[:-late], due_mw[late:])
            )
    imbalance_mw = np.abs(export_mw - due_mw).mean()
    for guess, theirs_mw, ours_mw in guesses:
        if np.abs(theirs_mw - ours_mw).mean() < NEARLY_ALL * min(imbalance_mw, np.abs(ours_mw).mean()):
            yield f"The exchanges seem {guess}."
            return
