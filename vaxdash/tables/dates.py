"""Dates in their usual spellings. Day and month are never guessed."""

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vaxdash.tables.headers import is_unknown
from vaxdash.tables.languages import folded, mentions, words
from vaxdash.tables.table import ChoiceError, Column, Option

Periods = Literal["weeks", "months"]

_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:size]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}

_EXCEL_EPOCH = date(1899, 12, 30)
_TIME = re.compile(r"(?i)(,? (at )?|(?<=\d)T|(?<=\d{4}):)\d{1,2}:\d\d.*$")
_FILLER = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|er|m(?=\d))(?![a-z])|\b(of|del?)\b|[年月日년월일]"
)
_NUMERIC = re.compile(r"(\d{1,2}) ?([/.\- ]) ?(\d{1,2}) ?[/.\- ] ?(\d{4}|\d\d)")
_WEEK_WORD = r"(?:w|wk|week|kw|s|se|sem|semana|semaine|v|u)"
_WEEK = re.compile(rf"(\d{{4}})[-/_ ]?{_WEEK_WORD}[-. ]?(\d\d?)|{_WEEK_WORD}[-. ]?(\d\d?)[-/, ]+(\d{{4}})")
_LANGUAGES = "es pt fr it de nl sv da nb pl cs ro hu tr id ru uk el ar"
_BUDDHIST_YEAR = re.compile(r"(?<!\d)(24[4-9]\d|25\d\d)(?!\d)")
"""As Thailand counts them."""
_NO_DATE = re.compile(r"(9{2,4}|0{2,4})([-/.]?(9{2,4}|0{2,4})){2}|9999-12-31|31/12/9999")
"""What registers write for a day that has not come."""
_NOT_A_DATE = "is not a date. Write it like 2020-12-30, or say how its dates are written."


def parse_dates(
    column: Column,
    *,
    day_first: bool | None = None,
    allow_empty: bool = False,
    periods: Periods | None = None,
    from_sunday: bool = False,
) -> NDArray[np.datetime64]:
    """By row, with NaT for an empty cell. A month or a week gives its last day; a time of day is dropped.

    Weeks are ISO weeks, unless they run `from_sunday`.
    """
    order = day_order(column) if day_first is None else day_first
    if order is None:
        _refuse_either_order(column)
    weeks = (periods or numbered_periods(column)) == "weeks"
    parse = cache(lambda text: _date(text, bool(order), weeks, from_sunday))
    dates = column.spread(column.parse(lambda text: parse(_TIME.sub("", text))), "datetime64[D]")
    if not allow_empty:
        column.refuse(np.isnat(dates), "needs a date. Write it like 2020-12-30, or remove the row.")
    return dates


def as_date(text: str) -> date | None:
    """The date that a cell could be, read either way round. A bare number is one only as 20210325."""
    text = _TIME.sub("", text[:60])
    if len(text) < 6 or (re.fullmatch(r"[\d.,]+", text) and not re.fullmatch(r"\d{8}|\d+\.\d+\.\d+", text)):
        return None
    if len(re.findall(r"\d", text)) < 3:
        return None
    for day_first, weeks in ((True, False), (False, True)):
        with suppress(ValueError):
            return _date(text, day_first, weeks)
    return None


def numbered_week(text: str) -> tuple[int, int] | None:
    """The year and number of a label that could be a week's."""
    found = _WEEK.fullmatch(folded(text))
    return (int(found[1] or found[4]), int(found[2] or found[3])) if found else _year_and_number(text)


def names_weeks(column: Column) -> bool:
    """Whether a column of weekly dates numbers its weeks, each of which is read as its last day."""
    return any(map(numbered_week, column.values[:5]))


def numbered_periods(column: Column) -> Periods | None:
    """Whether 2021-03 is a week or a month, where the column holds such labels. Asks, if nothing shows which."""
    numbered = {text: pair for text in column.values if (pair := _year_and_number(text))}
    if not numbered:
        return None
    pairs = set(numbered.values())
    if any(number > 12 for _, number in pairs):
        return "weeks"
    says_week, says_month = mentions(column.header, "week"), mentions(column.header, "month")
    if says_week != says_month:
        return "weeks" if says_week else "months"
    names_a_month = any(re.search(r"[^\W\d]{3}", text) and as_date(text) for text in column.values)
    if names_a_month or len({year for year, _ in pairs}) > 1:
        return "months"
    text, (year, number) = max(numbered.items(), key=lambda item: item[1])
    options = [Option("months", f"{text} is {calendar.month_name[number]} {year}"), Option("weeks", f"week {number}")]
    raise ChoiceError(column.about(text, "could be a month or a week. Say which."), "periods", options)


def _year_and_number(text: str) -> tuple[int, int] | None:
    if found := re.fullmatch(r"((?:19|20)\d\d)(?:[-/._ ](\d\d?)|(\d\d))", text):
        year, number = int(found[1]), int(found[2] or found[3])
    elif found := re.fullmatch(r"(\d\d?)[-/.]((?:19|20)\d\d)", text):
        year, number = int(found[2]), int(found[1])
    else:
        return None
    return (year, number) if 0 < number <= 53 else None


def _refuse_either_order(column: Column) -> None:
    for text in column.values:
        if (parts := _NUMERIC.fullmatch(_TIME.sub("", text))) and int(parts[1]) != int(parts[3]):
            first, second = int(parts[1]), int(parts[3])
            options = [
                Option("day-first", f"{parts[0]} is {first} {calendar.month_name[second]}"),
                Option("month-first", f"{parts[0]} is {second} {calendar.month_name[first]}"),
            ]
            problem = "could be day first or month first. Write dates like 2020-12-30, or say which comes first."
            raise ChoiceError(column.about(text, problem), "day_first", options)


def day_order(column: Column) -> bool | None:
    """Whether the day comes first, if the column shows it: by a day past the 12th, or by dots, as in 5.2.2020."""
    votes, dotted = [0, 0], None
    for text in column.values:
        if parts := _NUMERIC.fullmatch(_TIME.sub("", text)):
            votes[0] += int(parts[3]) > 12
            votes[1] += int(parts[1]) > 12
            dotted = True if parts[2] == "." else dotted
    return votes[1] > votes[0] if any(votes) else dotted


def are_serial_dates(cells: Sequence[str]) -> bool:
    """Whether these are Excel's numbers for recent days or weeks in a row, as counts never are."""
    days = [int(cell) for cell in cells if re.fullmatch(r"4[3-9]\d{3}", cell)]
    return len(days) == len(cells) > 2 and set(np.diff(days).tolist()) in ({1}, {7})


def from_serial(days: int) -> date:
    """The date that Excel stores as this number."""
    return _EXCEL_EPOCH + timedelta(days)


def _date(text: str, day_first: bool, weeks: bool, from_sunday: bool = False) -> date | None:
    if is_unknown(text) or _NO_DATE.fullmatch(text):
        return None
    try:
        common_era = _BUDDHIST_YEAR.sub(lambda year: str(int(year[0]) - 543), folded(text))
        found = _spelled(common_era, day_first, weeks, from_sunday)
    except (ValueError, OverflowError):
        order = f" with the {'day' if day_first else 'month'} first" if _NUMERIC.fullmatch(text) else ""
        raise ValueError(_NOT_A_DATE.replace("date", f"date{order}", 1)) from None
    if not 1900 <= found.year <= 2200:
        raise ValueError("is not a likely date. Correct its year, or leave the cell empty.")
    return found


def _spelled(text: str, day_first: bool, weeks: bool, from_sunday: bool) -> date:
    if pair := _year_and_number(text):
        return _week_end(*pair, from_sunday) if weeks else _month_end(*pair)
    if parts := _NUMERIC.fullmatch(text):
        day, month = (parts[1], parts[3]) if day_first else (parts[3], parts[1])
        return date(_year(parts[4]), int(month), int(day))
    if parts := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0)?", text):
        return date(int(parts[1]), int(parts[2]), int(parts[3]))
    if parts := re.fullmatch(r"(\d{4})-m(\d\d)", text):
        return _month_end(int(parts[1]), int(parts[2]))
    if parts := re.fullmatch(r"([2-6]\d{4})([.,]\d+)?", text):
        return from_serial(int(parts[1]))
    if parts := _WEEK.fullmatch(text):
        return _week_end(int(parts[1] or parts[4]), int(parts[2] or parts[3]), from_sunday)
    pieces = re.findall(r"\d+|[^\W\d_]+", _FILLER.sub(" ", text))
    foreign = len(pieces) < 4 and any(piece.isalpha() and piece not in MONTHS for piece in pieces)
    months = _foreign_months() if foreign and re.search(r"\b(19|20)\d\d\b|^\d\d?\W?\w+\W?\d\d$", text) else MONTHS
    named = [months[piece] for piece in pieces if piece in months]
    digits = [piece for piece in pieces if piece not in months]
    if not named and len(digits) > 1 and len(digits[0]) == 4:
        named = [int(digits.pop(1))]
    if len(named) != 1 or not digits:
        raise ValueError
    if len(digits) == 1 and len(digits[0]) == 4:
        return _month_end(int(digits[0]), named[0])
    year, day = digits if len(digits[0]) == 4 else reversed(digits)
    return date(_year(year), named[0], int(day))


def _month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def weeks_in(year: int, from_sunday: bool) -> int:
    return (_first_week_end(year + 1, from_sunday) - _first_week_end(year, from_sunday)).days // 7


def _first_week_end(year: int, from_sunday: bool) -> date:
    """In both calendars, week 1 is the one that holds 4 January."""
    fourth = date(year, 1, 4)
    return fourth + timedelta(((calendar.SATURDAY if from_sunday else calendar.SUNDAY) - fourth.weekday()) % 7)


def _week_end(year: int, week: int, from_sunday: bool) -> date:
    """The January days of a week 53 may stand under the new year, which has no such week of its own."""
    if not 0 < week <= 53:
        raise ValueError
    if week > weeks_in(year, from_sunday) and week == weeks_in(year - 1, from_sunday):
        year -= 1
    return _first_week_end(year, from_sunday) + timedelta(weeks=week - 1)


@cache
def _foreign_months() -> dict[str, int]:
    """The names and short names that stand for the same month in every language that has them."""
    from babel.dates import get_month_names

    numbers: dict[str, set[int]] = {}
    for language in _LANGUAGES.split():
        for names in (
            get_month_names("wide", "format", language),
            get_month_names("wide", "stand-alone", language),
            get_month_names("abbreviated", "format", language),
        ):
            for number, name in names.items():
                numbers.setdefault(words(name), set()).add(number)
    return {name: min(found) for name, found in numbers.items() if len(found) == 1 and name.isalpha()} | MONTHS


def _year(digits: str) -> int:
    return int(digits) if len(digits) != 2 else int(digits) + (2000 if int(digits) < 70 else 1900)
