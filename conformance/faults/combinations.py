"""Faults that leave out one kind of constraint, and only with one method, on one kind of border or in one place."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from conformance.campaign.decisive import awkward_places, kinds_of_border
from conformance.faults.calculation import Calculation
from conformance.faults.fault import seeded
from conformance.faults.zone_constraints import holding, regional_position_dropped, with_limits
from conformance.faults.zone_costs import with_borders
from conformance.record.coverage import FIRST, LAST, LONGER, LOSSY, PAST_96, REPEATED
from reference_solver import readings
from reference_solver.network import Bools
from reference_solver.result import Result

CAPACITIES, RAMPS = ("forward_mw", "backward_mw"), ("ramp_up_mw", "ramp_down_mw")


def without_limits(right: Calculation, names: tuple[str, str], cells: ArrayLike) -> Result:
    """The cells are (MTU, limited line)."""
    limits_mw = {name: getattr(right.session.limits, name) for name in names}
    if not any((np.isfinite(mw) & cells).any() for mw in limits_mw.values()):
        return right.result
    return with_limits(right, **{name: np.where(cells, np.inf, mw) for name, mw in limits_mw.items()})


def _freed(right: Calculation, cells: Bools) -> Result:
    return holding(right, right.clearing.held & ~cells) if (right.clearing.held & cells).any() else right.result


def _in(right: Calculation, place: str) -> Bools:
    return awkward_places(right.session)[place][:, None]


def _borders(right: Calculation, kind: str | None = None) -> Bools:
    """Among the limited lines."""
    session = right.session
    chosen = kinds_of_border(session)[kind] if kind else np.ones(len(session.borders), dtype=bool)
    return np.append(chosen, np.zeros(len(session.line_sets), dtype=bool))


def _sets_with(right: Calculation, kind: str) -> Bools:
    line_set, member, _ = right.session.set_members
    return np.isin(np.arange(len(right.session.limited_lines)), line_set[kinds_of_border(right.session)[kind][member]])


@seeded("zones", "4.11-regional-position")
def backup_ignores_regions(right: Calculation) -> Result:
    """Keeps the regional positions only with the default method."""
    return regional_position_dropped.calculate(right) if right.method == "backup" else right.result


@seeded("zones", "4.11-line-set")
def backup_ignores_line_set_ramps(right: Calculation) -> Result:
    """Ramps line sets only with the default method."""
    return without_limits(right, RAMPS, ~_borders(right) & (right.method == "backup"))


@seeded("zones", "3.5-pinned-link")
def backup_frees_pinned_links(right: Calculation) -> Result:
    """Keeps a pinned link's flow only with the default method."""
    return _freed(right, right.session.pinned & (right.method == "backup"))


@seeded("zones", "4.11-ramping")
def lossy_borders_do_not_ramp(right: Calculation) -> Result:
    """Has no ramping limits on a border with a loss."""
    return without_limits(right, RAMPS, _borders(right, LOSSY))


@seeded("zones", "4.11-line-set")
def lossy_line_sets_unlimited(right: Calculation) -> Result:
    """Has no capacities on a line set with a lossy member."""
    return without_limits(right, CAPACITIES, _sets_with(right, LOSSY))


@seeded("zones", "4.11-resolution")
def lossy_longer_mtu_ignored(right: Calculation) -> Result:
    """Lets a border with a loss change within its own longer MTU."""
    session, kinds = right.session, kinds_of_border(right.session)
    if not (kinds[LOSSY] & kinds[LONGER]).any():
        return right.result
    pairs = zip(session.borders, session.lossy, strict=True)
    return with_borders(right, (replace(border, mtu_minutes=None) if lossy else border for border, lossy in pairs))


@seeded("zones", "4.11-capacity")
def longer_mtu_takes_its_first_capacity(right: Calculation) -> Result:
    """Limits a border with a longer MTU only by the capacity at the start of it."""
    session = right.session
    later = np.pad(session.period_start < np.arange(session.mtus)[:, None], ((0, 0), (0, len(session.line_sets))))
    return without_limits(right, CAPACITIES, later)


@seeded("zones", "4.3-price-difference")
def longer_mtu_has_no_price_difference(right: Calculation) -> Result:
    """Reroutes a border with a longer MTU whatever the prices."""
    return _freed(right, kinds_of_border(right.session)[LONGER] & ~right.session.pinned)


@seeded("zones", "4.11-line-set")
def line_sets_ramp_freely_into_mtu_1(right: Calculation) -> Result:
    """Ramps borders from the previous day, but not line sets."""
    return without_limits(right, RAMPS, _in(right, FIRST) & ~_borders(right))


@seeded("zones", "4.11-capacity")
def last_hour_without_capacities(right: Calculation) -> Result:
    """Reads the borders' capacities for one hour less than the day has."""
    return without_limits(right, CAPACITIES, _in(right, LAST) & _borders(right))


@seeded("zones", "4.3-price-difference")
def repeated_hour_without_prices(right: Calculation) -> Result:
    """Sees no price difference in the hour that the autumn clock change repeats."""
    return _freed(right, _in(right, REPEATED) & readings.price_difference(right.session) & ~right.session.pinned)


@seeded("zones", "4.11-ramping")
def repeated_hour_does_not_ramp(right: Calculation) -> Result:
    """Has no ramping limits on borders in the hour that the autumn clock change repeats."""
    return without_limits(right, RAMPS, _in(right, REPEATED) & _borders(right))


@seeded("zones", "3.5-pinned-link")
def pinned_for_96_mtus(right: Calculation) -> Result:
    """Frees a pinned link past MTU 96."""
    return _freed(right, _in(right, PAST_96) & right.session.pinned)


@seeded("zones", "4.11-ramping")
def day_split_after_mtu_96(right: Calculation) -> Result:
    """Solves what follows MTU 96 apart, so that a border may jump into MTU 97."""
    return without_limits(right, RAMPS, (np.arange(right.session.mtus) == 96)[:, None] & _borders(right))
