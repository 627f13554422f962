import re
import shutil
from dataclasses import replace

import pytest

from conformance import api
from conformance.checks.recorded import check_cases
from conformance.record.model import ChosenReading
from conformance.verify.diff import changes, other_terms, release
from tests.render.reports import march
from tests.support import FIXTURES, TRIANGLE, read_case

CASE = FIXTURES / "7.3-delayed-coupling"


@pytest.fixture
def diff(dasec, tmp_path):
    """Each release is one word for each day: how it was notified."""

    def report(name, days):
        for number, day in enumerate(days.split()):
            folder = tmp_path / name / f"day-{number}"
            shutil.copytree(CASE / "session", folder / "session")
            shutil.copytree(CASE / ("wrong/late" if day == "late" else "result"), folder / "result")
            if day == "unstated":
                (folder / "result/result.toml").write_text('format = 1\nmethod = "default"\n')
        check_cases(tmp_path / name, tmp_path / f"{name}-report")
        return tmp_path / f"{name}-report"

    return lambda old, new: dasec("diff", report("old", old), report("new", new))


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("punctual", "punctual", 0, "No rule got worse"),
        ("late", "late", 0, "No rule got worse"),
        ("punctual", "late", 1, "regressed +7.3-deadline +pass +fail +overall"),
        ("unstated", "late", 1, "regressed +7.3-deadline +not_tested +fail"),
        ("late", "punctual", 0, "fixed +7.3-deadline +fail +pass"),
        ("punctual", "unstated", 1, "no longer tested +7.3-deadline +pass +not_tested"),
        ("late", "unstated", 0, "no longer tested +7.3-deadline +fail +not_tested"),
        ("unstated", "punctual", 0, "newly tested +7.3-deadline"),
        ("late punctual", "late late", 1, "regressed +7.3-deadline +pass +fail +day-1"),
        ("late punctual", "unstated unstated", 1, "no longer tested +7.3-deadline +pass +not_tested +day-1"),
        ("punctual late", "punctual", 1, "no longer tested +7.3-deadline +fail +dropped +day-1"),
        ("late punctual", "late", 0, "The number of cases was 2, and is 1"),
    ],
)
def test_what_changed(diff, old, new, code, line):
    run = diff(old, new)
    assert re.search(line, run.out), run.out
    assert run.code == code


def test_a_verdict_that_is_withheld_is_worse(dasec, tmp_path):
    session, result = read_case(TRIANGLE)
    api.write_session(replace(session, clearing_mw=session.clearing_mw * float("nan")), tmp_path / "session")
    for method in ("default", "backup"):
        api.write_result(replace(result, method=method), session, tmp_path / "result")
        api.check(tmp_path / "session", tmp_path / "result", report=tmp_path / method)
    run = dasec("diff", tmp_path / "default", tmp_path / "backup")
    assert run.code == 1
    assert "WORSE: 4.5-backup-optimal" in run.out


def renamed(report, name):
    return replace(report, cases=tuple(replace(case, name=name(n)) for n, case in enumerate(report.cases)))


MARCH = march(off={25: 2300, 29: 4965})


@pytest.mark.parametrize(
    ("new", "dropped"),
    [
        (march(absent=[25, 29]), ["day-25", "day-29"]),
        (march(absent=[25], off={29: 4965}), ["day-25"]),
        (march(absent=[3]), []),
        (renamed(MARCH, lambda n: f"march/{n}"), []),
        (renamed(march(absent=[25], days=32), lambda n: f"day-{n + 1}"), ["day-25"]),
    ],
    ids=["both", "one", "a good day", "other names", "another day under its name"],
)
def test_a_failed_day_that_was_dropped_is_worse(new, dropped):
    assert [case for change in changes(MARCH, new) if change.is_worse for case in change.cases] == dropped


def test_both_releases_and_their_terms_are_named():
    new = replace(MARCH, subject="SEC 4.2", chosen_readings=(ChosenReading("once", "", True),), cut_down="-x ended it")
    assert release(MARCH) == "Acme SEC 4.1 (31 cases, 2026-04-02 09:30:00 UTC)"
    assert release(new).startswith("SEC 4.2, Acme SEC 4.1 (")
    assert list(other_terms(MARCH, new)) == [
        "The reading was the usual one, and is once (a declared departure).",
        "The new campaign was cut down, and is no certificate: -x ended it.",
    ]


def test_a_further_fault_behind_a_declared_departure_is_worse():
    def declared(departure):
        cases = [replace(c, rules=tuple(replace(r, departure=departure) for r in c.rules)) for c in MARCH.cases]
        return replace(MARCH, cases=tuple(cases), chosen_readings=(ChosenReading("once", "", True),))

    [change] = changes(declared(True), declared(False))
    assert (change.is_worse, change.cases) == (True, ("day-25", "day-29"))
    assert changes(declared(True), MARCH) == changes(declared(False), declared(True)) == []


def test_a_doubt_is_no_fix_and_nor_is_dropping_its_day():
    def doubted(judged):
        return replace(judged, verdict="inconclusive") if judged.verdict == "fail" else judged

    cases = tuple(replace(case, rules=tuple(map(doubted, case.rules))) for case in MARCH.cases)
    doubtful = replace(MARCH, rules=tuple(map(doubted, MARCH.rules)), cases=cases)
    found = changes(MARCH, doubtful) + changes(doubtful, march(absent=[25, 29]))
    assert [(change.kind, change.cases) for change in found] == [
        ("no longer tested", ()),
        ("no longer tested", ("day-25", "day-29")),
    ]


def test_a_document_is_followed_under_another_name(dasec, tmp_path):
    for name in ("old", "new"):
        document = shutil.copy(FIXTURES / "cim-code-empty/document.xml", tmp_path / f"{name}.xml")
        assert dasec("cim", "validate", document, "--report", tmp_path / name).code == 1
    assert changes(api.load_report(tmp_path / "old"), api.load_report(tmp_path / "new")) == []
