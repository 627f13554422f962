"""The first screen: what was tested, and what stands beside the verdict."""

from collections import Counter
from collections.abc import Sequence

from conformance.report.record import Report, RuleSummary, SessionFacts
from conformance.report.render.document import Facts, Span, Text, code, note, text
from conformance.report.render.queries import all_waived, rules_that_are, standing
from conformance.report.render.words import VERDICTS, counted, listed, number, one_line


def anchor(report: Report, rule: RuleSummary) -> str:
    """Of the evidence for a failed rule."""
    return f"rule-{report.rules.index(rule) + 1}"


def summary(report: Report) -> Facts:
    sessions = [case.session for case in report.cases if case.session]
    calculators = listed(report.calculators, 4) or ("" if report.kind == "documents" else "Not stated in the results")
    unread = [case.name for case in report.cases if case.error]
    rows = {
        "What was tested": _subject(report, sessions),
        "Calculator": text(calculators),
        "Description": _descriptions(sessions),
        "Tolerance": _tolerance(report, sessions),
        "Scope": _scope(report, sessions),
        "Rules": _tally(report),
        "Failed": rule_names(report, rules_that_are(report, "fail")),
        "Waivers": _waivers(report),
        "Inconclusive": rule_names(report, rules_that_are(report, "inconclusive")),
        "Could not be read": text(listed(unread, 5)),
        "Not exercised": _not_exercised(report),
        "Not tested": _not_tested(report),
    }
    return Facts([(text(label), value) for label, value in rows.items() if value])


def _subject(report: Report, sessions: list[SessionFacts]) -> Text:
    if len(report.cases) == len(sessions) == 1 and report.kind == "check":
        day, method = sessions[0], report.cases[0].method
        sizes = [(day.zones, "bidding zone"), (day.areas, "scheduling area"), (day.hubs, "NEMO trading hub")]
        return text(
            f"The scheduled exchanges for delivery day {day.delivery_day}",
            f", stated to be by the {method} method." if method else ".",
            note(
                f"{counted(day.mtus, 'market time unit')} (MTU) of {day.mtu_minutes} minutes; "
                f"{listed([counted(count, noun) for count, noun in sizes if count])}."
            ),
        )
    days = sorted({session.delivery_day for session in sessions})
    span = f" for delivery {f'days from {days[0]} to' if len(days) > 1 else 'day'} {days[-1]}" if days else ""
    origins = Counter(case.origin for case in report.cases)
    what = {
        "check": f"{counted(len(report.cases), 'result')}{span}.",
        "campaign": f"The calculator, run on {counted(len(report.cases), 'test case')}: "
        f"{listed([f'{count:,} {origin}' for origin, count in origins.items()]) or 'none'}.",
        "documents": f"{counted(sum(len(case.inputs) for case in report.cases), 'CIM XML document')}.",
    }[report.kind]
    verdicts = Counter(case.verdict for case in report.cases)
    tally = " ".join(f"{VERDICTS[verdict]}: {count:,}." for verdict, count in sorted(verdicts.items()))
    return text(what, note(tally if len(report.cases) > 1 else ""))


def _descriptions(sessions: list[SessionFacts]) -> Text:
    distinct = list(dict.fromkeys(session.description for session in sessions if session.description))
    if len(distinct) > 3:
        return text(f"The sessions have {len(distinct):,} different descriptions, which stand with their cases.")
    return text("; ".join(f"“{one_line(description, 900 // len(distinct))}”" for description in distinct))


def _tolerance(report: Report, sessions: list[SessionFacts]) -> Text:
    if report.tolerance_mw is None:
        return []
    smallest = min((session.tolerance_mw for session in sessions), default=report.tolerance_mw)
    varies = f"From {number(smallest)} to " if smallest < report.tolerance_mw else ""
    return text(f"{varies}{number(report.tolerance_mw)} MW: how far each published number may lie from an exact one.")


def _scope(report: Report, sessions: list[SessionFacts]) -> Text:
    if report.kind == "documents":
        return text("The documents alone. No scheduled exchange was judged against a session.")
    narrower = sum(session.scope not in (None, report.scope) for session in sessions)
    return text(
        "The whole methodology." if report.scope is None else f"Only these articles: {listed(report.scope, 30)}.",
        f" A session's own scope limits this in {counted(narrower, 'case')}." if narrower else "",
    )


def _tally(report: Report) -> Text:
    verdicts = Counter[str](standing(rule) for rule in report.rules if rule.kind != "audit")
    counts = [f"{count} {word.lower()}" for verdict, word in VERDICTS.items() if (count := verdicts[verdict])]
    advisories = sum(rule.verdict == "advisory" for rule in report.rules)
    advice = f"Advice on the TSOs' cost coefficients from {counted(advisories, 'audit')} does not affect the verdict."
    return text(f"{listed(counts) or 'None'}.", note(advice if advisories else ""))


def rule_names(report: Report, rules: Sequence[RuleSummary]) -> Text:
    names = [code(rule.id, anchor(report, rule) if rule.verdict == "fail" else "") for rule in rules]
    return [span for name in names for span in (Span(", "), name)][1:]


def _not_exercised(report: Report) -> Text:
    names = rule_names(report, rules_that_are(report, "not_exercised"))
    return text(*names, note("Not broken, but nothing in the data put them to the test.")) if names else []


def _not_tested(report: Report) -> Text:
    skipped = {rule.id for case in report.cases for rule in case.rules if rule.verdict == "not_tested"}
    in_part = sum(rule.id in skipped for rule in rules_that_are(report, "pass"))
    return text(
        *rule_names(report, rules_that_are(report, "not_tested")) or text("None."),
        note(f"Of the rules that passed, {in_part} could be tested in only some of the cases." if in_part else ""),
    )


def _waivers(report: Report) -> Text:
    if not any(waiver.covers for waiver in report.waivers):
        return []
    extent = "Every failure is" if all_waived(report) else "Some of the failures are"
    return text(f"{extent} waived. A waived failure is still a failure.")
