"""TOML files as people type them. A parser here takes a TOML value, and raises ValueError with the cause."""

import json
import math
import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import numpy as np

from conformance.editions import since
from conformance.files import bounds
from conformance.files.folder import Folder
from conformance.files.headings import did_you_mean
from conformance.files.intake import pass_over
from conformance.files.numerals import from_percent, parse_numbers, why_not
from conformance.files.problems import Problems, either, quoted, refusal
from conformance.files.settings_sheet import read_settings_sheet
from conformance.files.spelling import NO, NO_BREAK_SPACES, SPACES, YES, meant, plain
from conformance.files.text import read_text

Parser = Callable[[Any], Any]

FORMAT = 1

_BARE_VALUE = re.compile(r"(\s*[\w-]+\s*=\s*)([^\s\"'\[{#\u201c\u201e][^#\"]*)(#.*)?")
_MAX_REPAIRS = 100
_MAX_DEPTH = 20
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})\.?")
_DAY_AND_TIME = re.compile(r"(.{8,12}?)[Tt ]+([0-9]{2}:.+)")
_CLAUSE = re.compile(r"(?:[1-9]|10)(?:\.[1-9][0-9]?[a-z]?)?")


class _Typed(float):
    """A number that remembers its text, since version 1.10 and paragraph 4.10 are not 1.1 and 4.1."""

    def __init__(self, text: str) -> None:
        self._text = text.replace("_", "")

    def __str__(self) -> str:
        return self._text


def read_toml(path: Path) -> dict[str, Any]:
    """A value that TOML rejects for lack of quotation marks, such as 21.04.2026 or TRUE, is taken as text."""
    text, guessed = read_text(path, bounds.TOML_BYTES)
    lines = text.split("\n")
    if guessed and not all(line.isascii() or line.lstrip().startswith("#") for line in lines):
        pass_over(path, "its encoding", "is not stated, so it was taken to be Windows-1252")
    if max(map(len, lines)) > bounds.TOML_LINE_CHARACTERS:
        raise refusal(path, bounds.too_many("characters in a line", bounds.TOML_LINE_CHARACTERS))
    for _ in range(_MAX_REPAIRS):
        try:
            return _shallow(tomllib.loads("\n".join([*lines, ""]), parse_float=_Typed))
        except (ValueError, RecursionError) as error:
            cause, _, position = str(error).partition(" (at ")
            number = int(found[1]) if (found := re.match(r"line ([0-9]+)", position)) else 0
            if not 0 < number <= len(lines) or (line := _repaired(lines[number - 1])) == lines[number - 1]:
                break
            lines[number - 1] = line
    raise refusal(path, f"is not valid TOML: {cause}", f"line {number}" if number else "")


def _shallow(document: dict[str, Any]) -> dict[str, Any]:
    """A key with thousands of dots is valid, but too deep to be shown in a message."""
    level: list[Any] = [document]
    for _ in range(_MAX_DEPTH):
        level = [v for x in level if isinstance(x, dict | list) for v in (x.values() if isinstance(x, dict) else x)]
    if level:
        raise ValueError("its values are nested too deeply")
    return document


def _repaired(line: str) -> str:
    line = re.sub(f"[{NO_BREAK_SPACES}]", " ", line)
    bare = _BARE_VALUE.fullmatch(line)
    return bare[1] + json.dumps(bare[2].strip(), ensure_ascii=False) if bare else line


def parse_keys(
    path: Path,
    document: Mapping[str, Any],
    parsers: Mapping[str, Parser],
    problems: Problems,
    *,
    required: Collection[str] = (),
    others_allowed: bool = False,
    within: str = "",
) -> dict[str, Any]:
    """The keys that could be parsed. `within` names a table of the file in messages, such as "waiver 2"."""
    values: dict[str, Any] = {}
    given: set[str] = set()
    absent = [name for name in parsers if name not in map(plain, document)]
    prefix = f"{within}, " if within else ""
    for key, value in document.items():
        try:
            if (name := plain(key)) in given:
                raise ValueError("is given twice")
            if name in parsers:
                given.add(name)
                values[name] = parsers[name](value)
            elif known := meant(key, absent if others_allowed else parsers):
                required = [other for other in required if other != known]
                raise ValueError(f"is unknown; {did_you_mean(key, known)}")
            elif not others_allowed:
                raise ValueError(f"is unknown. The keys are {', '.join(parsers)}")
            else:
                pass_over(path, f"{prefix}{'section' if isinstance(value, dict) else 'key'} {quoted(key)[1:-1]}")
        except ValueError as error:
            problems.add(path, f"{prefix}key {quoted(key)[1:-1]}", str(error))
    for name in required:
        if name not in given:
            problems.add(path, f"{prefix}key {name}", "is missing")
    return values


def read_settings(
    folder: Folder, parsers: Mapping[str, Parser], *, required: Collection[str], others_allowed: bool = False
) -> dict[str, Any]:
    """The keys of session.toml or result.toml, or of their sheet, that could be parsed, but for `format`."""
    documents = {}
    with folder.problems.gathering():
        documents = {
            s.path: read_settings_sheet(s) if s.book else read_toml(s.file) for s in folder.sources(folder.settings)
        }
    found: dict[Path, dict[str, Any]] = {}
    for path, document in documents.items():
        _refuse_newer_format(path, document)
        values = parse_keys(path, document, parsers, folder.problems, required=required, others_allowed=others_allowed)
        for other, theirs in found.items():
            for key in (key for key in parsers if values.get(key) != theirs.get(key)):
                folder.problems.add(path, f"key {key}", f"disagrees with {other.name}. Keep only one of them")
        found[path] = values
    return {key: value for key, value in next(iter(found.values()), {}).items() if key != "format"}


def _refuse_newer_format(path: Path, document: Mapping[str, Any]) -> None:
    """Nothing else in such a folder can be relied on, so this problem comes alone."""
    for key, value in document.items():
        version = 0.0
        with suppress(ValueError):
            version = parse_number(value) if plain(key) == "format" else 0.0
        if version > FORMAT:
            cause = f"{version:g} is newer than this release reads, which is format {FORMAT}. Update dasec"
            raise refusal(path, cause, "key format")


def parse_text(value: Any) -> str:
    if isinstance(value, list | dict):
        raise ValueError("must be text in quotation marks")
    return str(value)


def parse_number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"{quoted(value)} is not a number")
    text = str(value).strip(SPACES)
    if math.isnan(number := parse_numbers([text], point_by_default=True)[0]):
        raise ValueError(why_not(text))
    return float(number)


def parse_share(value: Any) -> float:
    """0.0025 or 0.25%"""
    if since(2) and isinstance(value, str) and value.strip(SPACES).endswith("%"):
        return float(from_percent(np.array([parse_number(value.strip(SPACES)[:-1])]))[0])
    return parse_number(value)


def number_between(low: float, high: float = math.inf) -> Parser:
    def parse(value: Any) -> float:
        if not low <= (number := parse_number(value)) <= high:
            raise ValueError(f"{number:g} must be {f'from {low} to {high}' if high < math.inf else f'{low} or more'}")
        return number

    return parse


def whole_number(allowed: Collection[int], expected: str = "") -> Parser:
    def parse(value: Any) -> int:
        if (number := parse_number(value)) not in allowed:
            raise ValueError(f"{number:g} must be {expected or either(allowed)}")
        return int(number)

    return parse


def one_of(*words: str) -> Parser:
    def parse(value: Any) -> str:
        if (word := plain(str(value))) not in words:
            raise ValueError(f"{quoted(value)} is not {either(words)}")
        return word

    return parse


def parse_bool(value: Any) -> bool:
    if (word := plain(str(value))) not in YES + NO:
        raise ValueError(f"{quoted(value)} is not true or false")
    return word in YES


def parse_date(value: Any) -> date:
    text = re.sub(r"[T ]00:00(:00)?$", "", str(value).strip(SPACES))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] != "." and day != month and 0 < min(day, month) <= max(day, month) <= 12:
            readings = f"{year}-{month:02}-{day:02} or {year}-{day:02}-{month:02}"
            raise ValueError(f"{quoted(text)} is ambiguous: the day or the month may come first. Write {readings}")
        if match[2] != "." and month > 12:
            day, month = month, day
    else:
        raise ValueError(f"{quoted(text)} is not a date such as 2026-04-21 or 21.04.2026")
    if not 1990 <= year <= 2999:
        raise ValueError(f"{quoted(text)} is not between the years 1990 and 2999")
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a day of the calendar") from None


def parse_moment(value: Any) -> datetime:
    text = str(value).strip(SPACES)
    clock = None
    if match := _DAY_AND_TIME.fullmatch(text):
        with suppress(ValueError):
            clock = time.fromisoformat(match[2].upper().replace(" ", "").replace("UTC", "Z").replace("\u2212", "-"))
    if match is None or clock is None:
        raise ValueError(f"{quoted(text)} is not a date and time such as 2026-04-20T12:55:00+02:00")
    if clock.tzinfo is None:
        raise ValueError(f"{quoted(text)} is ambiguous without its offset from UTC, such as +02:00 or Z")
    return datetime.combine(parse_date(match[1]), clock)


def parse_scope(value: Any) -> tuple[str, ...]:
    """A list of articles and paragraphs, or one text with commas between them."""
    entries = (
        re.sub(r"""[\[\]"']""", "", value).split(",")
        if isinstance(value, str)
        else value
        if isinstance(value, list | tuple)
        else [value]
    )
    return tuple(map(_clause, entries))


def _clause(entry: Any) -> str:
    if not _CLAUSE.fullmatch(clause := plain(str(entry))):
        raise ValueError(f'{quoted(entry)} is not an article or a paragraph, such as "4", "4.10" or "5.3b"')
    return clause
