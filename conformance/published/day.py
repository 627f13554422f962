"""One day's published values, as arrays on the borders and zones of a map."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from conformance.cim.timeline import Content, Key, Source, Timeline, directions
from conformance.files.session import ZoneMap
from reference_solver import clock
from reference_solver.network import Bools, Floats, Ints, directed, signed, sum_by
from reference_solver.session import positions


@dataclass(frozen=True, eq=False)
class Day:
    """Arrays are (MTU, border, direction) unless they say otherwise, with NaN where nothing is published."""

    date: date
    map: ZoneMap
    timeline: Timeline

    @property
    def market_minutes(self) -> int:
        """The MTU in which market coupling ran."""
        return 15 if self.date >= clock.QUARTER_HOUR_GO_LIVE else 60

    @cached_property
    def border_minutes(self) -> Ints:
        """(border): the step of its exchanges."""
        return np.array([self.timeline.longest_mtu(self.date, directions("exchange", b)) for b in self.map.borders])

    @cached_property
    def minutes(self) -> int:
        return int(self.border_minutes.min())

    @cached_property
    def ends(self) -> Ints:
        """(border, direction): the zone that sends."""
        ends = (end for border in self.map.borders for end in (border.from_zone, border.to_zone))
        return positions((zone.id for zone in self.map.zones), ends).reshape(-1, 2)

    def keys(self, content: Content) -> list[Key]:
        return [key for border in self.map.borders for key in directions(content, border)]

    def sources(self, keys: list[Key]) -> set[Source]:
        return {origin.source for origin in self.timeline.origins(self.date, keys)}

    @cached_property
    def from_entsoe(self) -> Bools:
        """(border)"""
        return np.array(["ENTSO-E" in self.sources([*directions("exchange", b)]) for b in self.map.borders])

    @cached_property
    def has_nominations(self) -> Bools:
        """(border): whether its series includes long-term nominations. JAO's never do."""
        return self.from_entsoe & [bool(border.long_term) for border in self.map.borders]

    @cached_property
    def is_received(self) -> Bools:
        """(border): whether its series is of the receiving end."""
        return self.from_entsoe & [border.published_end == "received" for border in self.map.borders]

    def by_quarter(self, keys: list[Key]) -> Floats:
        """(quarter-hour, key)"""
        return np.stack([self.timeline.by_quarter(self.date, key) for key in keys], axis=1)

    def by_mtu(self, quarters: Floats) -> Floats:
        """Each MTU's mean, which is exact where its quarter-hours are equal."""
        return np.asarray(quarters.reshape(-1, self.minutes // 15, quarters.shape[1]).mean(axis=1).round(9))

    def _both_ways(self, content: Content, at_receiving_end: Bools) -> Floats:
        values_mw = self.by_mtu(self.by_quarter(self.keys(content))).reshape(-1, len(self.map.borders), 2)
        return np.round(values_mw / (1 - self.map.loss * at_receiving_end[:, None]), 9)

    @cached_property
    def gross_mw(self) -> Floats:
        """What is sent, before the two directions are netted."""
        return self._both_ways("exchange", self.is_received)

    @cached_property
    def sent_mw(self) -> Floats:
        return directed(np.round(signed(self.gross_mw), 9))

    @cached_property
    def capacity_mw(self) -> Floats:
        """Of what is sent. It is not published at which end a lossy cable's capacity holds, so where the map speaks of
        the ends, it is taken as the wider. An exchange with nominations has none."""
        speaks = np.array([border.published_end is not None for border in self.map.borders])
        as_published, as_received = (self._both_ways("capacity", end) for end in (speaks & False, speaks))
        return np.where(self.has_nominations[:, None], np.nan, np.maximum(as_published, as_received))

    @cached_property
    def price_keys(self) -> list[Key]:
        return [Key("price", zone.id, zone.id) for zone in self.map.zones]

    @cached_property
    def quarter_prices(self) -> Floats:
        """(quarter-hour, zone)"""
        return self.by_quarter(self.price_keys)

    def net_export_mw(self, flow_mw: Floats) -> Floats:
        """(MTU, zone)"""
        zones = len(self.map.zones)
        return sum_by(flow_mw, self.ends, zones) - sum_by(flow_mw * (1 - self.map.loss), self.ends[:, ::-1], zones)

    def touches(self, borders: Bools) -> Bools:
        """(zone): whether it has one of these borders."""
        return np.isin(np.arange(len(self.map.zones)), self.ends[borders])

    def when(self, missing: Bools) -> str:
        """Says which MTUs are marked."""
        first = clock.clock_time(self.date, self.minutes, int(missing.argmax()) + 1)
        return f"in {missing.sum()} of {len(missing)} MTUs, first at {first} on {self.date}"
