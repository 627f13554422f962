"""The verdict, with all that must be read together with it."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from conformance.record.model import CaseRecord, Report
from conformance.render.queries import all_excused, narrowed, standing
from conformance.render.sentences.days import days_of, missing
from conformance.render.sentences.remarks import imports
from conformance.render.words import VERDICTS, articles, counted, listed, one_line, sentence

CAUSES_SHOWN, UNREAD_SHOWN = 3, 8
OUR_CALCULATORS = ("dasec reference", "example adapter")
"""How the results of the reference name their calculator."""


def causes(report: Report) -> list[str]:
    """What seems to lie behind the failures."""
    cases = defaultdict(list)
    for case in report.cases:
        for cause in case.causes:
            cases[sentence(cause)].append(case.name)
    commonest = sorted(cases, key=lambda cause: -len(cases[cause]))
    lines = [cause + f" (In {listed(cases[cause], 3)}.)" * (len(report.cases) > 1) for cause in commonest]
    if len(lines) > CAUSES_SHOWN:
        lines[CAUSES_SHOWN:] = [f"There are {len(lines):,} such causes, all in report.json."]
    return lines + [str(diagnosis) for diagnosis in report.diagnoses if diagnosis.readings]


def unexplained(report: Report) -> list[str]:
    rules = [diagnosis.rule for diagnosis in report.diagnoses if not diagnosis.readings]
    return [f"No other reading explains the failure of {listed(rules, 4)}."] if rules else []


def limits(report: Report) -> str:
    """What follows the verdict in the same breath, such as ", for Article 4 only"."""
    allowed = [reading.name for reading in report.chosen_readings if not reading.departs]
    declared = [reading.name for reading in report.chosen_readings if reading.departs]
    parts = [
        _named("under the reading", allowed),
        _named("with the declared departure", declared),
        *(_how_far(report) if report.verdict == "conforms" else []),
        "with fitted costs" if any(provenance.fitted for _, provenance in imports(report)) else "",
        "as a self-test" if _by_the_reference(report) else "",
    ]
    return "".join(f", {part}" for part in parts if part)


def _named(phrase: str, names: list[str]) -> str:
    return f"{phrase}{'s' * (len(names) > 1)} {listed(names)}" if names else ""


def _how_far(report: Report) -> Iterator[str]:
    if report.scope is not None:
        yield f"for {articles(report.scope)} only"
    elif narrow := narrowed(report):
        yield f"with a narrowed scope in {counted(narrow, 'case')}"
    if absent := missing(days := days_of(report)):
        yield f"on {len(days):,} of {len(days) + len(absent):,} days"
    if any(provenance.left_out or provenance.given for _, provenance in imports(report)):
        yield "as far as the data can show"
    if report.cut_down:
        yield "in the cases that ran, which is no certificate"


def _by_the_reference(report: Report) -> int:
    return sum((case.calculator or "").startswith(OUR_CALCULATORS) for case in report.cases)


def caveats(report: Report) -> Iterator[str]:
    if report.cut_down:
        yield f"No certificate: the campaign was cut down. {sentence(report.cut_down)}"
    if shrunk := sum(case.origin == "shrunk" for case in report.cases):
        yield f"The {len(report.cases):,} cases include {shrunk} that dasec added, by shrinking one that failed."
    if ours := _by_the_reference(report):
        some = f"{ours:,} of the results come" if len(report.calculators) > 1 else "the results come"
        yield f"Self-test: {some} from dasec's own reference. That shows nothing about any other calculator."
    for reading in report.chosen_readings:
        status = "It departs from the text" if reading.departs else "The text allows it"
        yield f"{reading.name}: {sentence(reading.means)} {status}."
    yield from _excuses(report)
    if report.kind == "documents":
        yield "Only the documents were judged, and no exchange against a session."
    if names := unread(report):
        more = [f"and {len(names) - UNREAD_SHOWN:,} more"] * (len(names) > UNREAD_SHOWN)
        yield sentence(f"Not read: {'; '.join([one_line(name, 140) for name in names[:UNREAD_SHOWN]] + more)}")
    if any(map(_holds_the_unread, report.cases)):
        yield "The report's copies are whole files, so it holds the sheets, columns and keys that were not read."


def _holds_the_unread(case: CaseRecord) -> bool:
    parts = tuple(f", {part} " for part in ("sheet", "column", "key", "section"))
    copies = [name.rpartition("/")[2] for name in case.inputs]
    return any(copy + part in line for line in case.unread for copy in copies for part in parts)


def _excuses(report: Report) -> Iterator[str]:
    failures = [rule for case in report.cases for rule in case.failures]
    explained = sum(rule.departure for rule in failures)
    if explained:
        extent = "every failure" if explained == len(failures) else f"{explained:,} of the {len(failures):,} failures"
        yield f"The declared departure explains {extent}. Only the exit code passes over what it explains."
    if any(waiver.covers for waiver in report.waivers):
        extent = "Every failure is" if all_excused(report) and not explained else "Some of the failures are"
        yield f"{extent} waived. A waived failure is still a failure. Only the exit code passes over it."
    for waiver in report.stale_waivers:
        where = f" in {one_line(waiver.case, 120)}" if waiver.case else ""
        yield f"The waiver of {waiver.rule}{where} no longer matches any failure. Remove it."


def unread(report: Report) -> list[str]:
    """Each thing once, with the cases that have it."""
    cases = defaultdict(list)
    for case in report.cases:
        for name in case.unread:
            cases[name].append(case.name)
    many = len(report.cases) > 1
    return [*report.unread, *(name + f" (in {listed(found, 2)})" * many for name, found in cases.items())]


def tally(report: Report) -> str:
    """Of the rules but the audits."""
    verdicts = Counter[str](standing(rule) for rule in report.rules if rule.kind != "audit")
    return listed([f"{count} {word.lower()}" for verdict, word in VERDICTS.items() if (count := verdicts[verdict])])
