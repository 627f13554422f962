"""A session: one day's output of market coupling, which is the calculator's input."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from reference_solver import clock
from reference_solver.network import Bools, Floats, Ints, Level, Network
from reference_solver.other_readings import Reading
from reference_solver.provenance import Provenance
from reference_solver.topology import Area, AreaBorder, Border, Hub, HubLine, LineSet, Zone

DEFAULT_TOLERANCE_MW = 0.1
MAX_ALPHA = 0.01 / 4
_OURS = Reading()


@dataclass(frozen=True, eq=False)
class Limits:
    """(MTU, line) arrays over the borders and then the line sets. Infinity is no limit."""

    forward_mw: Floats
    backward_mw: Floats
    ramp_up_mw: Floats
    ramp_down_mw: Floats

    def map(self, change: Callable[[Floats], Floats]) -> "Limits":
        return Limits(*(change(mw) for mw in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Session:
    """A valid session. Its areas, area borders and hub lines are complete: the implied ones are there too."""

    delivery_day: date
    mtu_minutes: int
    zones: tuple[Zone, ...]
    borders: tuple[Border, ...]
    line_sets: tuple[LineSet, ...]
    areas: tuple[Area, ...]
    area_borders: tuple[AreaBorder, ...]
    hubs: tuple[Hub, ...]
    hub_lines: tuple[HubLine, ...]
    net_position_mw: Mapping[Level, Floats]
    """(MTU, node) for all three levels."""
    price_eur_mwh: Floats
    """(MTU, zone)"""
    limits: Limits
    loss: Floats
    """(MTU, border, direction)"""
    tariff_eur_mwh: Floats
    """(MTU, border)"""
    clearing_mw: Floats
    """(MTU, border), signed. NaN for a border whose clearing flows are not given."""
    alpha: float | None = None
    tolerance_mw: float = DEFAULT_TOLERANCE_MW
    time_limit_s: float | None = None
    delayed: bool = False
    scope: tuple[str, ...] | None = None
    description: str = ""
    provenance: Provenance | None = None
    """Only a session that was imported from published data has one."""
    reading: Reading = _OURS
    """No file can set it: whoever runs dasec chooses."""

    @property
    def mtus(self) -> int:
        return len(self.price_eur_mwh)

    @property
    def mtu_hours(self) -> float:
        return self.mtu_minutes / 60

    @property
    def levels(self) -> tuple[Level, ...]:
        return ("zone", "area", "hub") if self.hubs else ("zone", "area")

    @property
    def backup_exists(self) -> bool:
        """Article 8(3)."""
        return self.delivery_day >= clock.QUARTER_HOUR_GO_LIVE

    def clock_time(self, mtu: int) -> str:
        return clock.clock_time(self.delivery_day, self.mtu_minutes, mtu)

    def price_at(self, level: Level) -> Floats:
        """(MTU, node): the price of each node's zone."""
        if level == "zone":
            return self.price_eur_mwh
        return self.price_at("zone" if level == "area" else "area")[:, self.networks[level].owner]

    @cached_property
    def limited_lines(self) -> tuple[str, ...]:
        """The columns of `limits`."""
        return (*(border.id for border in self.borders), *(line_set.id for line_set in self.line_sets))

    @cached_property
    def set_members(self) -> tuple[Ints, Ints, Floats]:
        """One entry for each member of a line set: the set's column in `limits`, the border, and its sign."""
        members = [(s.id, border, sign) for s in self.line_sets for border, sign in s.members]
        return (
            positions(self.limited_lines, (line_set for line_set, _, _ in members)),
            positions(self.limited_lines, (border for _, border, _ in members)),
            np.array([sign for _, _, sign in members], dtype=float),
        )

    @cached_property
    def initial_flow_mw(self) -> Floats:
        """(border): NaN where it is not given."""
        return np.array([border.initial_flow_mw for border in self.borders], dtype=float)

    @cached_property
    def lossy(self) -> Bools:
        """(border): in some MTU and direction."""
        return np.asarray(self.loss.any(axis=(0, 2)))

    @cached_property
    def pinned(self) -> Bools:
        return np.array([border.pinned for border in self.borders], dtype=bool)

    @cached_property
    def taken_as_given(self) -> Bools:
        """(MTU, border): where published data cannot judge the exchange."""
        cells = np.zeros(self.clearing_mw.shape, dtype=bool)
        for given in self.provenance.given if self.provenance else ():
            mtus = slice(None) if given.mtus is None else [mtu - 1 for mtu in given.mtus]
            cells[mtus, self.limited_lines.index(given.border)] = True
        return cells

    @cached_property
    def flow_based_regions(self) -> dict[str, Ints]:
        """The flow-based borders of each CCR that has some. None, under a reading without regional positions."""
        if self.reading.no_regional_position:
            return {}
        ccrs = np.array([border.ccr for border in self.borders], dtype=str)
        flow_based = np.array([border.allocation == "flow_based" for border in self.borders], dtype=bool)
        return {str(ccr): np.flatnonzero(flow_based & (ccrs == ccr)) for ccr in np.unique(ccrs[flow_based])}

    @cached_property
    def period_start(self) -> Ints:
        """(MTU, border): the first MTU, from 0, of the border's own MTU, which can be longer than the session's."""
        length = np.array([max((b.mtu_minutes or 0) // self.mtu_minutes, 1) for b in self.borders], dtype=np.intp)
        return np.arange(self.mtus)[:, None] // length * length

    @cached_property
    def area_takes_part(self) -> Bools:
        """Article 5(2). Without hubs, every area does."""
        with_hub = {hub.area for hub in self.hubs}
        return np.array([not with_hub or area.id in with_hub for area in self.areas], dtype=bool)

    @cached_property
    def area_border_takes_part(self) -> Bools:
        return np.asarray(self.area_takes_part[self.networks["area"].sender].all(axis=1))

    @cached_property
    def networks(self) -> dict[Level, Network]:
        zones = self._network(
            "zone", [(z.id, None) for z in self.zones], [(b.id, b.from_zone, b.to_zone, None) for b in self.borders]
        )
        areas = self._network(
            "area",
            [(a.id, a.zone) for a in self.areas],
            [(b.id, b.from_area, b.to_area, b.border) for b in self.area_borders],
            zones,
        )
        hubs = self._network(
            "hub",
            [(h.id, h.area) for h in self.hubs],
            [(h.area_border or "", h.from_hub, h.to_hub, h.area_border) for h in self.hub_lines],
            areas,
        )
        return {"zone": zones, "area": areas, "hub": hubs}

    def _network(
        self,
        level: Level,
        nodes: list[tuple[str, str | None]],
        lines: list[tuple[str, str, str, str | None]],
        above: Network | None = None,
    ) -> Network:
        ids = tuple(node for node, _ in nodes)
        network = Network(
            nodes=ids,
            lines=tuple(line[0] for line in lines),
            sender=positions(ids, (end for line in lines for end in line[1:3])).reshape(-1, 2),
            loss=self.loss,
            net_position_mw=self.net_position_mw[level],
            owner=positions(above.nodes if above else (), (owner for _, owner in nodes)),
            carrier=positions(above.lines if above else (), (line[3] for line in lines)),
            turned=np.zeros(len(lines), dtype=bool),
        )
        if above is None:
            return network
        across = ~network.inside
        network.turned[across] = network.owner[network.sender[across, 0]] != above.sender[network.carrier[across], 0]
        return replace(network, loss=network.from_carriers(above.loss))


def positions(ids: Iterable[str], wanted: Iterable[str | None]) -> Ints:
    """Where each wanted id stands among the ids, and -1 for None."""
    index: dict[str | None, int] = {None: -1, **{name: i for i, name in enumerate(ids)}}
    return np.array([index[name] for name in wanted], dtype=np.intp)
