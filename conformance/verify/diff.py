"""What changed between the reports of an older and a newer release."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from conformance.judge.terms.outcome import RuleVerdict
from conformance.record.model import CaseRecord, Report
from conformance.render.words import counted, listed, timestamp

Kind = Literal["regressed", "no longer tested", "fixed", "newly tested"]
Now = RuleVerdict | Literal["dropped", "unexplained"]
BADNESS = {"pass": 0, "advisory": 0, "inconclusive": 1, "fail": 2}
"""A rule with any other verdict was not tested."""


@dataclass(frozen=True)
class Change:
    kind: Kind
    rule: str
    old: RuleVerdict
    new: Now
    cases: tuple[str, ...] = ()
    """Where it changed, if the rule's verdict over all cases does not tell."""

    @property
    def is_worse(self) -> bool:
        """To lose a pass is worse too, unless the rule no longer applies. So is dropping a recorded day that failed."""
        return self.kind == "regressed" or self.new == "dropped" or (self.old, self.new) == ("pass", "not_tested")


def changes(old: Report, new: Report) -> list[Change]:
    """The worst first. Audits are left out, since they are not of the calculator."""
    before, after = _overall(old), _overall(new)
    found, pairs = [], _pairs(old, new)
    departs = any(reading.departs for reading in new.chosen_readings)
    for rule in before | after:
        verdicts = before.get(rule, "not_tested"), after.get(rule, "not_tested")
        kind, in_cases = _kind(*verdicts), list(_changed_cases(rule, pairs))
        # A failure that went away with its case was not fixed.
        if kind and (kind != "fixed" or all(change.kind == "fixed" for change in in_cases)):
            overall = Change(kind, rule, *verdicts)
            found += [overall, *(change for change in in_cases if change.is_worse and _adds_to(overall, change))]
        else:
            found += in_cases
        if departs and (cases := _no_longer_explained(rule, pairs)):
            found.append(Change("regressed", rule, "fail", "unexplained", cases))
    return sorted(found, key=lambda change: get_args(Kind).index(change.kind))


def _adds_to(overall: Change, change: Change) -> bool:
    return not overall.is_worse or change.new == "dropped"


def _overall(report: Report) -> dict[str, RuleVerdict]:
    """A rule that withholds the verdict for lack of data counts as inconclusive."""
    doubts = {rule.id for case in report.cases for rule in case.rules if rule.in_doubt}
    return {
        rule.id: "inconclusive" if rule.id in doubts and rule.verdict != "fail" else rule.verdict
        for rule in report.rules
        if rule.kind != "audit"
    }


def _kind(old: str, new: str) -> Kind | None:
    if new not in BADNESS:
        return "no longer tested" if old in BADNESS else None
    if BADNESS[new] > BADNESS.get(old, 0):
        return "regressed"
    if old not in BADNESS:
        return "newly tested"
    if BADNESS[new] < BADNESS[old]:
        return "no longer tested" if new == "inconclusive" else "fixed"
    return None


def _pairs(old: Report, new: Report) -> list[tuple[CaseRecord, CaseRecord | None]]:
    """Each older case with its newer self: that of the same name and day, or else a recorded one of the same day,
    or a document of the same content."""

    def day(case: CaseRecord) -> str | None:
        return case.session.delivery_day if case.session and case.origin == "recorded" else None

    def mark(case: CaseRecord) -> str | None:
        return "".join(case.inputs.values()) if case.origin == "document" else day(case)

    def is_same(one: CaseRecord, other: CaseRecord) -> bool:
        if one.origin in ("recorded", "fixture", "smoke", "document"):
            return day(one) == day(other) or bool(one.error or other.error)
        return old.seed == new.seed

    before = [case for case in old.cases if case.origin != "shrunk"]
    named = {case.name: case for case in new.cases}
    same = {case.name: named[case.name] for case in before if case.name in named and is_same(case, named[case.name])}
    renamed = {mark(case): case for case in new.cases if case.name not in same and mark(case)}
    return [(case, same.get(case.name) or renamed.pop(mark(case), None)) for case in before]


def _changed_cases(rule: str, pairs: list[tuple[CaseRecord, CaseRecord | None]]) -> Iterator[Change]:
    def verdict(case: CaseRecord) -> RuleVerdict:
        return next(("inconclusive" if o.in_doubt else o.verdict for o in case.rules if o.id == rule), "not_tested")

    names: dict[tuple[Kind, RuleVerdict, Now], list[str]] = {}
    for before, after in pairs:
        was = verdict(before)
        now: Now = verdict(after) if after else "not_applicable"
        if was == "fail" and before.origin == "recorded" and (after is None or after.error):
            now = "dropped"
        # A case that is gone matters only if it takes a failure or a doubt with it.
        if (after or BADNESS.get(was)) and (kind := _kind(was, now)):
            names.setdefault((kind, was, now), []).append(before.name)
    return (Change(kind, rule, was, now, tuple(cases)) for (kind, was, now), cases in names.items())


def _no_longer_explained(rule: str, pairs: list[tuple[CaseRecord, CaseRecord | None]]) -> tuple[str, ...]:
    """The cases in which a further fault hides behind a declared departure."""

    def explained(case: CaseRecord | None) -> list[bool]:
        return [failure.departure for failure in (case.failures if case else ()) if failure.id == rule]

    return tuple(before.name for before, after in pairs if (explained(before), explained(after)) == ([True], [False]))


def release(report: Report) -> str:
    """Which one the report is about."""
    names = [report.subject, listed(report.calculators, 3) or report.command]
    cases = counted(len(report.cases), "case")
    issuer = f" by {report.issuer}" if report.issuer else ""
    return (
        f"{', '.join(filter(None, names)) or 'no release is named'} ({cases}, {timestamp(report.created_at)}{issuer})"
    )


def other_terms(old: Report, new: Report) -> Iterator[str]:
    """What makes the two harder to compare."""
    before, after = _terms(old), _terms(new)
    yield from (f"The {name} was {was}, and is {after[name]}." for name, was in before.items() if was != after[name])
    for name, report in (("old", old), ("new", new)):
        if report.cut_down:
            yield f"The {name} campaign was cut down, and is no certificate: {report.cut_down}."


def _terms(report: Report) -> dict[str, object]:
    readings = [f"{r.name} (a declared departure)" if r.departs else r.name for r in report.chosen_readings]
    return {
        "reading": listed(readings) or "the usual one",
        "tolerance": report.tolerance_mw,
        "scope": "everything" if report.scope is None else ", ".join(report.scope),
        "seed": report.seed,
        "option --robustness": "on" if report.robustness else "off",
        "number of cases": len(report.cases),
    }
