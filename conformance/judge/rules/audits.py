"""Audits of the cost coefficients. Those come from the TSOs, so a finding is advisory and changes no verdict."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from conformance.judge.rules.case import Case
from conformance.judge.terms.arithmetic import judged, together
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.rule import not_tested, rule
from reference_solver.session import Session
from reference_solver.topology import AreaBorder, Border

WELL_ABOVE = 10
MUCH_WEAKER = 1 / 4


@rule("4.6-uniqueness", kind="audit")
def uniqueness(case: Case) -> Outcome:
    """Every border's quadratic cost is positive."""
    return _positive("quadratic cost", {border.id: border.quadratic_cost for border in _audited(case.session)})


@rule("4.6-shortest-path", kind="audit")
def shortest_path(case: Case) -> Outcome:
    """Every border's linear cost is positive."""
    return _positive("linear cost", {border.id: border.linear_cost for border in _audited(case.session)})


def _audited(session: Session) -> list[Border]:
    """Coefficients that were fitted are not the TSOs', so there is nobody to advise."""
    fitted = session.provenance.fitted if session.provenance else ()
    borders = [border for border in session.borders if border.ccr not in fitted]
    if session.borders and not borders:
        raise not_tested("the coefficients were fitted, and are not the TSOs' own")
    return borders


def _positive(quantity: str, costs: dict[str, float]) -> Outcome:
    findings = [Finding(border, quantity, cost, "=", "more than 0") for border, cost in costs.items() if not cost > 0]
    return together(judged(findings, len(costs)), none="the session has no borders")


@rule("4.6-lossy-hvdc", kind="audit")
def lossy_hvdc(case: Case) -> Outcome:
    """A lossy HVDC link has a positive linear cost, at least 10 times that of any border that is not one."""
    links = _lossy_hvdc(case.session)
    floor = WELL_ABOVE * max((b.linear_cost for b in _audited(case.session) if b not in links), default=0.0)
    findings = [
        Finding(link.id, "linear cost", link.linear_cost, ">=", floor or "some positive cost")
        for link in links
        if not (link.linear_cost >= floor and link.linear_cost > 0)
    ]
    return together(judged(findings, len(links)), none="no HVDC link has losses")


def _lossy_hvdc(session: Session) -> list[Border]:
    audited = _audited(session)
    return [b for b, lossy in zip(session.borders, session.lossy, strict=True) if b.hvdc and lossy and b in audited]


@rule("4.6-thermal", kind="audit")
def thermal(case: Case) -> Outcome:
    """A border with at most a quarter of the median thermal capacity of a zone's other borders has a higher quadratic
    cost than each of the stronger ones."""
    if all(border.thermal_mw is None for border in _audited(case.session)):
        raise not_tested("the session gives no thermal_mw for its borders")
    weak = list(_much_weaker(case.session))
    findings = [
        Finding(
            border.id,
            f"quadratic cost of this weak border of {zone}",
            border.quadratic_cost,
            "=",
            f"more than {cost:g}",
        )
        for zone, border, cost in weak
        if not border.quadratic_cost > cost
    ]
    return together(judged(findings, len(weak)), none="no border is much weaker than its zone's others")


def _much_weaker(session: Session) -> Iterator[tuple[str, Border, float]]:
    """Each zone's much weaker borders, with the largest quadratic cost of its others."""
    thermal_mw: dict[str, dict[Border, float]] = defaultdict(dict)
    for border in _audited(session):
        if border.thermal_mw is not None:
            thermal_mw[border.from_zone][border] = thermal_mw[border.to_zone][border] = border.thermal_mw
    for zone, borders in thermal_mw.items():
        weak = [
            border
            for border, mw in borders.items()
            if len(borders) > 1 and mw <= MUCH_WEAKER * median(other for b, other in borders.items() if b != border)
        ]
        costs = [border.quadratic_cost for border in borders if border not in weak]
        yield from ((zone, border, max(costs)) for border in weak if costs)


@rule("4.8-same-in-ccr", kind="audit")
def same_in_ccr(case: Case) -> Outcome:
    """The borders of a CCR share their costs, but for the linear cost of a lossy HVDC link and the quadratic cost of
    a much weaker border."""
    session = case.session
    links, weak = set(_lossy_hvdc(session)), {border for _, border, _ in _much_weaker(session)}
    return together(
        _alike("linear_cost", [(b.ccr, b) for b in _audited(session) if b not in links]),
        _alike("quadratic_cost", [(b.ccr, b) for b in _audited(session) if b not in weak]),
        none="no CCR has several borders",
    )


@rule("5.4-equal-costs", kind="audit")
def equal_costs(case: Case) -> Outcome:
    """The area borders of one zone border share their costs, where they have any."""
    lines = [(line.border, line) for line in case.session.area_borders if line.border is not None]
    return together(
        _alike("linear_cost", lines),
        _alike("quadratic_cost", lines),
        none="no zone border has several costed area borders",
    )


def _alike(column: str, lines: Sequence[tuple[str, Border | AreaBorder]]) -> Outcome:
    """Compares each line with the commonest cost in its group."""
    groups: dict[str, dict[str, float]] = defaultdict(dict)
    for group, line in lines:
        if getattr(line, column) is not None:
            groups[group][line.id] = getattr(line, column)
    findings = []
    for group, costs in groups.items():
        [(usual, _)] = Counter(costs.values()).most_common(1)
        quantity = f"{column.replace('_', ' ')} in {group}"
        findings += [Finding(line, quantity, cost, "=", usual) for line, cost in costs.items() if cost != usual]
    return judged(findings, sum(len(costs) for costs in groups.values() if len(costs) > 1))


RULES = (uniqueness, shortest_path, lossy_hvdc, thermal, same_in_ccr, equal_costs)
