"""The HTML in headless chromium. A second page frames the report, asks about it and prints the answer."""

import json
import os
import shutil
import subprocess
from dataclasses import replace

import lxml.html
import pytest

from conformance.judge.terms.outcome import Exchange
from conformance.record.model import Exposure, Place
from conformance.render.html import html
from tests.render.reports import SHA256, case, failed_day, many_cases, march, off_by, report, ring, sdac, with_text

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome", "chrome"])), None)
FLAGS = [
    "--headless",
    "--dump-dom",
    "--allow-file-access-from-files",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
FRAME = """<!DOCTYPE html><meta charset="utf-8"><output></output>
<iframe src="report.html" width="{width}" height="{height}" {sandbox}></iframe>
<script>
onload = () => {{
    const view = frames[0], page = view.document;
    const text = selector => page.querySelector(selector).innerText;
    const follow = name => [...page.links].find(link => link.innerText == name).click();
    const onScreen = selector => {{
        const box = page.querySelector(selector).getBoundingClientRect();
        return box.height > 0 && box.top > -1 && box.bottom <= view.innerHeight;
    }};
    const seen = {{}};
    try {{ {script} }} catch (error) {{ seen.error = String(error); }}
    document.querySelector("output").textContent = JSON.stringify(seen);
}};
</script>"""

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed, or not on the PATH")


def browse(record, folder, width, height, script, scripts=True):
    """What the script noted in `seen`."""
    (folder / "report.html").write_bytes(html(record, SHA256))
    frame = folder / "frame.html"
    sandbox = "" if scripts else 'sandbox="allow-same-origin"'
    frame.write_text(FRAME.format(width=width, height=height, script=script, sandbox=sandbox), encoding="utf-8")
    command = [CHROMIUM, *FLAGS, f"--user-data-dir={folder / 'profile'}", frame.as_uri()]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=120, check=False)
    assert run.returncode == 0, run.stderr
    seen = json.loads(lxml.html.document_fromstring(run.stdout).findtext(".//output"))
    assert "error" not in seen
    return seen


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 667)])
def test_a_reader_sees_the_verdict_and_reaches_the_evidence(tmp_path, width, height):
    script = """
        seen.verdict = [text("#verdict .word"), onScreen("#verdict")];
        follow("Article 4.10");
        seen.heading = [text(":target"), onScreen(":target")];
        seen.evidence = text(":target ~ .rows");
    """
    seen = browse(failed_day(), tmp_path, width, height, script)
    assert seen["verdict"] == ["Does not conform", True]
    assert seen["heading"] == ["Article 4.10: 4.10-zone-balance", True]
    assert all(fact in seen["evidence"] for fact in ["zone A", "MTU 7", "312.5 MW", "300 MW", "allowance 0.3 MW"])


def test_long_text_with_markup_neither_runs_nor_widens_the_page(tmp_path):
    text = "<img src=x onerror=\"document.title='ran'\">" + "W" * 200
    script = """
        seen.title = page.title;
        seen.header = text("header");
        seen.images = page.images.length;
        seen.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
    """
    seen = browse(with_text(text), tmp_path, 375, 667, script)
    assert text in seen.pop("header")
    assert seen == {"title": "Conformance report: Does not conform", "images": 0, "overflow": 0}


PLACES = [("NO2-DE", 1200.0), ("AT-DE", 95.5), ("NO10-SE", 7.0), ("AT-CZ", 4965.0), ("DE-PL", 300.0)]
BORDERS = report(case(replace(off_by(4965), places=tuple(Place(name, (7,), mw, mw) for name, mw in PLACES))))
TABLE = """
    const table = page.querySelector("#failures ~ .rows table");
    const shown = () => [...table.tBodies[0].rows].filter(row => row.offsetHeight).map(row => row.cells[0].innerText);
"""


@pytest.mark.parametrize("width", [1280, 375])
def test_a_reader_sorts_and_filters_the_borders(tmp_path, width):
    script = """
        const sort = title => {
            [...table.querySelectorAll("button")].find(button => button.innerText.startsWith(title)).click();
            return shown();
        };
        const input = page.querySelector("#failures ~ .filter input");
        const type = words => { input.value = words; input.dispatchEvent(new Event("input")); return shown(); };
        Object.assign(seen, {name: sort("Line"), down: sort("Worst"), up: sort("Worst"), de: type("-de")});
        Object.assign(seen, {count: text(".filter output"), both: type("4,965 at"), none: type("x"), all: type("")});
    """
    up = ["NO10-SE", "AT-DE", "DE-PL", "NO2-DE", "AT-CZ"]
    assert browse(BORDERS, tmp_path, width, 800, TABLE + script) == {
        "name": ["AT-CZ", "AT-DE", "DE-PL", "NO2-DE", "NO10-SE"],
        "down": up[::-1],
        "up": up,
        "de": ["AT-DE", "NO2-DE"],
        "count": "2 of 5 rows",
        "both": ["AT-CZ"],
        "none": [],
        "all": up,
    }


def test_the_page_reads_without_scripts(tmp_path):
    script = 'seen.rows = shown(); seen.controls = page.querySelectorAll("input, button").length;'
    seen = browse(BORDERS, tmp_path, 1280, 800, TABLE + script, scripts=False)
    assert seen == {"rows": ["AT-CZ", "NO2-DE", "DE-PL", "AT-DE", "NO10-SE"], "controls": 0}


LONG_NAMES = [replace(e, sender=f"{e.sender}-{'W' * 40}", receiver=f"{e.receiver}-{'W' * 40}") for e in ring(400)]
VIRTUAL = [Exchange(f"V{n}", end, f"Virtual zone {n}", 5, 9) for n, end in enumerate(["DE-LU", "DE-LU", "PT", "BE"])]
PICTURES = {
    "SDAC": report(case(off_by(9500, sdac() + VIRTUAL), exposures=(Exposure("N" * 40, "S" * 40, 1.23e11, 5),))),
    "long names": report(case(off_by(0.004, LONG_NAMES))),
    "two months": march(absent=[5], backup=[25], off={25: 12_345, 30: 0.61}, days=61),
    "a year": march(absent=[5], backup=[25], off={25: 12_345}, days=365),
    "a campaign": many_cases(1000, failed=0, kind="campaign"),
}


@pytest.mark.parametrize("name", PICTURES)
def test_no_label_is_clipped_or_overlaps_another(tmp_path, name):
    script = """
        Object.assign(seen, {labels: 0, faults: []});
        for (const picture of page.querySelectorAll("svg")) {
            const frame = picture.viewBox.baseVal;
            const boxes = [...picture.querySelectorAll("text")].map(label => [label.textContent, label.getBBox()]);
            const shared = (a, b, at, size) => Math.min(a[at] + a[size], b[at] + b[size]) - Math.max(a[at], b[at]);
            const common = (a, b) => [shared(a, b, "x", "width"), shared(a, b, "y", "height")];
            seen.labels += boxes.length;
            boxes.forEach(([name, box], i) => {
                const [across, down] = common(box, frame);
                if (across < box.width - 0.5 || down < box.height - 0.5) seen.faults.push(`${name} is clipped`);
                for (const [other, second] of boxes.slice(i + 1))
                    if (Math.min(...common(box, second)) > 1) seen.faults.push(`${name} overlaps ${other}`);
            });
        }
    """
    seen = browse(PICTURES[name], tmp_path, 1280, 800, script)
    assert seen["labels"] > 50
    assert seen["faults"] == []
