"""Numbers, lists and users' text, as the reader sees them."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Literal

from conformance.judge.terms.outcome import Improvement, RuleVerdict, Verdict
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


def number(value: float, decimals: int = 3) -> str:
    """Without trailing zeros, and never rounded to nothing."""
    if abs(value) >= 1e15 or 0 < abs(value) < 10**-decimals:
        return f"{value:.3g}"
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def cost(value: float, unit: str) -> str:
    return f"{number(value, 0 if abs(value) >= 1000 else 3)} {unit}".strip()


def saved(improvement: Improvement) -> str:
    """In its unit. A cost that has none says little, so it is given as a share where there is one."""
    if improvement.unit or not 0 < improvement.saving <= improvement.submitted_cost:
        return cost(improvement.saving, improvement.unit)
    return f"{100 * improvement.saving / improvement.submitted_cost:.3g}%"


def timestamp(iso: str) -> str:
    return one_line(re.sub(r"(Z|\+00:00)$", " UTC", iso.replace("T", " ")))


def articles(scope: Sequence[str]) -> str:
    """Such as "Articles 3(4) and 5(3)(b)"."""
    names = [first + "".join(f"({part})" for part in rest) for first, *rest in map(paragraphs, scope)]
    return f"Article{'s' * (len(names) > 1)} {listed(names, 30)}" if names else "no article"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], limit: int = 12) -> str:
    names = [one_line(item, 60) for item in items[:limit]]
    if len(items) > limit:
        names.append(f"{len(items) - limit:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def ranges(numbers: Iterable[int]) -> str:
    """Such as "1 to 4, 7 and 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])]
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])


def sentence(text: str) -> str:
    """A reason as a sentence. A first word that could be an id or a file name keeps its case."""
    text = re.sub(r"^(?!dasec)[a-z]+(?=[ ,]|$)", lambda word: word[0].capitalize(), text.strip())
    return text if not text or text[-1] in ".!?" else f"{text}."
