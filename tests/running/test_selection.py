"""Campaigns that are cut down. In the short one, `needless_backup` fails only TRIGGER."""

import shlex
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from conformance import api
from conformance.campaign.selection import given_up, selects
from conformance.cli.progress import showing_steps
from tests.support import FIXTURES, TRIANGLE, record

REFERENCE = "conformance.reference:calculate"
TRIGGER = "4.5-backup-only-when-time-runs-out"
REPORT = Path("report")


def names(report=REPORT):
    return [case["name"] for case in record(report)["cases"]]


def waive(case, rule="4.5-backup-trigger"):
    Path("waivers.toml").write_text(f"[[waiver]]\nrule = '{rule}'\ncase = '{case}'\nreason = 'known'\n")
    return "--waivers", "waivers.toml"


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("RAMP", ["4.11-ramping"]),
        ("4.*", ["4.11-ramping", "4.4-triangle"]),
        ("generated-00[2-9]", ["generated-002"]),
        ("ramp or 002", ["4.11-ramping", "generated-002"]),
        ("generated and not 002", ["generated-001"]),
        ("day [1]", ["day [1]"]),
    ],
)
def test_a_pattern_selects(pattern, expected):
    cases = ["4.11-ramping", "4.4-triangle", "generated-001", "generated-002", "day [1]"]
    assert [name for name in cases if selects(pattern, name)] == expected


def test_a_selection_is_no_certificate_has_no_stale_waiver_and_verifies(certify, dasec):
    run = certify("needless_backup", "-k", "useful", *waive(TRIGGER))
    assert run.code == 0
    assert names() == ["smoke-test", "6.3-useful-loop"]
    assert record(REPORT)["cut_down"] == "only 2 of 4 cases ran, since -k 'useful' chose them"
    assert "no certificate" in run.out.lower()
    assert dasec("verify", REPORT).code == 0


def test_a_pattern_that_selects_nothing_is_refused(certify):
    run = certify(REFERENCE, "-k", "6.3-usefull-loop")
    assert run.code == 2
    assert "did you mean '6.3-useful-loop'" in run.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_x_stops_at_the_first_failure(certify, jobs):
    assert certify("needless_backup", "-x", "--jobs", jobs).code == 1
    assert names()[-1] == TRIGGER
    assert "-x stopped" in record(REPORT)["cut_down"]
    assert not list(REPORT.glob(".dasec-*"))


def test_a_failure_that_a_pattern_waives_stops_nothing_and_is_not_called_failed(certify, dasec):
    run = certify("needless_backup", "-x", *waive("4.5-*"))
    assert run.code == 0
    assert record(REPORT)["cut_down"] is None
    assert record(REPORT)["waivers"][0]["covers"] == [TRIGGER]
    assert "1 waived" in run.err
    assert "fail" not in run.err
    assert dasec("verify", REPORT).code == 0


def test_a_waiver_that_names_a_case_is_no_pattern(certify, short_campaign):
    short_campaign.clear()
    session = api.read_session(FIXTURES / TRIGGER / "session")
    for name in ("day[1]", "day1"):
        api.write_session(session, Path("days", name, "session"))
    assert certify("needless_backup", "--cases", "days", *waive("day[1]")).code == 1
    assert record(REPORT)["waivers"][0]["covers"] == ["day[1]"]


def test_failed_runs_the_stored_sessions_again_with_their_terms(certify, dasec):
    def session_hashes():
        inputs = record(REPORT)["cases"][names().index(TRIGGER)]["inputs"]
        return {name: sha256 for name, sha256 in inputs.items() if "/session/" in name}

    certify("needless_backup", "--seed", 9, "--tolerance", 0.5, "--scope", "4")
    before = session_hashes()
    assert certify("needless_backup", "--failed", REPORT).code == 1
    assert names() == ["smoke-test", TRIGGER]
    assert session_hashes() == before
    assert "is not that of report" in certify(REFERENCE, "--failed", REPORT, "--tolerance", 1).err
    assert certify(REFERENCE, "--failed", REPORT).code == 0
    assert [record(REPORT)[key] for key in ("seed", "tolerance_mw", "scope")] == [9, 0.5, ["4"]]
    assert dasec("verify", REPORT).code == 0
    assert "no session failed" in certify(REFERENCE, "--failed", REPORT).err


def test_a_calculator_that_always_crashes_is_given_up_on(certify, dasec):
    run = certify("only_the_smoke_test", examples=20)
    assert run.code == 1
    assert len(names()) == 11
    assert "gave up" in run.out
    assert dasec("verify", REPORT).code == 0


def test_hangs_are_given_up_on_sooner_and_need_not_be_in_a_row(short_campaign):
    short_campaign.clear()
    [passed] = api.certify(examples=0).cases
    hung = replace(passed, run=replace(passed.run, ending="timed out"))
    assert not given_up([hung, passed] * 4)
    assert given_up([hung, passed] * 4 + [hung])
    assert not given_up([hung, passed, passed] * 10)


def test_progress_in_a_log_is_a_few_lines(capsys):
    with showing_steps() as show:
        for number in range(1, 159):
            show(f"case-{number}", "passed" if number % 2 else "failed: 4.4-optimal", number, 158)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 7
    assert (lines[0], lines[-1]) == ("[2/158] case-2 failed: 4.4-optimal", "[158/158] 79 passed, 79 failed")


def test_the_report_says_who_ran_which_files_and_what_was_not_read(certify, short_campaign):
    short_campaign.clear()
    Path("my.cfg").write_bytes(b"abc")
    Path("runs.log").write_text("")
    Path("adapter.py").write_text(
        "import shutil, sys\nopen('runs.log', 'a').write('run')\n"
        f"shutil.copytree({str(TRIANGLE / 'result')!r}, sys.argv[-1], dirs_exist_ok=1)"
    )
    api.write_session(api.read_session(TRIANGLE / "session"), "days/one/session")
    Path("days/notes.txt").write_text("x")
    Path("days/one/session/remarks.txt").write_text("x")
    command = f"{shlex.quote(sys.executable)} adapter.py --config=my.cfg runs.log {{session}} {{result}}"
    run = certify(command, "--cases", "days", "--issuer", "A TSO", "--subject", "v2")
    stored = record(REPORT)
    assert (stored["issuer"], stored["subject"]) == ("A TSO", "v2")
    assert set(stored["command_files"]) == {sys.executable, "adapter.py", "my.cfg"}
    assert stored["command_files"]["my.cfg"].startswith("ba7816bf8f01cfea")  # The example of FIPS 180.
    assert "notes.txt" in run.out
    assert "session/remarks.txt" in run.out


def test_a_calculator_that_answers_most_cases_is_not_given_up_on(certify):
    certify("only_the_smoke_test", examples=1)
    passed, crashed = api.load_report(REPORT).cases[:2]
    assert not given_up([passed] * 30 + [crashed] * 30)
    assert given_up([passed] * 30 + [crashed] * 31)
