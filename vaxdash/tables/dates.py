"""Dates in their usual spellings. Day and month are never guessed."""

import calendar
import re
from datetime import date, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from vaxdash.tables.headers import is_unknown
from vaxdash.tables.table import ChoiceError, Column

_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:size]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}

_EXCEL_EPOCH = date(1899, 12, 30)
_TIME = re.compile(r"(?i)(,? (at )?|(?<=\d)T|(?<=\d{4}):)\d{1,2}:\d\d.*$")
_FILLER = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bof\b")
_NUMERIC = re.compile(r"(\d{1,2}) ?([/.\- ]) ?(\d{1,2}) ?[/.\- ] ?(\d{4}|\d\d)")
_NOT_A_DATE = "is not a date. Write it like 2020-12-30."


def parse_dates(column: Column, *, day_first: bool | None = None, allow_empty: bool = False) -> NDArray[np.datetime64]:
    """By row, with NaT for an empty cell. A month or an ISO week gives its last day; a time of day is dropped."""
    order = day_order(column) if day_first is None else day_first
    parse = cache(lambda text: _date(text, bool(order)))
    if order is None:
        for text in column.values:
            if (parts := _NUMERIC.fullmatch(_TIME.sub("", text))) and int(parts[1]) != int(parts[3]):
                problem = "could be day first or month first. Write dates like 2020-12-30, or say which comes first."
                raise ChoiceError(column.about(text, problem), "day_first")
    dates = column.spread(column.parse(lambda text: parse(_TIME.sub("", text))), "datetime64[D]")
    if not allow_empty:
        column.refuse(np.isnat(dates), "needs a date. Write it like 2020-12-30, or remove the row.")
    return dates


def day_order(column: Column) -> bool | None:
    """Whether the day comes first, if the column shows it: by a day past the 12th, or by dots, as in 5.2.2020."""
    votes, dotted = [0, 0], None
    for text in column.values:
        if parts := _NUMERIC.fullmatch(_TIME.sub("", text)):
            votes[0] += int(parts[3]) > 12
            votes[1] += int(parts[1]) > 12
            dotted = True if parts[2] == "." else dotted
    return votes[1] > votes[0] if any(votes) else dotted


def from_serial(days: int) -> date:
    """The date that Excel stores as this number."""
    return _EXCEL_EPOCH + timedelta(days)


def _date(text: str, day_first: bool) -> date | None:
    if is_unknown(text):
        return None
    try:
        found = _spelled(text.lower(), day_first)
    except (ValueError, OverflowError):
        order = f" with the {'day' if day_first else 'month'} first" if _NUMERIC.fullmatch(text) else ""
        raise ValueError(_NOT_A_DATE.replace("date", f"date{order}")) from None
    if not 1900 <= found.year <= 2200:
        raise ValueError("is not a likely date. Correct its year, or leave the cell empty.")
    return found


def _spelled(text: str, day_first: bool) -> date:
    if parts := _NUMERIC.fullmatch(text):
        day, month = (parts[1], parts[3]) if day_first else (parts[3], parts[1])
        return date(_year(parts[4]), int(month), int(day))
    if parts := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0)?", text):
        return date(int(parts[1]), int(parts[2]), int(parts[3]))
    if parts := re.fullmatch(r"([2-6]\d{4})([.,]\d+)?", text):
        return from_serial(int(parts[1]))
    if parts := re.fullmatch(r"(\d{4})-?w(\d\d?)", text):
        return date.fromisocalendar(int(parts[1]), int(parts[2]), 7)
    pieces = re.findall(r"\d+|[a-z]+", _FILLER.sub(" ", text))
    named = [MONTHS[piece] for piece in pieces if piece in MONTHS]
    digits = [piece for piece in pieces if piece not in MONTHS]
    if not named and len(digits) > 1 and len(digits[0]) == 4:
        named = [int(digits.pop(1))]
    if len(named) != 1 or not digits:
        raise ValueError
    if len(digits) == 1 and len(digits[0]) == 4:
        return date(int(digits[0]), named[0], calendar.monthrange(int(digits[0]), named[0])[1])
    year, day = digits if len(digits[0]) == 4 else reversed(digits)
    return date(_year(year), named[0], int(day))


def _year(digits: str) -> int:
    return int(digits) if len(digits) != 2 else int(digits) + (2000 if int(digits) < 70 else 1900)
