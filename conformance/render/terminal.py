"""A report on one screen, however many findings it has."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import inf

from tabulate import tabulate

from conformance.record.model import Report, RuleSummary
from conformance.render.queries import (
    by_reason,
    deviations,
    excuses,
    finding_count,
    narrowed,
    own_reasons,
    place_totals,
    ran_badly,
    rules_that_are,
    standing,
    worst,
)
from conformance.render.sentences.banner import causes, caveats, limits, tally, unexplained
from conformance.render.sentences.days import Day, days_of
from conformance.render.sentences.optimum import distance, flows, largest_change_first, other_schedule
from conformance.render.sentences.remarks import remarks
from conformance.render.words import VERDICTS, counted, listed, number

FINDINGS_SHOWN = 5
CASES_SHOWN = 3
DAYS_SHOWN = 10
EXCHANGES_SHOWN = 20
STDERR_SHOWN = 7
NOTE_WIDTH, BAR_WIDTH = 72, 24


def screen(report: Report, verbose: bool = False) -> str:
    """A cause comes before its symptoms. The verdict comes last, where it stays in sight."""
    parts = [
        causes(report),
        _rules(report, verbose),
        _worst(report),
        _places(report),
        _days(report),
        _troubles(report),
        _verdict(report),
    ]
    return "\n\n".join(filter(None, ("\n".join(map(printable, part)) for part in parts)))


def headline(report: Report) -> str:
    return f"{VERDICTS[report.verdict].upper()}{limits(report)}"


def changes(report: Report) -> list[str]:
    """The calculator's exchanges beside the nearest optimal ones, in the MTU where they differ most."""
    lines = []
    for rule in (rule for case in report.cases for rule in case.rules):
        if not (best := rule.improvement):
            continue
        numeric = ["calculator, MW", f"{other_schedule(rule)}, MW", "change, MW"]
        rows = [
            [e.line, e.sender, e.receiver, *flows(e)] for e in largest_change_first(best.exchanges)[:EXCHANGES_SHOWN]
        ]
        lines += [f"{rule.id} in MTU {best.mtu} ({best.time}), {len(rows)} of {len(best.exchanges):,} exchanges:"]
        lines += [*_table(["line", "from", "to", *numeric], rows, numeric), ""]
    return lines[:-1]


def printable(line: str) -> str:
    """Text from a user's file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", line)


def _short(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


def _table(titles: Sequence[str], rows: Sequence[Sequence[object]], numeric: Sequence[str]) -> list[str]:
    """Without the columns that are empty."""
    used = [i for i in range(len(titles)) if any(row[i] != "" for row in rows)]
    cells = [[_short(printable(str(row[i])), NOTE_WIDTH) for i in used] for row in rows]
    sides = ["right" if titles[i] in numeric else "left" for i in used]
    return (
        tabulate(cells, [titles[i] for i in used], disable_numparse=True, colalign=sides).splitlines() if rows else []
    )


def _rules(report: Report, verbose: bool) -> Iterator[str]:
    counts = ["ran", "decided", "failed"] if len(report.cases) > 1 else []
    shown = [r for r in report.rules if verbose or r.finding_count or r.verdict in ("fail", "inconclusive", "advisory")]
    rows = [
        [
            rule.id,
            "FAIL" if rule.verdict == "fail" else standing(rule),
            *([rule.cases_run, rule.cases_decided, rule.cases_failed] if counts else []),
            _note(rule, report),
        ]
        for rule in sorted(shown, key=lambda rule: rule.kind == "run")
    ]
    yield from _table(["rule", "verdict", *counts, ""], rows, counts)
    for reason, rules in by_reason([] if verbose else rules_that_are(report, "not_tested")).items():
        yield _short(f"Not tested: {listed([rule.id for rule in rules], 4)}. {reason}", 240)
    yield f"Rules: {tally(report)}." + " --verbose lists them all." * (not verbose)


def _note(rule: RuleSummary, report: Report) -> str:
    if count := finding_count(report, rule):
        noun = "warning" if rule.verdict == "pass" else "finding"
        return ", ".join(filter(None, [counted(count, noun), excuses(report, rule.id)]))
    if standing(rule) == "not_exercised":
        return "it had nothing to decide"
    return rule.reasons[0] if rule.reasons else ""


def _worst(report: Report) -> Iterator[str]:
    """The worst of each failed rule first, so that one rule does not crowd out the others. Or else the warnings."""
    for verdict, title in (("fail", "Worst findings"), ("pass", "Warnings")):
        by_rule: dict[str, list[tuple[float, str]]] = {}
        for case in report.cases:
            prefix = f"{case.name}: " if len(report.cases) > 1 and case.origin != "document" else ""
            for rule in case.rules:
                if rule.verdict == verdict:
                    lines = [(f.excess, f"  {rule.id}  {prefix}{f}") for f in rule.findings[:FINDINGS_SHOWN]]
                    by_rule.setdefault(rule.id, []).extend(lines)
        # What a waiver or a declared departure covers is known already.
        news_first = sorted(by_rule, key=lambda id: bool(excuses(report, id)))
        ranked = (sorted(by_rule[id], key=lambda line: -line[0]) for id in news_first)
        shown = [line[1] for rank in zip_longest(*ranked) for line in rank if line][:FINDINGS_SHOWN]
        if shown:
            total = sum(rule.finding_count for case in report.cases for rule in case.rules if rule.verdict == verdict)
            yield f"{title} ({len(shown)} of {total:,}):"
            yield from (_short(line, 400) for line in shown)
            return


def _places(report: Report) -> list[str]:
    """Only where they sum up more findings than are shown. The cases of a campaign have no border in common."""
    totals = [(rule.id, total) for rule in report.rules for total in place_totals(deviations(report, rule))]
    if report.kind != "check" or sum(total.mtus for _, total in totals) <= FINDINGS_SHOWN:
        return []
    rows = [
        [total.worst.subject, id, f"{total.mtus:,}", number(total.worst.worst_mw), number(total.mwh or 0)]
        for id, total in sorted(totals, key=lambda entry: -(entry[1].worst.worst_mw or 0))[:FINDINGS_SHOWN]
        if total.worst.worst_mw
    ]
    numeric = ["MTUs", "worst MW", "MWh"]
    return _table([f"where ({len(rows)} of {len(totals):,})", "rule", *numeric], rows, numeric)


def _days(report: Report) -> list[str]:
    """All of a few days, and the worst of many, with bars to one scale."""

    def off_mw(day: Day) -> float:
        return day.gap.largest_mw if day.gap else 0

    days = days_of(report)
    shown = [day for day in days if len(days) <= DAYS_SHOWN or day.verdict != "conforms"]
    shown = sorted(shown, key=lambda day: (day.verdict != "does_not_conform", -off_mw(day)))[:DAYS_SHOWN]
    if len(days) < 2 or all(day.verdict == "conforms" for day in shown):
        return []
    widest_mw = max(map(off_mw, shown))
    rows = []
    for day in sorted(shown, key=lambda day: day.date):
        if gap := day.gap:
            bar = "#" * round(BAR_WIDTH * gap.largest_mw / widest_mw) if 0 < widest_mw < inf else ""
            cells = [str(len(gap.mtus)), number(gap.largest_mw), bar, f"{gap.line}, MTU {gap.mtu}"]
        else:
            rules = [rule.id for case in day.cases for rule in case.rules if rule.verdict == "fail" or rule.in_doubt]
            cells = ["", "", "", listed(rules, 2)]
        rows.append([day.date, VERDICTS[day.verdict].lower(), *cells])
    title = "day" if len(shown) == len(days) else f"day ({len(shown)} of {len(days):,})"
    numeric = ["MTUs off", "worst MW"]
    return _table([title, "verdict", *numeric, "", "where"], rows, numeric)


def _troubles(report: Report) -> Iterator[str]:
    unread = [case for case in report.cases if case.error]
    for case in unread[:CASES_SHOWN]:
        yield _short(f"Could not read {case.name}: {(case.error or '').splitlines()[0]}", 400)
    if len(unread) > CASES_SHOWN:
        yield f"Nor {len(unread) - CASES_SHOWN} more."
    shrunk_first = sorted(report.cases, key=lambda case: case.origin != "shrunk")
    if (crashed := next(filter(ran_badly, shrunk_first), None)) and crashed.run and crashed.run.stderr.strip():
        yield f"The end of its stderr in {crashed.name}:"
        lines = [line for line in crashed.run.stderr.splitlines() if line.strip(" ^~")]
        yield from (_short(f"  {line}", 200) for line in lines[-STDERR_SHOWN:])
    replays = [case for case in shrunk_first if case.replay]
    for case in replays[:1] + [case for case in replays[1:CASES_SHOWN] if case.origin == "shrunk"]:
        yield f"Replay {case.name}:"
        yield f"  {case.replay}"


def _verdict(report: Report) -> Iterator[str]:
    yield f"{headline(report)}. {report.why}"
    for rule in report.rules:
        if found := deviations(report, rule):
            case, outcome = worst(found)
            if sentences := " ".join(distance(case, outcome)):
                yield f"{rule.id}{f' in {case.name}' * (len(report.cases) > 1)}: {sentences}"
        if rule.verdict == "inconclusive" and rule.reasons and rule.reasons[0] not in report.why:
            yield f"{rule.id} is undecided. {own_reasons(report, rule)}"
    yield from unexplained(report)
    yield from caveats(report)
    for heading, (first, *more) in remarks(report).items():
        yield f"{heading}: {first}"
        yield from (f"  {sentence}" for sentence in more)
    descriptions = {case.session.description for case in report.cases if case.session}
    if len(descriptions) == 1 and (description := descriptions.pop()):
        yield _short(f"Session: {description}", 400)
    scope = "everything" if report.scope is None else ", ".join(report.scope) or "nothing"
    scope += f", but narrowed in {counted(narrow, 'case')}" if (narrow := narrowed(report)) else ""
    facts = {
        "Tolerance": f"{number(report.tolerance_mw, 6)} MW" if report.tolerance_mw else None,
        "Scope": None if report.kind == "documents" else scope,
        "Seed": report.seed,
        "Subject": report.subject,
        "Issuer": report.issuer,
    }
    if stated := [f"{name}: {value}." for name, value in facts.items() if value is not None]:
        yield " ".join(stated)
