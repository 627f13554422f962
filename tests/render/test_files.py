"""The renderings as files: their size, their sameness and the PDF's form."""

import csv
import io
import os
import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from conformance.checks.recorded import check
from conformance.render.renderings import renderings, text_renderings
from tests.render.readers import printed, squeezed
from tests.render.reports import SHA256, failed_day, many_cases, many_violations, march, with_text

LARGE = {
    "10,000 violations of one rule": lambda: many_violations(rules=1, each=10_000),
    "10,000 violations of 50 rules, with long ids": lambda: many_violations(text=" ж<" * 100),
    "a year": lambda: many_cases(365, failed=200),
    "a campaign": lambda: many_cases(150, failed=150, text=" ж<" * 100, kind="campaign"),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_large_report_stays_small_and_points_to_the_complete_list(name):
    files = renderings(LARGE[name](), SHA256)
    pages = PdfReader(io.BytesIO(files.pop("report.pdf"))).pages
    assert len(pages) < 30
    assert any("findings.csv" in page.extract_text() for page in pages[len(pages) // 2 :: -1])
    assert len(files["report.html"]) < 2_000_000
    assert len(files["report.md"].decode("utf-8")) < 65_536
    assert all(b"findings.csv." in content for content in files.values())


def test_a_full_day_with_every_exchange_wrong_stays_small_and_has_the_complete_list_beside_it(shared, tmp_path):
    day, folder = shared / "examples" / "sdac-day", tmp_path / "report"
    result = shutil.copytree(day / "result", tmp_path / "result", copy_function=shutil.copyfile)
    header, *rows = csv.reader((result / "exchanges.csv").read_text(encoding="utf-8").splitlines())
    for n, row in enumerate(rows):
        row[header.index("sent_mw")] = str(10_000 + n)
    with (result / "exchanges.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])

    findings = sum(rule.finding_count for rule in check(day / "session", result, folder).rules)
    assert findings > 10_000
    assert len((folder / "findings.csv").read_bytes().splitlines()) == 1 + findings
    assert (folder / "report.html").stat().st_size < 2_000_000
    assert len(PdfReader(folder / "report.pdf").pages) < 30


def test_the_text_renderings_are_all_but_the_pdf():
    files = renderings(failed_day(), SHA256)
    assert sorted(files) == ["junit.xml", "report.html", "report.md", "report.pdf"]
    del files["report.pdf"]
    assert files == text_renderings(failed_day(), SHA256)


def digests():
    records = [failed_day(), many_violations(rules=1), many_cases(3, failed=1), march(off={3: 50})]
    return str([sha256(content).hexdigest() for record in records for content in renderings(record, SHA256).values()])


def test_another_process_in_another_place_renders_the_same_bytes():
    elsewhere = {**os.environ, "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    command = [sys.executable, "-c", "from tests.render.test_files import digests; print(digests())"]
    output = subprocess.check_output(command, env=elsewhere, cwd=Path(__file__).parents[2], text=True)
    assert output.strip() == digests()


def test_the_pdf_is_made_for_the_file():
    document = printed(failed_day())
    metadata = document.xmp_metadata
    assert (metadata.pdfaid_part, metadata.pdfaid_conformance) == ("2", "U")
    assert document.metadata.creation_date.isoformat().startswith("2026-04-02T09:30:00")
    for number, page in enumerate(document.pages, 1):
        foot = f"not a legal approval. Page {number} of {len(document.pages)} SHA-256 of report.json: {SHA256}"
        assert squeezed(foot) in squeezed(page.extract_text())
    assert "Signature" in document.pages[-1].extract_text()


JENKINS = {
    "testsuites": ("", "name time tests failures errors", "testsuite"),
    "testsuite": ("name tests failures errors", "time skipped timestamp", "properties testcase"),
    "properties": ("", "", "property"),
    "property": ("name value", "", ""),
    "testcase": ("name", "classname time", "skipped error failure system-out"),
    **dict.fromkeys(["skipped", "error", "failure"], ("", "type message", "")),
    "system-out": ("", "", ""),
}
"""From junit-10.xsd of the xUnit plugin: an element's required attributes, its optional ones, and its children."""


@pytest.mark.parametrize("record", [failed_day(), with_text("x")])
def test_junit_has_only_what_the_schema_of_jenkins_allows(record):
    for element in ElementTree.fromstring(text_renderings(record, SHA256)["junit.xml"]).iter():
        required, optional, children = (set(names.split()) for names in JENKINS[element.tag])
        assert required <= set(element.attrib) <= required | optional
        assert {child.tag for child in element} <= children
