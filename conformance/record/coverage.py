"""Which kinds of constraint were decisive in a campaign, and under which conditions."""

from collections.abc import Mapping
from dataclasses import dataclass

from conformance.judge.terms.scope import Scope, covers
from reference_solver.other_readings import Reading

Decisive = dict[str, tuple[str, ...]]
"""Of one case: the conditions under which each kind of constraint is decisive."""

CONSTRAINTS = {
    "direction": "3.4-direction",
    "pinned link": "3.5-pinned-link",
    "price difference": "4.3-price-difference",
    "capacity": "4.11-capacity",
    "ramping": "4.11-ramping",
    "line set capacity": "4.11-line-set",
    "line set ramping": "4.11-line-set",
    "regional position": "4.11-regional-position",
    "longer MTU": "4.11-resolution",
}
"""Each with the rule that checks it."""
METHODS = {"default": "the default method", "backup": "the backup method"}
PLAIN, LOSSY, LONGER = BORDERS = ("a plain border", "a lossy border", "a border with a longer MTU")
FIRST, LAST, REPEATED, PAST_96 = PLACES = ("the first MTU", "the last hour", "the repeated hour", "past MTU 96")
CANNOT_OCCUR = {("direction", PLAIN), ("longer MTU", PLAIN)}


@dataclass(frozen=True)
class Coverage:
    constraint: str
    """Such as "ramping"."""
    condition: str
    """A method, a kind of border or an awkward place, such as "the repeated hour"."""
    cases: tuple[str, ...]
    """Those in which removing it lowers the optimal cost by more than rounding explains. None: not reached."""


def constraints_asked(scope: Scope, reading: Reading) -> list[str]:
    dropped = ["regional position"] if reading.no_regional_position else []
    return [name for name, rule in CONSTRAINTS.items() if covers(scope, rule) and name not in dropped]


def coverage_of(cases: Mapping[str, Decisive | None], scope: Scope, reading: Reading) -> tuple[Coverage, ...]:
    """Every pair that can occur and is asked for, from the cases by name. Nothing, if none was measured."""
    measured = {name: decisive for name, decisive in cases.items() if decisive is not None}
    return tuple(
        Coverage(kind, condition, tuple(name for name, found in measured.items() if condition in found.get(kind, ())))
        for kind in (constraints_asked(scope, reading) if measured else ())
        for condition in (*METHODS.values(), *BORDERS, *PLACES)
        if (kind, condition) not in CANNOT_OCCUR
    )


def decided_nothing(rule: str, decisive: Decisive | None) -> bool:
    """Whether it is the rule of a constraint that was not decisive. The rule on directions checks other things too."""
    kinds = {kind for kind, its_rule in CONSTRAINTS.items() if its_rule == rule and kind != "direction"}
    return decisive is not None and bool(kinds) and not kinds & decisive.keys()
