"""Documents in our profile, read as the rows of a result. What the rules reject as unreadable is left out."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from itertools import repeat
from typing import Any

from conformance.cim import profile, values
from conformance.cim.document import Document, Period, Series, brief
from conformance.cim.naming import Naming
from conformance.errors import BadInput
from conformance.files.bounds import STRAY_ROWS, too_many
from reference_solver import clock
from reference_solver.network import Level
from reference_solver.session import Session

ExchangeRow = tuple[Level, str, str, str, int, float, float]
NetPositionRow = tuple[Level, str, int, float]


class Schedule:
    def __init__(self, documents: Sequence[Document], session: Session) -> None:
        self.documents, self.session, self.naming = documents, session, Naming(session)
        places = sum(4 * len(network.lines) + 2 * len(network.nodes) for network in session.networks.values())
        self._room = places * session.mtus + STRAY_ROWS

    def exchanges(self) -> Iterator[ExchangeRow]:
        received: dict[tuple[object, int], deque[float]] = defaultdict(deque)
        for level, series in self._series(profile.RECEIVED):
            key = self._key(level, series)
            for mtu, mw in self._quantities(series):
                received[key, mtu].append(mw)
        for level, series in self._series(profile.EXCHANGE, profile.INSIDE_AREA, profile.SENT):
            key = self._key(level, series)
            for mtu, mw in self._quantities(series):
                if series.business_type != profile.SENT:
                    yield *key, mtu, mw, mw
                elif received[key, mtu]:  # One end without the other fails cim-losses, and is no row.
                    yield *key, mtu, mw, received[key, mtu].popleft()

    def net_positions(self) -> Iterator[NetPositionRow]:
        """An export and an import are one value if either is zero. Anything else for one MTU is a repeat."""
        stated: dict[tuple[Level, str, int], list[tuple[int, float]]] = defaultdict(list)
        for level, series in self._series(profile.NET_POSITION):
            sign, side = (1, "out") if series.has("out_Domain.mRID") else (-1, "in")
            id = self.naming.node_id(level, series.end(side))
            for mtu, mw in self._quantities(series):
                stated[level, id, mtu].append((sign, mw))
        for key, sides in stated.items():
            positions_mw = [sign * mw + 0.0 for sign, mw in sides]
            if sorted(sign for sign, _ in sides) == [-1, 1] and 0 in positions_mw:
                positions_mw = [sum(positions_mw)]
            yield from ((*key, mw) for mw in positions_mw)

    def settings(self) -> dict[str, Any]:
        """The first series speaks for all, as cim-settings demands. A result is notified with its last document."""
        stated = profile.Settings(notified="unknown")
        with suppress(ValueError, StopIteration):
            stated = profile.read_settings(next(series for document in self.documents for series in document.series))
        created = [time for document in self.documents if (time := values.instant(document.text("createdDateTime")))]
        settings = {key: value for key, value in vars(stated).items() if key != "notified"}
        return settings | {"notified_at": None if stated.notified else max(created, default=None)}

    def _series(self, *business_types: str) -> Iterator[tuple[Level, Series]]:
        for series in (series for document in self.documents for series in document.series):
            level = profile.LEVEL.get(series.text("objectAggregation"))
            if level and series.business_type in business_types:
                yield level, series

    def _key(self, level: Level, series: Series) -> tuple[Level, str, str, str]:
        sender, receiver = (self.naming.node_id(level, series.end(side)) for side in ("out", "in"))
        return level, self.naming.line_id(level, series.connecting_line), sender, receiver

    def _quantities(self, series: Series) -> Iterator[tuple[int, float]]:
        """By MTU. A step of half an hour or an hour stands for each of the session's MTUs in it."""
        minutes = self.session.mtu_minutes
        midnight = clock.mtu_start(self.session.delivery_day, minutes)
        for period in series.periods:
            if not (period.steps and period.resolution and period.resolution.is_usual):
                continue
            if period.resolution.minutes not in range(minutes, 61, minutes):
                cause = f"its resolution is {brief(period.text('resolution'))}, but the session's is PT{minutes}M"
                raise BadInput(period.problem(cause))
            before, rest = divmod(period.time(0) - midnight, timedelta(minutes=minutes))
            if rest:
                raise BadInput(period.problem(f"it starts at {values.time_text(period.time(0))}, within an MTU"))
            length = period.resolution.minutes // minutes
            for steps, point in period.blocks:
                if point.quantity is not None:
                    mtus = range(before + steps.start * length + 1, before + steps.stop * length + 1)
                    self._count_rows(len(mtus), period)
                    yield from zip(mtus, repeat(period.bounded(point.quantity)))

    def _count_rows(self, rows: int, period: Period) -> None:
        """Refuses, before they are made, more rows than the session has places for and a result may have beside."""
        self._room -= rows
        if self._room < 0:
            cause = too_many("values that have no place in the session", STRAY_ROWS)
            raise BadInput(period.problem(f"the result {cause}"))
