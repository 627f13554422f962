"""What can be an id, and the other ways in which a table may name a thing that the session has."""

import re
from collections import defaultdict
from collections.abc import Mapping

from conformance.editions import since
from conformance.files import bounds
from conformance.files.problems import quoted
from conformance.files.spelling import as_id
from conformance.files.text import misreadings

Things = Mapping[str, str | None]
"""Their ids, each with its EIC."""

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_EIC = re.compile(r"[0-9]{2}[A-Z][0-9A-Z-]{12}[0-9A-Z]")
_SPREADSHEET_ERROR = re.compile(
    r"#\D+0?[!?]|#DIV.*|#\w[/.]\w\.?|#{3,}|(Err|Fehler):\d{3}"
    r"|#(NV|YOK|SAKNAS|MANGLER|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA)",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"=(.+!)?\$?[A-Z]{1,3}\$?\d+|=[\w.]+\(.*[A-Z]\$?\d.*\)")


def is_spreadsheet_error(text: str) -> bool:
    return _SPREADSHEET_ERROR.fullmatch(text) is not None


def why_not_an_id(text: str) -> str:
    if len(text) > bounds.ID_CHARACTERS:
        return f"{quoted(text)} {bounds.too_many('characters', bounds.ID_CHARACTERS)}"
    if _CONTROL.search(text):
        return f"{quoted(text)} has a line break or another control character"
    if since(2) and is_spreadsheet_error(text):
        return f"{quoted(text)} is a spreadsheet's error, not a value. Mend the formula"
    if since(2) and _FORMULA.fullmatch(text):
        return f"{quoted(text)} is a formula, not a value. Save the table from a spreadsheet that has calculated it"
    if since(2) and "\ufffd" in text:
        return f"{quoted(text)} lost a letter when its encoding was changed. Export it again as UTF-8"
    return ""


class Names:
    """Finds the id that a word stands for."""

    def __init__(self, things: Things, *, guessed: bool) -> None:
        self.things = things
        self.others: dict[str, set[str]] = defaultdict(set)
        for id_, eic in things.items():
            if eic:
                self.others[eic.upper()].add(id_)
            for word in misreadings(id_) if guessed and not id_.isascii() else ():
                self.others[as_id(word)].add(id_)

    def id_of(self, word: str) -> str:
        """An unknown word stays as it is. ValueError has the cause."""
        if word in self.things:
            return word
        first, *rest = sorted(self.others.get(word) or self.others.get(word.upper()) or [word])
        if rest:
            raise ValueError(f"{quoted(word)} is ambiguous: it fits {quoted(first)} and {quoted(rest[0])}. Give the id")
        if first == word and _EIC.fullmatch(word) and self.things and not any(self.things.values()):
            raise ValueError(f"{quoted(word)} looks like an EIC, but the session has none for it. Give the id")
        return first
