"""Published tables for tests, built without the code under test."""

import json
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from conformance import api
from tests.cim.documents import DAY, midnight

TRIANGLE = {"BE_NL": 200, "NL_BE": 0, "BE_FR": 100, "FR_BE": 0, "FR_NL": 100, "NL_FR": 0}
"""BE sends NL 300 MW. Equal quadratic costs put two thirds on the direct border."""


def frame(columns, day=DAY, minutes=15, days=1):
    """A column is one number for all times, or a list that is repeated to fill them."""
    times = pd.date_range(midnight(day), midnight(day + timedelta(days=days)), freq=f"{minutes}min", inclusive="left")
    return pd.DataFrame({name: np.resize(np.array(v, dtype=float), len(times)) for name, v in columns.items()}, times)


def table(name, columns, **timing):
    frame(columns, **timing).to_csv(name)
    return name


def jao_json(name, columns, prefix="border_", **timing):
    values = frame(columns, **timing).add_prefix(prefix)
    entries = [
        {"id": id, "dateTimeUtc": f"{time:%Y-%m-%dT%H:%M:%SZ}", **{k: None if v != v else v for k, v in row.items()}}
        for id, (time, row) in enumerate(values.to_dict("index").items())
    ]
    Path(name).write_text(json.dumps({"data": entries, "rejected": False, "messages": None}))
    return name


def own_map(*borders, columns="", folder="map"):
    """Each border is its two zones and its allocation, and then the further columns."""
    Path(folder).mkdir(exist_ok=True)
    rows = [border.split(",", 3) for border in borders]
    Path(folder, "zones.csv").write_text("\n".join(["zone", *{zone: 0 for row in rows for zone in row[:2]}, ""]))
    lines = [",".join([f"{a}-{b}", a, b, allocation, "R,0,1", *more]) for a, b, allocation, *more in rows]
    header = f"border,from_zone,to_zone,allocation,ccr,linear_cost,quadratic_cost,{columns}".rstrip(",")
    Path(folder, "borders.csv").write_text("\n".join([header, *lines, ""]))
    return folder


def importing(dasec, *options, map="sdac", day=DAY, out="out"):
    return dasec("import", *options, "--map", map, "--day", day, "--out", out)


def session_of(case="out"):
    return api.read_session(Path(case, "session"))


def checked(case="out"):
    """The case's verdict, and each rule's outcome."""
    [record] = api.check(Path(case, "session"), Path(case, "result")).cases
    return record.verdict, {rule.id: rule for rule in record.rules}


def given(case="out"):
    """By border and reason, the MTUs that are taken as given."""
    return {(entry.border, entry.reason): entry.mtus for entry in session_of(case).provenance.given}
