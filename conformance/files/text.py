"""Text whatever its encoding, and which words can be trusted when a code page had to be guessed."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from conformance.files import bounds
from conformance.files.archives import read_bytes
from conformance.files.problems import refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5\xd0\xd1][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]")
_OTHER_ALPHABET = re.compile(rb"[\xc0-\xff]{4}")

GUESS = "cp1252"
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257", "cp437", "cp775", "cp850", "cp852"),
    *("iso8859-2", "iso8859-4", "iso8859-13", "iso8859-15", "iso8859-16", "mac-roman", "mac-latin2"),
)
_CONSONANT = "[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ]"
_WESTERN = re.compile(
    # The same letters in the Western, Central European and Baltic code pages of Windows and ISO. In those of DOS,
    # their bytes are capitals, symbols, or a consonant that follows a vowel.
    r"(?<![a-z])[ÄÖÜÉÓ]|(?<![aeou])ä|(?<=p)ä|[öüéóô]|(?<=[a-zäöü])ß"
    # Other letters in Central Europe or the Baltic, which seldom stand in such a place.
    rf"|(?<![aeiouAEIOU])[øØæÆåÅ](?={_CONSONANT}|y)|(?<=[sdr])ø\b|(?<=[lmt]e)å\b|è(?={_CONSONANT}+e|s\b)"
    rf"|ñ(?=[aeiouáíóú])|ç(?=[aouãõ])|ã(?=[oe])|õ(?=e)|(?<={_CONSONANT})(à\b|í(?=[ao]))|(?<=[A-Za-z])[áíú](?![aeiou])"
    r"|\bÎ(?=l[eo])|(?<=i)ë\b"
    # Punctuation that all code pages of Windows share, where those of DOS would have a stray small letter.
    r"|(?<=[A-Z0-9 ])[\u2013\u2014](?=[A-Z0-9 ])|(?<=[a-z])[\u2013\u2019](?=[A-Z])"
)


class Text(NamedTuple):
    content: str
    """With every line end as \\n."""
    guessed: bool
    """Whether it is in a code page. None has a mark, so it was read as Windows-1252."""


def read_text(path: Path, limit: int = bounds.FILE_BYTES) -> Text:
    data = read_bytes(path, limit)
    if data.startswith(b"PK\x03\x04"):
        raise refusal(path, "is a workbook or an archive, not text. A workbook's name must end in .xlsx")
    if data.startswith(b"\x1f\x8b"):
        raise refusal(path, "is packed by gzip, so its name must end in .gz")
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
    return Text(text.rstrip("\x1a").lstrip("\ufeff"), encoding == GUESS)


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
    return ("utf-8", GUESS)


def is_western(text: str) -> bool:
    """Whether it is spelt as Western European words are. One of nothing but accented letters is Greek or Cyrillic."""
    explained = {match.start() for match in _WESTERN.finditer(text)}
    latin = all(re.search("[A-Za-z]", word) for word in re.findall(r"[^\W\d_]+", text))
    return latin and all(letter.isascii() or i in explained for i, letter in enumerate(text))


def misreadings(word: str) -> Iterator[str]:
    """How the word comes out of each European code page that can hold it."""
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            yield word.encode(page).decode(GUESS)
