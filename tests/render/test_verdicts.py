"""What the reader is told about the verdict and each rule."""

from dataclasses import replace

import pytest

from conformance.checks.recorded import check
from conformance.judge.terms.outcome import Exchange, Finding
from conformance.record.model import Exposure
from tests.render.readers import DOCUMENTS, banner, first_screen, page, squeezed, suite, words
from tests.render.reports import SHA256, case, failed_day, finding, improvement, outcome, report, waiver

PASSED = outcome("3.4-direction")
IDLE = outcome("4.11-capacity", decided=0)
FAILED = outcome("4.10-zone-balance", "fail", [finding()])
UNREAD = case(name="monday", error="zones.csv is missing", session=None)


def junit_outcomes(record):
    return {test.get("name"): test[0].tag for test in suite(record).iter("testcase")}


def test_the_first_screen_has_the_verdict_and_its_limits():
    assert words(page(failed_day()).get_element_by_id("verdict")) == (
        "Does not conform This is the reason for the verdict."
    )
    facts = first_screen(failed_day())
    assert "2026-03-29" in facts["What was tested"]
    assert facts["Description"] == "“Three zones in a triangle”"
    assert facts["Tolerance"].startswith("0.5 MW")
    assert facts["Scope"] == "Only Articles 3(4) and 4."
    assert "4.4-optimal" in facts["Failed"]
    assert "6.3-optimal" in facts["Not tested"]


def test_the_first_screen_says_how_each_rule_failed():
    failed = first_screen(failed_day())["Failed"]
    assert "The optimum costs at least 33.3% less." in failed
    assert "zone A, MTU 7 (07:00 CEST): net export is 312.5 MW, but should be 300 MW" in failed.replace("Zone", "zone")


@pytest.mark.parametrize(("cost", "unit", "shown"), [(0, "", "30,000"), (-5, "", "30,000"), (9e4, "EUR", "30,000 EUR")])
def test_a_saving_is_a_share_only_of_a_positive_cost_without_a_unit(cost, unit, shown):
    failed = replace(FAILED, improvement=replace(improvement(), submitted_cost=cost, unit=unit))
    assert f"costs at least {shown} less." in first_screen(report(case(failed)))["Failed"]


def test_an_untested_rule_is_shown_with_what_it_requires():
    (row,) = page(failed_day()).xpath("//*[@id='untested']/following-sibling::div[1]/table/tbody/tr")
    assert words(row).startswith("Article 6.3 6.3-optimal Exchanges match")
    assert words(row).endswith("The session has no hubs.")


def test_a_negative_exposure_is_shown_the_other_way_round():
    record = report(case(PASSED, exposures=(Exposure("North", "South", -1200, 30),)))
    assert "South → North 1,200 30" in words(page(record))


@pytest.mark.parametrize("form", DOCUMENTS)
def test_every_document_tells_the_same(form):
    shown = DOCUMENTS[form](failed_day())
    facts = [
        "Does not conform",
        "This is a technical report, not a legal approval.",
        "Made by dasec at 2026-04-02 09:30:00 UTC.",
        "312.5 MW",
        "allowance 0.3 MW",
        "costs at least 33.3% less",
        "of 25 September 2024",
        "Article 43 of Commission Regulation (EU) 2015/1222",
        "The session has no hubs.",
        "1,234,567",
        "The receiver gets what was sent",
        "Whether the coefficients are reviewed.",
        SHA256,
    ]
    assert [fact for fact in facts if squeezed(fact) not in shown] == []


@pytest.mark.parametrize("form", DOCUMENTS)
def test_a_rule_that_nothing_exercised_never_looks_passed(form):
    shown = DOCUMENTS[form](report(case(IDLE, FAILED, outcome("6.3-optimal", "not_tested"))))
    assert "1failed,1notexercisedand1nottested" in shown
    assert "Passed" not in shown


def test_a_rule_that_only_some_cases_could_test_is_pointed_out():
    record = report(case(PASSED), case(replace(PASSED, verdict="not_tested"), name="other"))
    assert "1 could be tested in only some of the cases" in first_screen(record)["Not tested"]


def test_a_campaign_is_described_by_its_cases_and_its_command():
    crashed = case(
        outcome("run-completes", "fail", [Finding("calculator", "the exit code", 2, "=", 0)]),
        outcome(PASSED.id, "not_tested"),
        outcome("4.6-uniqueness", "not_tested"),
        name="seven",
        origin="generated",
    )
    passed = case(PASSED, origin="fixture", exposures=(Exposure("North", "South", 5, 1),))
    record = report(passed, crashed, kind="campaign", command="sec {session}")
    facts = first_screen(record)
    assert "2 test cases: 1 worked example and 1 random session." in facts["What was tested"]
    assert facts["Calculator"] == "Acme SEC 4.1 Run as: sec {session}"
    assert "in seven: calculator: the exit code is 2" in facts["Failed, apart from the clauses"]
    assert "Failed" not in facts
    assert facts["Not tested"] == "None."
    assert "Description" not in facts
    assert "not a record of the market" in words(page(record))
    assert "Audits" not in words(page(record))


def test_junit_passes_only_what_passed():
    undecided = outcome("6.3-optimal", "inconclusive")
    record = report(case(PASSED, IDLE, FAILED, undecided, outcome("7.3-deadline", "not_tested")), UNREAD)
    assert junit_outcomes(record) == {
        "verdict": "failure",
        "3.4-direction": "system-out",
        "4.11-capacity": "skipped",
        "4.10-zone-balance": "failure",
        "6.3-optimal": "error",
        "7.3-deadline": "skipped",
        "monday": "error",
    }
    assert [suite(record).get(total) for total in ("tests", "failures", "errors", "skipped")] == ["7", "2", "2", "2"]


def test_junit_is_not_green_when_the_verdict_is_withheld():
    record = report(case(PASSED, outcome("4.5-backup-optimal", "not_tested", withholds_verdict=True)))
    assert junit_outcomes(record)["verdict"] == "error"


def test_a_waived_failure_stays_a_failure():
    record = report(case(FAILED), waivers=(waiver(FAILED.id, "triangle"),))
    assert words(page(record).find_class("word")[0]) == "Does not conform"
    assert "Every failure is waived. A waived failure is still a failure." in banner(record)
    test = suite(record).find(f"testcase[@name='{FAILED.id}']")
    assert test[0].get("message").startswith("Waived failure (Known since release 4.0).")


def test_a_waiver_for_one_case_does_not_cover_another():
    record = report(case(FAILED), case(FAILED, name="other"), waivers=(waiver(FAILED.id, "triangle"),))
    assert "Some of the failures are waived" in banner(record)
    assert junit_outcomes(record) == {"verdict": "failure", FAILED.id: "failure"}


def test_a_waiver_does_not_hide_an_unread_case_from_junit():
    record = report(case(FAILED), UNREAD, waivers=(waiver(FAILED.id, "triangle"),))
    assert junit_outcomes(record)["verdict"] == "error"


@pytest.mark.parametrize("others", [[], [case(PASSED)]])
@pytest.mark.parametrize("form", DOCUMENTS)
def test_a_case_that_could_not_be_read_is_named_with_the_cause(form, others):
    assert "mondayzones.csvismissing" in DOCUMENTS[form](report(*others, UNREAD))


def test_a_finding_in_a_document_has_its_file_and_line():
    found = Finding("series 1", "the unit", "MWH", "=", "MAW", file="zones.xml", line=41)
    record = report(case(outcome("cim-unit", "fail", [found]), session=None), kind="documents", tolerance_mw=None)
    facts = first_screen(record)
    assert facts["What was tested"] == "1 CIM XML document: triangle."
    assert "Tolerance" not in facts
    assert "series 1 zones.xml, line 41 the unit MWH MAW" in words(page(record))


def test_a_warning_is_shown_although_its_rule_passed():
    shown = words(page(report(case(outcome("cim-overlap", "pass", [finding("series 9")])))))
    assert "series 9" in shown.partition("the rule passed all the same")[2]


def test_numbers_that_differ_are_not_shown_as_equal():
    found = Finding("session", "alpha", 0.0025001, "<=", 0.0025)
    assert "0.0025001 at most 0.0025 " in words(page(report(case(outcome("6.3-alpha", "fail", [found])))))


def test_every_link_leads_to_a_place_on_the_page():
    document = page(failed_day())
    targets = {f"#{element.get('id')}" for element in document.iterfind(".//*[@id]")}
    links = {link for _, _, link, _ in document.iterlinks()}
    assert links
    assert links <= targets


@pytest.mark.parametrize("value", [1e308, float("inf"), float("nan")])
@pytest.mark.parametrize("form", DOCUMENTS)
def test_an_absurd_number_is_shown_as_it_is(form, value):
    found = Finding("zone A", "net export", value, "=", 300.0, "MW", excess=value)
    failed = outcome("4.4-optimal", "fail", [found], improvement=improvement([Exchange("AB", "A", "B", value, 0)]))
    record = report(case(failed, exposures=(Exposure("North", "South", value, 1.0),)))
    assert f"North→South{value}" in DOCUMENTS[form](record)


def test_every_failed_rule_is_named_on_the_first_screen():
    ids = [f"5.{n}-rule" for n in range(9)]
    failed = first_screen(report(case(*(replace(FAILED, id=id) for id in ids))))["Failed"]
    assert [id for id in ids if id not in failed] == []


def test_a_recorded_day_that_is_not_the_optimum(shared):
    day = shared / "recorded" / "core-2026-03-29-hourly"
    record = check(day / "session", day / "result")
    facts = first_screen(record)
    assert "by up to 4,965 MW on AT-CZ in MTU 18 (18:00 CEST). The optimum costs 35.9% less." in facts["Failed"]
    assert facts["Scope"] == "Only Articles 3(4), 3(5) and 4."
    assert "DE-LU" in words(page(record).findall(".//svg")[1])
