"""What a campaign's sessions hold, and which constraints are decisive in them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from conformance import api
from conformance.campaign.decisive import decisive_constraints
from conformance.campaign.plan import Plan
from conformance.files.write import write_session
from conformance.record.coverage import CONSTRAINTS, FIRST, LAST, METHODS, PAST_96, PLAIN, REPEATED, coverage_of
from reference_solver import readings
from reference_solver.clock import mtus_in_day
from reference_solver.exactness import is_exact
from reference_solver.other_readings import Reading
from reference_solver.session import Limits
from tests.support import TRIANGLE, flows, record

SEED = 20


@cache
def sessions():
    return {trial.slot.name: trial.session() for trial in Plan(examples=6, seed=SEED).trials()}


def triangle(capacity_mw, tolerance_mw=0.1):
    """A sends 300 MW to C. With x MW direct, the cost is 60 (600 - x) + x^2 + 2 (300 - x)^2, and least at 210."""
    session = api.read_session(TRIANGLE / "session")
    forward_mw = np.where([border.id == "AC" for border in session.borders], capacity_mw, np.inf)[None]
    limits = replace(session.limits, forward_mw=forward_mw)
    return replace(session, limits=limits, tolerance_mw=tolerance_mw, clearing_mw=np.full((1, 3), np.nan))


@pytest.mark.parametrize(
    ("capacity_mw", "tolerance_mw", "decisive"),
    [(150, 0.1, True), (250, 0.1, False), (210, 0.1, False), (206, 0.1, False), (203, 0.1, True), (203, 1, False)],
)
def test_a_capacity_is_decisive_if_it_costs_more_than_rounding_explains(capacity_mw, tolerance_mw, decisive):
    """It costs 3 (210 - x)^2. Rounding explains the tolerance times the three gradients, about 970 in all."""
    found = decisive_constraints(triangle(capacity_mw, tolerance_mw), "default")
    assert found == ({"capacity": (PLAIN, FIRST, METHODS["default"])} if decisive else {})


@pytest.mark.parametrize("method", METHODS)
def test_the_longest_day_alone_covers_every_pair_of_its_method(method):
    found = {"day": decisive_constraints(sessions()[f"decisive-100-mtus-{method}"], method)}
    missed = {pair.condition for pair in coverage_of(found, None, Reading()) if not pair.cases}
    assert missed == set(METHODS.values()) - {METHODS[method]}


@pytest.mark.parametrize("mtus", [[0], [12, 13, 14, 15], [96, 97, 98, 99]])
def test_a_claim_holds_when_the_whole_day_is_solved_without_the_limits_there(mtus):
    session = sessions()["decisive-100-mtus-backup"]
    lc, qc = np.array([(border.linear_cost, border.quadratic_cost) for border in session.borders]).T[..., None]
    gradient = lc + 2 * qc * np.maximum(session.clearing_mw[..., None] * [1, -1], 0)
    ramps_mw = [session.limits.ramp_up_mw.copy(), session.limits.ramp_down_mw.copy()]
    for ramp_mw in ramps_mw:
        ramp_mw[mtus, : len(session.borders)] = np.inf
    freed = replace(session, limits=Limits(session.limits.forward_mw, session.limits.backward_mw, *ramps_mw))
    change_mw = flows(api.solve(freed))["zone"] - flows(api.solve(session))["zone"]
    assert -(gradient * change_mw).sum() > 0.1 * gradient[np.abs(change_mw) > 1e-6].sum() > 0


def test_a_short_session_has_no_last_hour_and_a_spring_day_no_repeated_one():
    def conditions(name):
        return {
            condition for found in decisive_constraints(sessions()[name], "default").values() for condition in found
        }

    assert not conditions("decisive-60-min-default") & {LAST, REPEATED, PAST_96}
    assert conditions("day-spring-25") & {LAST, REPEATED, PAST_96} == {LAST}


def test_the_scope_and_the_reading_leave_constraints_out():
    session = sessions()["decisive-30-min-default"]
    narrowed = replace(session, scope=("4",), reading=Reading(no_regional_position=True))
    found = decisive_constraints(narrowed, "default")
    assert set(CONSTRAINTS) - set(found) == {"direction", "pinned link", "regional position"}
    assert {pair.constraint for pair in coverage_of({"case": found}, narrowed.scope, narrowed.reading)} == set(found)


def test_a_report_counts_only_the_cases_that_ran_and_what_was_decisive_in_them(dasec, tmp_path):
    """The links of this day are at their capacity, which decides nothing."""
    session = sessions()["day-leap-day"]
    links = np.isin(session.limited_lines, [border.id for border in session.borders if border.ccr == "Links"])
    capacities_mw = (np.where(links, mw, np.inf) for mw in (session.limits.forward_mw, session.limits.backward_mw))
    limits = Limits(*capacities_mw, session.limits.ramp_up_mw, session.limits.ramp_down_mw)
    write_session(replace(session, limits=limits), tmp_path / "days/reached/session")
    dasec("certify", "--cases", tmp_path / "days", "-k", "reached", "--report", tmp_path / "report")
    report = record(tmp_path / "report")
    rules = {rule["id"]: rule for rule in report["rules"]}
    assert (rules["4.11-capacity"]["cases_run"], rules["4.11-capacity"]["cases_decided"]) == (1, 0)
    assert (rules["4.11-capacity"]["verdict"], rules["4.11-ramping"]["verdict"]) == ("not_tested", "pass")
    reached = {(pair["constraint"], pair["condition"]): pair["cases"] for pair in report["coverage"]}
    assert (reached["ramping", LAST], reached["ramping", REPEATED], reached["capacity", LAST]) == (["reached"], [], [])
    assert dasec("verify", tmp_path / "report").code == 0


def test_every_session_is_exact_and_keeps_its_margins_off_a_cent():
    for name, session in sessions().items():
        assert is_exact(session), name
        if not name[0].isdigit():  # A fixture may lie on the line, since its answer is derived.
            margin = readings.margin_eur_mwh(session)[readings.has_margin_threshold(session)]
            assert (np.abs(np.abs(margin) - 0.01) > 1e-4).all(), name


def test_the_sessions_are_as_large_as_real_ones():
    every, large = sessions().values(), sessions()["large-map-backup"]
    assert max(np.abs(session.clearing_mw).max() for session in every) >= 8500
    assert max(np.abs(session.net_position_mw["zone"]).max() for session in every) >= 20_000
    assert any(b.linear_cost >= 19_900 * b.quadratic_cost > 0 for b in large.borders)
    assert len(large.zones) >= 1.5 * len(sessions()["full-size-day"].zones)
    assert (~large.net_position_mw["zone"].any(axis=0)).sum() >= 3
    assert np.bincount(large.networks["hub"].owner).max() == 7
    assert (len(large.flow_based_regions), large.mtus, large.time_limit_s) == (5, 96, 0)


def test_every_campaign_has_each_length_of_day_and_each_date_of_a_clock_change():
    whole = [s for s in sessions().values() if s.mtus == mtus_in_day(s.delivery_day, s.mtu_minutes)]
    assert {session.mtus for session in whole} == {23, 24, 25, 46, 48, 50, 92, 96, 100}
    changes = {(s.delivery_day.month, s.delivery_day.day) for s in whole if s.mtus * s.mtu_minutes != 24 * 60}
    assert changes == {(month, day) for month in (3, 10) for day in range(25, 32)}
    assert {(2, 29), (12, 31), (1, 1)} <= {(s.delivery_day.month, s.delivery_day.day) for s in whole}


def test_a_shrunk_session_stays_exact_and_fails_as_the_original_did(dasec, tmp_path, monkeypatch):
    monkeypatch.setattr("conformance.campaign.shrink.CALLS", 2)
    calculator = "conformance.faults:net_positions_a_little_high"
    dasec("certify", "--calculator", calculator, "-k", "generated-003", "--report", tmp_path / "report")
    shrunk = record(tmp_path / "report")["cases"][-1]
    assert (shrunk["origin"], shrunk["verdict"]) == ("shrunk", "does_not_conform")
