"""Whether two forms of one session or result say the same."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from conformance.files.problems import quoted
from conformance.files.write import exchange_keys
from reference_solver.result import Result
from reference_solver.session import Limits, Session


def sessions_differ_in(first: Session, second: Session) -> str | None:
    names = (field.name for field in fields(Session))
    return next((name for name in names if not _same(getattr(first, name), getattr(second, name))), None)


def _same(first: Any, second: Any) -> bool:
    """To the digits that a spreadsheet keeps."""
    if isinstance(first, Limits):
        return _same(vars(first), vars(second))
    if isinstance(first, Mapping):
        return all(_same(first[key], second[key]) for key in first)
    if isinstance(first, np.ndarray):
        return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=1e-9, equal_nan=True)
    return bool(first == second)


def results_differ_in(first: Result, second: Result, session: Session) -> str | None:
    """By more than each may be rounded. The second may be about some levels or lines only."""
    for level in (level for level in first.exchanges if level in second.exchanges):
        one, other = (np.array([*vars(result.exchanges[level]).values()]) for result in (first, second))
        stated = ~np.isnan(other).all(axis=(0, 1, 3), keepdims=True)
        apart = stated & (np.abs(np.nan_to_num(one) - np.nan_to_num(other)) > 2 * session.tolerance_mw)
        if apart.any():
            t, line, direction = np.argwhere(apart.any(axis=0))[0].tolist()
            *_, sender, receiver = exchange_keys(session, level)[2 * line + direction]
            return f"the exchange from {quoted(sender)} to {quoted(receiver)} in MTU {t + 1}"
    return None
