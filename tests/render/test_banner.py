"""The verdict never says more than was shown, in any rendering."""

from dataclasses import replace

import pytest

from conformance.judge.drift import Drift
from conformance.judge.terms.gap import PairExposure, Term
from conformance.record.coverage import Coverage
from conformance.record.model import ChosenReading, Diagnosis
from conformance.render.terminal import changes, screen
from reference_solver.provenance import Given, Provenance
from tests.render.readers import DOCUMENTS, banner, first_screen, page, squeezed, suite, words
from tests.render.reports import DAY, case, failed_day, finding, march, off_by, outcome, report

WHOLE = replace(DAY, scope=None)
PASSED, FAILED = outcome("3.4-direction"), outcome("6.3-optimal", "fail", [finding()])
ALLOWED, DEPARTS = ChosenReading("per-mtu", "Each MTU alone", False), ChosenReading("once", "Each pair once", True)
IMPORTED = Provenance("JAO", ("AT", "CZ"), (Given("FR-ES", "it has no prices", (3, 4, 5)),), ("Core",), ("BE-DE",))
DRIFT = Drift("hub", "PL.TGE", "exchanges", -4.56, -410.0, one_way=True)
COVERAGE = (Coverage("ramping", "the backup", ("a", "b")), Coverage("ramping", "the repeated hour", ()))
BETWEEN_HUBS = replace(
    off_by(100).gap,
    cost=14_000_011,
    optimum=100_013.551,
    unit="EUR",
    terms=(Term("exposure", 14e6, 1e5), Term("volume", 10, 12.551), Term("maximum volume", 1, 1)),
    rounding=827.3,
    exposures=(PairExposure("East", "West", 413.65, 0, 500), PairExposure("North", "South", -7e6, -5e4, 500)),
)


def conforming(session=WHOLE, of_case=(), **changes):
    return report(case(PASSED, session=session, **dict(of_case)), **{"scope": session.scope, **changes})


SAYS = {
    "scope": (conforming(DAY), [", for Articles 3(4) and 4 only"]),
    "reading": (conforming(chosen_readings=(ALLOWED,)), [", under the reading per-mtu", "Each MTU alone."]),
    "departure": (
        report(case(replace(FAILED, departure=True)), chosen_readings=(DEPARTS,)),
        [", with the declared departure once", "It departs from the text.", "departure explains every failure"],
    ),
    "self-test": (conforming(of_case={"calculator": "dasec reference (highs)"}), [", as a self-test"]),
    "cut down": (conforming(kind="campaign", cut_down="only 1 of 9 cases ran"), ["no certificate", "Only 1 of 9"]),
    "unread": (conforming(unread=("days/x",), of_case={"unread": ("column cap",)}), ["read: days/x; column cap."]),
    "imported": (
        conforming(replace(WHOLE, provenance=IMPORTED)),
        [
            "data can show, with fitted costs",
            "own, for Core.",
            "lack of data: BE-DE.",
            "MTUs: FR-ES.",
            "2 zones were summed",
        ],
    ),
    "drift": (conforming(of_case={"drifts": (DRIFT,)}), ["hub PL.TGE: 4.56 MWh too little over the day, worth 410"]),
    "coverage": (
        conforming(kind="campaign", coverage=COVERAGE),
        ["1 of 2 pairs", "Not reached: ramping (the repeated hour).", "Not tested. --robustness"],
    ),
    "robustness": (conforming(of_case={"origin": "robustness"}, robustness=True), ["Tested in 1 case, with"]),
    "no robustness case": (conforming(kind="campaign", robustness=True), ["Not tested: none of its cases ran."]),
    "missing days": (
        march(absent=(25, 29), backup=(3,), unknown=(7, 8, 9)),
        [
            ", on 29 of 31 days",
            "2 are missing: 2026-03-25 and 2026-03-29.",
            "The backup ran on 1 day: 2026-03-03.",
            "The method is unknown on 3 days: 2026-03-07 to 2026-03-09.",
        ],
    ),
    "odd days": (
        march(off={1: 20, 2: 90, 25: 2300, 29: 4965}),
        ["By 2,300 to 4,965 MW on 2 days: 2026-03-25 and 2026-03-29.", "By 20 to 90 MW on 2 days"],
    ),
    "exposure": (
        report(case(replace(off_by(100), gap=BETWEEN_HUBS))),
        [
            "The optimum costs 13.9 million EUR less.",
            "13.9 million EUR less in exposure, 2.55 EUR more in volume and the same in maximum volume.",
            "Rounding explains another 827 EUR",
            "no money owed",
            "The exposure of South towards North would go from 7,000,000 EUR to 50,000 EUR.",
        ],
    ),
    "issuer": (conforming(issuer="A TSO", subject="SEC 4.2"), ["A TSO", "SEC 4.2"]),
    "at least": (report(case(off_by(100, at_least=True))), ["off a cheaper schedule", "costs at least 33.3% less"]),
}
READERS = {
    **DOCUMENTS,
    "terminal": lambda record: squeezed(screen(record)),
    "junit": lambda record: squeezed(
        words(suite(record)) + "".join(fact.get("value") for fact in suite(record).iter("property"))
    ),
}


@pytest.mark.parametrize("form", READERS)
@pytest.mark.parametrize("name", SAYS)
def test_every_rendering_says_what_limits_the_verdict(name, form):
    record, sentences = SAYS[name]
    shown = READERS[form](record)
    assert [sentence for sentence in sentences if squeezed(sentence) not in shown] == []


def test_nothing_limits_a_plain_verdict():
    record = conforming(of_case={"drifts": (replace(DRIFT, one_way=False),), "calculator": "Acme"})
    assert banner(record) == "Conforms This is the reason for the verdict."
    assert "Drift" not in first_screen(record)
    assert "CONFORMS. This is" in screen(record)
    assert first_screen(march())["Days"].endswith("None is missing. The default method ran on every day.")


def test_a_cause_comes_before_its_symptoms():
    diagnoses = (Diagnosis(FAILED.id, 1, ("once",)), Diagnosis("4.4-optimal", 1, ()))
    record = report(case(FAILED, causes=("The MTUs seem to be counted from 0.",)), diagnoses=diagnoses)
    first = ["The MTUs seem to be counted from 0.", "6.3-optimal: the failure is the optimum under once."]
    assert screen(record).splitlines()[:2] == first
    assert banner(record).startswith(f"Does not conform {' '.join(first)} This is the reason")
    assert "No other reading explains the failure of 4.4-optimal." in screen(record)


@pytest.mark.parametrize(("others", "tag"), [([], "skipped"), ([case(FAILED, name="other")], "failure")])
def test_junit_passes_over_just_what_a_departure_explains(others, tag):
    record = report(case(replace(FAILED, departure=True)), *others, chosen_readings=(DEPARTS,))
    assert [test[0].tag for test in suite(record).iter("testcase")] == [tag, tag]


def test_junit_is_not_green_for_a_campaign_that_was_cut_down():
    assert suite(SAYS["cut down"][0]).find("testcase")[0].tag == "skipped"


def test_the_screen_lists_only_what_needs_attention_unless_it_is_verbose():
    brief, verbose = screen(failed_day()), screen(failed_day(), verbose=True)
    assert [rule.id for rule in failed_day().rules if rule.id not in brief] == ["3.4-direction", "4.11-ramping"]
    assert all(rule.id in verbose for rule in failed_day().rules)
    counts = "2 failed, 1 passed, 1 not tested and 1 not applicable."
    assert f"Rules: {counts}" in brief
    assert first_screen(failed_day())["Rules"].startswith(counts)


def test_odd_days_stand_out_on_the_screen():
    record = march(absent=range(1, 25), off={25: 2400, 26: 90, 27: 3, 29: 4800})
    bars = {line[:10]: line.count("#") for line in screen(record).splitlines() if line.startswith("2026-")}
    assert bars == {f"2026-03-{day}": {25: 12, 29: 24}.get(day, 0) for day in range(25, 32)}


def test_an_undecided_day_is_measured_but_not_called_a_failure():
    worst = replace(off_by(100), verdict="inconclusive", reason="the backup may have run")
    record = report(case(replace(off_by(5), verdict="inconclusive", reason="a near miss"), name="other"), case(worst))
    size = "in 1 of 23 MTUs, by up to 100 MW on AC in MTU 7 (07:00 CEST)"
    for shown in (first_screen(record)["Inconclusive"], screen(record)):
        assert size in shown
        assert "backup may have run" in shown
        assert "near miss" not in shown
    assert "Failures" not in words(page(record))


def test_a_month_is_summed_up_by_border():
    rows = page(march(off={1: 20, 25: 2300})).xpath("//*[@id='failures']/following-sibling::div[1]//tbody/tr")
    assert [words(row) for row in rows] == ["AC 2 2 2,300 day-25 2,320"]


def test_the_exchanges_stand_beside_the_optimal_ones():
    lines = changes(report(case(off_by(100))))
    assert "optimal, MW" in lines[1]
    assert lines[3].split() == ["AC", "A", "C", "300", "200", "-100"]
