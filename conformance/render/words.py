"""Numbers, lists and users' text, as the reader sees them."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Literal

from conformance.judge.terms.outcome import RuleVerdict, Verdict
from conformance.judge.terms.rule import paragraphs

Standing = RuleVerdict | Literal["not_exercised"]
"""A rule's verdict as it is shown: a pass with nothing to decide must not look like the others."""

VERDICTS: dict[Verdict | Standing, str] = {
    "conforms": "Conforms",
    "does_not_conform": "Does not conform",
    "fail": "Failed",
    "inconclusive": "Inconclusive",
    "advisory": "Advisory",
    "pass": "Passed",
    "not_exercised": "Not exercised",
    "not_tested": "Not tested",
    "not_applicable": "Not applicable",
}

METHODOLOGY = "Methodology for Calculating Scheduled Exchanges resulting from single day-ahead coupling"
CITATION = (
    f"{METHODOLOGY}, of 25 September 2024 (Annex I to ACER's decision), in accordance with Article 43 of Commission "
    "Regulation (EU) 2015/1222"
)

# Controls, marks that hide or reorder text, and what XML cannot hold. Listed, because Unicode's categories change
# with the version of Python and a rendering must not.
_UNSEEN = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\xad\u061c\u200b-\u200f\u2028-\u202e\u2060-\u206f\ud800-\udfff"
    r"\ufdd0-\ufdef\ufeff\ufff9-\ufffb\ufffe\uffff\U000e0000-\U000e007f]"
)
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def code_point(match: re.Match[str]) -> str:
    return f"[U+{ord(match[0]):04X}]"


def one_line(text: str, limit: int = 1200) -> str:
    """Text that is safe to show, with its middle left out if it is too long: ids tend to differ at their ends."""
    text = _UNSEEN.sub(code_point, re.sub(r"[\t\r\n]+", " ", text))
    return text if len(text) <= limit else f"{text[: limit * 2 // 3]}…{text[-((limit - 1) // 3) :]}"


def last_lines(output: str, count: int) -> str:
    """The end of a program's output, where the cause of a crash is."""
    lines = re.split(r"\r\n|\r|\n", _TERMINAL_COLOUR.sub("", output).strip("\r\n"))
    left_out = [f"[{counted(len(lines) - count, 'earlier line')} in report.json]"] if len(lines) > count else []
    return "\n".join(left_out + [one_line(line.expandtabs(4), 240) for line in lines[-count:]])


def number(value: float, digits: int = 3) -> str:
    """To this many significant digits, or to a whole number if that has more. Without trailing zeros."""
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value + 0.0:.3g}"
    decimals = max(digits - 1 - Decimal(value).adjusted(), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def digits_apart(one: float, other: float) -> int:
    """How many digits show the difference of two numbers to within a twentieth of it."""

    def shown(value: float, digits: int) -> float:
        return float(number(value, digits).replace(",", ""))

    apart = one - other
    return next((d for d in range(4, 15) if abs(shown(one, d) - shown(other, d) - apart) <= abs(apart) / 20), 15)


def to_the_cent(eur: float) -> float:
    """Unless that would leave nothing of a real amount."""
    return round(eur, 2) or round(eur, 4)


def amount(value: float, unit: str) -> str:
    """Such as "4,965 MW" or "13.9 million EUR"."""
    for size, name in ((1e9, "billion"), (1e6, "million")):
        if 0.9995 * size <= abs(value) < 1e15:
            return f"{number(value / size)} {name} {unit}".strip()
    return f"{number(to_the_cent(value) if unit == 'EUR' else value)} {unit}".strip()


def timestamp(iso: str) -> str:
    return one_line(re.sub(r"(Z|\+00:00)$", " UTC", iso.replace("T", " ")))


def articles(scope: Sequence[str]) -> str:
    """Such as "Articles 3(4) and 5(3)(b)"."""
    names = [first + "".join(f"({part})" for part in rest) for first, *rest in map(paragraphs, scope)]
    return f"Article{'s' * (len(names) > 1)} {listed(names, 30)}" if names else "no article"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], limit: int = 12, width: int = 60) -> str:
    names = [one_line(item, width) for item in items[:limit]]
    if len(items) > limit:
        names.append(f"{len(items) - limit:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def ranges(numbers: Iterable[int], name: Callable[[int], str] = str, limit: int = 12) -> str:
    """Such as "1 to 4, 7 and 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])]
    runs = [part for run in runs for part in ([run] if len(run) > 2 else [[n] for n in run])]
    names = [f"{name(run[0])} to {name(run[-1])}" if len(run) > 1 else name(run[0]) for run in runs[:limit]]
    more = sum(map(len, runs[limit:]))
    return listed(names + [f"{more:,} more"] * bool(more), limit + 1)


def dates(days: Iterable[date]) -> str:
    return ranges(map(date.toordinal, days), lambda n: date.fromordinal(n).isoformat(), 10)


def sentence(text: str) -> str:
    """A reason as a sentence. A first word that could be an id or a file name keeps its case."""
    text = re.sub(r"^(?!dasec)[a-z]+(?=[ ,]|$)", lambda word: word[0].capitalize(), text.strip())
    return text if not text or text[-1] in ".!?" else f"{text}."
