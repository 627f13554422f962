"""One HTML file that needs nothing else. Its one script only sorts and filters the tables."""

import hashlib
from base64 import b64encode
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from conformance.record.model import Report
from conformance.render.sections import ever_shorter

MAX_BYTES = 2_000_000


def html(report: Report, sha256: str) -> bytes:
    for document in ever_shorter(report, sha256, rows=1024):
        page = _template().render(document=document).encode("utf-8")
        if len(page) < MAX_BYTES:
            break
    return page


@cache
def _template() -> Template:
    folder = files(__package__).joinpath("templates")
    page, style, script = (
        folder.joinpath(f"report.{kind}").read_text(encoding="utf-8") for kind in ("html", "css", "js")
    )
    script_sha256 = b64encode(hashlib.sha256(script.encode()).digest()).decode()
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(page, {"style": style, "script": script, "script_sha256": script_sha256})
