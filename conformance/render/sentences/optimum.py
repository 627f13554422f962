"""How far a result is from the optimum: how much, where and when."""

from collections.abc import Iterator, Sequence

from conformance.judge.terms.gap import Gap, PairExposure
from conformance.judge.terms.outcome import Exchange
from conformance.record.model import CaseRecord, CaseRule
from conformance.render.words import amount, counted, digits_apart, listed, number, one_line, ranges

TINY = 0.0001


def distance(case: CaseRecord, rule: CaseRule) -> Iterator[str]:
    """Nothing, for a rule that is not about optimality."""
    if gap := rule.gap:
        yield f"{_changes(case, rule, gap)} {_saving(gap)}"
        if any(round(term.cost - term.optimum, 4) for term in gap.terms):
            yield _split(gap)
        yield from map(
            _exposure, [p for p in exposures(gap) if abs(p.submitted_eur - p.optimal_eur) > p.allowance_eur][:1]
        )
    elif cheaper := rule.improvement:  # A report of format 1 has no more than this.
        yield f"The optimum costs at least {_less(cheaper.submitted_cost, cheaper.saving, cheaper.unit)}."


def exposures(gap: Gap) -> list[PairExposure]:
    """The largest change first, and each pair the way round in which its submitted exposure is positive."""
    pairs = (
        PairExposure(p.other_ccp, p.ccp, -p.submitted_eur, -p.optimal_eur, p.allowance_eur)
        if p.submitted_eur < 0
        else p
        for p in gap.exposures
    )
    return sorted(pairs, key=lambda pair: -abs(pair.submitted_eur - pair.optimal_eur))


def other_schedule(rule: CaseRule) -> str:
    """What the schedule beside the submitted one is called."""
    return "optimal" if rule.gap and not rule.gap.at_least else "cheaper"


def change_mw(exchange: Exchange) -> float:
    return round(exchange.cheaper_mw - exchange.submitted_mw, 6)


def largest_change_first(exchanges: Sequence[Exchange]) -> list[Exchange]:
    return sorted(exchanges, key=lambda exchange: -abs(change_mw(exchange)))


def flows(exchange: Exchange) -> list[str]:
    """In both schedules, and the change."""
    pair, change = (exchange.submitted_mw, exchange.cheaper_mw), change_mw(exchange)
    return [*(number(mw, digits_apart(*pair)) for mw in pair), f"{'+' * (change > 0)}{number(change)}"]


def _target(rule: CaseRule) -> str:
    return "the nearest optimum" if other_schedule(rule) == "optimal" else "a cheaper schedule"


def _changes(case: CaseRecord, rule: CaseRule, gap: Gap) -> str:
    if not gap.mtus:
        return f"No exchange is further from {_target(rule)} than rounding explains."
    lines = sum(place.worst_mw is not None for place in rule.places)
    what = "The result is" if not lines else f"{counted(lines, 'exchange')} {'is' if lines == 1 else 'are'}"
    mtus = f"{len(gap.mtus)} of {counted(case.session.mtus, 'MTU')}" if case.session else counted(len(gap.mtus), "MTU")
    some = case.session is None or 1 < len(gap.mtus) < case.session.mtus
    time = f" ({rule.improvement.time})" if rule.improvement and rule.improvement.mtu == gap.mtu else ""
    return (
        f"{what} off {_target(rule)} in {mtus}{f' ({ranges(gap.mtus, limit=5)})' * some}, by up to "
        f"{amount(gap.largest_mw, 'MW')} on {one_line(gap.line, 120)} in MTU {gap.mtu}{time}."
    )


def _saving(gap: Gap) -> str:
    return f"The optimum costs {'at least ' * gap.at_least}{_less(gap.cost, gap.cost - gap.optimum, gap.unit)}."


def _less(cost: float, saving: float, unit: str) -> str:
    """A cost without a unit says little, so it is given as a share where there is one."""
    if unit or not 0 < saving <= cost:
        return f"{amount(saving, unit)} less" if saving >= TINY else f"a little less (under {amount(TINY, unit)})"
    return f"{number(percent)}% less" if (percent := 100 * saving / cost) >= TINY else f"a little less (under {TINY}%)"


def _split(gap: Gap) -> str:
    parts = [
        f"{amount(abs(saving), gap.unit)} {'less' if saving > 0 else 'more'} in {term.name}"
        if (saving := round(term.cost - term.optimum, 4))
        else f"the same in {term.name}"
        for term in gap.terms
    ]
    rounding = f" Rounding explains another {amount(gap.rounding, gap.unit)}, which is left out."
    return (
        f"That is {listed(parts)}.{rounding if gap.rounding >= 0.005 else ''} "
        "These are terms of the cost function of Article 6, and no money owed."
    )


def _exposure(pair: PairExposure) -> str:
    before, after = (number(round(eur, 2)) for eur in (pair.submitted_eur, pair.optimal_eur))
    names = f"{one_line(pair.ccp, 60)} towards {one_line(pair.other_ccp, 60)}"
    return f"The exposure of {names} would go from {before} EUR to {after} EUR."
