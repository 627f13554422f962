"""The commands of docs/check-published-days.md, run as they are printed."""

import json
import re
import shlex
from datetime import date
from pathlib import Path

from tests.cim.documents import FIXTURES, exchange, midnight, publication, rows, save
from tests.published.support import jao_json, table

ROOT = FIXTURES.parent
CORE = ROOT / "conformance/maps/core"
GUIDE = (ROOT / "docs/check-published-days.md").read_text(encoding="utf-8")


def april():
    """BE sends DE-LU 200 MW, half through FR and half through NL. On 9 April, it all goes through FR.

    That is no optimum: a quadratic cost spreads a flow over both routes.
    """
    eic = {row["zone"]: row["eic"] for row in rows(CORE / "zones.csv")}
    for via, on_the_9th in (("FR", 200), ("NL", 0)):
        hours = [mw for mw in [100] * 8 + [on_the_9th] + [100] * 21 for _ in range(24)]
        for a, b in (("BE", via), (via, "DE-LU")):
            ways = (eic[a], eic[b], hours), (eic[b], eic[a], [0] * len(hours))
            yield f"{a}-{b}", publication("A09", *(exchange(*way, start=midnight(date(2026, 4, 1))) for way in ways))


def test_the_guide_leads_from_downloads_to_reports(dasec, tmp_path, monkeypatch):
    commands = "".join(re.findall(r"```sh\n(.*?)```", GUIDE, re.DOTALL)).splitlines()
    monkeypatch.chdir(tmp_path)
    save(Path("downloads"), **dict(april()))
    jao_json("exchanges.json", {"FR_ES": 2400, "ES_FR": 0})
    jao_json("atc.json", {"FR_ES": 2400, "ES_FR": 3000})
    table("prices.csv", {"FR": 20, "ES": 90})
    codes = []
    for program, *arguments in map(shlex.split, commands):
        assert program == "dasec"
        codes.append(dasec(*arguments).code)
    assert codes == [0, 0, 0, 3, 0, 0]
    assert Path("day-report/report.html").is_file()
    cases = json.loads(Path("april-report/report.json").read_text(encoding="utf-8"))["cases"]
    assert (len(cases), [case["name"] for case in cases if case["verdict"] != "conforms"]) == (30, ["2026-04-09"])


def test_the_guide_counts_each_map():
    stated = re.findall(r"\[`(\w+)`\]\(.*\) \| (\d+) \| (\d+) \|", GUIDE)
    assert len(stated) == 3
    for name, *counts in stated:
        assert [str(len(rows(CORE.parent / name / f"{table}.csv"))) for table in ("zones", "borders")] == counts
