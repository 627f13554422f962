"""One HTML file, without scripts, that needs nothing else."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from conformance.record.model import Report
from conformance.render.sections import ever_shorter

MAX_BYTES = 2_000_000


def html(report: Report, sha256: str) -> bytes:
    for document in ever_shorter(report, sha256, rows=100):
        page = _template().render(document=document).encode("utf-8")
        if len(page) < MAX_BYTES:
            break
    return page


@cache
def _template() -> Template:
    page, style = (files(__package__).joinpath("templates", name) for name in ("report.html", "report.css"))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(page.read_text(encoding="utf-8"), {"style": style.read_text(encoding="utf-8")})
