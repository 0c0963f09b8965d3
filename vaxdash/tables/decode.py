"""Text in any common encoding, as UTF-8."""

import codecs
import re
from collections import Counter
from contextlib import suppress

from vaxdash.errors import InputError
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "iso8859_2": "Latin-2",
    "cp850": "DOS",
    "mac_roman": "Mac",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
}
_SYMBOL_IN_A_WORD = re.compile(r"[^\W\d_][¡-©«-³µ¶¸¹»-¿×÷†‡‰™\ufffd][^\W\d_A-Z]|[£¥¦¯¼¾][a-zà-ÿ]{2}")
_STRANGE = re.compile(r"...|[\ufffdƒ‚ˆ‰‹›¤¦¨¬¯¸]|[²³¼½¾±µ¶·¹°][^\xa0]|[^\xa0][¼½¾±µ¶¹©]")
"""Among neighbours outside ASCII: three of them, a rare sign, or a pair such as a Korean syllable makes."""
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE_BYTES = 200_000


def as_utf8(data: bytes, source: str, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The text without byte-order marks, and the name of its encoding if that had to be guessed."""
    guessed = None
    if encoding := encoding or _marked(data):
        try:
            data = data.decode(encoding).encode()
        except (ValueError, LookupError):
            raise InputError(f"{source} is not text in {quoted(encoding)}. Save it as CSV UTF-8.", "encoding") from None
    if b"\0" in (data := data.rstrip(b"\0\x1a")) or data.startswith(b"%PDF"):
        raise InputError(f"{source} is not a table. Give a CSV file, gzipped or not, or an Excel workbook.")
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data, guessed = _western(data, source).encode(), "Windows-1252"
    return data.replace(codecs.BOM_UTF8, b""), guessed


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western(data: bytes, source: str) -> str:
    """Western text has an accent here and there. Other code pages cannot be told apart from a few names, so ask."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + _SAMPLE_BYTES]
    runs = re.findall(r"[^\x00-\x7f]+", sample.decode("utf-8", "surrogateescape"))
    runs = [run.translate(_WINDOWS_1252) for run in runs if re.search("[\udc80-\udcff]", run)]
    strange = [run for run in runs if _STRANGE.search(run)]
    western = sample.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
    in_a_word = _SYMBOL_IN_A_WORD.search(western)
    if 4 * sum(map(len, strange)) <= sum(map(len, runs)) and not in_a_word:
        # Byte by byte, since files that were joined together may be partly UTF-8.
        return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
    row = data.count(b"\n", 0, start) + 1
    message = f"{source}, row {row}: the text is neither UTF-8 nor Western. Save it as CSV UTF-8, or name its encoding."
    raise ChoiceError(message, "encoding", _readings(sample.rpartition(b"\n")[0] or sample))


def _readings(sample: bytes) -> list[Option]:
    """The code pages that the text could be in, likeliest first, each with the commonest words as it spells them."""
    from charset_normalizer import from_bytes

    cells = Counter(re.findall(rb'[^,;\t|"\r\n]*[\x80-\xff][^,;\t|"\r\n]*', sample[:20_000]))
    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(_CODE_PAGES))]
    readings = {}
    for encoding in dict.fromkeys([*(name for name in likely if name in _CODE_PAGES), *_CODE_PAGES]):
        with suppress(UnicodeDecodeError):
            sample.decode(encoding)
            readings[encoding] = [cell.decode(encoding, "replace")[:30] for cell, _ in cells.most_common(3)]
    ranked = sorted(readings, key=lambda encoding: bool(_SYMBOL_IN_A_WORD.search(" ".join(readings[encoding]))))
    return [Option(encoding, f"{_CODE_PAGES[encoding]}: {some(readings[encoding])}") for encoding in ranked]
