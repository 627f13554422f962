"""Campaigns where processes are spawned, as on Windows and macOS. `DASEC_SPAWN=1 pytest` runs every test that way."""

import multiprocessing
from functools import partial

import pytest

from conformance import api
from conformance.campaign.calculator import calculator_from
from tests import adapters


@pytest.fixture(autouse=True)
def spawning(monkeypatch):
    """The variable is for the workers, which import dasec anew and start processes of their own."""
    monkeypatch.setenv("DASEC_SPAWN", "1")
    for module in ("processes", "campaign.child", "campaign.calculator"):
        monkeypatch.setattr(f"conformance.{module}.CONTEXT", multiprocessing.get_context("spawn"))


def test_workers_run_a_campaign_whose_report_verifies(certify, dasec, short_campaign):
    del short_campaign[2:]
    run = certify("crashes", "--jobs", 2)
    assert run.code == 1
    assert "in 1 of 3 cases" in run.out
    assert "KeyError" in run.out
    assert dasec("verify", "report").code == 0


def test_the_reference_is_told_the_reading(dasec, tmp_path):
    run = dasec(
        "certify", "--reading", "exposure-per-mtu", "-k", "6.3-exposure-nets", "--jobs", 1, "--report", tmp_path / "r"
    )
    assert run.code == 0


def test_a_function_refuses_by_raising(tmp_path):
    calculator = calculator_from(partial(adapters.raises, api.Unsolvable("no way")))
    run = calculator.run(tmp_path, tmp_path / "result", 60)
    assert (run.exit_code, run.stderr.strip()) == (2, "no way")


def test_a_run_is_cut_off_even_while_it_starts(tmp_path):
    assert calculator_from(adapters.calculate).run(tmp_path, tmp_path / "result", 0.001).ending == "timed out"
    assert not multiprocessing.active_children()


def test_a_function_that_cannot_be_sent_is_refused():
    with pytest.raises(api.BadInput, match="top of a module"):
        api.certify(lambda session, result: None)
