"""From one day's published values and a map to a session and a result."""

from dataclasses import replace

import numpy as np

from conformance.cim.published import Content, Key, PublishedDay, directions, sides
from conformance.errors import BadInput, Problem
from conformance.files.session import ZoneMap
from reference_solver import clock
from reference_solver.network import BACKWARD, FORWARD, Bools, Floats, signed, sum_by
from reference_solver.result import Exchanges, Result
from reference_solver.session import Limits, Session, positions
from reference_solver.topology import Border, implied_area, implied_area_border

SCOPE = ("3.4", "3.5", "4")
SCOPE_WITHOUT_CAPACITIES = ("3.4", "3.5", "4.6", "4.8", "4.10", "4.11")
"""An unknown capacity could be what stops a cheaper schedule, so 4(3), 4(4) and 4(5) cannot be judged."""


class Import:
    def __init__(self, day: PublishedDay, zone_map: ZoneMap) -> None:
        self.day, self.map = day, zone_map
        self.zones = [zone.id for zone in zone_map.zones]
        exchanges = [key for border in zone_map.borders for key in directions("exchange", border)]
        if not day.keys("exchange"):
            raise BadInput(Problem("documents", "", f"none has a day-ahead exchange of the map's borders on {day.day}"))
        self.minutes = day.longest_mtu(exchanges)
        self.mtus = clock.mtus_in_day(day.day, self.minutes)
        self.problems: list[Problem] = []
        self.notes = [f"Imported from published documents. {zone_map.settings.get('description', '')}".strip()]

    def build(self, published_net_positions: bool, has_prices: bool) -> tuple[Session, Result]:
        borders = tuple(map(self._with_its_mtu, self.map.borders))
        sent_mw = self._exchanges()
        received_mw = np.where(self.map.loss > 0, np.round(sent_mw * (1 - self.map.loss), 9), sent_mw)
        net_position_mw = self._net_positions() if published_net_positions else self._summed(sent_mw, received_mw)
        prices = self._prices(has_prices)
        capacity_mw = self._capacities()
        if self.problems:
            raise BadInput(*self.problems)
        pinned = np.array([border.pinned for border in borders])
        unknown = np.isinf(capacity_mw).any(axis=(0, 2)) & ~pinned & [b.allocation == "cntc" for b in borders]
        self._note(pinned, "The clearing's flow on {} is the published exchange, so 3.5-pinned-link proves nothing.")
        self._note(self.map.loss.any(axis=1), "On {}, the published exchange is taken as sent, and losses are derived.")
        self._note(unknown, "Offered capacity is missing on {}, so price differences and optimality are out of scope.")
        no_limit = np.full((self.mtus, len(borders)), np.inf)
        session = Session(
            delivery_day=self.day.day,
            mtu_minutes=self.minutes,
            zones=self.map.zones,
            borders=borders,
            line_sets=(),
            areas=tuple(map(implied_area, self.map.zones)),
            area_borders=tuple(map(implied_area_border, borders)),
            hubs=(),
            hub_lines=(),
            net_position_mw={"zone": net_position_mw, "area": net_position_mw, "hub": np.empty((self.mtus, 0))},
            price_eur_mwh=prices,
            limits=Limits(capacity_mw[..., FORWARD], capacity_mw[..., BACKWARD], no_limit, no_limit),
            loss=np.tile(self.map.loss, (self.mtus, 1, 1)),
            tariff_eur_mwh=np.tile(self.map.tariff_eur_mwh, (self.mtus, 1)),
            clearing_mw=np.where(pinned, signed(np.nan_to_num(sent_mw)), np.nan),
            tolerance_mw=self.day.tolerance_mw,
            scope=SCOPE_WITHOUT_CAPACITIES if unknown.any() else SCOPE,
            description=" ".join(self.notes),
        )
        return session, Result({"zone": Exchanges(sent_mw, received_mw)}, {})

    def _with_its_mtu(self, border: Border) -> Border:
        minutes = self.day.longest_mtu(directions("exchange", border))
        if border.mtu_minutes or minutes == self.minutes:
            return border
        self.notes.append(f"{border.id} is published in steps of {minutes} minutes, which are taken as its MTU.")
        return replace(border, mtu_minutes=minutes)

    def _both_ways(self, content: Content) -> Floats:
        """(MTU, border, direction)"""
        keys = [key for border in self.map.borders for key in directions(content, border)]
        return self._columns(keys).reshape(self.mtus, -1, 2)

    def _columns(self, keys: list[Key]) -> Floats:
        if self.day.longest_mtu(keys) < self.minutes:
            self.notes.append(f"Each {keys[0].content} in shorter steps is its mean over {self.minutes} minutes.")
        return np.stack([self.day.by_mtu(key, self.minutes) for key in keys], axis=1)

    def _exchanges(self) -> Floats:
        """Both directions are needed: a missing one taken as zero would hide a border that runs both ways."""
        sent_mw = self._both_ways("exchange")
        for i, border in enumerate(self.map.borders):
            for way, key in enumerate(directions("exchange", border)):
                self._need(np.isnan(sent_mw[:, i, way]), f"border {border.id}", self._with_eics(key))
        flows = sent_mw > 0
        rows = flows.copy()
        rows[..., FORWARD] |= ~flows.any(axis=2)
        return np.where(rows, sent_mw, np.nan)

    def _summed(self, sent_mw: Floats, received_mw: Floats) -> Floats:
        self.notes.append("Net positions are summed from the exchanges, so 4.10-zone-balance proves nothing.")
        sender = positions(self.zones, (end for b in self.map.borders for end in (b.from_zone, b.to_zone)))
        sender = sender.reshape(-1, 2)
        exports = sum_by(np.nan_to_num(sent_mw), sender, len(self.zones))
        imports = sum_by(np.nan_to_num(received_mw), sender[:, ::-1], len(self.zones))
        return np.round(exports - imports, 9)

    def _net_positions(self) -> Floats:
        self.notes.append("Net positions are the published ones.")
        net_mw = np.empty((self.mtus, len(self.zones)))
        for i, zone in enumerate(self.zones):
            exports, imports = map(self.day.by_quarter, sides(zone))
            if ((exports > 0) & (imports > 0)).any():
                cause = "conflicting values: its net position is both an export and an import at one time"
                self.problems.append(Problem("documents", f"zone {zone}", cause))
            quarters = np.where(np.isnan(exports), -imports, exports - np.nan_to_num(imports))
            net_mw[:, i] = quarters.reshape(self.mtus, -1).mean(axis=1)
            self._need(np.isnan(net_mw[:, i]), f"zone {zone}", "the day-ahead net position")
        return net_mw

    def _prices(self, has_prices: bool) -> Floats:
        priced = any(border.allocation == "cntc" for border in self.map.borders)
        if not (has_prices or priced or self.map.loss.any() or self.map.tariff_eur_mwh.any()):
            self.notes.append("No prices were given, and no border of the map depends on them: the zeros stand in.")
            return np.zeros((self.mtus, len(self.zones)))
        prices = self._columns([Key("price", zone, zone) for zone in self.zones])
        for i, zone in enumerate(self.zones):
            self._need(np.isnan(prices[:, i]), f"zone {zone}", "the SDAC price (contract A01, sequence 1)")
        return prices

    def _capacities(self) -> Floats:
        capacity_mw = self._both_ways("capacity")
        lacks = np.isnan(capacity_mw)
        for i, border in enumerate(self.map.borders):
            for way, key in enumerate(directions("capacity", border)):
                if key in self.day.keys("capacity"):
                    self._need(lacks[:, i, way], f"border {border.id}", str(key))
        return np.where(lacks, np.inf, capacity_mw)

    def _with_eics(self, key: Key) -> str:
        """A download by a country's EIC is a common cause of a missing series."""
        eics = {zone.id: zone.eic for zone in self.map.zones}
        return f"{key} (out_Domain {eics[key.sender]}, in_Domain {eics[key.receiver]})"

    def _need(self, missing: Bools, place: str, what: str) -> None:
        if missing.any():
            first = clock.clock_time(self.day.day, self.minutes, int(missing.argmax()) + 1)
            cause = f"{what} is missing in {missing.sum()} of {self.mtus} MTUs, first at {first} on {self.day.day}"
            self.problems.append(Problem("documents", place, cause))

    def _note(self, borders: Bools | np.bool_, text: str) -> None:
        if ids := [self.map.borders[i].id for i in np.flatnonzero(borders)]:
            self.notes.append(text.format(", ".join(ids)))
