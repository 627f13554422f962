"""Whoever runs dasec chooses the reading. `counts_pairs_once` fails only PAIRS."""

from pathlib import Path

import pytest

from conformance import api
from tests import adapters
from tests.support import FIXTURES, read_case, record

PAIRS = "6.3-each-pair-counts-twice"


@pytest.fixture(autouse=True)
def cases(short_campaign):
    short_campaign[:] = [PAIRS, "6.3-exposure-nets-over-the-day"]


def test_a_campaign_without_a_report_is_diagnosed_too():
    [diagnosis] = api.certify(adapters.counts_pairs_once, examples=0).diagnoses
    assert "pairs-once" in diagnosis.readings


def test_a_declared_departure_counts_as_waived(certify):
    run = certify("counts_pairs_once", "--reading", "pairs-once", "-x")
    assert run.code == 0
    assert "1 waived" in run.err
    assert [record(Path("report"))[key] for key in ("verdict", "cut_down")] == ["does_not_conform", None]


def test_the_reference_follows_the_reading_when_it_is_the_calculator(dasec):
    assert api.certify(examples=0, readings=["exposure-per-mtu"]).verdict == "conforms"
    run = dasec("replay", FIXTURES / PAIRS, "--reading", "pairs-once")
    assert run.code == 0
    assert "DOES NOT CONFORM" in run.out


def test_the_api_solves_and_judges_under_a_reading():
    session, ours = read_case(FIXTURES / "6.3-exposure-nets-over-the-day")
    theirs = api.solve(session, readings=["exposure-per-mtu"])
    assert api.judge(session, theirs).failed == ["6.3-optimal"]
    assert api.judge(session, theirs, readings=["exposure-per-mtu"]).verdict == "conforms"
    assert api.judge(session, ours, readings=["exposure-per-mtu"]).failed == ["6.3-optimal"]
    with pytest.raises(api.BadInput, match="did you mean 'pairs-once'"):
        api.judge(session, ours, readings=["pair-once"])


def test_the_readings_are_listed_with_their_standing(dasec):
    rows = {line.split()[0]: line for line in dasec("readings").out.splitlines() if line}
    assert "The text allows it" in rows["exposure-per-mtu"]
    assert "Departs from the text" in rows["euphemia-2024"]
