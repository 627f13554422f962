"""The manual stays true: its commands run, its links lead somewhere, and what is generated is current."""

import configparser
import inspect
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conformance import api
from conformance.record.store import json_schema
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "fixtures/README.md", *sorted(DOCS.glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


@pytest.fixture
def run(dasec, short_campaign, tmp_path, monkeypatch):
    """Gives a command's exit code, in a folder with the example adapter. Campaigns are cut short."""
    short_campaign[:] = ["4.11-zero-ramp", "6.3-exposure-nets-over-the-day"]  # The guides name these.
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")

    def run(command):
        program, *words = shlex.split(command)
        if program == "dasec":
            return dasec(*words, *(["--examples", 0] if words[0] == "certify" else [])).code
        return subprocess.run([shutil.which(program), *words]).returncode

    return run


@pytest.mark.parametrize("guide", ["certify.md", "regressions.md", "reports.md"])
def test_the_commands_of_a_guide_run(run, guide):
    commands = "".join(blocks(DOCS / guide, "sh")).splitlines()
    assert commands
    for command in commands:
        assert run(command) == 0, command


def test_the_commands_of_the_tox_ini_run(run, tmp_path):
    tox = configparser.ConfigParser()
    tox.read_string(*blocks(DOCS / "regressions.md", "ini"))
    shutil.copy("examples/adapter.py", tmp_path)
    (tmp_path / "waivers.toml").touch()
    for environment, arguments in (("certify", ""), ("pytest", "-k smoke")):
        command = tox[f"testenv:{environment}"]["commands"].replace("\\", "").replace("{posargs}", arguments)
        assert run(command) == 0, command


def test_the_example_of_the_api_runs():
    names = {"__name__": __name__}
    exec(*blocks(DOCS / "api.md", "python"), names)
    names["test_my_calculator_conforms"]()
    assert names["api"] is api


@pytest.mark.parametrize("name", api.__all__)
def test_the_api_page_has_each_name_with_its_arguments(name):
    page, thing = text(DOCS / "api.md"), getattr(api, name)
    if inspect.isfunction(thing):
        listed = re.search(rf"`{name}\((.*?)\)` \|", page)[1]
        assert re.findall(r"(?:^|, )(\w+)", listed) == list(inspect.signature(thing).parameters)
    else:
        assert f"| `{name}` |" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]


def test_the_rules_page_is_current():
    assert text(DOCS / "rules.md") == runpy.run_path(DOCS / "generate.py")["rules_page"](), "run docs/generate.py"


def test_the_published_schema_has_every_key():
    def keys(schema):
        return {name: list(part["properties"]) for name, part in {"": schema, **schema["$defs"]}.items()}

    assert keys(json.loads(text(DOCS / "report.schema.json"))) == keys(json_schema()), "run docs/generate.py"
