"""A failure is measured against the nearest optimum."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance import api
from conformance.judge.optimality.evidence import Prover
from conformance.judge.optimality.measure import changed_mtus
from conformance.judge.optimality.optimum import proven_move
from conformance.judge.optimality.schedule import after
from conformance.judge.optimality.solver import SOLVER
from conformance.judge.verdict import judge, judge_case
from conformance.strategies import sessions
from reference_solver import solve
from reference_solver.errors import SolverGaveUp
from tests.support import FIXTURES, TRIANGLE, flows, read_case, record, with_flows

RENDERINGS = ("report.html", "report.pdf", "report.md", "junit.xml")


def gap_of(case, rule, result="result"):
    return judge(*read_case(case, result)).outcomes[rule].gap


def test_the_triangle():
    """200 MW go direct instead of 210, which costs 3 * 10**2 more than the optimum."""
    gap = gap_of(TRIANGLE, "4.4-optimal", "wrong/linear-cost-dropped")
    optimum = 60 * (210 + 2 * 90) + 210**2 + 2 * 90**2
    assert (gap.cost, gap.optimum, gap.largest_mw) == pytest.approx((optimum + 300, optimum, 10))
    assert (gap.mtus, gap.unit, gap.at_least) == ((1,), "", False)


def test_the_gap_of_article_6_is_split():
    """For a quarter of an hour, three pairs have 5,000 EUR each. The loop adds 300 MW, and a maximum of 100."""
    gap = gap_of(FIXTURES / "6.3-useful-loop", "6.3-optimal", "wrong/loop-removed")
    assert [term.name for term in gap.terms] == ["exposure", "volume", "maximum volume"]
    savings = [term.cost - term.optimum for term in gap.terms]
    assert savings == pytest.approx([2 * 3 * 5000 / 4, -0.0025 * 300 / 4, -0.0025 * 100 / 4])
    assert [(abs(pair.submitted_eur), pair.optimal_eur) for pair in gap.exposures] == [(1250, 0)] * 3


def test_if_the_solver_gives_up_the_verdict_stands_and_the_figure_is_a_least_one():
    def gives_up(step):
        raise SolverGaveUp("no luck")

    session, result = read_case(TRIANGLE, "wrong/linear-cost-dropped")
    outcome = judge_case(session, result, {}, prover=Prover(SOLVER.best_step, gives_up)).outcomes["4.4-optimal"]
    assert (outcome.verdict, outcome.gap.at_least) == ("fail", True)
    assert 0 < outcome.gap.cost - outcome.gap.optimum <= 300 + 1e-6


def test_a_pass_is_not_measured():
    assert judge_case(*read_case(TRIANGLE), {}, prover=Prover(SOLVER.best_step, None)).verdict == "conforms"


@given(sessions(), st.sampled_from([1, 2]))
def test_the_nearest_optimum_changes_no_mtu_of_a_conforming_result(session, ticks):
    session, steps = replace(session, time_limit_s=None if session.time_limit_s else session.time_limit_s), []
    noting = Prover(lambda step: steps.append(step) or SOLVER.best_step(step), None)
    judge_case(session, solve(session, tick_mw=ticks * session.tolerance_mw), {}, prover=noting)
    for step in steps:
        assert not changed_mtus(step, after(step, proven_move(step, SOLVER.nearest_optimum(step)))).any()


def test_29_march(shared):
    gap = gap_of(shared / "recorded/core-2026-03-29-hourly", "4.4-optimal")
    assert (round(1 - gap.optimum / gap.cost, 3), round(gap.largest_mw), gap.line, gap.mtu) == (
        0.359,
        4965,
        "AT-CZ",
        18,
    )


@pytest.mark.parametrize("result", ["result", "result-fine"])
def test_what_rounding_explains_is_kept_apart(shared, result):
    gap = gap_of(shared / "troubles/rounding-in-the-gap", "6.3-optimal", result)
    assert gap.cost - gap.optimum == pytest.approx(2.55, abs=0.005)
    assert gap.terms[0].cost == pytest.approx(gap.terms[0].optimum, abs=0.005)


@pytest.mark.parametrize("ring_mw", [500, 20])
def test_a_ring_on_a_full_day_is_three_exchanges_in_one_mtu(shared, ring_mw):
    """The small one leaves an exposure within rounding of zero."""
    session, result = read_case(shared / "examples/sdac-day")
    hubs, hub_mw = session.networks["hub"], flows(result)["hub"]
    polish = [number for number, hub in enumerate(session.hubs) if hub.area == "PL"]
    for sender, receiver in zip(polish, np.roll(polish, -1), strict=True):
        hub_mw[39][(hubs.sender == sender) & (hubs.receiver == receiver)] += ring_mw
    outcome = judge(session, with_flows(session, result, hub=hub_mw)).outcomes["6.3-optimal"]
    assert [(finding.mtu, finding.excess) for finding in outcome.findings] == [(40, ring_mw)] * 3
    assert outcome.gap.mtus == (40,)


def test_a_full_day_with_all_ccps_taken_as_one(shared):
    """The optimum is the other calculator's."""
    session = read_case(shared / "examples/sdac-day")[0]
    result = solve(replace(session, hubs=tuple(replace(hub, ccp="one") for hub in session.hubs)))
    gap = judge(session, result).outcomes["6.3-optimal"].gap
    assert gap.optimum == pytest.approx(39_624_282.82, rel=1e-6)
    assert round(gap.cost - gap.optimum, -5) == 13.9e6


@pytest.mark.parametrize(
    "forgery", [{"optimum": 83999.0}, {"cost": 83701.0}, {"largest_mw": 1.0}, {"mtus": []}, {"at_least": True}, None]
)
def test_a_forged_gap_does_not_verify_under_any_build(dasec, tmp_path, forgery):
    dasec("check", TRIANGLE / "session", TRIANGLE / "wrong/linear-cost-dropped", "--report", tmp_path)
    forged = record(tmp_path)
    forged["versions"]["dasec build"] = "another"
    rule = next(rule for rule in forged["cases"][0]["rules"] if rule["id"] == "4.4-optimal")
    rule["gap"] = forgery and rule["gap"] | forgery
    (tmp_path / "report.json").write_text(json.dumps(forged))
    for name in RENDERINGS:
        (tmp_path / name).unlink()
    run = dasec("verify", tmp_path)
    assert run.code == 1
    assert "the gap of 4.4-optimal" in run.out


@pytest.mark.parametrize("share", [0.5, 1.5])
def test_a_schedule_that_is_merely_cheaper_is_no_proven_optimum(share):
    def short(step):
        found = SOLVER.nearest_optimum(step)
        return replace(found, to_optimum_mw={name: share * mw for name, mw in found.to_optimum_mw.items()})

    session, result = read_case(TRIANGLE, "wrong/linear-cost-dropped")
    assert judge_case(session, result, {}, prover=Prover(SOLVER.best_step, short)).outcomes["4.4-optimal"].gap.at_least


def test_an_error_that_is_found_at_two_levels_counts_once(tmp_path):
    """Zone A and its only area state 3 MW too much for one quarter-hour."""
    session, result = read_case(TRIANGLE)
    stated = {level: session.net_position_mw[level] + [3, 0, 0] for level in ("zone", "area")}
    api.write_result(replace(result, net_position_mw=stated), session, tmp_path)
    [failure] = api.check(TRIANGLE / "session", tmp_path).cases[0].failures
    assert (failure.finding_count, [(place.subject, place.mwh) for place in failure.places]) == (2, [("A", 0.75)])
