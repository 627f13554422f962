"""The cim rules against the documents in fixtures/cim-*. docs/cim.md describes a case."""

import tomllib
from dataclasses import dataclass, field

import pytest
from lxml import etree

from conformance.checks.acknowledge import acknowledge
from conformance.judge.documents.register import RULES
from conformance.judge.documents.validate import validate_document
from tests.cim.documents import FIXTURES


@dataclass
class Case:
    name: str
    clause: str
    why: str
    fails: list
    warns: list = field(default_factory=list)
    reasons: list = field(default_factory=list)
    passes_schema: bool = True

    @property
    def path(self):
        return FIXTURES / self.name / "document.xml"

    def marked(self):
        """Each line that is marked as the place of a finding, with its series."""
        places, subject = set(), "document"
        lines = self.path.read_text(encoding="utf-8").splitlines()
        for number, line in enumerate(lines, 1):
            if "<TimeSeries>" in line:
                subject = "series " + lines[number].partition("<mRID>")[2].partition("<")[0]
            if "<!-- here -->" in line:
                places.add(("document.xml", number, subject))
        return places


CASES = [
    Case(folder.name, **tomllib.loads((folder / "case.toml").read_text(encoding="utf-8")))
    for folder in sorted(FIXTURES.glob("cim-*"))
]
cases = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


@cases
def test_a_document_fails_exactly_its_rules_at_the_marked_lines(case):
    outcomes = validate_document(case.path, None)
    objecting = {rule: o.verdict for rule, o in outcomes.items() if o.findings or o.verdict in ("fail", "inconclusive")}
    assert objecting == dict.fromkeys(case.fails, "fail") | dict.fromkeys(case.warns, "pass")
    if objecting:
        assert {(f.file, f.line, f.subject) for o in outcomes.values() for f in o.findings} == case.marked()
    assert outcomes["cim-schema"].verdict == "not_tested"


@cases
def test_the_official_schema_adds_its_own_verdict(case, shared):
    outcomes = validate_document(case.path, shared / "cim/xsd")
    schema = outcomes.pop("cim-schema")
    assert schema.verdict == ("pass" if case.passes_schema else "fail")
    assert {finding.subject for finding in schema.findings} <= {subject for _, _, subject in case.marked()}
    assert {rule for rule, outcome in outcomes.items() if outcome.verdict == "fail"} == set(case.fails)


@cases
def test_the_acknowledgement_gives_the_reasons(case):
    codes = etree.fromstring(acknowledge(case.path, None)).iterfind("{*}Reason/{*}code")
    assert [code.text for code in codes] == (["A02", *case.reasons] if case.fails else ["A01"])


@cases
def test_the_acknowledgement_is_valid_itself(case, shared, tmp_path):
    (tmp_path / "ack.xml").write_bytes(acknowledge(case.path, shared / "cim/xsd"))
    outcomes = validate_document(tmp_path / "ack.xml", shared / "cim/xsd")
    assert outcomes["cim-schema"].verdict == "pass"
    assert {outcome.verdict for outcome in outcomes.values()} == {"pass", "not_applicable"}


def test_every_rule_objects_in_some_case():
    failed = {rule for case in CASES for rule in case.fails} | {"cim-schema" for c in CASES if not c.passes_schema}
    assert failed == {rule.id for rule in RULES}
