"""Simpler versions of a generated session. Each is as valid and exact, with flows that meet its constraints."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.generate.day import DECIMALS
from reference_solver import readings
from reference_solver.flow_problem import net_export_mw
from reference_solver.network import LEVELS, Bools, Floats, Ints, Level, directed, sum_by
from reference_solver.session import Session
from reference_solver.topology import Hub, implied_area, implied_area_border, implied_hub_lines


def simplifications(session: Session, mtu: int) -> Iterator[tuple[str, Callable[[], Session]]]:
    """The boldest first, each under a name that stays the same as the session shrinks. `mtu` is where it fails."""
    for start, stop in _windows(session, mtu):
        yield f"MTUs {start} to {stop} of {session.mtus}", partial(window, session, start, stop)
    if session.hubs:
        yield "hubs", partial(_with, session, replace(session, hubs=(), hub_lines=(), alpha=None))
    if session.areas != tuple(map(implied_area, session.zones)):
        yield "areas", partial(_with_single_areas, session)
    for zones in _parts([zone.id for zone in session.zones]):
        borders = [b.id for b in session.borders if {b.from_zone, b.to_zone} & set(zones)]
        if len(borders) < len(session.borders):
            yield f"zones {zones}", partial(_without, session, zones=zones, borders=borders)
    for border in session.borders if len(session.borders) > 1 else ():
        yield f"border {border.id}", partial(_without, session, zones=(), borders=[border.id])
    if session.line_sets:
        yield "line sets", partial(_with, session, replace(session, line_sets=()))
    if np.isfinite([session.limits.ramp_up_mw, session.limits.ramp_down_mw]).any():
        yield "ramping", partial(_without_ramping, session)
    yield "capacities", partial(_without_spare_capacities, session)
    if session.time_limit_s is not None:
        yield "time limit", partial(replace, session, time_limit_s=None)
    for hub in session.hubs:
        if sum(other.area == hub.area for other in session.hubs) > 1:
            yield f"hub {hub.id}", partial(_with_hubs, session, session, [h for h in session.hubs if h != hub])


def _windows(session: Session, mtu: int) -> Iterator[tuple[int, int]]:
    """The failing MTU alone, with a neighbour, and then each half. No border's longer MTU is cut."""
    period = max(max((border.mtu_minutes or 0) // session.mtu_minutes, 1) for border in session.borders)
    periods, at = session.mtus // period, (mtu - 1) // period
    for start, stop in ((at, at + 1), (at - 1, at + 1), (at, at + 2), (0, periods // 2), (periods // 2, periods)):
        if 0 <= start < stop <= periods and stop - start < periods:
            yield start * period, stop * period


def _parts(ids: list[str]) -> Iterator[list[str]]:
    """Halves and quarters of a large map, and so on down to single zones."""
    size = len(ids) // 2 if len(ids) > 6 else 1
    while size:
        yield from (ids[start : start + size] for start in range(0, len(ids), size))
        size //= 2


def window(session: Session, start: int, stop: int) -> Session:
    borders = session.borders
    if start:
        before_mw = session.clearing_mw[start - 1].tolist()
        borders = tuple(
            replace(border, initial_flow_mw=None if np.isnan(mw) else mw)
            for border, mw in zip(borders, before_mw, strict=True)
        )
    return replace(
        session,
        borders=borders,
        net_position_mw={level: mw[start:stop] for level, mw in session.net_position_mw.items()},
        price_eur_mwh=session.price_eur_mwh[start:stop],
        limits=session.limits.map(lambda mw: mw[start:stop]),
        loss=session.loss[start:stop],
        tariff_eur_mwh=session.tariff_eur_mwh[start:stop],
        clearing_mw=session.clearing_mw[start:stop],
    )


def _without_ramping(session: Session) -> Session:
    none = np.full_like(session.limits.ramp_up_mw, np.inf)
    borders = tuple(replace(border, initial_flow_mw=None) for border in session.borders)
    return replace(session, borders=borders, limits=replace(session.limits, ramp_up_mw=none, ramp_down_mw=none))


def _without_spare_capacities(session: Session) -> Session:
    """A border with a price difference keeps the capacity that accounts for it."""
    limits, kept = session.limits, np.ones(len(session.limited_lines), dtype=bool)
    kept[: len(session.borders)] = readings.price_difference(session).any(axis=0)
    forward_mw, backward_mw = (np.where(kept, mw, np.inf) for mw in (limits.forward_mw, limits.backward_mw))
    return replace(session, limits=replace(limits, forward_mw=forward_mw, backward_mw=backward_mw))


def _without(session: Session, zones: Sequence[str], borders: Sequence[str]) -> Session:
    areas = {area.id for area in session.areas if area.zone in zones}
    lines = {line.id for line in session.area_borders if line.border in borders or line.from_area in areas}
    hubs = {hub.id for hub in session.hubs if hub.area in areas}
    smaller = replace(
        session,
        zones=tuple(zone for zone in session.zones if zone.id not in zones),
        borders=tuple(border for border in session.borders if border.id not in borders),
        line_sets=tuple(s for s in session.line_sets if not any(border in borders for border, _ in s.members)),
        areas=tuple(area for area in session.areas if area.id not in areas),
        area_borders=tuple(line for line in session.area_borders if line.id not in lines),
        hubs=tuple(hub for hub in session.hubs if hub.id not in hubs),
        hub_lines=tuple(h for h in session.hub_lines if h.area_border not in lines and h.from_hub not in hubs),
    )
    return _with(session, smaller)


def _with_single_areas(session: Session) -> Session:
    zone = {area.id: area.zone for area in session.areas}
    hubs = {(zone[hub.area], hub.nemo): replace(hub, area=zone[hub.area]) for hub in session.hubs}
    areas, lines = tuple(map(implied_area, session.zones)), tuple(map(implied_area_border, session.borders))
    return _with_hubs(session, replace(session, areas=areas, area_borders=lines), list(hubs.values()))


def _with_hubs(session: Session, market: Session, hubs: Sequence[Hub]) -> Session:
    return _with(session, replace(market, hubs=tuple(hubs), hub_lines=implied_hub_lines(hubs, market.area_borders)))


def _with(session: Session, market: Session) -> Session:
    """The session's quantities on a smaller market. The first node of each zone and area makes up for what is gone."""

    def columns(values: Floats, had: Sequence[str], has: Sequence[str]) -> Floats:
        padded = np.concatenate([values, np.zeros((len(values), 1, *values.shape[2:]))], axis=1)
        return padded[:, [had.index(id) if id in had else -1 for id in has]]

    def nodes(of: Session, level: Level) -> list[str]:
        return [node.id for node in (of.zones if level == "zone" else of.areas if level == "area" else of.hubs)]

    borders = [border.id for border in session.borders], [border.id for border in market.borders]
    position = {lv: columns(session.net_position_mw[lv], nodes(session, lv), nodes(market, lv)) for lv in LEVELS}
    smaller = replace(
        market,
        net_position_mw=position,
        price_eur_mwh=columns(session.price_eur_mwh, nodes(session, "zone"), nodes(market, "zone")),
        limits=session.limits.map(lambda mw: columns(mw, session.limited_lines, market.limited_lines)),
        loss=columns(session.loss, *borders),
        tariff_eur_mwh=columns(session.tariff_eur_mwh, *borders),
        clearing_mw=columns(session.clearing_mw, *borders),
    )
    zone_mw = net_export_mw(smaller.networks["zone"], directed(smaller.clearing_mw))
    area_mw = _adding_up(position["area"], zone_mw, smaller.networks["area"].owner, smaller.area_takes_part)
    hub_mw = _adding_up(position["hub"], area_mw, smaller.networks["hub"].owner, np.ones(len(smaller.hubs), dtype=bool))
    rounded = (np.round(mw, DECIMALS) + 0.0 for mw in (zone_mw, area_mw, hub_mw))
    return replace(smaller, net_position_mw=dict(zip(LEVELS, rounded, strict=True)))


def _adding_up(parts_mw: Floats, total_mw: Floats, owner: Ints, takes_part: Bools) -> Floats:
    owners, first = np.unique(owner[takes_part], return_index=True)
    mended_mw = parts_mw.copy()
    gap_mw = total_mw - sum_by(parts_mw, owner, total_mw.shape[1])
    mended_mw[:, np.flatnonzero(takes_part)[first]] += gap_mw[:, owners]
    return mended_mw
