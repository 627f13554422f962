"""What changed between the reports of an older and a newer release."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from conformance.judge.terms.outcome import RuleVerdict
from conformance.record.model import Report

Kind = Literal["regressed", "no longer tested", "fixed", "newly tested"]
BADNESS = {"pass": 0, "advisory": 0, "inconclusive": 1, "fail": 2}
"""A rule with any other verdict was not tested."""


@dataclass(frozen=True)
class Change:
    kind: Kind
    rule: str
    old: RuleVerdict
    new: RuleVerdict
    cases: tuple[str, ...] = ()
    """Where it changed, if the rule's verdict over all cases does not tell."""

    @property
    def is_worse(self) -> bool:
        """To lose a pass is worse too, unless the rule no longer applies."""
        return self.kind == "regressed" or (self.old, self.new) == ("pass", "not_tested")


def changes(old: Report, new: Report) -> list[Change]:
    """The worst first. Audits are left out, since they are not of the calculator."""
    before, after = _overall(old), _overall(new)
    found = []
    for rule in before | after:
        verdicts = before.get(rule, "not_tested"), after.get(rule, "not_tested")
        kind, in_cases = _kind(*verdicts), list(_changed_cases(rule, old, new))
        # A failure that went away with its case was not fixed.
        if kind and (kind != "fixed" or all(change.kind == "fixed" for change in in_cases)):
            overall = Change(kind, rule, *verdicts)
            found += [overall, *(change for change in in_cases if change.is_worse and not overall.is_worse)]
        else:
            found += in_cases
    return sorted(found, key=lambda change: get_args(Kind).index(change.kind))


def _overall(report: Report) -> dict[str, RuleVerdict]:
    """A rule that withholds the verdict for lack of data counts as inconclusive."""
    doubts = {rule.id for case in report.cases for rule in case.rules if rule.in_doubt}
    return {
        rule.id: "inconclusive" if rule.id in doubts and rule.verdict != "fail" else rule.verdict
        for rule in report.rules
        if rule.kind != "audit"
    }


def _kind(old: RuleVerdict, new: RuleVerdict) -> Kind | None:
    if new not in BADNESS:
        return "no longer tested" if old in BADNESS else None
    if BADNESS[new] > BADNESS.get(old, 0):
        return "regressed"
    if old not in BADNESS:
        return "newly tested"
    return "fixed" if BADNESS[new] < BADNESS[old] else None


def _changed_cases(rule: str, old: Report, new: Report) -> Iterator[Change]:
    """A case is the same one if its name is, and for a generated one the seed too."""

    def verdicts(report: Report) -> dict[tuple[str, int | None], RuleVerdict]:
        return {
            (case.name, report.seed if case.origin in ("generated", "full-size") else None): next(
                ("inconclusive" if o.in_doubt else o.verdict for o in case.rules if o.id == rule), "not_tested"
            )
            for case in report.cases
            if case.origin != "shrunk"
        }

    before, after = verdicts(old), verdicts(new)
    names: dict[tuple[Kind, RuleVerdict, RuleVerdict], list[str]] = {}
    for case, verdict in before.items():
        # A case that is gone matters only if it takes a failure with it.
        if (case in after or verdict == "fail") and (kind := _kind(verdict, now := after.get(case, "not_applicable"))):
            names.setdefault((kind, verdict, now), []).append(case[0])
    return (Change(kind, rule, was, now, tuple(cases)) for (kind, was, now), cases in names.items())


def other_terms(old: Report, new: Report) -> Iterator[str]:
    """What makes the two harder to compare."""
    for name, was, now in (
        ("tolerance", old.tolerance_mw, new.tolerance_mw),
        ("scope", *(", ".join(r.scope) if r.scope is not None else "everything" for r in (old, new))),
        ("seed", old.seed, new.seed),
        ("number of cases", *(sum(case.origin != "shrunk" for case in r.cases) for r in (old, new))),
    ):
        if was != now:
            yield f"The {name} was {was}, and is {now}."
