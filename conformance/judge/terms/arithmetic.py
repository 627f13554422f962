"""Sums of rounded numbers, and how they are compared. Nothing here goes through a solver's matrices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from conformance.editions import since
from conformance.judge.terms.outcome import Finding, Outcome
from reference_solver.exactness import is_exact
from reference_solver.network import Bools, Floats, Ints, Network, sum_by
from reference_solver.session import Session

FLOATING_POINT_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Amount:
    """An array of sums in MW, whose first axis is the MTU."""

    mw: Floats
    below: Floats
    above: Floats
    """How many tolerances below and above each its exact value may lie: up to one for each rounded number in it, times
    that number's coefficient."""

    def __add__(self, other: "Amount") -> "Amount":
        return Amount(self.mw + other.mw, self.below + other.below, self.above + other.above)

    def __sub__(self, other: "Amount") -> "Amount":
        return Amount(self.mw - other.mw, self.below + other.above, self.above + other.below)

    def __mul__(self, coefficient: Floats | float) -> "Amount":
        keeps, turns = np.maximum(coefficient, 0), np.maximum(-coefficient, 0)
        return Amount(
            self.mw * coefficient, self.below * keeps + self.above * turns, self.above * keeps + self.below * turns
        )

    def __getitem__(self, index: "slice | Ints | Bools | tuple[slice | int | Ints | Bools | None, ...]") -> "Amount":
        return self.map(lambda values: values[index])

    def map(self, function: Callable[[Floats], Floats]) -> "Amount":
        """For a function that only picks, arranges or adds up."""
        return Amount(function(self.mw), function(self.below), function(self.above))

    def sum_by(self, group: Ints, groups: int) -> "Amount":
        return self.map(lambda values: sum_by(values, group, groups))

    def allowance_mw(self, session: Session, upwards: Bools | bool) -> Floats:
        """How far the exact value may lie above it, or else below."""
        return np.asarray(np.where(upwards, self.above, self.below) * session.tolerance_mw + FLOATING_POINT_MW)


def rounded(values_mw: Floats) -> Amount:
    """Published numbers, of which nothing more is known."""
    return Amount(values_mw, np.ones_like(values_mw), np.ones_like(values_mw))


def exact(values_mw: ArrayLike) -> Amount:
    values = np.asarray(values_mw, dtype=float)
    return Amount(values, np.zeros_like(values), np.zeros_like(values))


def given(session: Session, values_mw: Floats) -> Amount:
    """The session's own net positions and flows. Those that dasec generated are exact."""
    return exact(values_mw) if since(2) and is_exact(session) else rounded(values_mw)


def sent(session: Session, flow_mw: Floats) -> Amount:
    """Exchanges. No exact one is negative, so an idle direction can hide only a rise. Every directed line counts,
    with or without a row, so that padding buys no slack."""
    if not since(2):
        return rounded(flow_mw)
    return Amount(flow_mw, (flow_mw / session.tolerance_mw).clip(0, 1), np.ones_like(flow_mw))


def joined(parts: Sequence[Amount], axis: int) -> Amount:
    return Amount(*(np.concatenate([getattr(part, name) for part in parts], axis) for name in ("mw", "below", "above")))


def compare(
    session: Session,
    subjects: Sequence[str],
    quantity: str,
    actual: Amount,
    relation: Literal["=", "<=", ">="],
    allowed: Amount,
    where: ArrayLike = True,
    decides: ArrayLike | None = None,
) -> Outcome:
    """One comparison for each MTU and subject. Unless told, a limit decides where it is reached, and a sum where it
    is not zero."""
    difference = actual - allowed
    excess = {"=": np.abs(difference.mw), "<=": difference.mw, ">=": -difference.mw}[relation]
    upwards = difference.mw < 0 if relation == "=" else relation == ">="
    allowance = difference.allowance_mw(session, upwards)
    widest = (
        np.maximum(allowance, difference.allowance_mw(session, ~np.asarray(upwards))) if relation == "=" else allowance
    )
    if decides is None:
        size = np.maximum(np.abs(actual.mw), np.abs(allowed.mw))
        decides = size > widest if relation == "=" else excess >= -allowance
    holds = excess <= allowance  # Written this way round, a NaN does not hold.

    def table(values: ArrayLike) -> Floats:
        return np.broadcast_to(values, excess.shape).reshape(session.mtus, len(subjects))

    checked = table(where).astype(bool)
    failed = np.nonzero(checked & ~table(holds).astype(bool))
    times = {t: session.clock_time(t + 1) for t in set(failed[0].tolist())}
    numbers = (np.round(table(values)[failed], 6).tolist() for values in (actual.mw, allowed.mw, allowance, excess))
    findings = tuple(
        Finding(subjects[i], quantity, is_mw, relation, should_mw, "MW", slack_mw, by_mw, t + 1, times[t])
        for t, i, is_mw, should_mw, slack_mw, by_mw in zip(
            failed[0].tolist(), failed[1].tolist(), *numbers, strict=True
        )
    )
    return replace(
        judged(findings, int(checked.sum()), int((checked & table(decides).astype(bool)).sum())),
        allowance_mw=round(float(table(widest)[checked].max()), 6) if checked.any() else None,
    )


def judged(findings: Sequence[Finding], checked: int = 1, decided: int | None = None) -> Outcome:
    """A failure if there are findings."""
    decided = max(checked if decided is None else decided, len(findings))
    return Outcome("fail" if findings else "pass", findings=tuple(findings), checked=checked, decided=decided)


def together(*parts: Outcome, none: str, untested: str = "") -> Outcome:
    """The comparisons of one rule. `none` says what the session lacks if there were none, and `untested` what could
    not be compared: a rule that was only partly tested has not passed."""
    whole = replace(
        judged(
            [f for part in parts for f in part.findings], sum(p.checked for p in parts), sum(p.decided for p in parts)
        ),
        allowance_mw=max((part.allowance_mw for part in parts if part.allowance_mw is not None), default=None),
        reason=untested,
    )
    if whole.findings:
        return whole
    if untested:
        return replace(whole, verdict="not_tested", reason=untested + ("; the rest holds" if whole.checked else ""))
    return whole if whole.checked else Outcome("not_applicable", none)


def directed_names(network: Network) -> list[str]:
    """One for each line and direction."""
    ends = [(network.nodes[a], network.nodes[b]) for a, b in network.sender.tolist()]
    return [
        f"{line} ({sender} to {receiver})" if line else f"{sender} to {receiver}"
        for line, (a, b) in zip(network.lines, ends, strict=True)
        for sender, receiver in ((a, b), (b, a))
    ]


def line_names(network: Network) -> list[str]:
    """One for each line. A hub line has no id of its own."""
    if len(set(network.lines)) == len(network.lines) and all(network.lines):
        return list(network.lines)
    ends = [" and ".join(network.nodes[node] for node in pair) for pair in network.sender.tolist()]
    return [f"{line} ({pair})" if line else pair for line, pair in zip(network.lines, ends, strict=True)]


def some(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
