"""PDF/A-2u. The document reaches typst as data, so no text in it can be run as code."""

import json
import re
import unicodedata
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.resources import files

from conformance.record.model import Report
from conformance.render.sections import ever_shorter
from conformance.render.words import code_point

MAX_PAGES = 29
_PAGE = re.compile(rb"/Type\s*/Page\b")

# PDF/A forbids a character without a glyph. The fonts inside typst have the alphabets of Europe.
NO_GLYPH = re.compile(
    r"[^\n -~\xa0-\u0377\u037a-\u037f\u0384-\u038a\u038c\u038e-\u03a1\u03a3-\u0484\u0487-\u04ff"
    r"\u0531-\u0556\u0559-\u058a\u10d0-\u10ff\u1e00-\u1f15\u1f18-\u1f1d\u1f20-\u1f45\u1f48-\u1f4d\u1f50-\u1f57"
    r"\u1f59\u1f5b\u1f5d\u1f5f-\u1f7d\u1f80-\u1fb4\u1fb6-\u1fc4\u1fc6-\u1fd3\u1fd6-\u1fdb\u1fdd-\u1fef"
    r"\u1ff2-\u1ff4\u1ff6-\u1ffe\u2010-\u2026\u2030\u2039\u203a\u20ac\u2116\u2122\u2190-\u2195\u2211\u2212\u221e"
    r"\u2248\u2260\u2264\u2265\u2500-\u259f\ufffd]"
)


def pdf(report: Report, sha256: str) -> bytes:
    import typst

    template = files(__package__).joinpath("templates", "report.typ").read_bytes()
    created = datetime.fromisoformat(report.created_at)
    created = created.astimezone(UTC) if created.tzinfo else created
    for document in ever_shorter(report, sha256, rows=12):
        inputs = {
            "document": json.dumps(_with_glyphs(asdict(document))),
            "created": json.dumps(created.timetuple()[:6]),
        }
        content = typst.compile(template, ignore_system_fonts=True, sys_inputs=inputs, pdf_standards="a-2u")
        if len(_PAGE.findall(content)) <= MAX_PAGES:
            break
    return content


def _with_glyphs(value: object, key: str = "") -> object:
    """Spell out what the fonts lack. A picture has no room for that, and its table has the names too."""
    if isinstance(value, str):
        return NO_GLYPH.sub("\ufffd" if key == "svg" else code_point, unicodedata.normalize("NFC", value))
    if isinstance(value, dict):
        return {key: _with_glyphs(item, key) for key, item in value.items()}
    return [_with_glyphs(item) for item in value] if isinstance(value, list | tuple) else value
