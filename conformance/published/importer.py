"""From published values and a map to a session and a result for each day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from conformance.cim.eic import REGION
from conformance.cim.timeline import Key, Timeline, directions, sides
from conformance.errors import BadInput, Problem
from conformance.files.session import ZoneMap
from conformance.published.day import Day
from conformance.published.given import taken_as_given
from conformance.published.maps import part_of, tolerance_mw
from conformance.published.names import borders_beyond
from conformance.published.positions import net_positions
from reference_solver.network import BACKWARD, FORWARD, signed
from reference_solver.provenance import Provenance
from reference_solver.result import Exchanges, Method, Result
from reference_solver.session import Limits, Session
from reference_solver.topology import Border, implied_area, implied_area_border

SCOPE = ("3.4", "3.5", "4")
DATA = "the data"
IMPORTED = "Imported from the published data of"


@dataclass
class Imported:
    cases: list[tuple[Session, Result]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """The days that were left out, and what was given in vain."""


def import_days(
    timeline: Timeline, zone_map: ZoneMap, days: Sequence[date], method: Method | None, map_is_whole: bool
) -> Imported:
    """Every day that has all its exchanges, on the borders that have any. If there is none, that is bad input."""
    present = [b for b in zone_map.borders if all(key in timeline for key in directions("exchange", b))]
    left_out = [border for border in zone_map.borders if border not in present]
    halves = [b for b in left_out if any(key in timeline for key in directions("exchange", b))]
    lacking = list(_gaps(Day(days[0], part_of(zone_map, halves), timeline))) if halves else []
    if not present:
        when = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
        cause = f"of the files, none has a day-ahead exchange of the map's borders in both directions {when}"
        raise BadInput(*lacking or [Problem(DATA, "", cause)])
    imported, gaps = Imported(warnings=[f"left out {gap.place}: {gap.cause}" for gap in lacking]), list[Problem]()
    absent = [(zone, border) for border in left_out for zone in (border.from_zone, border.to_zone)]
    absent += [] if map_is_whole else borders_beyond(zone_map)
    part = part_of(zone_map, present)
    imported.warnings += _in_vain(timeline, part)
    complete, missing = [], []
    for day in (Day(day, part, timeline) for day in days):
        if of_day := list(_gaps(day)):
            more = f" (and {len(of_day) - 1} more series)" if len(of_day) > 1 else ""
            gaps.append(replace(of_day[0], cause=f"{of_day[0].cause}{more}"))
            missing.append(day.date.isoformat())
            imported.warnings.append(f"left out {day.date}: {gaps[-1].cause}")
        else:
            complete.append(day)
    if not complete:
        raise BadInput(*gaps)
    for day in complete:
        imported.cases.append((_session(day, left_out, missing, absent, imported.warnings), _result(day, method)))
    return imported


def _in_vain(timeline: Timeline, part: ZoneMap) -> Iterator[str]:
    """Names the series of the borders and zones that are left out."""
    ends = {key[1:] for border in part.borders for key in directions("capacity", border)}
    if unused := [f"{key.sender} to {key.receiver}" for key in timeline.keys("capacity") if key[1:] not in ends]:
        yield f"left out the capacities of borders without exchanges: {', '.join(unused)}"
    for content in ("price", "net position"):
        zones = {zone for key in timeline.keys(content) for zone in key[1:]} - {REGION, *(z.id for z in part.zones)}
        if zones:
            yield f"left out the {content}s of zones without exchanges: {', '.join(sorted(zones))}"


def _gaps(day: Day) -> Iterator[Problem]:
    """A direction that is missing is not zero: that would turn a failed download into a finding."""
    for place, border in enumerate(day.map.borders):
        for way, key in enumerate(directions("exchange", border)):
            if (missing := np.isnan(day.gross_mw[:, place, way])).any():
                files = " and ".join(sorted({origin.file for origin in day.timeline.origins(day.date, [key])}))
                series = key if files else _with_eics(day, key)
                yield Problem(files or DATA, f"border {border.id}", f"{series} is missing {day.when(missing)}")


def _with_eics(day: Day, key: Key) -> str:
    """A download by a country's EIC is a common cause of a missing series."""
    eics = {zone.id: zone.eic for zone in day.map.zones}
    sender, receiver = eics[key.sender], eics[key.receiver]
    return f"{key} (out_Domain {sender}, in_Domain {receiver})" if sender and receiver else str(key)


def _result(day: Day, method: Method | None) -> Result:
    has_row = day.sent_mw > 0
    has_row[..., FORWARD] |= ~has_row.any(axis=2)
    sent_mw = np.where(has_row, day.sent_mw, np.nan)
    return Result({"zone": Exchanges(sent_mw, np.round(sent_mw * (1 - day.map.loss), 9))}, {}, method)


def _session(
    day: Day, left_out: list[Border], missing_days: list[str], absent: list[tuple[str, Border]], warnings: list[str]
) -> Session:
    zone_map, mtus = day.map, len(day.sent_mw)
    sources = day.sources([*day.keys("exchange"), *(key for zone in zone_map.zones for key in sides(zone.id))])
    tolerance = tolerance_mw(zone_map, sources)
    positions = net_positions(day, absent, tolerance)
    if day.timeline.keys("net position"):
        for reason in dict.fromkeys(positions.summed.values()):
            zones = ", ".join(zone for zone in positions.summed if positions.summed[zone] == reason)
            warnings.append(f"the net position of {zones} is summed from the exchanges where {reason}")
    prices = day.by_mtu(day.quarter_prices)
    provenance = Provenance(
        source=" and ".join(sorted(day.sources(day.keys("exchange")))),
        summed=tuple(positions.summed),
        holes=positions.holes,
        given=tuple(taken_as_given(day)),
        fitted=_fitted(zone_map),
        left_out=tuple(border.id for border in left_out),
        unpriced=tuple(zone.id for zone, lacks in zip(zone_map.zones, np.isnan(prices).T, strict=True) if lacks.any()),
        means=bool(day.border_minutes.max() > day.market_minutes),
        missing_days=tuple(missing_days),
    )
    borders = tuple(
        border if border.mtu_minutes or minutes == day.minutes else replace(border, mtu_minutes=minutes)
        for border, minutes in zip(zone_map.borders, day.border_minutes.tolist(), strict=True)
    )
    capacity_mw = np.where(np.isnan(day.capacity_mw), np.inf, day.capacity_mw)
    no_limit = np.full((mtus, len(borders)), np.inf)
    return Session(
        delivery_day=day.date,
        mtu_minutes=day.minutes,
        zones=zone_map.zones,
        borders=borders,
        line_sets=(),
        areas=tuple(map(implied_area, zone_map.zones)),
        area_borders=tuple(map(implied_area_border, borders)),
        hubs=(),
        hub_lines=(),
        net_position_mw={"zone": positions.mw, "area": positions.mw, "hub": np.empty((mtus, 0))},
        price_eur_mwh=np.nan_to_num(prices),
        limits=Limits(capacity_mw[..., FORWARD], capacity_mw[..., BACKWARD], no_limit, no_limit),
        loss=np.tile(zone_map.loss, (mtus, 1, 1)),
        tariff_eur_mwh=np.tile(zone_map.tariff_eur_mwh, (mtus, 1)),
        clearing_mw=signed(day.sent_mw),
        tolerance_mw=tolerance,
        scope=SCOPE,
        description=_description(zone_map, provenance),
        provenance=provenance,
    )


def _description(zone_map: ZoneMap, provenance: Provenance) -> str:
    """An imported session can serve as a map, so what an earlier import added goes."""
    own = zone_map.settings.get("description", "").partition(IMPORTED)[0].strip()
    return f"{own} {IMPORTED} {provenance.source}.".strip()


def _fitted(zone_map: ZoneMap) -> tuple[str, ...]:
    stated = zone_map.settings.get("provenance", Provenance(""))
    return tuple(ccr for ccr in stated.fitted if any(border.ccr == ccr for border in zone_map.borders))
