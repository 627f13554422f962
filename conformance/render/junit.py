"""JUnit XML: one test for each rule, one for each case that could not be read, and one for the verdict."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conformance.record.model import Report, RuleSummary
from conformance.render.queries import all_waived, is_waived, occurrences, standing, waivers_of, worst_findings
from conformance.render.words import VERDICTS, counted, last_lines, listed, one_line

FINDINGS_SHOWN = 20
RUNS_SHOWN = 3
TAGS = {"fail": "failure", "inconclusive": "error", "pass": "system-out", "advisory": "system-out"}


def junit(report: Report, sha256: str) -> bytes:
    tests = [_verdict(report), *(_rule(report, rule) for rule in report.rules)]
    tests += [_test("cases", c.name, "error", f"Could not be read: {c.error}") for c in report.cases if c.error]
    totals = {"name": "dasec", "tests": str(len(tests))} | {
        total: str(sum(test.find(tag) is not None for test in tests))
        for total, tag in [("failures", "failure"), ("errors", "error"), ("skipped", "skipped")]
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, timestamp=one_line(report.created_at))
    properties = SubElement(suite, "properties")
    facts = {"report.json sha256": sha256, "verdict": report.verdict, "seed": report.seed, **report.versions}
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
    message = f"{VERDICTS[report.verdict]}: {report.why}"
    undecided = [case.name for case in report.cases if case.verdict == "inconclusive"]
    if report.verdict != "does_not_conform":
        return _test("report", "verdict", "system-out" if report.verdict == "conforms" else "error", message)
    if not all_waived(report):
        return _test("report", "verdict", "failure", message)
    if undecided:
        return _test("report", "verdict", "error", f"Every failure is waived, but inconclusive: {listed(undecided)}")
    return _test("report", "verdict", "skipped", f"Waived failure. {message}")


def _rule(report: Report, rule: RuleSummary) -> Element:
    tag = TAGS.get(standing(rule), "skipped")
    message = f"{VERDICTS[standing(rule)]}: {'; '.join(rule.reasons[:3]) or rule.holds_when}"
    if rule.verdict == "fail":
        message = f"{rule.clause} failed in {counted(rule.cases_failed, 'case')}. Required: {rule.holds_when}"
    if is_waived(report, rule.id):
        message = f"Waived failure ({listed([waiver.reason for waiver in waivers_of(report, rule.id)])}). {message}"
        undecided = [case.name for case, _ in occurrences(report, rule.id, "inconclusive")]
        tag, message = (
            ("error", f"Inconclusive in {listed(undecided)}. {message}") if undecided else ("skipped", message)
        )
    return _test(rule.kind, rule.id, tag, message, _details(report, rule))


def _details(report: Report, rule: RuleSummary) -> str:
    found = occurrences(report, rule.id, rule.verdict)
    lines = [one_line(f"{case.name}: {finding}") for case, finding in worst_findings(found, FINDINGS_SHOWN)]
    if rule.finding_count > len(lines):
        lines.append(f"All {counted(rule.finding_count, 'finding')} are in findings.csv.")
    for case, _ in found[:RUNS_SHOWN] if rule.verdict == "fail" else []:
        if case.replay:
            lines.append(f"Replay: {one_line(case.replay, 4000)}")
        if case.run and case.run.stderr.strip() and rule.kind == "run":
            lines.append(f"Error output in {one_line(case.name)}:\n{last_lines(case.run.stderr, 20)}")
    return "\n".join(lines)
