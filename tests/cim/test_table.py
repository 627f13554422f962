"""`dasec cim table`, and the traps that it must not fall into."""

from datetime import date, timedelta

import pytest

from tests.cim.documents import BE, NL, REGION, exchange, fixture, midnight, period, price, publication, save, series

HOUR = timedelta(hours=1)


@pytest.fixture
def table(dasec, tmp_path):
    def run(*documents):
        run = dasec("cim", "table", save(tmp_path, **{f"d{i}": text for i, text in enumerate(documents)}))
        assert run.code == 0
        return run

    return run


def columns(run, *names):
    return [tuple(row[name] for name in names) for row in run.rows]


def test_the_columns_and_a_row(table):
    assert table(fixture("cim-valid-publication")).out.splitlines()[:2] == [
        "type,business_type,contract,sequence,out_domain,in_domain,start,end,value,unit,currency,"
        "aggregation,out_party,in_party,line,series,file",
        f"A09,A06,A01,,{BE},{NL},2026-04-20T22:00Z,2026-04-20T22:15Z,100,MAW,,,,,,1,d0.xml",
    ]


def test_curve_a03_repeats_values_to_the_end_of_the_period(table):
    values = [5, 5, 0, 7, 7, 7]
    document = publication("A09", exchange(BE, NL, values), exchange(NL, BE, [3] * 96, minutes=15))
    assert document.count("<Point>") == 4
    assert [float(row["value"]) for row in table(document).rows] == values + [3] * 96


def test_a_gap_between_periods_stays_a_gap_and_each_has_its_resolution(table):
    periods = [period([1], resolution="PT1H"), period([2, 3], 30, midnight() + 3 * HOUR)]
    run = table(publication("A09", series("A06", BE, NL, periods), exchange(BE, NL, [4], minutes=15)))
    assert columns(run, "start", "end", "value") == [
        ("2026-04-20T22:00Z", "2026-04-20T23:00Z", "1"),
        ("2026-04-21T01:00Z", "2026-04-21T01:30Z", "2"),
        ("2026-04-21T01:30Z", "2026-04-21T02:00Z", "3"),
        ("2026-04-20T22:00Z", "2026-04-20T22:15Z", "4"),
    ]


def test_contracts_sequences_and_currencies_stay_apart(table):
    exchanges = publication("A09", *(exchange(BE, NL, [1], contract) for contract in ("A01", "A05", "A07")))
    prices = publication("A44", price(BE, [-5.5], None, "PLN"), price(BE, [9], sequence=2))
    assert columns(table(exchanges, prices), "contract", "sequence", "value", "unit", "currency") == [
        *((contract, "", "1", "MAW", "") for contract in ("A01", "A05", "A07")),
        ("", "", "-5.5", "MWH", "PLN"),
        ("A01", "2", "9", "MWH", "EUR"),
    ]


def test_a_net_position_keeps_its_side(table):
    document = publication("A25", series("B09", BE, REGION, [period([8])]), series("B09", REGION, NL, [period([8])]))
    assert columns(table(document), "out_domain", "in_domain", "value") == [(BE, REGION, "8"), (REGION, NL, "8")]


@pytest.mark.parametrize(
    ("first", "resolution", "after", "edges"),
    [
        (date(2026, 3, 28), "P1D", date(2026, 3, 30), ["03-27T23", "03-28T23", "03-29T22"]),
        (date(2026, 10, 24), "P1D", date(2026, 10, 26), ["10-23T22", "10-24T22", "10-25T23"]),
        (date(2026, 2, 1), "P1M", date(2026, 4, 1), ["01-31T23", "02-28T23", "03-31T22"]),
    ],
)
def test_days_and_months_follow_the_central_european_calendar(table, first, resolution, after, edges):
    timing = {"start": midnight(first), "end": midnight(after), "resolution": resolution}
    times = [f"2026-{edge}:00Z" for edge in edges]
    run = table(publication("A61", series("A27", BE, NL, [period([600], **timing)])))
    assert columns(run, "start", "end") == [(times[0], times[1]), (times[1], times[2])]


def test_an_acknowledgement_shows_its_reason_and_has_no_rows(table):
    run = table(fixture("cim-valid-acknowledgement"))
    assert run.rows == []
    assert "d0.xml: an acknowledgement, without values. Its reason: 999 There is no data for this day" in run.err


@pytest.mark.parametrize(
    ("name", "values", "warning"),
    [
        ("cim-position-beyond-period", "100 120.5 90 0", "left out 1 of 5 points: a position"),
        ("cim-quantity-missing", "100 120.5 0", "left out 1 of 4 points: the value is missing"),
        ("cim-curve-a01-with-a-hole", "100 120.5 0", "no value for 1 of its 4 steps"),
        ("cim-curve-a03-without-first-point", "120.5 90 0", "no value for 1 of its 4 steps"),
        ("cim-resolution-zero", "", "left out 4 of 4 points"),
        ("cim-interval-end-before-start", "", "left out 4 of 4 points"),
        ("cim-series-none", "", "it has no series"),
        ("cim-sign-negative-quantity", "100 120.5 -90 0", ""),
        ("cim-position-repeated", "100 120.5 90 0 7", ""),
    ],
)
def test_a_faulty_document_is_not_judged_and_what_is_left_out_is_said(table, name, values, warning):
    run = table(fixture(name))
    assert [row["value"] for row in run.rows] == values.split()
    assert warning in run.err
    assert bool(run.err) == bool(warning)


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(A1)"])
def test_a_text_does_not_become_a_formula(table, text):
    row = table(fixture("cim-valid-publication").replace(BE, text).replace("<mRID>1<", f"<mRID>{text}<")).rows[0]
    assert (row["out_domain"], row["series"]) == (f"'{text}", f"'{text}")
