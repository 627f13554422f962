"""A damaged table is refused or imported. It never crashes a reader, and one damaged byte changes at most one value."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.errors import BadInput
from conformance.published.downloads import read_downloads
from conformance.published.importer import import_days
from conformance.published.maps import open_map
from tests.cim.documents import DAY
from tests.published.support import frame, jao_json, own_map, table

COLUMNS = {"BE_NL": np.arange(24) + 100.5, "NL_BE": 0}
WRITERS = {
    "x.csv": table,
    "x.json": jao_json,
    "x.xlsx": lambda name, columns, **timing: frame(columns, **timing).tz_localize(None).to_excel(name),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_table_gives_no_shifted_series(name):
    WRITERS[name](name, COLUMNS, minutes=60)
    whole, zone_map = Path(name).read_bytes(), open_map(Path(own_map("BE,NL,flow_based")))

    def exchanges_mw(data):
        Path(name).write_bytes(data)
        timeline = read_downloads([], {"exchange": [Path(name)]}, zone_map, [DAY], False)
        [(session, _)] = import_days(timeline, zone_map, [DAY], None, False).cases
        return session.clearing_mw[:, 0]

    assert exchanges_mw(whole).tolist() == COLUMNS["BE_NL"].tolist()

    @settings(max_examples=120)
    @given(
        place=st.integers(0, len(whole) - 1), byte=st.sampled_from([b"", *(bytes([b]) for b in b'09-+:,.;"\n\0\xffe[')])
    )
    def damage(place, byte):
        with suppress(BadInput):
            assert (exchanges_mw(whole[:place] + byte + whole[place + 1 :]) != COLUMNS["BE_NL"]).sum() <= 1

    damage()
