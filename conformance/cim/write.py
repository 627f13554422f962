"""Writes a result in our profile, one document a level. A faulty result stays as faulty as it is."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path

from lxml import etree

from conformance.cim import profile
from conformance.cim.build import add, add_all, new_document, to_bytes
from conformance.cim.document import OWN_ID, Code
from conformance.cim.naming import End, Naming
from conformance.cim.values import decimal_text, time_text
from conformance.errors import BadInput, Problem
from conformance.files.write import exchange_keys, exchange_rows, net_position_rows
from reference_solver import clock
from reference_solver.network import LEVELS, Level
from reference_solver.result import Result
from reference_solver.session import Session

NOWHERE: End = (None, None)
MAX_REASON_LENGTH = 512


@dataclass(frozen=True)
class Heading:
    level: Level
    business_type: str
    sender: End
    receiver: End
    line: Code | None = None


Entry = tuple[int, Heading, int, float]
"""How many rows with the same key and MTU came before it, then its series, MTU and quantity."""


def write_documents(result: Result, session: Session, folder: Path) -> list[Path]:
    naming = Naming(session)
    quantities: dict[tuple[int, Heading], dict[int, float]] = defaultdict(dict)
    for entries in (_exchanges(result, session, naming), _net_positions(result, session, naming)):
        for repetition, heading, mtu, quantity in entries:
            quantities[repetition, heading][mtu] = quantity
    # A repeated row goes into a later series, so that the same row is the stray when the documents are read.
    series = sorted(quantities, key=lambda key: key[0])
    reason = _reason(result)
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for level in [level for level in LEVELS if any(heading.level == level for _, heading in series)] or ["zone"]:
        root = _header(result, session, level)
        for number, key in enumerate((key for key in series if key[1].level == level), 1):
            _add_series(root, number, key[1], quantities[key], session, reason)
        paths.append(folder / f"{level}s.xml")
        paths[-1].write_bytes(to_bytes(root))
    return paths


def _exchanges(result: Result, session: Session, naming: Naming) -> Iterator[Entry]:
    lossy = {
        key
        for level in session.levels
        for key, loss in zip(exchange_keys(session, level), session.networks[level].loss.any(axis=0).flat, strict=True)
        if loss
    }
    rows: dict[tuple[Level, str, str, str], list[tuple[int, float, float]]] = defaultdict(list)
    for level, line, sender, receiver, *values in exchange_rows(result, session).itertuples(index=False):
        rows[level, line, sender, receiver].append(tuple(values))
    for key, flows in rows.items():
        level, line, sender, receiver = key
        ends = naming.end(level, sender), naming.end(level, receiver), naming.line(level, line)
        if key in lossy or any(sent != received for _, sent, received in flows):
            kinds = [profile.SENT, profile.RECEIVED]
        else:
            kinds = [profile.INSIDE_AREA if level == "hub" and not line else profile.EXCHANGE]
        headings = [Heading(level, kind, *ends) for kind in kinds]
        seen: Counter[int] = Counter()
        for mtu, *quantities in flows:
            yield from ((seen[mtu], heading, mtu, mw) for heading, mw in zip(headings, quantities, strict=False))
            seen[mtu] += 1


def _net_positions(result: Result, session: Session, naming: Naming) -> Iterator[Entry]:
    rows: dict[tuple[Level, str], dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for level, id, mtu, position_mw in net_position_rows(result, session).itertuples(index=False):
        rows[level, id][mtu].append(position_mw)
    for (level, id), by_mtu in rows.items():
        exports = Heading(level, profile.NET_POSITION, naming.end(level, id), NOWHERE)
        imports = Heading(level, profile.NET_POSITION, NOWHERE, naming.end(level, id))
        for mtu, positions_mw in by_mtu.items():
            for repetition, mw in enumerate(positions_mw):
                # A zero beside an import stays on its side, or the two would read as one value and not as a repeat.
                yield repetition, imports if (mw or min(positions_mw)) < 0 else exports, mtu, abs(mw)


def _reason(result: Result) -> dict[str, str | Code | None]:
    notified = None if result.notified_at else "unknown"
    text = str(
        profile.Settings(result.method, result.alpha, result.elapsed_s, result.calculator, result.version, notified)
    )
    if len(text) > MAX_REASON_LENGTH:
        cause = f"its settings take {len(text)} characters, and a document has room for {MAX_REASON_LENGTH}"
        raise BadInput(Problem("result.toml", "", cause))
    return {"code": profile.SETTINGS_REASON, "text": text or None}


def _header(result: Result, session: Session, level: Level) -> etree._Element:
    root = new_document("Schedule", (5, 2))
    fixed: dict[str, str | Code | None] = {
        name: Code(text, OWN_ID) if name.endswith(".mRID") else text for name, text in profile.HEADER.items()
    }
    domain = fixed.pop("domain.mRID")
    add_all(root, {"mRID": f"SEC-{session.delivery_day}-{level}s", "revisionNumber": "1", **fixed})
    add(root, "createdDateTime", time_text(_whole_second(result.notified_at or _start(session, 1)), "seconds"))
    _add_interval(root, "schedule_Time_Period.timeInterval", session, 1, session.mtus)
    add(root, "domain.mRID", domain)
    return root


def _whole_second(time: datetime) -> datetime:
    """Rounded up, so that a late result does not become a punctual one."""
    return time + timedelta(microseconds=-time.microsecond % 1_000_000)


def _add_series(
    root: etree._Element,
    number: int,
    heading: Heading,
    quantities: dict[int, float],
    session: Session,
    reason: dict[str, str | Code | None],
) -> None:
    series = add(root, "TimeSeries")
    add_all(
        series,
        {
            "mRID": str(number),
            "version": "1",
            "businessType": heading.business_type,
            "product": profile.PRODUCT,
            "objectAggregation": profile.AGGREGATION[heading.level],
            "in_Domain.mRID": heading.receiver[0],
            "out_Domain.mRID": heading.sender[0],
            "in_MarketParticipant.mRID": heading.receiver[1],
            "out_MarketParticipant.mRID": heading.sender[1],
            "marketAgreement.type": profile.DAY_AHEAD,
            "connectingLine_RegisteredResource.mRID": heading.line,
            "measurement_Unit.name": profile.UNIT,
            "curveType": "A01",
        },
    )
    for _, run in groupby(enumerate(sorted(quantities)), lambda pair: pair[1] - pair[0]):
        mtus = [mtu for _, mtu in run]
        period = add(series, "Period")
        _add_interval(period, "timeInterval", session, mtus[0], mtus[-1])
        add(period, "resolution", f"PT{session.mtu_minutes}M")
        for position, mtu in enumerate(mtus, 1):
            add_all(add(period, "Point"), {"position": str(position), "quantity": decimal_text(quantities[mtu])})
    add_all(add(series, "Reason"), reason)


def _add_interval(parent: etree._Element, name: str, session: Session, first: int, last: int) -> None:
    times = {"start": _start(session, first), "end": _start(session, last + 1)}
    add_all(add(parent, name), {edge: time_text(time) for edge, time in times.items()})


def _start(session: Session, mtu: int) -> datetime:
    try:
        return clock.mtu_start(session.delivery_day, session.mtu_minutes, mtu)
    except OverflowError:
        raise BadInput(Problem("result", f"MTU {mtu}", "it lies beyond any date that a document can give")) from None
