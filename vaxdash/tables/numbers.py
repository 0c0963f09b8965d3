"""Numbers with either decimal mark, and counts that their publisher has hidden."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.tables.headers import ERROR_CELL, MISSING, is_error
from vaxdash.tables.table import ChoiceError, Column, Option

DecimalMark = Literal[".", ","]

USUAL_SUPPRESSION = (1.0, 9.0)
"""What a mark such as * hides, when the file does not say."""

_LARGEST = 1e15
_GROUPED = r"[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d\d)+G\d{3}"  # The second is the Indian way: 12,34,567.
_MARKS: dict[DecimalMark, str] = {".": ",", ",": "."}
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|{_GROUPED.replace('G', f'[{other} ]')})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, other in _MARKS.items()
}
_HIDDEN = re.compile(r"(?i)\*+|†|‡|\(?[xsc]\)?|\[[xsc]\]|supp(ressed|\.)?|masked|redacted|confidential|ds")
_BELOW = re.compile(r"(?i)(?:(<=|≤)|<|less than|fewer than|under) ?(\d{1,3})")
_BETWEEN = re.compile(r"([01]) ?(?:-|–|to) ?(\d{1,2})")


@dataclass(frozen=True, eq=False)
class ParsedCounts:
    """By row. A hidden count is printed as zero, and lies between its bounds. An empty cell is NaN."""

    printed: Floats
    hidden_low: Floats
    hidden_high: Floats


def parse_numbers(
    column: Column,
    *,
    counts: bool = False,
    allow_empty: bool = False,
    allow_negative: bool = False,
    decimal: DecimalMark | None = None,
) -> Floats:
    """By row, with NaN for an empty cell and 0.12 for 12%. `counts` says that 1,234 is likelier whole than not."""
    mark = decimal or decimal_mark(column, counts)
    numbers: Floats = column.spread(column.parse(lambda text: _number(text, mark, counts)), float)
    if not allow_empty:
        column.refuse(np.isnan(numbers), "needs a number. Fill it in, or remove the row.")
    if not allow_negative:
        column.refuse(numbers < 0, "is negative. Correct it, or remove the row.")
    return numbers


def parse_counts(column: Column, *, decimal: DecimalMark | None = None) -> ParsedCounts:
    """Counts that may be suppressed (`<11`, `*`), empty or negative. The caller judges the last two."""
    mark = decimal or decimal_mark(column, counts=True)
    return ParsedCounts(*column.spread(column.parse(lambda text: _count(text, mark)), float).reshape(-1, 3).T)


def least_total(column: Column, mark: DecimalMark) -> float:
    """The least that a column can add up to. Cells that hold no count add nothing."""

    def least(text: str) -> float:
        try:
            return sum(_count(text, mark)[:2])
        except ValueError:
            return 0

    return float(np.nansum(column.spread([least(text) for text in column.values], float)))


def _count(text: str, mark: DecimalMark) -> tuple[float, float, float]:
    if text.isascii() and text.isdigit() and len(text) < 15:
        return int(text), 0, 0
    if below := _BELOW.fullmatch(text):
        most = max(int(below[2]) - (below[1] is None), 0)
        return 0, min(1, most), most
    if (between := _BETWEEN.fullmatch(text)) and int(between[1]) < int(between[2]):
        return 0, int(between[1]), int(between[2])
    return (0, *USUAL_SUPPRESSION) if _HIDDEN.fullmatch(text) else (_number(text, mark, True), 0, 0)


def looks_numeric(text: str) -> bool:
    if text.isdecimal():
        return True
    bare = _bare(text)
    return any(spelling.fullmatch(bare) for spelling in _SPELLINGS.values())


def looks_like_a_count(text: str) -> bool:
    """A number, or a mark that hides one."""
    return looks_numeric(text) or bool(_HIDDEN.fullmatch(text) or _BELOW.fullmatch(text))


def _bare(text: str) -> str:
    """Without a percent sign or a footnote's mark, and with one kind of minus and of space."""
    return unicodedata.normalize("NFKC", text.rstrip("%*†‡¹²³ ")).replace("−", "-").replace("'", " ").replace("’", " ")


def _number(text: str, mark: DecimalMark, counts: bool) -> float:
    if is_error(text) and (counts or text.lower() not in MISSING):
        raise ValueError(ERROR_CELL)
    if text.lower() in MISSING:
        return math.nan
    bare = _bare(text)
    if not _SPELLINGS[mark].fullmatch(bare):
        if looks_numeric(text):
            raise ValueError(f'does not use "{mark}" as its decimal mark. Write all the column\'s numbers one way.')
        raise ValueError("is not a number. Write digits only, or remove the row.")
    if counts and "%" in text:
        raise ValueError("is a percentage, where a count is needed. Give the count.")
    value = float(bare.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", "."))
    if abs(value) > _LARGEST:
        raise ValueError("is too large to be right. Correct it.")
    return value / 100 if "%" in text else value


def decimal_mark(column: Column, counts: bool = True) -> DecimalMark:
    """The mark that some cell proves; failing that, the one that the kind of number and of file point to."""
    either = None
    for text in column.values:
        if "." in text or "," in text:
            marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(_bare(text))]
            if len(marks) > 1 and "e" in text.lower():
                return "." if "." in text else ","
            if len(marks) == 1:
                return marks[0]
            either = either or (text if marks else None)
    if either is None:
        return "."
    written: DecimalMark = "." if "." in either else ","
    other: DecimalMark = "," if "." in either else "."
    if written == "," and column.separator in (",", ""):
        return "."
    if not counts:
        return written
    if written == "," or column.separator == ";":
        return other
    problem = "could have a decimal point or a thousands separator. Say which mark is decimal."
    options = [Option("comma", f"{either} is {either.replace('.', '')}"), Option("point", f"{either} is a fraction")]
    raise ChoiceError(column.about(either, problem), "decimal", options)
