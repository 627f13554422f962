"""Describes a failure by the difference between the submitted schedule and a better one."""

from collections.abc import Iterator

import numpy as np

from conformance.judge.optimality.step import Step
from conformance.judge.terms.arithmetic import directed_names, line_names
from conformance.judge.terms.gap import Gap, Series
from conformance.judge.terms.outcome import Exchange, Finding, Improvement, Outcome
from reference_solver.network import SIGN, Bools, Floats, signed
from reference_solver.session import Session

SERIES_KEPT = 3


def changed_mtus(step: Step, better_mw: Floats, proven: Bools | bool = False) -> Bools:
    """(MTU): where something changes by more than rounding explains.

    Under a quadratic cost, the rounding of each line can shift the optimum of any other by as much. There, a small
    change counts only in the MTUs in which the step has `proven` an improvement.
    """
    largest_mw = np.abs(_changes(step, better_mw)[1]).max(axis=(1, 2), initial=0.0)
    in_use = (np.maximum(step.flow_mw, better_mw) > 0) & (step.variable_blocks["flow"] >= 0)
    roundings = in_use.sum(axis=(1, 2)) if step.variables.quadratic.any() else 1
    return np.asarray(largest_mw > step.tolerance_mw * np.where(proven, 1, np.maximum(roundings, 1)))


def measured(session: Session, step: Step, found_mw: Floats, proven: Bools, *, at_least: bool) -> Outcome:
    better_mw = found_mw if at_least else step.nearer(found_mw)
    was_mw, change_mw = _changes(step, better_mw)
    size_mw, names = np.abs(change_mw).reshape(session.mtus, -1), directed_names(step.network)
    worst, line = map(int, np.unravel_index(np.round(size_mw, 3).argmax(), size_mw.shape))
    changed = changed_mtus(step, better_mw, proven)
    shown = changed[:, None] & (size_mw > step.tolerance_mw)
    changed[worst] = shown[worst, line] = True

    cost, mtus = step.cost(step.flow_mw), tuple((np.flatnonzero(changed) + 1).tolist())
    series = tuple(_series(step, better_mw, size_mw * shown))
    gap = Gap(
        cost,
        step.cost(found_mw),
        "",
        _mw(size_mw[worst, line]),
        mtus,
        line_names(step.network)[line // 2],
        worst + 1,
        at_least,
        series=series,
    )
    gap = step.itemised(gap, found_mw)

    times = [session.clock_time(t + 1) for t in range(session.mtus)]
    figures = (np.round(mw.reshape(shown.shape)[shown], 3) + 0.0 for mw in (was_mw, was_mw + change_mw, size_mw))
    findings = tuple(
        Finding(names[i], "the exchange", is_mw, "=", due_mw, "MW", excess=by_mw, mtu=t + 1, time=times[t])
        for (t, i), is_mw, due_mw, by_mw in zip(
            np.argwhere(shown).tolist(), *(f.tolist() for f in figures), strict=True
        )
    )
    exchanges = _exchanges(step, better_mw, worst)
    return Outcome(
        "fail",
        findings=findings,
        checked=session.mtus,
        decided=max(step.choices, len(mtus)),
        allowance_mw=session.tolerance_mw,
        improvement=Improvement(
            step.level, gap.cost, gap.cost - gap.optimum, gap.unit, worst + 1, times[worst], exchanges
        ),
        gap=gap,
    )


def _changes(step: Step, better_mw: Floats) -> tuple[Floats, Floats]:
    """What each direction carried, and its change. A line that turns round is one change, of the way that it ran."""
    change_mw = better_mw - step.flow_mw
    turns = (change_mw[..., :1] * change_mw[..., 1:]) < 0
    net_mw, net_change_mw = (signed(mw)[..., None] * SIGN for mw in (step.flow_mw, change_mw))
    return np.where(turns, net_mw, step.flow_mw), np.where(turns, np.minimum(net_change_mw, 0), change_mw)


def _series(step: Step, better_mw: Floats, size_mw: Floats) -> Iterator[Series]:
    """Two hubs can trade both ways at once, which a net flow would hide. So such a line shows one direction."""
    names, largest_mw = directed_names(step.network), np.round(size_mw.max(axis=0), 3).reshape(-1, 2)
    for line in np.argsort(-largest_mw.max(axis=1), kind="stable")[:SERIES_KEPT].tolist():
        if largest_mw[line].any():
            way = int(largest_mw[line].argmax())
            both_ways = (step.flow_mw[:, line].min(axis=1) > step.tolerance_mw).any()
            both = (mw[:, line, way] - (not both_ways) * mw[:, line, 1 - way] for mw in (step.flow_mw, better_mw))
            yield Series(names[2 * line + way], *(tuple(map(_mw, mw)) for mw in both))


def _exchanges(step: Step, better_mw: Floats, t: int) -> tuple[Exchange, ...]:
    network = step.network
    return tuple(
        Exchange(
            network.lines[line],
            network.nodes[network.sender[line, d]],
            network.nodes[network.receiver[line, d]],
            _mw(step.flow_mw[t, line, d]),
            _mw(better_mw[t, line, d]),
        )
        for line, d in np.argwhere((step.flow_mw[t] != 0) | (np.round(better_mw[t], 3) != 0)).tolist()
    )


def _mw(value: float) -> float:
    return round(float(value), 3) + 0.0
