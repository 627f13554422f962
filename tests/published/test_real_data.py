"""The market as it is really published: a week of ENTSO-E's, a day of JAO's, and a day of the Czech TSO's."""

import json
import re
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from conformance.checks.recorded import check_cases
from tests.cim.documents import exchange, flows, midnight, publication, rows, save
from tests.published.support import checked, given, importing, session_of
from tests.support import ROOT

WEEK = {"day": "2026-03-23"}
TO_THE_29TH = "--last-day", "2026-03-29"
ODD = ["2026-03-25", "2026-03-29"]
ORDINARY = ["2026-03-23", "2026-03-24", "2026-03-26", "2026-03-27", "2026-03-28"]


@pytest.fixture
def week(shared):
    return "--exchanges", shared / "published/entsoe/exchanges.csv", "--prices", shared / "published/entsoe/prices.csv"


def verdicts(folder):
    return {case.name: case.verdict for case in check_cases(Path(folder)).cases}


def test_core_conforms_but_for_the_two_odd_days_from_tables_and_documents_alike(dasec, week):
    assert importing(dasec, *week, *TO_THE_29TH, map="core", **WEEK).code == 0
    assert verdicts("out") == dict.fromkeys(ORDINARY, "conforms") | dict.fromkeys(ODD, "inconclusive")

    table = pd.read_csv(week[1], index_col=0)
    eic = {row["zone"].replace("-", "_"): row["eic"] for row in rows(ROOT / "conformance/maps/core/zones.csv")}
    first = date(2026, 3, 23)
    for name, (a, b) in ((f"{a}_{b}", (a, b)) for a in eic for b in eic if f"{a}_{b}" in table):
        series = exchange(eic[a], eic[b], table[name].round(3).tolist(), start=midnight(first))
        save(Path("in"), **{name: publication("A09", series, day=first)})
    assert dasec("cim", "import", "in", "--map", "core", "--day", first, *TO_THE_29TH, "--out", "cim").code == 0
    for day in ORDINARY + ODD:
        assert flows(Path("cim", day, "result")) == flows(Path("out", day, "result"))
        assert session_of(f"cim/{day}").tolerance_mw == session_of(f"out/{day}").tolerance_mw
        assert given(f"cim/{day}") == given(f"out/{day}")


def test_a_user_who_knows_that_the_default_method_ran_gets_a_failure(dasec, week):
    assert importing(dasec, *week, "--method", "default", map="core", day=ODD[1]).code == 0
    verdict, rules = checked()
    assert (verdict, len(rules["4.4-optimal"].gap.mtus)) == ("does_not_conform", 23)


def test_no_day_of_sdac_fails_and_the_fit_finds_both_regions(dasec, week):
    assert importing(dasec, *week, *TO_THE_29TH, **WEEK).code == 0
    for day in ORDINARY + ODD:
        verdict, rules = checked(f"out/{day}")
        gap = rules["4.4-optimal"].gap
        assert verdict != "does_not_conform"
        if day in ODD:
            assert gap.largest_mw > 1000
        elif gap:
            assert (len(gap.mtus) <= 8, gap.largest_mw <= 100) == (True, True)
        assert session_of(f"out/{day}").provenance.left_out == ("CNOR-SARD",)

    run = dasec("fit", "--cases", "out", "--out", "fitted")
    ratios = {r["ccr"]: float(r["linear_cost"]) / float(r["quadratic_cost"]) for r in rows(Path("fitted/borders.csv"))}
    assert (run.code, ratios["Core"] <= 2, ratios["Nordic"] >= 10_000) == (0, True, True)
    assert re.findall(r"(2026-03-\d\d): 2\d MTUs", run.out) == ODD * 2
    assert "SWE: the data cannot tell" in run.out
    assert importing(dasec, *week, map="fitted", day=ORDINARY[0], out="again").code == 0
    assert given("again") == given(f"out/{ORDINARY[0]}")
    assert flows(Path("again/result")) == flows(Path("out", ORDINARY[0], "result"))


@pytest.mark.parametrize(("off_mw", "verdict"), [(0, "conforms"), (50, "does_not_conform")])
def test_jaos_day_conforms_unless_france_to_spain_is_off_its_capacity(dasec, shared, off_mw, verdict):
    jao = shared / "published/jao"
    document = json.loads((jao / "core_scheduled_exchanges.json").read_text())
    for entry in document["data"]:
        entry["border_FR_ES"] = max(entry["border_FR_ES"] - off_mw, 0)
    Path("exchanges.json").write_text(json.dumps(document))
    options = "--capacities", jao / "core_external_atc.json", "--prices", jao / "prices.csv"
    assert importing(dasec, "--exchanges", "exchanges.json", *options).code == 0
    found, rules = checked()
    # The prices of FR and ES differ in 72 quarter-hours.
    assert (found, rules["4.3-price-difference"].decided) == (verdict, 72)
    assert {finding.subject for finding in rules["4.3-price-difference"].findings} <= {"FR-ES"}
    assert {border for border, _ in given()} == {"BE-DE", "DK1-DE", "DK1-NL", "DK2-DE"}
    assert (session_of().tolerance_mw, rules["4.10-zone-balance"].verdict) == (0.1, "not_tested")


@pytest.mark.parametrize(("thermal", "code"), [((1, 1), 0), ((51, 49), 1)])
def test_the_czech_border_is_split_in_halves_between_two_german_areas(dasec, shared, thermal, code):
    shutil.copytree(shared / "published/cz-de-2026-02-10", "day", copy_function=shutil.copyfile)
    lines = pd.read_csv("day/session/area_borders.csv")
    lines.loc[:1, "thermal_mw"] = thermal
    lines.to_csv("day/session/area_borders.csv", index=False)
    assert dasec("check", "day/session", "day/result").code == code
    split = checked("day")[1]["5.3c-thermal-split"]
    assert (split.verdict, split.decided > 0) == ("fail" if code else "pass", True)
