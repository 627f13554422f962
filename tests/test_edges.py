"""Calculators that treat an edge value as special are caught, whatever the seed."""

from dataclasses import replace

import numpy as np
import pytest

from conformance import api
from conformance.campaign.plan import Plan

CAPACITIES, RAMPS = ("forward_mw", "backward_mw"), ("ramp_up_mw", "ramp_down_mw")


def without(session, columns, where):
    dropped = {column: np.where(where, np.inf, getattr(session.limits, column)) for column in columns}
    return replace(session, limits=replace(session.limits, **dropped))


def each_border(change):
    def distorted(session):
        pairs = zip(session.borders, session.clearing_mw.T, strict=True)
        return replace(session, borders=tuple(replace(border, **change(border, mw)) for border, mw in pairs))

    return distorted


def sets(session, most=99):
    return np.array([False] * len(session.borders) + [len(line.members) <= most for line in session.line_sets])


def no_room(session, closed):
    forward_mw = session.limits.forward_mw
    return (forward_mw == -session.limits.backward_mw) & ((forward_mw == 0) == closed)


WITH_LIMITS = {
    "closed is unlimited": lambda s: without(s, CAPACITIES, no_room(s, True)),
    "forced is unlimited": lambda s: without(s, CAPACITIES, no_room(s, False)),
    "no capacity of a set of one": lambda s: without(s, CAPACITIES, sets(s, 1)),
    "no ramping of a set of one": lambda s: without(s, RAMPS, sets(s, 1)),
    "only HVDC is pinned": each_border(lambda b, mw: {"pinned": b.pinned and b.hvdc}),
    "an idle pin is none": each_border(lambda b, mw: {"pinned": b.pinned and mw.any()}),
}
WITH_COSTS = {
    "a floor": ("small", each_border(lambda b, mw: {"quadratic_cost": max(b.quadratic_cost, 0.001)})),
    "four decimals": ("small", each_border(lambda b, mw: {"quadratic_cost": round(b.quadratic_cost, 4)})),
    "tenths": ("small", each_border(lambda b, mw: {"linear_cost": round(b.linear_cost, 1)})),
    "a cap": ("large", each_border(lambda b, mw: {"quadratic_cost": min(b.quadratic_cost, 100)})),
}


@pytest.fixture(scope="module", params=[1, 2, 3, 4, 5])
def edges(request):
    trials = Plan(seed=request.param, examples=0).trials()
    return {t.slot.name.removeprefix("edge-"): t.session() for t in trials if t.slot.name.startswith("edge-")}


def test_the_reference_conforms(edges):
    assert [api.judge(session, api.solve(session)).verdict for session in edges.values()] == ["conforms"] * 4


@pytest.mark.parametrize("method", ["default", "backup"])
def test_each_edge_of_a_limit_decides(edges, method):
    session = edges[f"limits-{method}"]
    assert [
        name for name, fault in WITH_LIMITS.items() if not api.judge(session, api.solve(fault(session))).failed
    ] == []


def test_a_set_with_a_capacity_keeps_its_ramping(edges):
    session = edges["limits-default"]
    distorted = without(session, RAMPS, sets(session) & np.isfinite(session.limits.forward_mw))
    assert api.judge(session, api.solve(distorted)).failed == ["4.11-line-set"]


def test_each_edge_of_a_cost_decides(edges):
    for name, (size, fault) in WITH_COSTS.items():
        session = edges[f"{size}-costs"]
        assert api.judge(session, api.solve(fault(session))).failed == ["4.4-optimal"], name
