"""Against outside data: the production calculator's published days, and a full day from another calculator."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from conformance.judge.verdict import judge
from reference_solver import solve
from tests.support import flows, objections, read_case, record, rules_with, with_flows


@pytest.mark.parametrize("day", ["core-2026-04-21", "core-2026-02-10-hourly", "italy-2025-04-17"])
def test_a_published_day_conforms(dasec, shared, day):
    run = dasec("check", shared / "recorded" / day / "session", shared / "recorded" / day / "result")
    assert run.code == 0, run.out
    assert "CONFORMS" in run.out


def test_29_march_fails_optimality_in_every_hour_and_nothing_else(shared):
    judgement = judge(*read_case(shared / "recorded/core-2026-03-29-hourly"))
    assert list(objections(judgement)) == ["4.4-optimal"]
    assert {finding.mtu for finding in judgement.outcomes["4.4-optimal"].findings} == set(range(1, 24))


def test_the_cheaper_schedule_for_29_march_breaks_no_other_rule(shared):
    session, result = read_case(shared / "recorded/core-2026-03-29-hourly")
    cheaper_mw = judge(session, result).evidence["zone"].cheaper_mw
    assert set(objections(judge(session, with_flows(session, result, zone=cheaper_mw)))) <= {"4.4-optimal"}
    assert (cheaper_mw**2).sum() < (flows(result)["zone"] ** 2).sum()


def test_29_march_cannot_escape_by_calling_itself_a_backup(dasec, shared, tmp_path):
    day = shared / "recorded/core-2026-03-29-hourly"
    shutil.copyfile(day / "result/exchanges.csv", tmp_path / "exchanges.csv")
    (tmp_path / "result.toml").write_text('format = 1\nmethod = "backup"\n')
    run = dasec("check", day / "session", tmp_path)
    assert run.code == 3
    assert "INCONCLUSIVE" in run.out


def test_the_reference_reproduces_the_published_exchanges(shared):
    session, published = read_case(shared / "recorded/core-2026-04-21")
    assert np.abs(flows(solve(session))["zone"] - flows(published)["zone"]).max() <= 0.06


def test_many_days_make_one_report(dasec, shared, tmp_path):
    assert dasec("check", "--cases", shared / "recorded", "--jobs", 2, "--report", tmp_path).code == 1
    failed = {case["name"]: rules_with("fail", case) for case in record(tmp_path)["cases"]}
    assert len(failed) == 4
    assert {name: rules for name, rules in failed.items() if rules} == {"core-2026-03-29-hourly": ["4.4-optimal"]}
    assert dasec("verify", tmp_path).code == 0


@pytest.fixture(scope="module")
def full_day(shared):
    """The session, the other calculator's result and the reference's."""
    session, theirs = read_case(shared / "examples/sdac-day")
    return session, theirs, solve(session)


def costs(lines):
    return (np.array([[getattr(line, name) or 0.0] for line in lines]) for name in ("linear_cost", "quadratic_cost"))


def test_the_optimal_value_of_article_4_4(full_day):
    session, _, ours = full_day
    (lc, qc), f = costs(session.borders), flows(ours)["zone"]
    assert (lc * f + qc * f**2).sum() == pytest.approx(66_131_060.62, rel=1e-6)


def test_the_optimal_value_of_article_4_5(full_day):
    session = full_day[0]
    (lc, qc), f = costs(session.borders), flows(solve(session, method="backup"))["zone"]
    ref = np.maximum(session.clearing_mw[..., None] * [1, -1], 0)
    assert (lc * f + 2 * qc * ref * (f - ref)).sum() == pytest.approx(56_597_231.41, rel=1e-6)


def test_the_optimal_value_of_article_5_3_b(full_day):
    session, _, ours = full_day
    (lc, qc), f = costs(session.area_borders), flows(ours)["area"]
    inside = [line.border is None for line in session.area_borders]
    assert (lc * f + qc * f**2)[:, inside].sum() == pytest.approx(7_176_089.93, rel=1e-6)


def test_the_optimal_value_of_article_6_3(full_day):
    session, _, ours = full_day
    f, hubs = flows(ours)["hub"], {hub.id: hub for hub in session.hubs}
    zones = [zone.id for zone in session.zones]
    price = {area.id: session.price_eur_mwh[:, zones.index(area.zone)] for area in session.areas}
    nfe, largest = {}, {}
    for number, line in enumerate(session.hub_lines):
        ends = hubs[line.from_hub], hubs[line.to_hub]
        for direction, (sender, receiver) in enumerate((ends, ends[::-1])):
            sent = f[:, number, direction]
            eur = (price[receiver.area] * (1 - session.networks["hub"].loss[:, number, direction]) * sent).sum()
            nfe[sender.ccp, receiver.ccp] = nfe.get((sender.ccp, receiver.ccp), 0) + eur
            nfe[receiver.ccp, sender.ccp] = nfe.get((receiver.ccp, sender.ccp), 0) - eur
            if line.area_border is None:
                largest[sender.area] = np.maximum(largest.get(sender.area, 0), sent)
    value = sum(map(abs, nfe.values())) + session.alpha * (f.sum() + np.sum(list(largest.values())))
    assert value / 4 == pytest.approx(39_624_282.82, rel=1e-6)


@pytest.mark.parametrize("level", ["zone", "area"])
def test_unique_flows_agree_with_the_other_calculator(full_day, level):
    _, theirs, ours = full_day
    assert np.abs(flows(ours)[level] - flows(theirs)[level]).max() <= 0.051


@pytest.mark.parametrize("whose", ["theirs", "ours", "ours, rounded"])
def test_a_correct_full_day_conforms_and_a_round_trip_of_1_mw_does_not(full_day, whose):
    session, theirs, ours = full_day
    result = theirs if whose == "theirs" else ours if whose == "ours" else solve(session, tick_mw=0.1)
    judgement = judge(session, result)
    assert judgement.verdict == "conforms", objections(judgement)

    hub_mw = flows(result)["hub"]
    hub_mw[40, np.flatnonzero(session.networks["hub"].inside)[3]] += 1
    judgement = judge(session, with_flows(session, result, hub=hub_mw))
    assert list(objections(judgement)) == ["6.3-optimal"]
    assert [finding.mtu for finding in judgement.outcomes["6.3-optimal"].findings] == [41, 41]  # There and back.


def test_an_error_of_one_percent_in_one_quadratic_cost_is_refuted(full_day):
    session = full_day[0]
    inner = next(b for b in session.borders if b.allocation == "flow_based" and not b.pinned and not b.hvdc)
    borders = tuple(replace(b, quadratic_cost=b.quadratic_cost * 1.01) if b is inner else b for b in session.borders)
    assert list(objections(judge(session, solve(replace(session, borders=borders), tick_mw=0.1)))) == ["4.4-optimal"]
