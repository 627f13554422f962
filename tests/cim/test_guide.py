"""The commands of docs/check-published-days.md, run as they are printed."""

import json
import re
import shlex
import shutil
from datetime import date
from pathlib import Path

from tests.cim.documents import FIXTURES, exchange, midnight, publication, rows, save

ROOT = FIXTURES.parent
CORE = ROOT / "conformance/maps/core"


def april():
    """RO sends 300 MW to its only neighbour. On 9 April, AT also sends CZ 500 MW by the direct border alone.

    That is no optimum: a quadratic cost spreads a flow over the other routes.
    """
    eic = {row["zone"]: row["eic"] for row in rows(CORE / "zones.csv")}
    by_day = {("RO", "HU"): [300] * 30, ("AT", "CZ"): [0] * 8 + [500] + [0] * 21}
    for border in rows(CORE / "borders.csv"):
        for a, b in ((border["from_zone"], border["to_zone"]), (border["to_zone"], border["from_zone"])):
            hours = [mw for mw in by_day.get((a, b), [0] * 30) for _ in range(24)]
            yield f"{a}-{b}", publication("A09", exchange(eic[a], eic[b], hours, start=midnight(date(2026, 4, 1))))


def test_the_guide_leads_from_downloads_to_reports(dasec, tmp_path, monkeypatch):
    guide = (ROOT / "docs/check-published-days.md").read_text(encoding="utf-8")
    commands = "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL)).splitlines()
    monkeypatch.chdir(tmp_path)
    save(Path("downloads"), **dict(april()))
    codes = []
    for program, *arguments in map(shlex.split, commands):
        assert program == "dasec"
        if "my-map" in arguments:
            shutil.copytree("day/session", "my-map")
        codes.append(dasec(*arguments).code)
    assert codes == [0, 0, 0, 0, 1, 0]
    assert Path("day-report/report.html").is_file()
    cases = json.loads(Path("april-report/report.json").read_text(encoding="utf-8"))["cases"]
    failed = [(case["name"], rule["id"]) for case in cases for rule in case["rules"] if rule["verdict"] == "fail"]
    assert (len(cases), failed) == (30, [("2026-04-09", "4.4-optimal")])
