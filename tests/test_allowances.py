"""Allowances are no wider than rounding explains, and what they let through is reported as drift."""

from dataclasses import replace

import numpy as np
import pytest

from conformance import api
from reference_solver.exactness import declared_exact, is_exact
from reference_solver.result import Exchanges
from tests.support import FIXTURES, ROOT, TRIANGLE, objections, read_case

WHOLE_DAY = FIXTURES / "7.1d-autumn-day-of-100-mtus"


def losing(result, mw):
    exchanges = {level: Exchanges(e.sent_mw, e.received_mw - mw) for level, e in result.exchanges.items()}
    return replace(result, exchanges=exchanges)


def restating(result, mw):
    return replace(result, net_position_mw={level: stated + mw for level, stated in result.net_position_mw.items()})


@pytest.mark.parametrize(("mw", "failed"), [(0.1, []), (0.11, ["7.1e-losses"])])
def test_the_ends_of_a_lossless_line_differ_by_one_tolerance_at_most(mw, failed):
    session, result = read_case(TRIANGLE)
    assert list(objections(api.judge(session, losing(result, mw)))) == failed


def test_only_a_generated_session_gets_no_allowance(tmp_path):
    session, result = read_case(TRIANGLE)
    api.write_session(declared_exact(session), tmp_path)
    exact = api.read_session(tmp_path)
    assert api.judge(session, restating(result, 0.19)).failed == []
    assert api.judge(exact, restating(result, 0.19)).failed == ["7.1-net-positions"]
    assert api.judge(exact, restating(result, 0.1)).failed == []


def test_a_copy_with_other_numbers_is_no_longer_exact():
    session = declared_exact(read_case(TRIANGLE)[0])
    assert is_exact(session)
    assert not is_exact(replace(session, clearing_mw=session.clearing_mw + 0.01))


def test_drift_is_added_up_and_changes_no_verdict():
    """0.08 MW for the 25 hours of that day."""
    session, result = read_case(WHOLE_DAY)
    judgement = api.judge(session, restating(result, 0.08))
    assert judgement.verdict == "conforms"
    assert {(drift.quantity, drift.mwh, drift.one_way) for drift in judgement.drifts} == {
        ("restated net position", 2.0, True)
    }
    assert judgement.drifts[0].eur == pytest.approx(2 * session.price_eur_mwh[:, 0].mean())


def test_drift_that_mostly_cancels_is_not_pointed_out():
    session, result = read_case(WHOLE_DAY)
    drifts = api.judge(session, restating(result, np.resize([0.08, -0.04], (100, 1)))).drifts
    assert {(drift.mwh, drift.one_way) for drift in drifts} == {(0.5, False)}


def test_a_stored_report_verifies_by_its_own_allowances_and_todays_are_named(dasec):
    run = dasec("verify", ROOT / "tests/stored/format-1/allowances")
    assert run.code == 0
    assert "lossless-line-loses: 7.1e-losses was pass, and would be fail" in run.out
    assert "idle-direction: 4.10-zone-balance was pass, and would be fail" in run.out
