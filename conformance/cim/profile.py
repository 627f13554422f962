"""The fixed codes of our result profile, and the text that stands in for result.toml."""

import re
from dataclasses import dataclass, fields
from typing import cast, get_args
from urllib.parse import quote, unquote

from conformance.cim import values
from conformance.cim.document import Series, brief
from conformance.files.spelling import meant
from reference_solver.network import Level
from reference_solver.result import Method

HEADER = {
    "type": "A52",
    "process.processType": "A01",
    "process.classificationType": "A01",
    "sender_MarketParticipant.mRID": "SEC",
    "sender_MarketParticipant.marketRole.type": "A11",
    "receiver_MarketParticipant.mRID": "ALL",
    "receiver_MarketParticipant.marketRole.type": "A33",
    "domain.mRID": "SDAC",
}
RECEIVER_ROLE = "receiver_MarketParticipant.marketRole.type"
RECEIVER_ROLES = ("A33", "A04", "A49", "A11", "A01", "A08", "A29", "A30", "A47", "A54")
"""Article 7(1): anyone, TSOs and NEMOs. CCPs and shipping agents have no code of their own, and trade or settle."""
AGGREGATION: dict[Level, str] = {"zone": "A12", "area": "A15", "hub": "A03"}
LEVEL = {code: level for level, code in AGGREGATION.items()}
EXCHANGE, INSIDE_AREA, SENT, RECEIVED, NET_POSITION = "A06", "A02", "B68", "B67", "B09"
PRODUCT, UNIT, DAY_AHEAD, SETTINGS_REASON = "8716867000016", "MAW", "A01", "A95"


@dataclass(frozen=True)
class Settings:
    method: Method | None = None
    alpha: float | None = None
    elapsed_s: float | None = None
    calculator: str | None = None
    version: str | None = None
    notified: str | None = None
    """ "unknown" if createdDateTime is not the time of notification."""

    def __str__(self) -> str:
        stated = {key: value for key, value in vars(self).items() if value is not None}
        return "; ".join(f"{key}={_escaped(value)}" for key, value in stated.items())


KEYS = tuple(field.name for field in fields(Settings))


def _escaped(value: str | float) -> str:
    if not isinstance(value, str):
        return values.decimal_text(float(value))
    text = "".join(c if c.isprintable() and c not in "%;" else quote(c, errors="replace") for c in value)
    return re.sub(r"^ | $", "%20", text)


def stated_settings(series: Series) -> dict[str, str]:
    reason = next(series.all("Reason"), None)
    if reason and reason.text("code") != SETTINGS_REASON:
        raise ValueError(f"the code {SETTINGS_REASON}")
    stated: dict[str, str] = {}
    for pair in filter(str.strip, reason.text("text").split(";") if reason else ()):
        key, equals, value = (text.strip() for text in pair.partition("="))
        key = key.lower()
        if not equals or key in stated:
            raise ValueError(f"key=value, once for each key, and not {brief(pair.strip())}")
        stated[key] = unquote(value)
    return stated


def read_settings(series: Series) -> Settings:
    """Raises ValueError, which says what was expected."""
    stated = stated_settings(series)
    # As in result.toml, a calculator may add keys of its own, but a misspelt one must not pass for such.
    absent = [key for key in KEYS if key not in stated]
    for key in stated:
        if key not in KEYS and (known := meant(key, absent)):
            raise ValueError(f"the key {known}, and not {brief(key)}")
    _keyword(stated, "format", ("1",))
    elapsed_s = _number(stated, "elapsed_s")
    if elapsed_s is not None and elapsed_s < 0:
        raise ValueError("elapsed_s to be 0 or more")
    return Settings(
        cast(Method | None, _keyword(stated, "method", get_args(Method))),
        _number(stated, "alpha"),
        elapsed_s,
        stated.get("calculator"),
        stated.get("version"),
        _keyword(stated, "notified", ("unknown",)),
    )


def _keyword(stated: dict[str, str], key: str, allowed: tuple[str, ...]) -> str | None:
    if key in stated and stated[key].lower() not in allowed:
        raise ValueError(f"{key} to be {' or '.join(allowed)}")
    return stated[key].lower() if key in stated else None


def _number(stated: dict[str, str], key: str) -> float | None:
    value = values.number(stated.get(key, ""))
    if key in stated and value is None:
        raise ValueError(f"{key} to be a number")
    return value
