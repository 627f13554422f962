"""What stands beside the verdict for some kinds of report only."""

from collections.abc import Iterable, Iterator

from conformance.record.model import CaseRecord, Report
from conformance.render.sentences.days import days_of, distances, period
from conformance.render.words import amount, counted, listed, one_line
from reference_solver.provenance import Provenance

NAMES_SHOWN = 12


def remarks(report: Report) -> dict[str, list[str]]:
    """By their heading. The first sentence of each matters most."""
    found = {
        "Days": period(report),
        "Off the optimum": distances(report),
        "Published data": _published(report),
        "Drift": _drift(report),
        "Coverage": _coverage(report),
        "Robustness": _robustness(report),
    }
    return {heading: sentences for heading, lines in found.items() if (sentences := list(lines))}


def imports(report: Report) -> list[tuple[CaseRecord, Provenance]]:
    return [(case, case.session.provenance) for case in report.cases if case.session and case.session.provenance]


def distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def _published(report: Report) -> Iterator[str]:
    if not (sources := [provenance for _, provenance in imports(report)]):
        return
    unknown = not days_of(report) and report.cases[0].method not in ("default", "backup")
    yield (
        f"Imported from {listed(distinct(p.source for p in sources), 3, 160)}."
        + " Each exchange is a mean over several of the market's MTUs." * any(p.means for p in sources)
        + " The method is unknown." * unknown
    )
    for sentence, names in {
        "The costs were fitted or made up, and are not the TSOs' own, for {}.": (n for p in sources for n in p.fitted),
        "Left out for lack of data: {}.": (name for p in sources for name in p.left_out),
        "Taken as given, and not judged, in some or all MTUs: {}.": (g.border for p in sources for g in p.given),
        "The balance is not tested in the gaps of the net positions of {}.": (h.zone for p in sources for h in p.holes),
    }.items():
        if found := distinct(names):
            yield sentence.format(listed(found, NAMES_SHOWN))
    if summed := distinct(zone for p in sources for zone in p.summed):
        yield f"The net positions of {counted(len(summed), 'zone')} were summed from the exchanges, and test nothing."


def _drift(report: Report) -> Iterator[str]:
    found = [(case.name, drift) for case in report.cases for drift in case.drifts if drift.one_way]
    if not found:
        return
    many = len(report.cases) > 1
    nodes = {(drift.level, drift.node) for _, drift in found}
    where = f"in {counted(len(dict(found)), 'case')}" if many else f"at {counted(len(nodes), 'node')}"
    yield f"Small differences all run one way {where}, as rounding seldom does. Drift changes no verdict."
    for name, drift in sorted(found, key=lambda entry: -abs(entry[1].mwh))[:2]:
        yield (
            f"The {drift.quantity} of {drift.level} {one_line(drift.node, 60)}{f' in {one_line(name, 60)}' * many}: "
            f"{amount(abs(drift.mwh), 'MWh')} too {'much' if drift.mwh > 0 else 'little'} over the day, "
            f"worth {amount(abs(drift.eur), 'EUR')}."
        )


def _coverage(report: Report) -> Iterator[str]:
    if not report.coverage:
        return
    missed = [f"{pair.constraint} ({pair.condition})" for pair in report.coverage if not pair.cases]
    reached = f"{len(report.coverage) - len(missed)} of {len(report.coverage)}"
    yield f"{reached} pairs of a constraint and a condition were decisive in some case."
    if missed:
        yield f"Not reached: {listed(missed, 4, 100)}."


def _robustness(report: Report) -> Iterator[str]:
    if ran := sum(case.origin == "robustness" for case in report.cases):
        yield f"Tested in {counted(ran, 'case')}, with --robustness."
    elif report.kind == "campaign":
        yield "Not tested" + (": none of its cases ran." if report.robustness else ". --robustness adds those cases.")
