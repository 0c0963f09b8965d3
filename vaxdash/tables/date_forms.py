"""Dates in a form that is stated for a whole column, rewritten in a spelling that is read cell by cell."""

import re
from collections.abc import Callable
from datetime import UTC, datetime

MONTH_AND_YEAR = re.compile(r"([^\W\d]{3,12})\.?[-/ ']{1,2}([123]\d)")
DIGITS = re.compile(r"(\d\d?)(\d\d)(20\d\d)")
TIMESTAMP = re.compile(r"(1[5-9]\d{8})(?:\d{3})?(?:\.0)?")
"""Seconds or milliseconds since 1970, from 2017 to 2033."""
ISO_DATE = re.compile(r"^(\d{4})-(\d\d)-(\d\d)")
RANGE = "range"
"""A period's first and last day in one cell."""
YEAR_FIRST = "YY/MM/DD"

_PART = re.compile("YYYY|YY|MM|DD|WW")
_WHOLE_DATES = (["D", "M", "Y"], ["M", "Y"], ["W", "Y"])
_LAST_SHORT_YEAR = 69


def _day_of(text: str) -> str:
    found = TIMESTAMP.fullmatch(text)
    return datetime.fromtimestamp(int(found[1]), UTC).date().isoformat() if found else text


_NAMED: dict[str, Callable[[str], str]] = {
    "month-year": lambda text: MONTH_AND_YEAR.sub(r"\1 20\2", text),
    "timestamp": _day_of,
    "digits": lambda text: DIGITS.sub(r"\1/\2/\3", text),
    "swapped": lambda text: ISO_DATE.sub(r"\1-\3-\2", text),
    RANGE: str,
}


def checked_form(form: str) -> str:
    """A form's name, or a pattern that gives a whole date, month or week."""
    if form in _NAMED:
        return form
    if len(form) > 20 or sorted(part[0] for part in _PART.findall(form.upper())) not in _WHOLE_DATES:
        raise ValueError(f"write the form of a date like DD.MM.YYYY, YYMMDD or YYYY-WW, or as {', '.join(_NAMED)}.")
    return form.upper()


def respeller(form: str) -> Callable[[str], str]:
    """Any mark in a pattern stands for any other. A cell that does not fit is left as it is."""
    if form in _NAMED:
        return _NAMED[form]
    parts = _PART.findall(form)
    run_together = not any(_PART.split(form)[1:-1])
    groups = [r"(\d{4})" if part == "YYYY" else r"(\d\d)" if part == "YY" else r"(\d\d?)" for part in parts]
    if run_together:  # A spreadsheet drops only the first part's leading zero.
        groups[1:] = [group.replace("?", "") for group in groups[1:]]
    pattern = re.compile(r"\D{0,8}" + ("" if run_together else r"\D{1,8}").join(groups) + r"(?:\.0|[ T].*)?")

    def respell(text: str) -> str:
        if not (found := pattern.fullmatch(text)):
            return text
        number = {part[0]: int(digits) for part, digits in zip(parts, found.groups(), strict=True)}
        year = number["Y"]
        if year < 100:
            year += 2000 if year <= _LAST_SHORT_YEAR else 1900
        if "W" in number:
            return f"{year}-W{number['W']:02}"
        if "D" in number:
            return f"{year}-{number['M']:02}-{number['D']:02}"
        return f"{year}-M{number['M']:02}"

    return respell
