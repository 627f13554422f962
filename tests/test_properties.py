"""Properties of the reference and its judge, over generated sessions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, assume, find, given, settings
from hypothesis import strategies as st

from conformance.judge.verdict import judge
from conformance.strategies import sessions
from reference_solver import solve
from reference_solver.errors import Unsolvable
from reference_solver.session import Limits
from tests.support import flows, objections

CLOSE_MW = 2e-4
"""Twice the accuracy that the reference promises."""


def without_clock(session):
    """An ample time limit changes nothing, but costs a process."""
    return replace(session, time_limit_s=None) if session.time_limit_s else session


any_session = sessions().map(without_clock)
exact = sessions(exact=True).map(without_clock)


@settings(max_examples=100)
@given(any_session, st.sampled_from([None, 1, 2]))
def test_the_reference_conforms_exact_or_rounded(session, ticks):
    result = solve(session, tick_mw=ticks and ticks * session.tolerance_mw / 2)
    judgement = judge(session, result)
    assert judgement.verdict == "conforms", objections(judgement)
    assert result.method == ("backup" if session.time_limit_s == 0 and session.backup_exists else "default")


@given(any_session.filter(lambda session: session.mtus <= 2), st.sampled_from([None, 0.01]))
def test_gurobi_conforms_and_agrees_with_the_default(session, tick_mw):
    result = solve(session, solver="gurobi", tick_mw=tick_mw)
    judgement = judge(session, result)
    assert judgement.verdict == "conforms", objections(judgement)
    if result.method == "default" and all(border.quadratic_cost for border in session.borders):
        np.testing.assert_allclose(flows(result)["zone"], flows(solve(session))["zone"], atol=CLOSE_MW + (tick_mw or 0))


@given(exact)
def test_net_positions_are_met_at_all_three_levels(session):
    for level, flow_mw in flows(solve(session)).items():
        network = session.networks[level]
        export_mw = np.zeros_like(network.net_position_mw)
        for line, (one, other) in enumerate(network.sender):
            received_mw = flow_mw[:, line] * (1 - network.loss[:, line])
            export_mw[:, one] += flow_mw[:, line, 0] - received_mw[:, 1]
            export_mw[:, other] += flow_mw[:, line, 1] - received_mw[:, 0]
        np.testing.assert_allclose(export_mw, network.net_position_mw, rtol=0, atol=CLOSE_MW)


@given(exact)
def test_allocation_constraints_are_respected(session):
    signed_mw = np.vstack([session.initial_flow_mw, flows(solve(session))["zone"] @ [1, -1]])
    series = {border.id: signed_mw[:, i] for i, border in enumerate(session.borders)}
    series |= {s.id: sum(sign * series[border] for border, sign in s.members) for s in session.line_sets}
    use_mw, limits = np.array(list(series.values())).T, session.limits
    change_mw = np.nan_to_num(np.diff(use_mw, axis=0))
    assert (use_mw[1:] <= limits.forward_mw + CLOSE_MW).all()
    assert (-use_mw[1:] <= limits.backward_mw + CLOSE_MW).all()
    assert (change_mw <= limits.ramp_up_mw + CLOSE_MW).all()
    assert (-change_mw <= limits.ramp_down_mw + CLOSE_MW).all()


@given(exact)
def test_thermal_splits_are_proportional(session):
    area_mw = flows(solve(session))["area"].sum(axis=2)
    for border in session.borders:
        loads = [
            area_mw[:, i] / (line.thermal_mw or 1)
            for i, line in enumerate(session.area_borders)
            if line.border == border.id and session.area_border_takes_part[i]
        ]
        np.testing.assert_allclose(loads, np.broadcast_to(loads[0], np.shape(loads)), rtol=0, atol=1e-7)


@given(exact.filter(lambda session: session.hubs), st.sampled_from([-1e-3, 0, 1e-9, 1e-5, 0.0025, 0.00250001, 1]))
def test_alpha_is_accepted_in_its_range_only(session, alpha):
    changed = replace(session, alpha=alpha)
    if 0 < alpha <= 0.0025:
        assert judge(changed, solve(changed)).outcomes["6.3-alpha"].verdict == "pass"
    else:
        with pytest.raises(Unsolvable, match="alpha"):
            solve(changed)
        outcomes = judge(changed, replace(solve(session), alpha=alpha)).outcomes
        assert (outcomes["6.3-alpha"].verdict, outcomes["6.3-optimal"].verdict) == ("fail", "not_tested")


def quadratic_cost(session, result):
    lc, qc = np.array([(border.linear_cost, border.quadratic_cost) for border in session.borders]).T[..., None]
    flow_mw = flows(result)["zone"]
    return (lc * flow_mw + qc * flow_mw**2).sum()


@given(exact)
def test_the_backup_never_beats_the_default(session):
    default, backup = (quadratic_cost(session, solve(session, method=method)) for method in ("default", "backup"))
    assert backup >= default * (1 - 1e-7)


def renamed(session):
    """The order of the names is reversed too."""

    def name(id):
        return id and "".join(chr(0x200 - ord(letter)) for letter in id)

    def each(things, *fields):
        return tuple(replace(thing, **{field: name(getattr(thing, field)) for field in fields}) for thing in things)

    return replace(
        session,
        zones=each(session.zones, "id"),
        borders=each(session.borders, "id", "from_zone", "to_zone", "ccr"),
        line_sets=tuple(replace(s, members=tuple((name(b), sign) for b, sign in s.members)) for s in session.line_sets),
        areas=each(session.areas, "id", "zone"),
        area_borders=each(session.area_borders, "id", "from_area", "to_area", "border"),
        hubs=each(session.hubs, "id", "area", "nemo", "ccp"),
        hub_lines=each(session.hub_lines, "from_hub", "to_hub", "area_border"),
    ), lambda zone_mw: zone_mw


def reordered(session):
    count = len(session.borders)
    order = [*reversed(range(count)), *range(count, len(session.limited_lines))]
    return replace(
        session,
        zones=session.zones[::-1],
        net_position_mw={**session.net_position_mw, "zone": session.net_position_mw["zone"][:, ::-1]},
        price_eur_mwh=session.price_eur_mwh[:, ::-1],
        borders=session.borders[::-1],
        limits=Limits(*(mw[:, order] for mw in vars(session.limits).values())),
        loss=session.loss[:, ::-1],
        tariff_eur_mwh=session.tariff_eur_mwh[:, ::-1],
        clearing_mw=session.clearing_mw[:, ::-1],
    ), lambda zone_mw: zone_mw[:, ::-1]


def turned(session):
    """Every border, so that a line set keeps its signs and turns with them. An idle one-way border takes its forward
    direction on a tie, which turning would change."""
    assume(not ((session.clearing_mw == 0) & (session.loss.any(axis=2) | (session.tariff_eur_mwh != 0))).any())
    limits = session.limits
    borders = tuple(
        replace(b, from_zone=b.to_zone, to_zone=b.from_zone, initial_flow_mw=b.initial_flow_mw and -b.initial_flow_mw)
        for b in session.borders
    )
    return replace(
        session,
        borders=borders,
        limits=Limits(limits.backward_mw, limits.forward_mw, limits.ramp_down_mw, limits.ramp_up_mw),
        loss=session.loss[..., ::-1],
        clearing_mw=-session.clearing_mw,
    ), lambda zone_mw: zone_mw[..., ::-1]


def with_costs_times(factor):
    def scaled(session):
        def each(lines):
            return tuple(
                replace(x, linear_cost=x.linear_cost * factor, quadratic_cost=x.quadratic_cost * factor)
                if x.linear_cost is not None
                else x
                for x in lines
            )

        return replace(session, borders=each(session.borders), area_borders=each(session.area_borders)), lambda mw: mw

    return scaled


@pytest.mark.parametrize("change", [renamed, reordered, turned, with_costs_times(1e-6), with_costs_times(1e6)])
@settings(max_examples=20)
@given(session=exact)
def test_what_is_unique_does_not_depend_on_how_it_is_stated(change, session):
    assume(all(line.quadratic_cost != 0 for line in (*session.borders, *session.area_borders)))
    session = replace(session, time_limit_s=None)
    other, back = change(session)
    result = solve(other)
    ours, theirs = flows(solve(session)), flows(result)
    np.testing.assert_allclose(back(theirs["zone"]), ours["zone"], rtol=0, atol=CLOSE_MW)
    np.testing.assert_allclose(theirs["area"], ours["area"], rtol=0, atol=CLOSE_MW)
    assert judge(other, result).verdict == "conforms"


def test_a_session_shrinks_to_a_few_zones_and_round_numbers():
    session = find(sessions(), lambda s: s.clearing_mw.any(), settings=settings(phases=[Phase.generate, Phase.shrink]))
    assert len(session.zones) <= 3
    assert session.mtus <= 2
    assert (session.clearing_mw % 10 == 0).all()
