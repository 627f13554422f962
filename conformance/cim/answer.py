"""A folder of documents as a calculator's result."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.cim import profile
from conformance.cim.document import Document, brief
from conformance.cim.limits import Budget
from conformance.cim.published import refuse_parallel, take_series, zones_by_eic
from conformance.cim.schedule import ExchangeRow, NetPositionRow, Schedule
from conformance.cim.sources import files_in, open_document
from conformance.cim.timeline import Timeline
from conformance.errors import BadInput, Problem
from conformance.files import schemas
from conformance.files.intake import pass_over
from conformance.files.result import place_rows
from conformance.files.write import exchange_keys
from reference_solver.result import Result
from reference_solver.session import Session


def read_documents(folder: Path, session: Session) -> tuple[Result, list[Document]]:
    """The result, and the documents that it was read from."""
    budget = Budget()
    documents = [open_document(path, budget) for path in files_in(folder)]
    schedules = [document for document in documents if document.kind == "Schedule"]
    publications = [document for document in documents if document.kind == "Publication"]
    acknowledged = [document.acknowledged for document in documents if document.kind == "Acknowledgement"]
    for problem in acknowledged:
        pass_over(folder / problem.file, why=problem.cause)
    if schedules and publications:
        cause = f"{schedules[0].file} is a schedule and {publications[0].file} a publication: a result is one kind"
        raise BadInput(Problem(str(folder), "", cause))
    if schedules:
        schedule = Schedule(schedules, session)
        for document in schedules:
            for key in _other_keys(document):
                pass_over(folder / document.file, f"key {brief(key)}")
        result = _place(folder, session, schedule.exchanges(), schedule.net_positions(), schedule.settings())
    else:
        result = _place(folder, session, _published_rows(publications, session, folder, acknowledged), (), {})
    return result, documents


def _other_keys(document: Document) -> list[str]:
    """Of the settings. Those that cannot be read at all fail cim-settings."""
    with suppress(ValueError):
        stated = {key for series in document.series for key in profile.stated_settings(series)}
        return sorted(stated - {*profile.KEYS, "format"})
    return []


def _place(
    folder: Path,
    session: Session,
    exchanges: Iterable[ExchangeRow],
    net_positions: Iterable[NetPositionRow],
    settings: dict[str, Any],
) -> Result:
    return place_rows(
        session,
        pd.DataFrame(list(exchanges), columns=list(schemas.EXCHANGES.columns)),
        pd.DataFrame(list(net_positions), columns=list(schemas.RESULT_NET_POSITIONS.columns)),
        source=folder,
        **settings,
    )


def _published_rows(
    documents: Sequence[Document], session: Session, folder: Path, acknowledged: list[Problem]
) -> Iterator[ExchangeRow]:
    """Only one end of an exchange is published. It counts as sent, and what is received follows from the losses."""
    day = session.delivery_day
    timeline, left_out = Timeline(day, day, session.tolerance_mw), []
    for document in documents:
        refuse_parallel(session.borders, "session")
        zones = zones_by_eic(session.zones, "session")
        _, lines = take_series(document, zones, timeline, lambda key: None if key.content == "exchange" else str(key))
        left_out += [Problem(str(folder / document.file), "", line) for line in lines]
    if not timeline.keys("exchange"):
        cause = f"no document has a day-ahead exchange on {day}"
        raise BadInput(Problem(str(folder), "", cause), *left_out, *acknowledged)
    for thing in left_out:
        pass_over(thing.file, why=thing.cause)
    losses = session.loss.reshape(session.mtus, 2 * len(session.borders)).T
    line_of = {key[2:]: (key[1], loss) for key, loss in zip(exchange_keys(session, "zone"), losses, strict=True)}
    for key in timeline.keys("exchange"):
        quarters = timeline.by_quarter(day, key).reshape(-1, session.mtu_minutes // 15)[: session.mtus]
        if (np.ptp(quarters, axis=1) > 0).any():
            cause = f"{key} changes within the session's MTUs of {session.mtu_minutes} minutes"
            raise BadInput(Problem(str(folder), "", cause))
        sent_mw = quarters.mean(axis=1)
        line, loss = line_of.get((key.sender, key.receiver), ("", np.zeros(session.mtus)))
        for t in np.flatnonzero(~np.isnan(sent_mw)).tolist():
            yield "zone", line, key.sender, key.receiver, t + 1, sent_mw[t], sent_mw[t] * (1 - loss[t])
