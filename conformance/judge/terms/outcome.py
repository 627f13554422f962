"""What a rule says about one case."""

from dataclasses import dataclass
from typing import Literal

from conformance.judge.terms.gap import Gap

Verdict = Literal["conforms", "does_not_conform", "inconclusive"]
RuleVerdict = Literal["fail", "inconclusive", "advisory", "pass", "not_tested", "not_applicable"]
"""Over several cases, the first of these that occurs is the rule's verdict."""


@dataclass(frozen=True)
class Finding:
    """One place where a rule does not hold: `quantity` of `subject` is `actual`, but should be `relation` `allowed`."""

    subject: str
    """The line, node or series."""
    quantity: str
    actual: float | str
    relation: Literal["=", "<=", ">="]
    allowed: float | str
    unit: str = ""
    allowance: float = 0.0
    """How far beyond `allowed` rounding could explain."""
    excess: float = 0.0
    """How bad it is, to put the worst first: the distance from `allowed`."""
    mtu: int | None = None
    time: str | None = None
    file: str | None = None
    line: int | None = None
    rule: str = ""
    clause: str = ""

    def __str__(self) -> str:
        where = [f"{self.file}:{self.line}" if self.line else self.file, self.subject]
        when = [f"MTU {self.mtu} ({self.time})" if self.time else f"MTU {self.mtu}"] if self.mtu is not None else []
        actual, allowed, allowance = self.amounts()
        should = {"=": "but should be", "<=": "but should be at most", ">=": "but should be at least"}[self.relation]
        should = "expected" if isinstance(self.allowed, str) and self.relation == "=" else should
        explained = f" (rounding explains {allowance})" if self.allowance >= 0.001 else ""
        return f"{', '.join(filter(None, where + when))}: {self.quantity} is {actual}, {should} {allowed}{explained}"

    def amounts(self) -> tuple[str, str, str]:
        """The actual value, the allowed one and the allowance, with the digits that it takes to tell them apart."""
        power_decimals = 0 if self.excess >= 100 else 1 if self.excess >= 2 else 3

        def amount(value: float | str, decimals: int) -> str:
            if isinstance(value, str):
                return value
            return f"{round(value, decimals) + 0.0 if self.unit == 'MW' else value:,.12g} {self.unit}".strip()

        return amount(self.actual, power_decimals), amount(self.allowed, power_decimals), amount(self.allowance, 3)


@dataclass(frozen=True)
class Exchange:
    line: str
    sender: str
    receiver: str
    submitted_mw: float
    cheaper_mw: float


@dataclass(frozen=True)
class Improvement:
    """The nearest optimum in one MTU. If the gap is only a least one, a schedule that is merely cheaper."""

    level: str
    submitted_cost: float
    saving: float
    unit: str
    """EUR between hubs. The costs of Articles 4 and 5 have no unit."""
    mtu: int
    """The MTU with the largest change."""
    time: str
    exchanges: tuple[Exchange, ...]
    """Every direction that carries something in that MTU, in either schedule."""


@dataclass(frozen=True)
class Outcome:
    verdict: RuleVerdict
    reason: str = ""
    """Why it was not tested or is inconclusive, or what a pass leaves open."""
    findings: tuple[Finding, ...] = ()
    """The worst first. With the verdict `pass`, they are warnings."""
    checked: int = 0
    """How many comparisons it made."""
    decided: int = 0
    """How many of those had something to decide: a limit that bound, a border that was split."""
    allowance_mw: float | None = None
    """The largest allowance for rounding in any of them."""
    improvement: Improvement | None = None
    withholds_verdict: bool = False
    """An optimality rule that applies but lacks data: the case cannot be said to conform."""
    gap: Gap | None = None
    departure: bool = False
    """A failure that the declared departure explains: the result passes under it."""

    @property
    def in_doubt(self) -> bool:
        return self.verdict == "inconclusive" or self.withholds_verdict
