"""Names as people type them: which spellings are the same, and which are a slip for another."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

from conformance.files.problems import quoted

NO_BREAK_SPACES = "\u00a0\u2007\u2009\u202f"
SPACES = f" \t\r\n\v\f{NO_BREAK_SPACES}\u2002\u2003\u200b\u200e\u200f\u2060\u3000\ufeff"

YES = ("yes", "true", "y", "1", "wahr", "vrai")
NO = ("no", "false", "n", "0", "falsch", "faux")

_SPACING = re.compile(f"[{SPACES}]+")
_ORDINARY_SPACES = str.maketrans(dict.fromkeys(NO_BREAK_SPACES, " "))
_UNIT = re.compile(r"_(mw|eur_mwh|s|minutes)$")
# A spreadsheet that splits at semicolons or tabs begins a cell after each, whatever the quotation marks say.
_CELL_START = r"(?<![^;\t\r\n])"
_FORMULA = r"'*+(?:[\t\r]|[^\S\t\r\n]*+[=+\-@])"
_GUARD_NEEDED = re.compile(f"{_CELL_START}(?={_FORMULA})")
_GUARD = re.compile(f"{_CELL_START}'(?={_FORMULA})")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")


def plain(name: str) -> str:
    """A column, key or keyword without its letter case and stray spaces: " Flow Based" is flow_based."""
    return _SPACING.sub("_", name.strip(SPACES).casefold())


def folded(name: str) -> str:
    """Without the differences that a reader would overlook."""
    return plain(unicodedata.normalize("NFKC", name)).rstrip(".")


def meant(name: str, candidates: Iterable[str]) -> str | None:
    """The file, column or key that an unknown name is probably a slip for."""
    scores = {candidate: _likeness(_stem(name), _stem(candidate)) for candidate in candidates}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] >= 0.7 else None


def _stem(name: str) -> str:
    return _UNIT.sub("", re.sub(r"[\W_]+", "_", name[:80].casefold()).strip("_"))


def _likeness(name: str, known: str) -> float:
    shortened = len(name) >= 3 and known.startswith(name)
    lengthened = f"_{known}_" in f"_{name}_"
    shuffled = sorted(name) == sorted(known)
    contracted = len(name) >= 3 and name[0] + name[-1] == known[0] + known[-1] and _in_order(name, known)
    ratio = SequenceMatcher(None, name, known).ratio()
    return max(ratio, 0.7) if shortened or lengthened or shuffled or contracted else ratio


def _in_order(letters: str, word: str) -> bool:
    rest = iter(word)
    return all(letter in rest for letter in letters)


def suggestion(name: str, ids: Iterable[str]) -> str:
    """The end of a message about an unknown id."""
    by_case = {known.casefold(): known for known in ids}
    close = get_close_matches(name[:80].casefold(), by_case, n=1)
    return f"; did you mean {quoted(by_case[close[0]])}?" if close else ""


def guarded(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run as a formula."""
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _GUARD_NEEDED.sub("'", text)


def as_id(cell: str) -> str:
    """Without the apostrophes of `guarded`, and with one spelling for spaces and accents that look the same."""
    return _GUARD.sub("", cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_ORDINARY_SPACES)))
