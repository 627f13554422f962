"""A result: a calculator's answer to a session, laid out on that session's lines."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from reference_solver.network import Floats, Level

Method = Literal["default", "backup"]


@dataclass(frozen=True, eq=False)
class Exchanges:
    """(MTU, line, direction) arrays. NaN marks a direction without a row."""

    sent_mw: Floats
    received_mw: Floats


@dataclass(frozen=True)
class StrayExchange:
    """A row that has no place in the session, or whose place an earlier row took."""

    level: Level
    line: str
    sender: str
    receiver: str
    mtu: int
    sent_mw: float
    received_mw: float
    cause: Literal["unknown line", "unknown MTU", "repeated"]


@dataclass(frozen=True)
class StrayNetPosition:
    level: Level
    id: str
    mtu: int
    net_position_mw: float
    cause: Literal["unknown id", "unknown MTU", "repeated"]


@dataclass(frozen=True, eq=False)
class Result:
    exchanges: Mapping[Level, Exchanges]
    """A level without any row is left out."""
    net_position_mw: Mapping[Level, Floats]
    """(MTU, node), with NaN where there is no row. A level without any row is left out."""
    method: Method | None = None
    notified_at: datetime | None = None
    elapsed_s: float | None = None
    alpha: float | None = None
    calculator: str | None = None
    version: str | None = None
    stray_exchanges: tuple[StrayExchange, ...] = ()
    stray_net_positions: tuple[StrayNetPosition, ...] = ()
