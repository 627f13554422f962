"""The HTML in headless chromium. A second page frames the report, asks about it and prints the answer."""

import json
import os
import shutil
import subprocess

import lxml.html
import pytest

from conformance.render.html import html
from tests.render.reports import SHA256, failed_day, with_text

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome", "chrome"])), None)
FLAGS = [
    "--headless",
    "--dump-dom",
    "--allow-file-access-from-files",
    "--disable-gpu",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
FRAME = """<!DOCTYPE html><meta charset="utf-8"><output></output>
<iframe src="report.html" width="{width}" height="{height}"></iframe>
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


def browse(report, folder, width, height, script):
    """What the script noted in `seen`."""
    (folder / "report.html").write_bytes(html(report, SHA256))
    frame = folder / "frame.html"
    frame.write_text(FRAME.format(width=width, height=height, script=script), encoding="utf-8")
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
