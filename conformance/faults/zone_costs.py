"""Faults in what the zone step minimises, and in its choice of method: Articles 4(4) and 4(5)."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from conformance.faults.calculation import SOLVER, Calculation
from conformance.faults.fault import seeded
from reference_solver.article4 import costs, zone_exchanges, zone_programme
from reference_solver.calculator import solve_zones
from reference_solver.network import Floats, directed
from reference_solver.result import Method, Result
from reference_solver.solvers import minimise
from reference_solver.topology import Border


def with_borders(right: Calculation, borders: Iterable[Border]) -> Result:
    return right.with_clearing(replace(right.clearing, session=replace(right.session, borders=tuple(borders))))


def _with_objective(right: Calculation, method: Method, objective: Callable[[Floats, Floats], Floats]) -> Result:
    """`objective` gives that method's linear coefficients from `lc` and `qc`. The other method is left right."""
    if right.method != method:
        return right.result
    lc, qc = costs(right.session)
    programme = zone_programme(right.clearing, objective(lc, qc), qc * (method == "default"))
    return right.with_flows("zone", zone_exchanges(right.session, minimise(programme, SOLVER)))


def _by_method(right: Calculation, used: Method, stated: Method) -> Result:
    result = right.with_flows("zone", solve_zones(right.clearing, used, SOLVER)[0])
    return result if stated == result.method else replace(result, method=stated)


@seeded("zones", "4.4-optimal")
def quadratic_term_halved(right: Calculation) -> Result:
    """Hands the quadratic costs to a solver that minimises half of x'Qx."""
    return with_borders(right, (replace(b, quadratic_cost=b.quadratic_cost / 2) for b in right.session.borders))


@seeded("zones", "4.4-optimal")
def one_quadratic_cost_off(right: Calculation) -> Result:
    """Has the first border's quadratic cost 3% too high."""
    borders = right.session.borders
    return with_borders(
        right, (replace(b, quadratic_cost=b.quadratic_cost * 1.03 ** (b is borders[0])) for b in borders)
    )


@seeded("zones", "4.4-optimal")
def quadratic_cost_ignored(right: Calculation) -> Result:
    """Minimises the linear cost alone."""
    return with_borders(right, (replace(b, quadratic_cost=0.0) for b in right.session.borders))


@seeded("zones", "4.4-optimal")
def linear_cost_ignored(right: Calculation) -> Result:
    """Minimises the quadratic cost alone."""
    return with_borders(right, (replace(b, linear_cost=0.0) for b in right.session.borders))


@seeded("zones", "4.4-optimal")
def linear_cost_forward_only(right: Calculation) -> Result:
    """Charges the linear cost only in the direction in which a border is listed."""
    return _with_objective(right, "default", lambda lc, _: lc * [1.0, 0.0])


@seeded("zones", "4.4-optimal")
def one_cost_for_each_ccr(right: Calculation) -> Result:
    """Gives all borders of a CCR the costs of its last one."""
    borders = right.session.borders
    last = {border.ccr: border for border in borders}
    return with_borders(
        right,
        (replace(b, linear_cost=last[b.ccr].linear_cost, quadratic_cost=last[b.ccr].quadratic_cost) for b in borders),
    )


@seeded("zones", "4.4-optimal")
def tariff_added_to_the_cost(right: Calculation) -> Result:
    """Adds a border's tariff to its linear cost."""
    return _with_objective(right, "default", lambda lc, _: lc + right.session.tariff_eur_mwh[..., None])


@seeded("zones", "4.4-optimal")
def clearing_flows_passed_on(right: Calculation) -> Result:
    """Publishes the clearing's flows, without minimising anything."""
    return right.with_flows("zone", directed(right.clearing.flow_mw))


@seeded("zones", "4.5-backup-optimal")
def backup_gradient_halved(right: Calculation) -> Result:
    """Linearises the backup's cost without the factor 2."""
    return _with_objective(right, "backup", lambda lc, qc: lc + qc * directed(right.clearing.flow_mw))


@seeded("zones", "4.5-backup-optimal")
def backup_same_cost_both_ways(right: Calculation) -> Result:
    """Linearises both directions of a border around the size of the clearing's flow."""
    return _with_objective(right, "backup", lambda lc, qc: lc + 2 * qc * np.abs(right.clearing.flow_mw)[..., None])


@seeded("zones", "4.5-backup-optimal")
def backup_around_zero(right: Calculation) -> Result:
    """Linearises the backup's cost around zero, and not around the clearing's flows."""
    return _with_objective(right, "backup", lambda lc, _: lc)


@seeded("zones", "4.5-backup-optimal")
def default_called_backup(right: Calculation) -> Result:
    """Carries on with the default method when time runs out, and calls it the backup."""
    return _by_method(right, used="default", stated=right.method)


@seeded("zones", "4.5-backup-trigger")
def backup_called_default(right: Calculation) -> Result:
    """Uses the backup when time runs out, but always says that it used the default method."""
    return _by_method(right, used=right.method, stated="default")


@seeded("zones", "4.5-backup-trigger")
def time_limit_ignored(right: Calculation) -> Result:
    """Never falls back on the backup."""
    return _by_method(right, used="default", stated="default")


@seeded("zones", "4.5-backup-trigger")
def always_backup(right: Calculation) -> Result:
    """Uses the backup however much time is left."""
    return _by_method(right, used="backup", stated="backup")
