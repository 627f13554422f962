"""The first screen: what was tested, and what stands beside the verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from conformance.record.model import Origin, Report, RuleSummary, SessionFacts
from conformance.render.document import Facts, Span, Text, code, note, prose, text
from conformance.render.queries import (
    all_waived,
    by_reason,
    clearest_refutation,
    occurrences,
    rules_that_are,
    standing,
    worst_findings,
)
from conformance.render.words import (
    VERDICTS,
    Standing,
    articles,
    counted,
    listed,
    number,
    one_line,
    ranges,
    saved,
    sentence,
)

MAX_EXPLAINED, MAX_REASONS = 3, 5
"""With more failures or reasons than this, rules are only named, so that the first screen stays one."""

ORIGINS: dict[Origin, str] = {
    "smoke": "smoke test",
    "fixture": "worked example",
    "generated": "random session",
    "full-size": "full-size day",
    "recorded": "recorded session",
    "shrunk": "simplified failure",
    "document": "document",
}


def anchor(report: Report, rule: RuleSummary) -> str:
    """Of the evidence for a failed rule."""
    return f"rule-{report.rules.index(rule) + 1}"


def summary(report: Report) -> Facts:
    sessions = [case.session for case in report.cases if case.session]
    calculators = listed(report.calculators, 4) or ("" if report.kind == "documents" else "Not stated in the results")
    unread = [case.name for case in report.cases if case.error]
    rows = {
        "What was tested": _subject(report, sessions),
        "Failed": _failed(report),
        "Waivers": _waivers(report),
        "Inconclusive": _with_reasons(report, "inconclusive", "which could not be decided"),
        "Could not be read": text(listed(unread, 5)),
        "Calculator": text(calculators, note(f"Run as: {report.command}" if report.command else "")),
        "Description": _descriptions(report),
        "Tolerance": _tolerance(report, sessions),
        "Scope": _scope(report, sessions),
        "Rules": _tally(report),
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
            f" ({method} method)." if method else ".",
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
        f"{listed([counted(origins[origin], noun) for origin, noun in ORIGINS.items() if origins[origin]]) or 'none'}.",
        "documents": f"{counted(len(report.cases), 'CIM XML document')}: {listed([c.name for c in report.cases], 3)}.",
    }[report.kind]
    verdicts = Counter(case.verdict for case in report.cases)
    tally = " ".join(f"{VERDICTS[verdict]}: {count:,}." for verdict, count in sorted(verdicts.items()))
    return text(what, note(tally if len(report.cases) > 1 else ""))


def _failed(report: Report) -> Text:
    failed = rules_that_are(report, "fail")
    explained = failed if len(failed) <= MAX_EXPLAINED else failed[: MAX_EXPLAINED - 1]
    spans: Text = []
    for rule in explained:
        spans += text(
            Span(rule.clause if rule.kind == "methodology" else rule.id, "strong", anchor(report, rule)),
            " requires: ",
            *prose(rule.holds_when),
            note(f"Rule {rule.id} failed with {extent(report, rule)}. {_example(report, rule)}".strip()),
        )
    others = rule_names(report, failed[len(explained) :])
    return text(*spans, "Also failed: ", *others) if others else spans


def _example(report: Report, rule: RuleSummary) -> str:
    found = occurrences(report, rule.id, "fail")
    if refutation := clearest_refutation(found):
        case, _, improvement = refutation
        example = f"a schedule that meets the same constraints costs {saved(improvement)} less"
    elif worst := worst_findings(found, 1):
        case, finding = worst[0]
        example = f"for example, {one_line(str(replace(finding, allowance=0)), 200)}"
    else:
        return ""
    return sentence(f"in case {one_line(case.name, 60)}, {example}" if len(report.cases) > 1 else example)


def extent(report: Report, rule: RuleSummary) -> str:
    """Of a failure."""
    found = occurrences(report, rule.id, "fail")
    count = counted(sum(outcome.finding_count for _, outcome in found), "finding")
    if len(report.cases) > 1:
        return f"{count} in {len(found):,} of {len(report.cases):,} cases"
    mtus = [mtu for _, outcome in found for mtu in outcome.failed_mtus]
    return f"{count}, in MTU {ranges(mtus)}" if mtus else count


def _with_reasons(report: Report, wanted: Standing, meaning: str) -> Text:
    """The rarest reason first: one rule that lacked data must not be lost among many that are out of scope."""
    rules = rules_that_are(report, wanted)
    groups = sorted(by_reason(rules).items(), key=lambda group: len(group[1]))
    lines = [
        (f"{reason.removesuffix('.')}: " if reason else "") + ", ".join(rule.id for rule in some)
        for reason, some in (groups if len(groups) <= MAX_REASONS else [("", rules)])
    ]
    return text(f"{counted(len(rules), 'rule')}, {meaning}.", *(Span(line, "note") for line in lines)) if rules else []


def _descriptions(report: Report) -> Text:
    """Only of the user's sessions: one of a campaign's own would be taken for the subject of the report."""
    sessions = [case.session for case in report.cases if case.session and case.origin == "recorded"]
    distinct = list(dict.fromkeys(session.description for session in sessions if session.description))
    shown = distinct if len(distinct) <= 3 else distinct[:1]
    return text(
        "; ".join(f"“{one_line(description, 900 // len(shown))}”" for description in shown),
        note(
            f"The sessions have {len(distinct) - 1:,} other descriptions, in report.json." if shown != distinct else ""
        ),
    )


def _tolerance(report: Report, sessions: list[SessionFacts]) -> Text:
    if report.tolerance_mw is None:
        return []
    smallest = min((session.tolerance_mw for session in sessions), default=report.tolerance_mw)
    varies = f"From {number(smallest)} to " if smallest < report.tolerance_mw else ""
    in_mw = max((rule.allowance_mw or 0 for rule in report.rules), default=0)
    in_eur = max((pair.allowance_eur for case in report.cases for pair in case.exposures), default=0)
    exposure = f", or {number(round(in_eur, 0))} EUR in one exposure" if in_eur else ""
    return text(
        f"{varies}{number(report.tolerance_mw)} MW: how far each published number may lie from an exact one.",
        note(f"Rounding could hide a fault of up to {number(in_mw)} MW in one check{exposure}." if in_mw else ""),
    )


def _scope(report: Report, sessions: list[SessionFacts]) -> Text:
    if report.kind == "documents":
        return text("The documents alone. No scheduled exchange was judged against a session.")
    narrower = sum(session.scope not in (None, report.scope) for session in sessions)
    return text(
        "The whole methodology, as far as it can be tested."
        if report.scope is None
        else f"Only {articles(report.scope)}.",
        f" A session's own scope limits this in {counted(narrower, 'case')}." if narrower else "",
    )


def _tally(report: Report) -> Text:
    verdicts = Counter[str](standing(rule) for rule in report.rules if rule.kind != "audit")
    counts = [f"{count} {word.lower()}" for verdict, word in VERDICTS.items() if (count := verdicts[verdict])]
    warnings = sum(rule.finding_count for case in report.cases for rule in case.rules if rule.verdict == "pass")
    advice = any(rule.verdict == "advisory" for rule in report.rules)
    return text(
        f"{listed(counts) or 'None'}.",
        note(f"The verdict is not affected by {counted(warnings, 'warning')}." if warnings else ""),
        note("There is advice on the TSOs' cost coefficients, which does not affect the verdict." if advice else ""),
    )


def rule_names(report: Report, rules: Sequence[RuleSummary]) -> Text:
    names = [code(rule.id, anchor(report, rule) if rule.verdict == "fail" else "") for rule in rules]
    return [span for name in names for span in (Span(", "), name)][1:]


def _not_exercised(report: Report) -> Text:
    names = rule_names(report, rules_that_are(report, "not_exercised"))
    return text(*names, note("Not broken, but nothing in the data put them to the test.")) if names else []


def _not_tested(report: Report) -> Text:
    # A run that failed leaves every rule untested, and is reported as a failure already.
    crashed = {
        case.name for rule in report.rules if rule.kind == "run" for case, _ in occurrences(report, rule.id, "fail")
    }
    judged = [case for case in report.cases if case.name not in crashed]
    skipped = {rule.id for case in judged for rule in case.rules if rule.verdict == "not_tested"}
    in_part = sum(rule.id in skipped for rule in rules_that_are(report, "pass"))
    return text(
        *_with_reasons(report, "not_tested", "about which the verdict says nothing") or text("None."),
        note(f"Of the rules that passed, {in_part} could be tested in only some of the cases." if in_part else ""),
    )


def _waivers(report: Report) -> Text:
    if not any(waiver.covers for waiver in report.waivers):
        return []
    extent = "Every failure is" if all_waived(report) else "Some of the failures are"
    return text(f"{extent} waived. A waived failure is still a failure.")
