"""The first screen: what was tested, and what stands beside the verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from conformance.record.model import Origin, Report, RuleSummary, SessionFacts
from conformance.render.document import Block, Span, Text, code, facts, note, text
from conformance.render.pictures.calendar import calendars
from conformance.render.queries import (
    by_reason,
    deviations,
    finding_count,
    own_reasons,
    ran_badly,
    rules_that_are,
    worst,
    worst_findings,
)
from conformance.render.sentences.banner import tally, unexplained
from conformance.render.sentences.days import days_of
from conformance.render.sentences.optimum import distance
from conformance.render.sentences.remarks import remarks
from conformance.render.words import (
    VERDICTS,
    amount,
    articles,
    counted,
    listed,
    number,
    one_line,
    ranges,
    sentence,
)

MAX_EXPLAINED, MAX_REASONS = 3, 8
"""With more failures or reasons than this, rules are only named, so that the first screen stays one."""
MAX_YEARS = 3

ORIGINS: dict[Origin, str] = {
    "smoke": "smoke test",
    "fixture": "worked example",
    "generated": "random session",
    "coverage": "coverage case",
    "robustness": "robustness case",
    "full-size": "full-size day",
    "recorded": "recorded session",
    "shrunk": "simplified failure",
    "document": "document",
}


def anchor(report: Report, rule: RuleSummary) -> str:
    """Of the evidence against a rule, if there is any."""
    return f"rule-{report.rules.index(rule) + 1}" if deviations(report, rule) else ""


def summary(report: Report) -> list[Block]:
    """What was found, the calendar if there are several days, and on what terms."""
    sessions = [case.session for case in report.cases if case.session]
    calculators = listed(report.calculators, 4) or ("" if report.kind == "documents" else "Not stated in the results")
    failed = rules_that_are(report, "fail")
    beside = {heading: text(first, *map(note, more)) for heading, (first, *more) in remarks(report).items()}
    found = {
        "Subject": text(report.subject or ""),
        "What was tested": _tested(report, sessions),
        "Days": beside.pop("Days", []),
        "Failed": text(
            *_failed(report, [rule for rule in failed if rule.kind != "run"]), *map(note, unexplained(report))
        ),
        "Failed, apart from the clauses": _failed(report, [rule for rule in failed if rule.kind == "run"]),
        "Inconclusive": _undecided(report),
        "Off the optimum": beside.pop("Off the optimum", []),
        "Could not be read": text(listed([case.name for case in report.cases if case.error], 5)),
    }
    terms = {
        **beside,
        "Calculator": text(calculators, note(f"Run as: {report.command}" if report.command else "")),
        "Issuer": text(report.issuer or ""),
        "Description": _descriptions(report),
        "Tolerance": _tolerance(report, sessions),
        "Scope": _scope(report, sessions),
        "Rules": _tally(report),
        "Not exercised": _not_exercised(report),
        "Not tested": _not_tested(report),
    }
    return [facts(found), *calendars(days_of(report))[-MAX_YEARS:], facts(terms)]


def _tested(report: Report, sessions: list[SessionFacts]) -> Text:
    if len(report.cases) == len(sessions) == 1 and report.kind == "check":
        day, stated = sessions[0], report.cases[0].method
        method = f"{stated} method" if stated else "method unknown"
        sizes = [(day.zones, "bidding zone"), (day.areas, "scheduling area"), (day.hubs, "NEMO trading hub")]
        return text(
            f"The scheduled exchanges for delivery day {day.delivery_day} ({method}).",
            note(
                f"{counted(day.mtus, 'market time unit')} (MTU) of {day.mtu_minutes} minutes; "
                f"{listed([counted(count, noun) for count, noun in sizes if count])}."
            ),
        )
    origins = Counter(case.origin for case in report.cases)
    what = {
        "check": f"{counted(len(report.cases), 'recorded result')}.",
        "campaign": f"The calculator, run on {counted(len(report.cases), 'test case')}: "
        f"{listed([counted(count, ORIGINS[origin]) for origin, count in origins.items()])}.",
        "documents": f"{counted(len(report.cases), 'CIM XML document')}: {listed([c.name for c in report.cases], 3)}.",
    }[report.kind]
    verdicts = Counter(case.verdict for case in report.cases)
    counts = " ".join(f"{VERDICTS[verdict]}: {count:,}." for verdict, count in sorted(verdicts.items()))
    return text(what, note(counts if len(report.cases) > 1 else ""))


def _failed(report: Report, failed: list[RuleSummary]) -> Text:
    """The distance from the optimum is always given, however many rules fail."""
    first = failed if len(failed) <= MAX_EXPLAINED else failed[: MAX_EXPLAINED - 1]
    explained = [rule for rule in failed if any(rule in first or r.gap for _, r in deviations(report, rule))]
    spans: Text = []
    for rule in explained:
        spans += text(
            *_size(report, rule),
            note(f"Rule {rule.id} requires: {rule.holds_when.replace('`', '')} It failed with {extent(report, rule)}."),
        )
    others = rule_names(report, [rule for rule in failed if rule not in explained])
    return text(*spans, "Also failed: ", *others) if others else spans


def _size(report: Report, rule: RuleSummary) -> Text:
    """The rule's name, and how far off the result is in the worst case."""
    found = deviations(report, rule)
    case, outcome = worst(found)
    sentences = list(distance(case, outcome)) or [
        sentence(one_line(str(replace(finding, allowance=0)), 240))
        for _, finding in worst_findings([(case, outcome)], 1)
    ]
    return text(
        Span(rule.clause if rule.kind == "methodology" else rule.id, "strong", anchor(report, rule)),
        f", in {one_line(case.name, 60)}: " if len(report.cases) > 1 and report.kind != "documents" else ": ",
        *sentences[:1],
        *map(note, sentences[1:]),
    )


def extent(report: Report, rule: RuleSummary) -> str:
    found, count = deviations(report, rule), counted(finding_count(report, rule), "finding")
    if len(report.cases) > 1:
        return f"{count} in {len(found):,} of {len(report.cases):,} cases"
    mtus = [mtu for _, outcome in found if not outcome.gap for mtu in outcome.failed_mtus]
    return f"{count}, in MTU {ranges(mtus)}" if mtus else count


def _undecided(report: Report) -> Text:
    measured = [rule for rule in rules_that_are(report, "inconclusive") if deviations(report, rule)]
    sizes = [span for rule in measured for span in (*_size(report, rule), note(own_reasons(report, rule)))]
    others = [rule for rule in rules_that_are(report, "inconclusive") if rule not in measured]
    return text(*sizes, *_with_reasons(others, "which could not be decided"))


def _with_reasons(rules: list[RuleSummary], meaning: str) -> Text:
    groups = by_reason(rules)
    lines = [
        f"{listed([rule.id for rule in some], 8)}{': ' * bool(reason)}{reason}"
        for reason, some in (groups if len(groups) <= MAX_REASONS else {"": rules}).items()
    ]
    return text(f"{counted(len(rules), 'rule')}, {meaning}.", *map(note, lines)) if rules else []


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
    varies = f"From {number(smallest, 6)} to " if smallest < report.tolerance_mw else ""
    in_mw = max((rule.allowance_mw or 0 for rule in report.rules), default=0)
    in_eur = max((pair.allowance_eur for case in report.cases for pair in case.exposures), default=0)
    of_hubs = any(rule.id == "6.3-optimal" and rule.cases_run for rule in report.rules)
    exposure = f", or {amount(in_eur, 'EUR')} in one exposure" if in_eur and of_hubs else ""
    return text(
        f"{varies}{number(report.tolerance_mw, 6)} MW: how far each published number may lie from an exact one.",
        note(f"Rounding could hide a fault of up to {number(in_mw)} MW in one check{exposure}." if in_mw else ""),
    )


def _scope(report: Report, sessions: list[SessionFacts]) -> Text:
    if report.kind == "documents":
        return []
    narrower = sum(session.scope not in (None, report.scope) for session in sessions)
    return text(
        "The whole methodology, as far as it can be tested."
        if report.scope is None
        else f"Only {articles(report.scope)}.",
        f" A session's own scope limits this in {counted(narrower, 'case')}." if narrower else "",
    )


def _tally(report: Report) -> Text:
    warnings = sum(rule.finding_count for case in report.cases for rule in case.rules if rule.verdict == "pass")
    advice = any(rule.verdict == "advisory" for rule in report.rules)
    return text(
        f"{tally(report) or 'None'}.",
        note(f"The verdict is not affected by {counted(warnings, 'warning')}." if warnings else ""),
        note("There is advice on the TSOs' cost coefficients, which does not affect the verdict." if advice else ""),
    )


def rule_names(report: Report, rules: Sequence[RuleSummary]) -> Text:
    return [span for rule in rules for span in (Span(", "), code(rule.id, anchor(report, rule)))][1:]


def _not_exercised(report: Report) -> Text:
    names = rule_names(report, rules_that_are(report, "not_exercised"))
    return text(*names, note("Not broken, but nothing in the data put them to the test.")) if names else []


def _not_tested(report: Report) -> Text:
    # A run that left no result leaves every rule untested, and that is reported under its own rule.
    judged = [case for case in report.cases if not (ran_badly(case) or (case.run and case.run.exit_code))]
    skipped = {rule.id for case in judged for rule in case.rules if rule.verdict == "not_tested"}
    in_part = sum(rule.id in skipped for rule in rules_that_are(report, "pass"))
    return text(
        *_with_reasons(rules_that_are(report, "not_tested"), "about which the verdict says nothing") or text("None."),
        note(f"Of the rules that passed, {in_part} could be tested in only some of the cases." if in_part else ""),
    )
