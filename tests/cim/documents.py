"""Published documents for tests, built as text and without the code under test."""

import csv
import tomllib
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

FIXTURES = Path(__file__).parents[2] / "fixtures"
BE, FR, NL, REGION = "10YBE----------2", "10YFR-RTE------C", "10YNL----------L", "REGION_CODE-----"
DAY = date(2026, 4, 21)
RECORDED = {
    "core-2026-02-10-hourly": [],
    "core-2026-03-29-hourly": ["4.4-optimal"],
    "core-2026-04-21": [],
    "italy-2025-04-17": [],
}
"""The real days, each with the rules that it fails."""


def midnight(day=DAY):
    return datetime.combine(day, time(), ZoneInfo("Europe/Brussels")).astimezone(UTC)


def interval(start, end):
    return f"<start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end>"


def period(values, minutes=60, start=None, value="quantity", resolution=None, end=None):
    """Under curve A03: a value equal to the one before has no point."""
    start = start or midnight()
    points = "".join(
        f"<Point><position>{i + 1}</position><{value}>{v}</{value}></Point>\n"
        for i, v in enumerate(values)
        if i == 0 or v != values[i - 1]
    )
    times = interval(start, end or start + timedelta(minutes=minutes * len(values)))
    resolution = resolution or f"PT{minutes}M"
    return f"<Period><timeInterval>{times}</timeInterval><resolution>{resolution}</resolution>\n{points}</Period>"


def _element(name, text):
    return f"<{name}>{text}</{name}>" if text else ""


def series(business_type, sender, receiver, periods, contract="A01", auction=None, currency=None, sequence=None):
    unit = "price_Measure_Unit.name" if currency else "quantity_Measure_Unit.name"
    return (
        f"{_element('auction.type', auction)}<businessType>{business_type}</businessType>"
        f'<in_Domain.mRID codingScheme="A01">{receiver}</in_Domain.mRID>'
        f'<out_Domain.mRID codingScheme="A01">{sender}</out_Domain.mRID>'
        f"{_element('contract_MarketAgreement.type', contract)}{_element('currency_Unit.name', currency)}"
        f"{_element(unit, 'MWH' if currency else 'MAW')}"
        f"{_element('classificationSequence_AttributeInstanceComponent.position', sequence)}"
        f"<curveType>A03</curveType>\n{''.join(periods)}"
    )


def exchange(sender, receiver, values, contract="A01", **timing):
    return series("A06", sender, receiver, [period(values, **timing)], contract)


def price(zone, values, contract="A01", currency="EUR", sequence=None, **timing):
    periods = [period(values, value="price.amount", **timing)]
    return series("A62", zone, zone, periods, contract, currency=currency, sequence=sequence)


def publication(type, *contents, day=DAY):
    body = "".join(f"<TimeSeries><mRID>{i}</mRID>{content}</TimeSeries>\n" for i, content in enumerate(contents, 1))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3">
<mRID>test</mRID><revisionNumber>1</revisionNumber><type>{type}</type>
<sender_MarketParticipant.mRID codingScheme="A01">10X1001A1001A450</sender_MarketParticipant.mRID>
<sender_MarketParticipant.marketRole.type>A32</sender_MarketParticipant.marketRole.type>
<createdDateTime>2026-04-20T12:00:00Z</createdDateTime>
<period.timeInterval>{interval(midnight(day), midnight(day + timedelta(days=1)))}</period.timeInterval>
{body}</Publication_MarketDocument>
"""


def fixture(name):
    return (FIXTURES / name / "document.xml").read_text(encoding="utf-8")


def save(folder, **documents):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in documents.items():
        (folder / f"{name}.xml").write_text(text, encoding="utf-8")
    return folder


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def flows(result):
    """Every exchange of a result's table that is not zero."""
    table = rows(result / "exchanges.csv")
    return {(r["from"], r["to"], int(r["mtu"])): float(r["sent_mw"]) for r in table if float(r["sent_mw"])}


def publish(case, folder):
    """A day's tables as the platform gives them: a file for each direction, with totals, and prices of two auctions."""
    settings = tomllib.loads((case / "session/session.toml").read_text(encoding="utf-8"))
    day, sent = settings["delivery_day"], flows(case / "result")
    timing = {"minutes": settings["mtu_minutes"], "start": midnight(day)}
    eic = {row["zone"]: row["eic"] for row in rows(case / "session/zones.csv")}
    prices = {(r["zone"], int(r["mtu"])): float(r["price_eur_mwh"]) for r in rows(case / "session/prices.csv")}
    mtus = sorted({mtu for _, mtu in prices})
    limits = case / "session/limits.csv"
    limits = {(row["line"], int(row["mtu"])): row for row in rows(limits)} if limits.exists() else {}
    documents = {}
    for border in rows(case / "session/borders.csv"):
        ends = border["from_zone"], border["to_zone"]
        for (a, b), way in ((ends, "forward_mw"), (ends[::-1], "backward_mw")):
            values = [sent.get((a, b, mtu), 0) for mtu in mtus]
            total = exchange(eic[a], eic[b], [round(mw + 77, 3) for mw in values], "A05", **timing)
            day_ahead = exchange(eic[a], eic[b], values, **timing)
            documents[f"exchange-{a}-{b}"] = publication("A09", total, day_ahead, day=day)
            if limits:
                offered = [period([limits[border["border"], mtu][way] for mtu in mtus], **timing)]
                capacity = series("A31", eic[a], eic[b], offered, auction="A01")
                documents[f"capacity-{a}-{b}"] = publication("A31", capacity, day=day)
    for zone, code in eic.items():
        other = price(code, [999] * len(mtus), sequence=2, **timing)
        sdac = price(code, [prices[zone, mtu] for mtu in mtus], sequence=1, **timing)
        documents[f"price-{zone}"] = publication("A44", other, sdac, day=day)
    return save(folder, **documents)
