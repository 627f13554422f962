"""JUnit XML by the schema of Jenkins xUnit: a test for the verdict, each rule and each case that could not be read."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conformance.record.model import Report, RuleSummary
from conformance.render.queries import (
    all_excused,
    deviations,
    excuses,
    finding_count,
    occurrences,
    own_reasons,
    standing,
    waivers_of,
    worst,
    worst_findings,
)
from conformance.render.sentences.banner import causes, caveats, limits
from conformance.render.sentences.optimum import distance
from conformance.render.sentences.remarks import remarks
from conformance.render.words import CITATION, VERDICTS, counted, last_lines, listed, one_line

FINDINGS_SHOWN = 20
RUNS_SHOWN = 3
TAGS = {"fail": "failure", "inconclusive": "error", "pass": "system-out", "advisory": "system-out"}


def junit(report: Report, sha256: str) -> bytes:
    tests = [_verdict(report), *(_rule(report, rule) for rule in report.rules)]
    tests += [_test("cases", c.name, "error", f"Could not be read: {c.error}") for c in report.cases if c.error]
    tags = Counter(test[0].tag for test in tests)
    totals = {"name": "dasec", "tests": str(len(tests)), "failures": str(tags["failure"]), "errors": str(tags["error"])}
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, skipped=str(tags["skipped"]), timestamp=one_line(report.created_at))
    properties = SubElement(suite, "properties")
    facts = {
        "report.json sha256": sha256,
        "verdict": report.verdict,
        "methodology": None if report.kind == "documents" else CITATION,
        "issuer": report.issuer,
        "subject": report.subject,
        "readings": " ".join(reading.name for reading in report.chosen_readings) or None,
        "seed": report.seed,
        **report.versions,
        **{f"{name} sha256": digest for name, digest in report.command_files.items()},
    }
    for name, value in facts.items():
        if value is not None:
            SubElement(properties, "property", name=one_line(name), value=one_line(str(value)))
    suite.extend(tests)
    indent(root)
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode").encode("utf-8") + b"\n"


def _test(group: str, name: str, tag: str, message: str, details: str = "") -> Element:
    test = Element("testcase", classname=f"dasec.{group}", name=one_line(name))
    attributes = {} if tag == "system-out" else {"message": one_line(message)}
    SubElement(test, tag, attributes).text = f"{one_line(message)}\n{details}".strip()
    return test


def _verdict(report: Report) -> Element:
    """A report can be inconclusive although no rule is, and CI must not be green then."""
    message = f"{VERDICTS[report.verdict]}{limits(report)}: {report.why}"
    tag = {"conforms": "skipped" if report.cut_down else "system-out", "inconclusive": "error"}.get(report.verdict)
    if all_excused(report):
        undecided = [case.name for case in report.cases if case.verdict == "inconclusive"]
        tag = "error" if undecided else "skipped"
        message += f" Inconclusive: {listed(undecided)}." if undecided else ""
    beside = [f"{heading}: {' '.join(sentences)}" for heading, sentences in remarks(report).items()]
    details = "\n".join(map(one_line, [*causes(report), *caveats(report), *beside]))
    return _test("report", "verdict", tag or "failure", message, details)


def _rule(report: Report, rule: RuleSummary) -> Element:
    tag = TAGS.get(standing(rule), "skipped")
    message = f"{VERDICTS[standing(rule)]}: {own_reasons(report, rule) or rule.holds_when}"
    if rule.verdict == "fail":
        message = f"{rule.clause} failed in {counted(rule.cases_failed, 'case')}. Required: {rule.holds_when}"
    if excuses(report, rule.id):
        waived = listed([waiver.reason for waiver in waivers_of(report, rule.id)])
        tag, message = "skipped", f"{f'Waived failure ({waived})' if waived else 'Declared departure'}. {message}"
        if undecided := [case.name for case, _ in occurrences(report, rule.id, "inconclusive")]:
            tag, message = "error", f"Inconclusive in {listed(undecided)}. {message}"
    return _test(rule.kind, rule.id, tag, message, _details(report, rule))


def _details(report: Report, rule: RuleSummary) -> str:
    found = occurrences(report, rule.id, rule.verdict)
    lines = [one_line(str(diagnosis)) for diagnosis in report.diagnoses if diagnosis.rule == rule.id]
    if deviating := deviations(report, rule):
        case, outcome = worst(deviating)
        lines += [one_line(f"{case.name}: {sentence}") for sentence in distance(case, outcome)]
    shown = worst_findings(found, FINDINGS_SHOWN)
    lines += [one_line(f"{case.name}: {finding}") for case, finding in shown]
    if (count := finding_count(report, rule)) > len(shown):
        lines.append(f"All {counted(count, 'finding')} are in findings.csv.")
    for case, _ in found[:RUNS_SHOWN] if rule.verdict == "fail" else []:
        if case.replay:
            lines.append(f"Replay: {one_line(case.replay, 4000)}")
        if case.run and case.run.stderr.strip() and rule.kind == "run":
            lines.append(f"Error output in {one_line(case.name)}:\n{last_lines(case.run.stderr, 20)}")
    return "\n".join(lines)
