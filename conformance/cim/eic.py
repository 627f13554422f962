"""Energy Identification Codes."""

import re

REGION = "REGION_CODE-----"
"""Stands for the other side of a published net position."""

_FORM = re.compile(r"[0-9A-Z-]{16}")


def is_eic(text: str) -> bool:
    # The form is checked here, because stdnum strips spaces first.
    return bool(_FORM.fullmatch(text)) and text[15] == _check_character(text) != "-"


def eic_like(text: str) -> str:
    """What was expected in place of a text that is no EIC."""
    if _FORM.fullmatch(text):
        return f"an EIC: the check character of {text[:15]} is {_check_character(text)}"
    return "an EIC of 16 capitals, digits and hyphens"


def _check_character(text: str) -> str:
    from stdnum.eu import eic  # Only when a document is judged: every command loads the rules.

    return str(eic.calc_check_digit(text))
