"""Text in any common encoding, as UTF-8."""

import codecs
import re

from vaxdash.errors import InputError
from vaxdash.tables.table import ChoiceError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5", "cp874"]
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
            text, guessed = _guess(data, source)
            data = text.encode()
    return data.replace(codecs.BOM_UTF8, b""), guessed


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(data: bytes, source: str) -> tuple[str, str]:
    """Western text has accents here and there; other scripts have whole words outside ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : max(data.find(b"\n", start + _SAMPLE_BYTES), 0) or len(data)]
    runs = [len(run) for run in re.findall("[\udc80-\udcff]+", sample.decode("utf-8", "surrogateescape"))]
    if 4 * sum(run for run in runs if run > 2) <= sum(runs):
        # Byte by byte, since files that were joined together may be partly UTF-8.
        return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252), "Windows-1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    if best is None:
        message = f"{source} is in an encoding that cannot be told. Save it as CSV UTF-8, or name its encoding."
        raise ChoiceError(message, "encoding", "cp1251")
    return data.decode(best.encoding, "replace"), best.encoding
