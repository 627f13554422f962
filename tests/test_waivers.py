"""A calculator that uses the backup under any time limit fails one rule in one case of the short campaign."""

import pytest

from tests.support import record, rules_with

WAIVER = '[[waiver]]\nrule = "4.5-backup-trigger"\nreason = "Ticket 17"\n'


@pytest.fixture
def waived(dasec, short_campaign, tmp_path):
    def run(text, calculator="needless_backup"):
        (tmp_path / "waivers.toml").write_text(text)
        options = "--examples", 0, "--waivers", tmp_path / "waivers.toml", "--report", tmp_path / "report"
        return dasec("certify", "--calculator", f"tests.adapters:{calculator}", *options)

    return run


@pytest.mark.parametrize("more", ["", 'case = "4.5-backup-only-when-time-runs-out"\nexpires = 31.12.2999'])
def test_only_the_exit_code_passes_over_a_waived_failure(waived, dasec, tmp_path, more):
    assert waived(WAIVER + more).code == 0
    report = record(tmp_path / "report")
    assert report["verdict"] == "does_not_conform"
    assert rules_with("fail", report) == ["4.5-backup-trigger"]
    assert report["waivers"][0]["covers"] == ["4.5-backup-only-when-time-runs-out"]
    assert dasec("verify", tmp_path / "report").code == 0


def test_a_waiver_leaves_other_failures_red(waived):
    assert waived(WAIVER.replace("4.5-backup-trigger", "7.1d-complete"), "zones_only").code == 1


@pytest.mark.parametrize("text", [WAIVER + 'case = "smoke-test"', WAIVER + WAIVER.replace("trigger", "optimal")])
def test_a_waiver_that_no_longer_matches_is_an_error(waived, text):
    run = waived(text)
    assert run.code == 2
    assert "no longer matches" in run.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WAIVER + "expires = 2020-01-31", "waiver 1, key expires: the waiver expired on 2020-01-31"),
        (WAIVER + "expiry = 2999-01-31", "did you mean expires?"),
        (WAIVER + 'case = "smoke-tset"', "did you mean 'smoke-test'?"),
        (WAIVER.replace("trigger", "triger"), "did you mean '4.5-backup-trigger'?"),
        (WAIVER.replace("4.5-backup-trigger", "run-completes"), "no waiver covers run-completes"),
        (WAIVER.replace("Ticket 17", " "), "key reason: is blank"),
        (WAIVER.replace("reason", "# reason"), "key reason: is missing"),
        (WAIVER.replace("[[waiver]]", "[waiver]"), "[[waiver]]"),
        (WAIVER.replace("[[waiver]]", "[[waivers]]"), "did you mean waiver?"),
    ],
)
def test_a_faulty_waiver_is_refused_before_anything_runs(waived, tmp_path, text, message):
    run = waived(text)
    assert run.code == 2
    assert message in run.err
    assert not (tmp_path / "report").exists()
