"""The HTML in a real browser, driven over the WebDriver protocol."""

import json
import os
import re
import shutil
import subprocess
from contextlib import closing
from http.client import HTTPConnection

import pytest

from conformance.report.render.html import html
from tests.render.reports import SHA256, failed_day, with_text

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
LISTENING = re.compile(r"successfully on port (\d+)")
ON_SCREEN = """
    const box = document.querySelector(arguments[0]).getBoundingClientRect();
    return box.height > 0 && box.top > -1 && box.bottom <= innerHeight;
"""


class Browser:
    def __init__(self, port, binary):
        self.port, self.path = port, "/session"
        capabilities = {"alwaysMatch": {"goog:chromeOptions": {"binary": binary, "args": FLAGS}}}
        self.path += "/" + self.send("", capabilities=capabilities)["sessionId"]

    def send(self, command, method="POST", **body):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, self.path + command, json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    def open(self, report, folder, width, height):
        (folder / "report.html").write_bytes(html(report, SHA256))
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.send("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=screen)
        self.send("/url", url=(folder / "report.html").as_uri())

    def run(self, script, *arguments):
        return self.send("/execute/sync", script=script, args=arguments)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0]).innerText", selector)

    def follow(self, link):
        (element,) = self.send("/element", using="link text", value=link).values()
        self.send(f"/element/{element}/click")


@pytest.fixture(scope="module")
def browser():
    binary = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    driver = shutil.which("chromedriver")
    if not binary or not driver:
        pytest.skip("needs chromium and chromedriver on the PATH")
    with subprocess.Popen([driver, "--port=0"], stdout=subprocess.PIPE, text=True) as process:
        try:
            port = next(
                found[1] for line in process.stdout if (found := re.search(r"successfully on port (\d+)", line))
            )
            session = Browser(int(port), binary)
            yield session
            session.send("", "DELETE")
        finally:
            process.terminate()


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 667)])
def test_a_reader_sees_the_verdict_and_reaches_the_evidence(browser, tmp_path, width, height):
    browser.open(failed_day(), tmp_path, width, height)
    assert browser.text("#verdict .word") == "Does not conform"
    assert browser.run(ON_SCREEN, "#verdict")

    browser.follow("Article 4.10")
    assert browser.run(ON_SCREEN, ":target")
    assert "4.10-zone-balance" in browser.text(":target")
    evidence = browser.text(":target ~ table")
    assert all(fact in evidence for fact in ["zone A", "MTU 7", "312.5 MW", "300 MW", "allowance 0.3 MW"])


def test_long_text_with_markup_neither_runs_nor_widens_the_page(browser, tmp_path):
    text = "<img src=x onerror=\"document.title='ran'\">" + "W" * 200
    browser.open(with_text(text), tmp_path, 375, 667)
    assert browser.run("return document.title") == "Conformance report: Does not conform"
    assert text in browser.text("header")
    assert browser.run("return document.documentElement.scrollWidth") <= 375
    assert browser.run("return performance.getEntriesByType('resource').length") == 0
