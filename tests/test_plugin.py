"""The pytest plugin, from another project's folder."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

FEW = "-k", "test_own or smoke or 4.5-backup-only or generated"
SHORT_CAMPAIGN = """
from conformance.campaign.plan import Plan

whole = Plan.trials
Plan.trials = lambda plan: [t for t in whole(plan) if t.slot.name.startswith(("smoke", "4.5", "4.11"))]
"""


@pytest.fixture
def run_pytest(tmp_path):
    (tmp_path / "test_own.py").write_text(
        "import sys\n\ndef test_own(request):\n"
        "    assert request.config.option.dasec_calculator or not {'numpy', 'pandas'} & set(sys.modules)\n"
    )

    def run(*options):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")} | {"PYTHONPATH": str(ROOT)}
        command = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest", *options]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_it_costs_other_runs_nothing(run_pytest):
    assert " 1 passed in" in run_pytest().stdout


@pytest.mark.parametrize("workers", ["0", "2"])
def test_failures_are_failed_items_with_a_saved_case(run_pytest, tmp_path, workers):
    run = run_pytest("--dasec-calculator=tests.adapters:needless_backup", "--dasec-examples=0", *FEW, "-n", workers)
    assert run.returncode == 1
    assert "1 failed, 2 passed" in run.stdout
    assert "fails 4.5-backup-trigger" in run.stdout
    assert "replay reports" in run.stdout
    assert "so there is no verdict" in run.stdout
    assert (tmp_path / "reports/pytest/cases/4.5-backup-only-when-time-runs-out/session/session.toml").exists()


def test_a_whole_campaign_has_a_verdict_and_a_stale_waiver_fails_it(run_pytest, tmp_path):
    waivers = (f'[[waiver]]\nrule = "{rule}"\nreason = "known"\n' for rule in ("4.5-backup-trigger", "4.11-ramping"))
    (tmp_path / "waivers.toml").write_text("".join(waivers))
    options = "--dasec-examples=0", "--dasec-scope=4", "--dasec-waivers=waivers.toml", "-n", "2"
    (tmp_path / "conftest.py").write_text(SHORT_CAMPAIGN)
    run = run_pytest("--dasec-calculator=tests.adapters:needless_backup", *options)
    assert "1 xfailed" in run.stdout
    assert "DOES NOT CONFORM" in run.stdout
    assert "The waiver of 4.11-ramping no longer matches" in run.stdout
    assert run.returncode == 1


def test_a_broken_adapter_stops_the_run(run_pytest):
    run = run_pytest("--dasec-calculator=dasec nonsense {session} {result}")
    assert "the adapter is broken" in run.stdout
    assert "1 failed, 1 passed" in run.stdout
    assert run.returncode == 2


@pytest.mark.parametrize("workers", ["0", "1"])
def test_a_printed_id_selects_its_case_and_a_failure_is_diagnosed(run_pytest, workers):
    id = "dasec::6.3-each-pair-counts-twice"
    run = run_pytest("--dasec-calculator=tests.adapters:counts_pairs_once", id, "-n", workers)
    assert f"FAILED {id}" in run.stdout
    assert " 1 failed in" in run.stdout
    assert "the optimum under pairs-once" in run.stdout


def test_a_declared_departure_is_an_expected_failure(run_pytest):
    options = "--dasec-calculator=tests.adapters:counts_pairs_once", "--dasec-reading=pairs-once"
    assert "1 passed, 1 xfailed in" in run_pytest(*options, "test_own.py", "dasec::6.3-each-pair-counts-twice").stdout
    assert "is no case of this campaign" in run_pytest(*options, "dasec::nothing").stderr
