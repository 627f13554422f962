"""Damaged documents are refused or judged. They never crash a reader, and a changed exchange never conforms."""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.checks.acknowledge import acknowledge
from conformance.cim.sources import documents_in
from conformance.cim.table import table_rows
from conformance.cim.write import write_documents
from conformance.errors import BadInput
from conformance.files.result import read_result
from conformance.files.session import read_session
from conformance.judge.documents.validate import validate_document
from conformance.judge.folders import read_answer
from conformance.judge.verdict import judge_case
from conformance.published.downloads import read_downloads
from conformance.published.importer import import_days
from conformance.published.maps import open_map
from tests.cim.documents import BE, DAY, FIXTURES, NL, exchange, price, publication, save

ALLOWANCE_MW = 1.0
"""No balance in these cases has more than ten numbers, each with a tolerance of 0.1 MW."""
TEXTS = (
    *("", " ", "0", "2", "-1", "97", "150.04", "153", "1,5", "1e3", "1e400", "NaN", "INF", "9" * 30, "٣", "x" * 70),
    *("A01", "A02", "A03", "A05", "A12", "A15", "B09", "B67", "B68", "MWH", "A", "B", "X", "Y", BE, NL),
    *("PT0M", "PT1M", "PT30M", "P1D", "P9999999Y", "-PT15M", "method=backup", "alpha=nan", "elapsed_s=1e999"),
    *("2026-04-20T22:15Z", "2026-04-20T21:45Z", "2026-04-20T22:07Z", "2026-04-20T22:00", "2026-04-20T22:00+01:00"),
    *("0001-01-01T00:00Z", "9999-12-31T23:59Z", "0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z", "<a/>", "&e;", "&#0;"),
)
PARTS = (
    rb"(?<=>)[^<\s][^<]*",
    rb"(?:(?<=<quantity>)|(?<=<position>))[^<]*",
    rb"(?:(?<=<start>)|(?<=<end>)|(?<=<resolution>)|(?<=<createdDateTime>))[^<]*",
    rb'(?<==")[^"]*',
    rb"<([\w.]+)[^>]*>[^<]*</\1>",
    rb"(?s)<(Point|Reason|timeInterval)>.*?</\1>",
    rb"(?s)<(Period)>.*?</\1>",
    rb"(?s)<(TimeSeries)>.*?</\1>",
    rb"(?s).",
)


class Damage(NamedTuple):
    part: bytes
    place: int
    action: str
    text: str

    def __call__(self, data):
        found = list(re.finditer(self.part, data))
        if not found:
            return data
        start, end = found[self.place % len(found)].span()
        other = found[self.place // len(found) % len(found)][0]
        new = {"write": self.text.encode(), "drop": b"", "repeat": data[start:end] * 2, "copy": other, "cut": None}
        return data[:start] if new[self.action] is None else data[:start] + new[self.action] + data[end:]


damages = st.lists(
    st.builds(
        Damage,
        st.sampled_from(PARTS),
        st.integers(0, 10**6),
        st.sampled_from(["write", "write", "write", "drop", "drop", "repeat", "copy", "copy", "cut"]),
        st.sampled_from(TEXTS),
    ),
    min_size=1,
    max_size=2,
)


def damaged(path, damages, folder):
    """A copy of the file's folder, in which that file is damaged."""
    data = path.read_bytes()
    for damage in damages:
        data = damage(data)
    shutil.copytree(path.parent, folder, dirs_exist_ok=True)
    (folder / path.name).write_bytes(data)
    return folder / path.name


def read_in_every_way(path):
    acknowledge(path, None)
    with suppress(BadInput):
        list(table_rows(documents_in([path]), str))
        assert [o.reason for o in validate_document(path, None).values() if o.verdict == "inconclusive"] == []


@pytest.fixture(scope="module", params=["6.3-exposure-after-losses", "7.1e-losses-at-the-receiving-end"])
def written(request, tmp_path_factory):
    session = read_session(FIXTURES / request.param / "session")
    result = read_result(FIXTURES / request.param / "result", session)
    return session, result, write_documents(result, session, tmp_path_factory.mktemp("written"))


@settings(max_examples=100)
@given(damages=damages, which=st.integers(0, 5))
def test_a_damaged_result_conforms_only_if_its_exchanges_are_unharmed(written, tmp_path_factory, damages, which):
    session, whole, paths = written
    path = damaged(paths[which % len(paths)], damages, tmp_path_factory.mktemp("damaged"))
    read_in_every_way(path)
    with suppress(BadInput):
        result, of_cim_rules = read_answer(path.parent, session)
        judgement = judge_case(session, result, of_cim_rules)
        assert [o.reason for o in judgement.outcomes.values() if "could not be run" in o.reason] == []
        for level in whole.exchanges if judgement.verdict == "conforms" else ():
            read_mw, whole_mw = (np.nan_to_num(list(vars(r.exchanges[level]).values())) for r in (result, whole))
            np.testing.assert_allclose(read_mw, whole_mw, atol=ALLOWANCE_MW)


def imported(documents, map_folder):
    zone_map = open_map(map_folder)
    return import_days(read_downloads([documents], {}, zone_map, [DAY], False), zone_map, [DAY], None, False)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A session whose net positions leave one answer, 100 MW from BE to NL and later 40 MW back, and its documents."""
    folder = tmp_path_factory.mktemp("published")
    (folder / "zones.csv").write_text(f"zone,eic\nBE,{BE}\nNL,{NL}\n")
    columns = "border,from_zone,to_zone,allocation,ccr,linear_cost,quadratic_cost"
    (folder / "borders.csv").write_text(f"{columns}\nBN,BE,NL,flow_based,R,1,1\n")
    both_ways = exchange(BE, NL, [100] * 20 + [0] * 4), exchange(NL, BE, [0] * 20 + [40] * 4)
    exchanges = publication("A09", *both_ways, exchange(BE, NL, [120] * 24, "A05"))
    save(folder / "in", exchanges=exchanges, prices=publication("A44", price(BE, [5] * 24), price(NL, [-5] * 24)))
    [(session, _)] = imported(folder / "in", folder).cases
    return folder, replace(session, provenance=None, clearing_mw=session.clearing_mw * np.nan)


@settings(max_examples=150)
@given(damages=damages, name=st.sampled_from(["exchanges.xml", "exchanges.xml", "prices.xml"]))
def test_damaged_publications_conform_only_if_their_exchanges_are_unharmed(published, tmp_path_factory, damages, name):
    folder, session = published
    path = damaged(folder / "in" / name, damages, tmp_path_factory.mktemp("damaged"))
    read_in_every_way(path)
    with suppress(BadInput):
        imported(path.parent, folder)
    with suppress(BadInput):
        result, of_cim_rules = read_answer(path.parent, session)
        if judge_case(session, result, of_cim_rules).verdict == "conforms":
            sent_mw = np.nan_to_num(result.exchanges["zone"].sent_mw[:, 0])
            np.testing.assert_allclose(sent_mw, [[100, 0]] * 20 + [[0, 40]] * 4, atol=ALLOWANCE_MW)


@pytest.fixture(scope="module")
def archive(published):
    folder, _ = published
    shutil.make_archive(folder / "download", "zip", folder / "in")
    return folder / "download.zip"


@settings(max_examples=150)
@given(place=st.integers(0, 10**6), byte=st.binary(max_size=1))
def test_a_damaged_archive_gives_no_changed_value(archive, tmp_path_factory, place, byte):
    data, path = bytearray(archive.read_bytes()), tmp_path_factory.mktemp("damaged") / archive.name
    data[place % len(data) : place % len(data) + 1] = byte
    path.write_bytes(data)
    with suppress(BadInput):
        assert {row[8] for row in table_rows(documents_in([path]), str)} <= {100, 0, 40, 120, 5, -5}
