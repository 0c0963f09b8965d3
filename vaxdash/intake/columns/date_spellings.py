"""Dates that only a whole column shows how to read: `Sep-21`, `1032021`, timestamps, ranges, or swapped ones."""

import re
from collections.abc import Callable, Collection
from datetime import UTC, date, datetime, timedelta

from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.source import Source
from vaxdash.tables.dates import as_date
from vaxdash.tables.languages import mentions
from vaxdash.tables.table import Column, quoted

_MONTH_AND_YEAR = re.compile(r"([^\W\d]{3,12})\.?[-/ ']{1,2}([123]\d)")
_IN_FULL = r"\1 20\2"
_DIGITS = re.compile(r"(\d\d?)(\d\d)(20\d\d)")
_BETWEEN = re.compile(r"(?i) (?:-|to|bis|au|al|a|until) | ?[–—~] ?|(?<=\d{4})-(?=\d\d?[./])|(?<=-\d\d)/(?=\d{4}-)")
_TIMESTAMP = re.compile(r"(1[5-9]\d{8})(?:\d{3})?(?:\.0)?")
"""Seconds or milliseconds since 1970, from 2017 to 2033."""
_YEAR_FIRST = re.compile(r"^(\d{4})-(\d\d)-(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)\b")
_SHORT = re.compile(r"(\d\d)[/.-](\d\d)[/.-](\d\d)")
_FEWEST_DAYS = 10
_FEWEST_TURNED = 4


def respell_dates(source: Source) -> None:
    """Rewrite such columns in a spelling that is read cell by cell, or give the two ends of ranges their roles."""
    for header in [*source.free(), *filter(None, [source.roles.get("date")])]:
        column = source.contents(header)
        if column.dates and _were_turned(source.table[header]):
            _rewrite(source, header, _turned)
            text = "a spreadsheet has swapped day and month wherever the day was 12 or less. They are swapped back."
            source.note("warning", f"in {quoted(header)}, {text} Check the dates against another record.")
        if _starts_with_a_short_year(column, source.context.start):
            _rewrite(source, header, lambda text: _SHORT.sub(r"20\1-\2-\3", text))
            source.note("assumed", f"the dates in {quoted(header)} are read as year, month and day.")
            continue
        if not column.varies or column.dates or header in source.summed_over:
            continue
        if whole_months(column.labels):
            _rewrite(source, header, lambda text: _MONTH_AND_YEAR.sub(_IN_FULL, text))
        elif _are_timestamps(column):
            _rewrite(source, header, _day_of)
            source.note("assumed", f"the numbers in {quoted(header)} are read as times since 1970, in UTC.")
        elif _are_digits(column):
            _rewrite(source, header, lambda text: _DIGITS.sub(r"\1/\2/\3", text))
        elif column.mostly(_ends, 1) and {"date", "period_start"}.isdisjoint(source.roles):
            cells = source.table[header]
            starts, ends = zip(*(_ends(text) or (text, text) for text in cells.values), strict=True)
            source.reading.columns[header] = "date"
            source.derive("period_start", cells.recoded(starts))
            source.derive("date", cells.recoded(ends))


def _rewrite(source: Source, header: str, respell: Callable[[str], str]) -> None:
    cells = source.table[header]
    source.table = source.table.with_columns({header: cells.recoded(list(map(respell, cells.values)))})
    source.forget_contents()


def _starts_with_a_short_year(column: Contents, start: date | None) -> bool:
    """Read from the other end, 21/03/05 and its like would fall on one day of the month, for decades.

    A long monthly series does just that. So the other reading must reach into the future, or this one meet the window.
    """
    if len(column.labels) < _FEWEST_DAYS or not column.mostly(_SHORT.fullmatch, 1):
        return False
    years, months, days = ({int(text[at : at + 2]) for text in column.labels} for at in (0, 3, 6))
    few_years = min(years) > 12 and max(years) - min(years) < 5
    proven = 2000 + max(days) > date.today().year or (start is not None and start.year - 2000 in years)
    return few_years and proven and max(months) <= 12 and max(days) <= 31 and len(days) >= _FEWEST_DAYS


def _turned(text: str) -> str:
    return _YEAR_FIRST.sub(r"\1-\3-\2", text)


def _were_turned(cells: Column) -> bool:
    """A spreadsheet that expects the other order takes 5/3/2021 for a date, wrongly, and leaves 25/3/2021 as text."""
    taken = [found for text in cells.values if (found := _YEAR_FIRST.match(text))]
    left = [found for text in cells.values if (found := _YEAR_LAST.match(text))]
    if min(len(taken), len(left)) < _FEWEST_TURNED or any(int(each[3]) > 12 for each in taken):
        return False
    days = [day for each in left if (day := as_date(each[0]))]
    if not days or any(max(int(each[1]), int(each[2])) <= 12 for each in left):
        return False
    first, last = min(days) - timedelta(31), max(days) + timedelta(31)

    def near(respell: Callable[[str], str]) -> int:
        return sum(first <= day <= last for each in taken if (day := as_date(respell(each[0]))))

    return near(_turned) >= near(str) and len({each[2] for each in taken}) > 2


def whole_months(labels: Collection[str]) -> dict[str, str]:
    """`Sep 2021` for `Sep-21`, if all are so and follow each other. `Oct-19` alone is an age band, mangled."""
    if len(labels) < 3 or not all(map(_MONTH_AND_YEAR.fullmatch, labels)):
        return {}
    spelled = {text: _MONTH_AND_YEAR.sub(_IN_FULL, text) for text in labels}
    months = sorted(12 * day.year + day.month for day in map(as_date, spelled.values()) if day)
    return spelled if len(months) == len(labels) and months[-1] - months[0] < 2 * len(months) else {}


def month_headers(source: Source) -> dict[str, str]:
    cells = {cell for stack in source.table.stacks.values() for cell in stack}
    return whole_months([cell for cell in cells if _MONTH_AND_YEAR.fullmatch(cell) and as_date(f"1 {cell}")])


def _are_timestamps(column: Contents) -> bool:
    """They fall on whole hours, or their header says so: telephones have such numbers too."""
    if not column.mostly(_TIMESTAMP.fullmatch, 1):
        return False
    return mentions(column.header, "date") or column.mostly(lambda text: int(text[:10]) % 900 == 0, 1)


def _day_of(text: str) -> str:
    found = _TIMESTAMP.fullmatch(text)
    return datetime.fromtimestamp(int(found[1]), UTC).date().isoformat() if found else text


def _are_digits(column: Contents) -> bool:
    """A day, a month and a year with nothing between. Numbers that all end in a few recent years are nothing else."""
    if len(column.labels) < _FEWEST_DAYS or mentions(column.header, "identifier", "people"):
        return False
    return column.mostly(lambda text: _DIGITS.fullmatch(text) and _recent(_DIGITS.sub(r"\1/\2/\3", text)), 0.98)


def _recent(text: str) -> bool:
    day = as_date(text)
    return day is not None and day.year <= date.today().year


def _ends(text: str) -> tuple[str, str] | None:
    parts = _BETWEEN.split(text) if 13 < len(text) < 70 else []
    return (parts[0], parts[1]) if len(parts) == 2 and all(map(as_date, parts)) else None
