"""Compares what a record states with what follows from its cases, by the rules of its own release."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from conformance.editions import LATEST, as_in, since
from conformance.judge.terms.arithmetic import some
from conformance.record.model import CaseRecord, Report
from conformance.record.progress import Progress
from conformance.record.summary import assemble
from conformance.record.terms import Terms
from conformance.record.waivers import matched
from conformance.verify.recompute import differences, recomputed
from reference_solver.other_readings import READINGS

AS_RECORDED = (
    "format",
    "created_at",
    "versions",
    "files",
    "diagnoses",
    "unread",
    "command_files",
    "robustness",
    "coverage",
    "cut_down",
)


def wrong_statements(report: Report, root: Path, same_build: bool, progress: Progress) -> list[str]:
    if unknown := [chosen.name for chosen in report.chosen_readings if chosen.name not in READINGS]:
        return [f"there is no reading called {some(unknown)}"]
    if report.robustness and not report.cut_down and all(case.origin != "robustness" for case in report.cases):
        return ["it states that --robustness ran, but has none of its cases"]
    cases, wrong = [], []
    with as_in(report.format):
        for stated in report.cases:
            case, found = recomputed(stated, report, root)
            cases.append(case)
            progress(case, len(cases), len(report.cases))
            found += [f"cannot be read: {case.error}"] if case.error and not stated.error else []
            found += differences(_substance(stated), _substance(case, stated))
            wrong += [f"{stated.name}: {line}" for line in found or (differences(stated, case) if same_build else ())]
        whole = _assembled(report, cases)
    found = list(differences(_verdicts(report), _verdicts(whole, report)))
    found = found or list(differences(_counts(report), _counts(summed_up(report))))
    return wrong + (found or list(differences(_headline(report, same_build), _headline(whole, same_build))))


def summed_up(report: Report) -> Report:
    """From its own cases as it states them."""
    with as_in(report.format):
        return _assembled(report, list(report.cases))


def _counts(report: Report) -> dict[str, int]:
    keys = ("cases_run", "cases_decided", "cases_failed", "finding_count")
    return {f"{key} of {rule.id}": count for rule in report.rules for key in keys if (count := getattr(rule, key))}


def different_today(report: Report, root: Path) -> Iterator[str]:
    if report.format == LATEST:
        return
    cases = [recomputed(stated, report, root)[0] for stated in report.cases]
    for stated, case in zip(report.cases, cases, strict=True):
        if case.error and not stated.error:
            yield f"{stated.name} would be refused: {case.error.splitlines()[0]}"
            continue
        was = _verdicts(stated)
        for rule, verdict in _verdicts(case, stated).items():
            if verdict != was.get(rule):
                yield f"{stated.name}: {rule} was {was.get(rule, 'no rule')}, and would be {verdict}"
    if (verdict := _assembled(report, cases).verdict) != report.verdict:
        yield f"the verdict of the whole report was {report.verdict}, and would be {verdict}"


def _assembled(report: Report, cases: list[CaseRecord]) -> Report:
    scope = report.scope
    if report.kind == "campaign":
        scope = next((case.session.scope for case in cases if case.origin == "smoke" and case.session), scope)
    whole = assemble(
        report.kind,
        cases,
        command=report.command,
        seed=report.seed,
        scope=scope if report.kind == "campaign" else None,
        waivers=matched(report.waivers, cases),
        terms=Terms(tuple(chosen.name for chosen in report.chosen_readings), report.issuer, report.subject),
    )
    return replace(whole, **{key: getattr(report, key) for key in AS_RECORDED})


def _verdicts(judged: Report | CaseRecord, stated: Report | CaseRecord | None = None) -> dict[str, str]:
    """A rule that a later release added counts only if it fails."""
    known = {rule.id for rule in (stated or judged).rules}
    rules = {rule.id: rule.verdict for rule in judged.rules if rule.id in known or rule.verdict == "fail"}
    return {**rules, "the verdict": judged.verdict}


def _substance(case: CaseRecord, stated: CaseRecord | None = None) -> dict[str, object]:
    """What holds under any build, however that one words it."""
    figures = {f"the gap of {rule.id}": (gap, gap.cost - gap.optimum) for rule in case.rules if (gap := rule.gap)}
    explained = {f"that a departure explains {rule.id}": True for rule in case.rules if rule.departure}
    places = {f"the places of {rule.id}": [replace(p, subject="") for p in rule.places] for rule in case.rules}
    facts: dict[str, object] = {
        "session": case.session,
        "method": case.method,
        "calculator": case.calculator,
        "version": case.version,
    }
    if since(2):
        facts |= {"drifts": case.drifts, **{key: tuple(value) for key, value in places.items() if value}}
    return {**_verdicts(case, stated), **figures, **explained, **facts}


def _headline(report: Report, same_build: bool) -> object:
    facts = {
        "tolerance_mw": report.tolerance_mw,
        "scope": report.scope,
        "waivers": report.waivers,
        "departures": tuple(chosen.name for chosen in report.chosen_readings if chosen.departs),
    }
    return replace(report, cases=()) if same_build else facts
