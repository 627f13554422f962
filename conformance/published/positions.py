"""Net positions: the published ones where they can test the exchanges, and elsewhere the exchanges' sums."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from conformance.cim.timeline import sides
from conformance.errors import BadInput, Problem
from conformance.published.day import Day
from reference_solver.network import Bools, Floats
from reference_solver.provenance import Hole
from reference_solver.topology import Border


@dataclass(frozen=True, eq=False)
class Positions:
    mw: Floats
    """(MTU, zone)"""
    summed: dict[str, str]
    """The zones whose position is a sum, each with the reason."""
    holes: tuple[Hole, ...]


def net_positions(day: Day, absent: Sequence[tuple[str, Border]], tolerance_mw: float) -> Positions:
    """`absent` has the borders that the zones have beside those of the day, each with its zone.

    A published position covers all of a zone's borders, or only the flow-based ones. JAO's are of the second kind. Of
    others, it is the kind under which more of them balance.
    """
    zones = [zone.id for zone in day.map.zones]
    published_mw = _published(day)
    missing = np.isnan(published_mw)
    known = ~missing.all(axis=0)
    flow_based = np.array([border.allocation == "flow_based" for border in day.map.borders])
    slack_mw = tolerance_mw * (2 * np.bincount(day.ends.ravel()) + 1)

    def balanced(export_mw: Floats) -> Bools:
        return np.abs(published_mw - export_mw) <= slack_mw

    whole_mw, regional_mw = (day.net_export_mw(day.gross_mw * part) for part in (1, flow_based[:, None]))
    lacks_any = np.isin(zones, [zone for zone, _ in absent])
    lacks_flow_based = np.isin(zones, [zone for zone, border in absent if border.allocation == "flow_based"])
    inside = day.touches(flow_based)
    seem_regional = balanced(regional_mw)[:, inside].sum() > balanced(whole_mw)[:, inside].sum()
    from_jao = np.array(["JAO" in day.sources([*sides(zone)]) for zone in zones])
    regional = inside & (from_jao | seem_regional)
    covered_mw, lacks = np.where(regional, regional_mw, whole_mw), np.where(regional, lacks_flow_based, lacks_any)

    def covers(borders: Bools) -> Bools:
        return np.where(regional, day.touches(borders & flow_based), day.touches(borders))

    nominated = covers(day.has_nominations)
    cancels = np.abs((published_mw - covered_mw)[:, known].sum(axis=1)) <= slack_mw[known].sum()
    mostly_balanced = 2 * balanced(covered_mw).sum(axis=0) > (~missing).sum(axis=0)
    has_no_others = _cover_no_others(mostly_balanced[lacks & known & ~nominated], cancels)
    longest = np.array([day.timeline.longest_mtu(day.date, sides(zone)) for zone in zones])
    reasons = {
        "none was published": ~known,
        "the published one covers borders that are not imported": lacks & (not has_no_others),
        "an exchange includes long-term nominations": nominated,
        "it is published in other steps than an exchange": (longest > max(day.minutes, day.market_minutes))
        | covers(day.border_minutes > max(day.minutes, day.market_minutes)),
    }
    summed = {zones[zone]: reason for reason, where in reversed(reasons.items()) for zone in np.flatnonzero(where)}
    is_summed = np.isin(zones, list(summed))
    mw = day.net_export_mw(day.sent_mw) + np.where(is_summed | missing, 0.0, published_mw - covered_mw)
    holes = (
        Hole(zones[zone], tuple((np.flatnonzero(missing[:, zone]) + 1).tolist()))
        for zone in np.flatnonzero(missing.any(axis=0) & ~is_summed)
    )
    return Positions(np.round(mw, 9), dict(sorted(summed.items())), tuple(holes))


def _cover_no_others(zones: Bools, cancels: Bools) -> bool:
    """Whether all zones but one balance in most MTUs, or more than half do and the errors of the rest cancel out.

    A wrong exchange takes from one zone what it gives to another. Trade over further borders does not.
    """
    return bool(zones.any() and ((~zones).sum() <= 1 or (zones.mean() > 0.5 and cancels.mean() > 0.5)))


def _published(day: Day) -> Floats:
    """(MTU, zone). A document has exports and imports as two series, each for the times at which it applies."""
    exports, imports = (day.by_quarter([sides(zone.id)[side] for zone in day.map.zones]) for side in (0, 1))
    both = (imports > 0) & (exports != 0) & ~np.isnan(exports) & (exports != -imports)
    for zone in np.flatnonzero(both.any(axis=0)):
        id = day.map.zones[zone].id
        files = " and ".join(sorted({origin.file for origin in day.timeline.origins(day.date, sides(id))}))
        cause = f"conflicting values: its net position is both an export and an import at one time on {day.date}"
        raise BadInput(Problem(files, f"zone {id}", cause))
    return day.by_mtu(np.where(imports > 0, -imports, np.where(np.isnan(exports), imports, exports)))
