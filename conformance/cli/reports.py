"""The commands about stored reports: verify and diff."""

from pathlib import Path
from typing import Annotated

import typer

DISCREPANCIES_SHOWN = 20


def verify(report: Annotated[Path, typer.Argument(metavar="DIR", help="The report's folder.")]) -> None:
    """Recompute a report's verdicts from its inputs and evidence, without any solver. Exits 1 if it is not truthful."""
    from conformance.cli.finish import end_with
    from conformance.cli.progress import showing_progress
    from conformance.render.terminal import VERDICTS, printable
    from conformance.verify import report as stored

    with showing_progress() as progress:
        found = stored.verify(report, progress)
    if found.discrepancies:
        lines = [*found.discrepancies[:DISCREPANCIES_SHOWN]]
        lines += [f"and {more:,} more"] if (more := len(found.discrepancies) - len(lines)) else []
        lines += ["", "NOT TRUTHFUL. The report does not follow from its inputs and evidence."]
    else:
        lines = ["Taken as recorded:", *(f"  - {fact}" for fact in found.as_recorded), ""]
        lines += [f"TRUTHFUL. Its verdict, {VERDICTS[found.report.verdict]}, follows from its inputs and evidence."]
    end_with("\n".join(map(printable, lines)), 1 if found.discrepancies else 0)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The report of the older release.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="That of the newer one.")],
) -> None:
    """Say what regressed, what was fixed and what is no longer tested. Exits 1 if a rule got worse."""
    from tabulate import tabulate

    from conformance.cli.finish import end_with
    from conformance.judge.terms.arithmetic import some
    from conformance.record.store import load_report
    from conformance.render.terminal import printable
    from conformance.verify.diff import changes, other_terms

    before, after = load_report(old), load_report(new)
    found = changes(before, after)
    rows = [(c.kind, c.rule, c.old, c.new, printable(some(c.cases)) or "overall") for c in found]
    lines = [*tabulate(rows, ["change", "rule", "old", "new", "where"]).splitlines(), ""] if rows else []
    worse = list(dict.fromkeys(change.rule for change in found if change.is_worse))
    lines += [*other_terms(before, after), f"The verdict was {before.verdict}, and is {after.verdict}."]
    lines += [f"WORSE: {some(worse)}." if worse else "No rule got worse."]
    end_with("\n".join(map(printable, lines)), 1 if worse else 0)
