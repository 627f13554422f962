"""The market day: it runs from midnight to midnight in Brussels, for every zone."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

MARKET_TIME = ZoneInfo("Europe/Brussels")

QUARTER_HOUR_GO_LIVE = date(2025, 10, 1)
"""By Article 8(3), Articles 4(5), 7(1)(f) and 7(3) apply from this delivery day."""


def mtu_start(day: date, mtu_minutes: int, mtu: int = 1) -> datetime:
    """The start of an MTU, counted from 1, in UTC."""
    return datetime.combine(day, time(), MARKET_TIME).astimezone(UTC) + timedelta(minutes=mtu_minutes * (mtu - 1))


def mtus_in_day(day: date, mtu_minutes: int) -> int:
    return (mtu_start(day + timedelta(days=1), 0) - mtu_start(day, 0)) // timedelta(minutes=mtu_minutes)


def clock_time(day: date, mtu_minutes: int, mtu: int) -> str:
    """Such as "02:15 CEST": the abbreviation tells the two hours of an autumn clock change apart."""
    return mtu_start(day, mtu_minutes, mtu).astimezone(MARKET_TIME).strftime("%H:%M %Z")
