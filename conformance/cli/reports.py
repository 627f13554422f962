"""The commands about stored reports: verify and diff."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

LINES_SHOWN = 20


def verify(
    report: Annotated[Path, typer.Argument(metavar="REPORT", help="The report's folder, or a zip of it.")],
    render: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write fresh renderings here, from the verified record.")
    ] = None,
) -> None:
    """Recompute a report's verdicts from its inputs and evidence, without any solver. Exits 1 if it is not truthful."""
    from conformance.cli.finish import end_with
    from conformance.cli.progress import showing_progress
    from conformance.render.terminal import headline, printable
    from conformance.verify import report as stored

    with stored.opened(report) as (record, root), showing_progress(record.waivers) as progress:
        found = stored.verify(record, root, progress)
    if found.discrepancies:
        lines = [*_first(found.discrepancies), ""]
        cause = "The report does not follow from its inputs and evidence"
        lines += [f"NOT TRUTHFUL. {'The record holds, but its renderings do not' if found.record_holds else cause}."]
    else:
        lines = ["Taken as recorded:", *(f"  - {fact}" for fact in found.as_recorded)]
        if found.today:
            lines += ["It was verified by the rules of its own release. By today's:"]
            lines += [f"  - {line}" for line in _first(found.today)]
        lines += ["", *found.unchecked, f"SHA-256 of report.json: {found.sha256}"]
        lines += [f"TRUTHFUL. Its verdict, {headline(found.report)}, follows from its inputs and evidence."]
    if render and found.record_holds:
        stored.write_renderings(found, render, report)
        lines += [f"Fresh renderings: {render / 'report.html'}"]
    elif render:
        lines += ["No renderings were written."]
    end_with("\n".join(map(printable, lines)), 1 if found.discrepancies else 0)


def _first(lines: Sequence[str]) -> list[str]:
    more = len(lines) - LINES_SHOWN
    return [*lines[:LINES_SHOWN], *[f"and {more:,} more"] * (more > 0)]


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The report of the older release.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="That of the newer one.")],
) -> None:
    """Say what regressed, what was fixed and what is no longer tested. Exits 1 if anything got worse."""
    from tabulate import tabulate

    from conformance.cli.finish import end_with
    from conformance.judge.terms.arithmetic import some
    from conformance.render.sentences.banner import limits
    from conformance.render.terminal import printable
    from conformance.verify.diff import changes, other_terms, release
    from conformance.verify.report import opened

    with opened(old) as (before, _), opened(new) as (after, _):
        found = changes(before, after)
    lines = [f"Old: {release(before)}", f"New: {release(after)}", ""]
    rows = [(c.kind, c.rule, c.old, c.new, printable(some(c.cases)) or "overall") for c in found]
    lines += (
        [*tabulate(rows, ["change", "rule", "old", "new", "where"], disable_numparse=True).splitlines(), ""]
        if rows
        else []
    )
    lines += other_terms(before, after)
    lines += [f"The verdict was {before.verdict}{limits(before)}, and is {after.verdict}{limits(after)}."]
    if dropped := list(dict.fromkeys(case for change in found if change.new == "dropped" for case in change.cases)):
        lines += [f"Failed before, and now dropped or unreadable: {some(dropped)}."]
    worse = list(dict.fromkeys(change.rule for change in found if change.is_worse))
    lines += [f"WORSE: {some(worse)}." if worse else "No rule got worse."]
    end_with("\n".join(map(printable, lines)), 1 if worse else 0)
