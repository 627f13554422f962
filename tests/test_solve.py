"""The reference as a user meets it."""

import runpy
import time
from dataclasses import replace

import numpy as np
import pytest

from conformance.campaign.simpler import window
from conformance.files.write import write_session
from conformance.generate import generate
from conformance.generate.dice import LoadedDice, SeededDice
from conformance.generate.small import as_published, small_session
from conformance.judge.verdict import judge
from reference_solver import solve
from reference_solver.errors import Unsolvable
from reference_solver.solvers import interior
from tests.support import FIXTURES, ROOT, TRIANGLE, objections, read_case


@pytest.fixture(scope="module")
def full_day():
    return generate(3, "sdac")


def test_the_same_input_gives_the_same_bytes(dasec, tmp_path):
    assert dasec("generate", "--size", "sdac", "--day", "25.10.2026", "--out", tmp_path / "session").code == 0
    for name in ("one", "two"):
        assert dasec("solve", tmp_path / "session", "--out", tmp_path / name).code == 0
    one, two = ((tmp_path / name / "exchanges.csv").read_bytes() for name in ("one", "two"))
    assert one == two
    assert b",100," in one


def test_a_tick_rounds_every_exchange():
    session, _ = read_case(FIXTURES / "7.1e-losses-at-the-receiving-end")
    for exchanges in solve(session, tick_mw=0.07).exchanges.values():
        ticks = np.nan_to_num([exchanges.sent_mw, exchanges.received_mw]) / 0.07
        np.testing.assert_allclose(ticks, np.round(ticks), atol=1e-6)


@pytest.mark.parametrize("tick", ["0.21", "0", "-1", "nan"])
def test_a_tick_beyond_the_tolerance_is_refused(dasec, tmp_path, tick):
    run = dasec("solve", TRIANGLE / "session", "--out", tmp_path / "result", "--tick", tick)
    assert run.code == 2
    assert "twice the session's tolerance" in run.err
    assert not (tmp_path / "result").exists()


def test_a_solver_that_overruns_is_abandoned_for_the_backup():
    """No process can start within a millisecond."""
    session = replace(read_case(TRIANGLE)[0], time_limit_s=0.001)
    start, result = time.perf_counter(), solve(session)
    assert result.method == "backup"
    assert 0.001 <= result.elapsed_s <= time.perf_counter() - start
    assert judge(session, result).outcomes["4.5-backup-trigger"].verdict == "pass"


def test_a_residual_beyond_rounding_names_the_mtu_and_the_zones(dasec, tmp_path):
    session = read_case(TRIANGLE)[0]
    position_mw = {level: mw + [5, 0, 0] if mw.size else mw for level, mw in session.net_position_mw.items()}  # noqa: RUF005
    write_session(replace(session, net_position_mw=position_mw), tmp_path / "session")
    run = dasec("solve", tmp_path / "session", "--out", tmp_path / "result")
    assert run.code == 2
    assert "MTU 1 (00:00" in run.err
    assert "the net position of A" in run.err


def test_limits_that_leave_no_solution_are_named():
    session = read_case(TRIANGLE)[0]
    narrow_mw = np.full_like(session.limits.forward_mw, 100)
    limited = replace(
        session, limits=replace(session.limits, forward_mw=narrow_mw), clearing_mw=session.clearing_mw * np.nan
    )
    with pytest.raises(Unsolvable, match=r"MTU 1 .*the capacity of AC"):
        solve(limited)


def test_the_backup_needs_the_clearings_flows():
    session = read_case(TRIANGLE)[0]
    with pytest.raises(Unsolvable, match=r"clearing_flows\.csv has none for AB, AC, BC"):
        solve(replace(session, clearing_mw=session.clearing_mw * np.nan), method="backup")


def test_a_day_too_large_for_gurobis_licence_says_so(full_day):
    with pytest.raises(Unsolvable, match=r"too large for the Gurobi licence.*--solver highs"):
        solve(full_day, solver="gurobi")


def test_the_simplex_takes_over_when_the_interior_point_stops_short(full_day, monkeypatch):
    session = window(full_day, 0, 20)
    monkeypatch.setattr(interior, "ITERATIONS", 5)
    judgement = judge(session, solve(session))
    assert judgement.verdict == "conforms", objections(judgement)


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        pytest.param(SeededDice, 192, id="the least alpha at the highest price"),
        pytest.param(SeededDice, 553, id="a line without costs"),
        pytest.param(SeededDice, 862, id="PIQP stalls in MW"),
        pytest.param(SeededDice, 1399, id="PIQP stalls in any unit"),
        pytest.param(SeededDice, 14306, id="PIQP calls it infeasible"),
        pytest.param(LoadedDice, 20572, id="both ways pay, and only one has a capacity"),
    ],
)
def test_a_session_that_is_hard_on_the_reference(kind, seed):
    dice = kind(seed)
    session = as_published(dice, small_session(dice, ""))
    judgement = judge(session, solve(session))
    assert judgement.verdict == "conforms", objections(judgement)


def test_capacities_that_contradict_each_other_are_named():
    session = read_case(TRIANGLE)[0]
    limits = replace(session.limits, forward_mw=np.array([[-40, np.inf, np.inf]]), backward_mw=np.zeros((1, 3)))
    with pytest.raises(Unsolvable, match="the capacity of AB"):
        solve(replace(session, limits=limits))


def test_a_day_on_which_many_cables_must_turn_is_solved():
    """Without a limit on its search, the choice of directions did not end here."""
    session, _ = runpy.run_path(str(ROOT / "benchmarks/soak.py"))["small"](2552)
    assert judge(session, solve(session)).verdict == "conforms"
