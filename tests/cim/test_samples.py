"""Real documents, and our own statement of their structure against the official schemas."""

import copy
import csv
import math

import pytest
from lxml import etree

from conformance.cim import grammar
from conformance.cim.document import KINDS, namespace
from conformance.judge.documents.validate import validate_document
from tests.cim.documents import fixture

XS = "{http://www.w3.org/2001/XMLSchema}"


@pytest.fixture
def samples(shared):
    with (shared / "cim/EXPECTED.tsv").open(encoding="utf-8") as stream:
        expected = {shared / "cim/samples" / row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}
    assert set(expected) == set((shared / "cim/samples").iterdir())
    return expected


@pytest.mark.parametrize("with_schemas", [False, True])
def test_every_sample_gets_its_verdict(samples, shared, dasec, with_schemas):
    options = ["--xsd", shared / "cim/xsd"] if with_schemas else []
    codes = {path.name: dasec("cim", "validate", path, *options).code for path in samples}
    assert codes == {path.name: {"accept": 0, "reject": 1}[row["validate"]] for path, row in samples.items()}


def test_the_samples_with_a_period_outside_their_interval_are_warned_of(samples):
    accepted = [path for path, row in samples.items() if row["validate"] == "accept"]
    warned = [path for path in accepted if validate_document(path, None)["cim-inside-document"].findings]
    assert warned == [path for path, row in samples.items() if row["reason"].startswith("warning")]


def test_every_sample_gives_its_rows_and_their_sum(samples, dasec):
    for path, row in samples.items():
        run = dasec("cim", "table", path)
        assert (run.code, len(run.rows)) == (0, int(row["rows"])), path.name
        total = math.fsum(float(value["value"]) for value in run.rows)
        assert total == pytest.approx(float(row["value_sum"]), abs=1e-5), path.name


def test_every_sample_gets_a_valid_acknowledgement(samples, shared, dasec, tmp_path):
    assert dasec("cim", "validate", *samples, "--ack", tmp_path).code == 1
    schema = etree.XMLSchema(file=str(shared / "cim/xsd/iec62325-451-1-acknowledgement_v8_1.xsd"))
    for path, row in samples.items():
        answer = etree.parse(tmp_path / f"{path.stem}-ack.xml")
        schema.assertValid(answer)
        assert answer.findtext("{*}Reason/{*}code") == {"accept": "A01", "reject": "A02"}[row["validate"]]


@pytest.mark.parametrize(("kind", "version"), [(kind, v) for kind, (_, versions) in KINDS.items() for v in versions])
def test_our_grammar_has_the_elements_and_lengths_of_the_official_schema(shared, kind, version):
    [path] = (shared / "cim/xsd").glob(f"*-{kind.lower()}_v{version[0]}_{version[1]}.xsd")
    schema = etree.parse(path).getroot()
    assert schema.get("targetNamespace") == namespace(kind, version)
    types = {child.get("name"): child for child in schema if child.tag in (f"{XS}complexType", f"{XS}simpleType")}

    def compare(type_name, ours):
        definition = types.get(type_name.rpartition(":")[2])
        if isinstance(ours, grammar.Children):
            theirs = list(definition.iter(f"{XS}element"))
            assert [(name, slot.required, slot.repeats) for name, slot in ours.slots.items()] == [
                (e.get("name"), e.get("minOccurs") != "0", e.get("maxOccurs") == "unbounded") for e in theirs
            ]
            for element in theirs:
                compare(element.get("type"), ours.slots[element.get("name")].content)
        elif definition is not None:
            extension = definition.find(f".//{XS}extension")
            assert ours.has_scheme == (extension is not None), type_name
            definition = definition if extension is None else types[extension.get("base")]
            for limit in definition.iter(f"{XS}maxLength"):
                length = int(limit.get("value"))
                assert (ours.accepts("x" * length), ours.accepts("x" * (length + 1))) == (True, False), type_name

    compare(f"{kind}_MarketDocument", grammar.grammar(kind, version))


@pytest.mark.parametrize(
    ("ours", "lists"),
    [
        (grammar.CODE, ["Message", "Business", "Process", "Classification", "ObjectAggregation", "Contract"]),
        (grammar.CODE, ["Auction", "Category", "Curve", "Status"]),
        (grammar.SCHEME, ["CodingScheme"]),
        (grammar.ROLE, ["Role"]),
        (grammar.UNIT, ["UnitOfMeasure"]),
        (grammar.REASON.slots["code"].content, ["ReasonCode"]),
    ],
)
def test_every_official_code_has_the_form_that_we_ask_for(shared, ours, lists):
    official = etree.parse(shared / "cim/xsd/urn-entsoe-eu-wgedi-codelists.xsd")
    for name in lists:
        codes = [
            e.get("value")
            for e in official.iterfind(f"{XS}simpleType[@name='Standard{name}TypeList']//{XS}enumeration")
        ]
        assert codes, name
        assert [code for code in codes if not ours.accepts(code)] == [], name


def _changed(text):
    """The document with each element in turn left out, repeated, moved, or given another text."""
    root = etree.fromstring(text.encode())
    changes = [
        lambda e: e.getparent().remove(e),
        lambda e: e.addnext(copy.deepcopy(e)),
        lambda e: e.getparent().insert(0, e),
        lambda e: e.attrib.clear(),
        lambda e: e.set("note", "x"),
        *(lambda e, t=t: setattr(e, "text", t) for t in ("", "0", "1,5", "1e3", "NaN", "x" * 61, "2026-02-30T10:00Z")),
    ]
    for index in range(1, min(len(list(root.iter())), 45)):
        for change in changes:
            changed = copy.deepcopy(root)
            change(list(changed.iter())[index])
            yield changed


@pytest.mark.parametrize("name", ["publication", "negative-price", "schedule", "acknowledgement"])
def test_what_the_schema_rejects_in_a_changed_document_our_own_rules_reject(shared, tmp_path, name):
    rejected = 0
    for document in _changed(fixture(f"cim-valid-{name}")):
        (tmp_path / "changed.xml").write_bytes(etree.tostring(document))
        outcomes = validate_document(tmp_path / "changed.xml", shared / "cim/xsd")
        schema = outcomes.pop("cim-schema")
        verdicts = {outcome.verdict for outcome in outcomes.values()}
        assert "inconclusive" not in verdicts
        if schema.verdict == "fail":
            rejected += 1
            assert "fail" in verdicts, str(schema.findings[0])
        else:
            assert outcomes["cim-structure"].findings + outcomes["cim-format"].findings == ()
    assert rejected > 50
