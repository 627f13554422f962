"""Find the files of a folder whatever their letter case, and read them whatever their encoding."""

import codecs
import re
from collections.abc import Collection
from pathlib import Path

from conformance.files import bounds
from conformance.files.archives import entries, read_bytes
from conformance.files.intake import pass_over
from conformance.files.problems import Problems, refusal
from conformance.files.spelling import SPACES, meant

__all__ = ["Folder", "read_bytes", "read_text"]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5\xd0\xd1][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]")
_OTHER_ALPHABET = re.compile(rb"[\xc0-\xff]{4}")
_NEVER_TABLES = (".md", ".pdf", ".html", ".png", ".svg", ".log", ".py", ".docx")


class Folder:
    """`names` are the files that belong here, such as zones.csv. A workbook may stand in for a CSV file."""

    def __init__(self, path: Path, names: Collection[str], problems: Problems) -> None:
        self.path = path
        self.problems = problems
        self._files: dict[str, list[Path]] = {name: [] for name in names}
        self._misspelt: dict[str, list[Path]] = {name: [] for name in names}
        others = []
        for entry in entries(path):
            name = entry.name.strip(SPACES).casefold()
            name = f"{name.removesuffix('.xlsx')}.csv" if name.endswith(".xlsx") else name
            if name in self._files:
                self._files[name].append(entry)
                continue
            pass_over(entry)
            if not name.startswith((".", "~")) and not name.endswith(_NEVER_TABLES):
                others.append(entry)
        stems = {Path(name).stem: name for name in names}
        for entry in others:
            if (stem := meant(entry.name.partition(".")[0], stems)) and not entry.is_dir():
                self._misspelt[stems[stem]].append(entry)

    def has(self, name: str) -> bool:
        """Whether the user meant to give this file."""
        return bool(self._files.get(name) or self._misspelt.get(name))

    def find(self, name: str) -> Path:
        match self._files[name], self._misspelt[name]:
            case [path], _:
                return path
            case [first, second, *_], _:
                raise refusal(first, f"is ambiguous: {second.name} is there too. Keep only one of them")
            case _, [path, *_]:
                raise refusal(path, f"is not a file of this format; did you mean {name}? Rename it, or move it away")
        raise refusal(self.path / name, "is missing")


def read_text(path: Path, limit: int = bounds.FILE_BYTES) -> str:
    """With every line end as \\n."""
    data = read_bytes(path, limit)
    if data.startswith(b"PK\x03\x04"):
        raise refusal(path, "is a workbook or an archive, not text. A workbook's name must end in .xlsx")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError as error:
            offset = error.start
    else:
        cause = "is damaged, or is not UTF-8, UTF-16 or Windows-1252 text. Save it as UTF-8"
        raise refusal(path, cause, f"byte {offset + 1}")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise refusal(path, "has a zero byte: the file is damaged, or is not text", f"line {line}")
    return text.rstrip("\x1a").lstrip("\ufeff")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows itself by the zero half of each Latin letter.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    # Windows-1252 would garble a UTF-8 file with one bad byte, and words in a Greek or Cyrillic code page.
    if data.isascii() or _UTF8_LETTER.search(data) or _OTHER_ALPHABET.search(data):
        return ("utf-8",)
    return ("utf-8", "cp1252")
