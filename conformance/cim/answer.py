"""A folder of documents as a calculator's result."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance.cim.document import Document
from conformance.cim.limits import Budget
from conformance.cim.published import PublishedDay, zones_by_eic
from conformance.cim.schedule import ExchangeRow, NetPositionRow, Schedule
from conformance.cim.sources import files_in, open_document
from conformance.errors import BadInput, Problem
from conformance.files import schemas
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
    if schedules and publications:
        cause = f"{schedules[0].file} is a schedule and {publications[0].file} a publication: a result is one kind"
        raise BadInput(Problem(str(folder), "", cause))
    if schedules:
        schedule = Schedule(schedules, session)
        result = _place(folder, session, schedule.exchanges(), schedule.net_positions(), schedule.settings())
    else:
        result = _place(folder, session, _published_rows(publications, session, folder, acknowledged), (), {})
    return result, documents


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
    zones = zones_by_eic(session.zones, session.borders, "session") if documents else {}
    day = PublishedDay(session.delivery_day, zones, session.tolerance_mw)
    for document in documents:
        day.add(document, lambda key: None if key.content == "exchange" else f"{key.content}s")
    if not day.keys("exchange"):
        cause = "; ".join([f"no document has a day-ahead exchange on {session.delivery_day}", *day.summary()])
        raise BadInput(Problem(str(folder), "", cause), *acknowledged)
    losses = session.loss.reshape(session.mtus, 2 * len(session.borders)).T
    lines = {key[2:]: (key[1], loss) for key, loss in zip(exchange_keys(session, "zone"), losses, strict=True)}
    for key in day.keys("exchange"):
        quarters = day.by_quarter(key).reshape(-1, session.mtu_minutes // 15)[: session.mtus]
        if (np.ptp(quarters, axis=1) > 0).any():
            cause = f"{key} changes within the session's MTUs of {session.mtu_minutes} minutes"
            raise BadInput(Problem(str(folder), "", cause))
        sent_mw = quarters.mean(axis=1)
        line, loss = lines.get((key.sender, key.receiver), ("", np.zeros(session.mtus)))
        for t in np.flatnonzero(~np.isnan(sent_mw)).tolist():
            yield "zone", line, key.sender, key.receiver, t + 1, sent_mw[t], sent_mw[t] * (1 - loss[t])
