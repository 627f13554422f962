"""Write CSV that reads back unchanged, and that a spreadsheet does not run."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from conformance.files.numerals import format_number
from conformance.files.spelling import guarded

# A semicolon or a tab is the separator where a spreadsheet is set that way.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_csv(target: Path | TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """None and NaN are blank. A stream should have been opened with newline=""."""
    if isinstance(target, Path):
        with target.open("w", encoding="utf-8", newline="") as stream:
            write_csv(stream, header, rows)
    else:
        target.writelines(",".join(map(_cell, row)) + "\n" for row in chain([header], rows))


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    """The same text as `write_csv` gives, made value by value instead of cell by cell."""
    columns = []
    for _, column in frame.items():
        codes, values = pd.factorize(column)
        spell = format_number if column.dtype == float else _cell
        columns.append(np.array([*map(spell, values.tolist()), ""], dtype=object)[codes].tolist())
    lines = chain([",".join(frame.columns)], map(",".join, zip(*columns, strict=True)), [""])
    path.write_bytes("\n".join(lines).encode("utf-8"))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return format_number(float(value))
    text = guarded(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
