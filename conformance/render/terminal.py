"""A report on one screen, however many findings it has."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from tabulate import tabulate

from conformance.record.model import CaseRecord, Report, RuleSummary

FINDINGS_SHOWN = 5
CASES_SHOWN = 3
STDERR_SHOWN = 7
NOTE_WIDTH = 72
VERDICTS = {"conforms": "CONFORMS", "does_not_conform": "DOES NOT CONFORM", "inconclusive": "INCONCLUSIVE"}


def screen(report: Report, verbose: bool = False) -> str:
    """The verdict comes last, where it stays in sight."""
    parts = [_rules(report), _worst(report), _troubles(report), _verdict(report)]
    return "\n\n".join(filter(None, ("\n".join(map(printable, part)) for part in parts)))


def printable(line: str) -> str:
    """Text from a user's file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", line)


def _short(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


def _rules(report: Report) -> list[str]:
    """The rules of a kind that had no part in this run are left out."""
    kinds = {rule.kind for rule in report.rules if rule.cases_run or rule.verdict == "inconclusive"}
    kinds |= set() if report.kind == "documents" else {"methodology"}
    many = len(report.cases) > 1
    rows = [
        [
            rule.id,
            "FAIL" if rule.verdict == "fail" else rule.verdict,
            *([rule.cases_run, rule.cases_decided, rule.cases_failed] if many else []),
            _short(printable(_note(rule, report)), NOTE_WIDTH),
        ]
        for rule in report.rules
        if rule.kind in kinds
    ]
    return tabulate(rows, ["rule", "verdict", *(["ran", "decided", "failed"] if many else []), ""]).splitlines()


def _note(rule: RuleSummary, report: Report) -> str:
    if rule.finding_count:
        noun = "warning" if rule.verdict == "pass" else "finding"
        waived = sum(len(waiver.covers) for waiver in report.waivers if waiver.rule == rule.id)
        return f"{rule.finding_count:,} {noun}{'s' * (rule.finding_count > 1)}" + ", with a waiver" * bool(waived)
    if rule.verdict == "pass" and not rule.cases_decided:
        return "but it had nothing to decide"
    return rule.reasons[0] if rule.reasons else ""


def _worst(report: Report) -> Iterator[str]:
    """The worst of each failed rule first, so that one rule does not crowd out the others. Or else the warnings."""
    for verdict, title in (("fail", "Worst findings"), ("pass", "Warnings")):
        by_rule: dict[str, list[tuple[float, str]]] = {}
        shrunk = {rule.id for case in report.cases if case.origin == "shrunk" for rule in case.rules if rule.findings}
        for case in report.cases:
            prefix = f"{case.name}: " if len(report.cases) > 1 and case.origin != "document" else ""
            for rule in case.rules:
                if rule.verdict == verdict and (rule.id not in shrunk or case.origin == "shrunk"):
                    lines = [(f.excess, f"  {rule.id}  {prefix}{f}") for f in rule.findings[:FINDINGS_SHOWN]]
                    by_rule.setdefault(rule.id, []).extend(lines)
        ranked = (sorted(lines, key=lambda line: -line[0]) for lines in by_rule.values())
        shown = [line[1] for rank in zip_longest(*ranked) for line in rank if line][:FINDINGS_SHOWN]
        if shown:
            total = sum(rule.finding_count for case in report.cases for rule in case.rules if rule.verdict == verdict)
            yield f"{title} ({len(shown)} of {total:,}):"
            yield from (_short(line, 400) for line in shown)
            return


def _troubles(report: Report) -> Iterator[str]:
    unread = [case for case in report.cases if case.error]
    for case in unread[:CASES_SHOWN]:
        yield _short(f"Could not read {case.name}: {(case.error or '').splitlines()[0]}", 400)
    if len(unread) > CASES_SHOWN:
        yield f"Nor {len(unread) - CASES_SHOWN} more."
    shrunk_first = sorted(report.cases, key=lambda case: case.origin != "shrunk")
    if (crashed := next(filter(_left_no_result, shrunk_first), None)) and crashed.run and crashed.run.stderr.strip():
        yield f"The end of its stderr in {crashed.name}:"
        lines = [line for line in crashed.run.stderr.splitlines() if line.strip(" ^~")]
        yield from (_short(f"  {line}", 200) for line in lines[-STDERR_SHOWN:])
    replays = [case for case in shrunk_first if case.replay]
    for case in replays[:1] + [case for case in replays[1:CASES_SHOWN] if case.origin == "shrunk"]:
        yield f"Replay {case.name}:"
        yield f"  {case.replay}"


def _left_no_result(case: CaseRecord) -> bool:
    return any(rule.id == "run-completes" for rule in case.failures)


def _verdict(report: Report) -> Iterator[str]:
    yield f"{VERDICTS[report.verdict]}. {report.why}"
    if report.kind == "documents":
        return
    untested = sum(rule.verdict == "not_tested" and rule.kind != "audit" for rule in report.rules)
    facts = [
        f"Tolerance: {report.tolerance_mw:g} MW." if report.tolerance_mw else "",
        f"Scope: {'everything' if report.scope is None else ', '.join(report.scope) or 'nothing'}.",
        f"Not tested: {untested} of the rules above." if untested else "",
        f"Seed: {report.seed}." if report.seed is not None else "",
    ]
    yield " ".join(filter(None, facts))
    descriptions = {case.session.description for case in report.cases if case.session}
    if len(descriptions) == 1 and (description := descriptions.pop()):
        yield _short(f"Session: {description}", 400)
    for waiver in report.stale_waivers:
        where = f" in {waiver.case}" if waiver.case else ""
        yield f"The waiver of {waiver.rule}{where} no longer matches any failure. Remove it."
    if any(waiver.covers for waiver in report.waivers):
        yield "A waived failure is still a failure. Only the exit code passes over it."
