"""A generated session is exact, so its numbers get no allowance for rounding.

It says so in its description, since an adapter may refuse a new key. A checksum withdraws the claim from a copy whose
numbers were rounded or edited.
"""

import hashlib
import re
from dataclasses import replace

import numpy as np

from reference_solver.session import Session

_CLAIM = re.compile(r" ?\(exact, checksum [0-9a-f]{8}\)")


def declared_exact(session: Session) -> Session:
    """Call it last, and only if the numbers are exact."""
    return replace(session, description=f"{without_claim(session.description)} {_claim(session)}".strip())


def without_claim(description: str) -> str:
    return _CLAIM.sub("", description)


def is_exact(session: Session) -> bool:
    return bool(_CLAIM.search(session.description)) and _claim(session) in session.description


def _claim(session: Session) -> str:
    """Of the numbers that rounding can touch, in an order that does not depend on the ids."""
    parts = (*session.net_position_mw.values(), session.clearing_mw, session.initial_flow_mw)
    values_mw = np.concatenate([part.ravel() for part in parts])
    millionths = np.sort(np.round(values_mw[~np.isnan(values_mw)] * 1e6)).astype("<i8")
    return f"(exact, checksum {hashlib.sha256(millionths.tobytes()).hexdigest()[:8]})"
