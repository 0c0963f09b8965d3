"""Dates that only a whole column shows how to read: `Sep-21`, `1032021`, `21/03/05`, timestamps, ranges, or swapped."""

import re
from collections.abc import Callable, Collection
from datetime import timedelta

from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.corrections import EVERY_DATE
from vaxdash.intake.source import Source
from vaxdash.tables.date_forms import DIGITS, ISO_DATE, MONTH_AND_YEAR, RANGE, TIMESTAMP, YEAR_FIRST, respeller
from vaxdash.tables.dates import as_date
from vaxdash.tables.headers import header_in
from vaxdash.tables.languages import mentions
from vaxdash.tables.table import ChoiceError, Column, Option, quoted

_BETWEEN = re.compile(r"(?i) (?:-|to|bis|au|al|a|until) | ?[–—~] ?|(?<=\d{4})-(?=\d\d?[./])|(?<=-\d\d)/(?=\d{4}-)")
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)\b")
_SHORT = re.compile(r"(\d\d)[/.-](\d\d?)[/.-](\d\d?)")
_FEWEST_DAYS = 10
_FEWEST_TURNED = 4
_FEW_YEARS = 5
_DAYS_IN_A_MONTH = 27


def respell_dates(source: Source) -> None:
    """Rewrite each column whose form is stated or shows, or give the two ends of ranges their roles."""
    said = dict(source.corrections.date_forms)
    everywhere = said.pop(EVERY_DATE, None)
    forms = {header_in(source.table, name, "date_forms"): form for name, form in said.items()}
    dated = [source.roles[role] for role in ("date", "period_start", "birth_date") if role in source.roles]
    for header in [*dated, *(source.free() if source.proposing else ())]:
        if header in forms:
            continue
        if everywhere and (header in dated or _fits(source.contents(header), everywhere)):
            forms[header] = everywhere
        elif source.proposing and (form := _proposed_form(source, header)):
            forms[header] = form
    source.corrections = source.corrections.model_copy(update={"date_forms": forms})
    for header, form in forms.items():
        cells = source.table[header]
        if form != RANGE:
            source.table = source.table.with_columns({header: cells.recoded(list(map(respeller(form), cells.values)))})
        elif source.roles.get("date", header) == header and "period_start" not in source.roles:
            starts, ends = zip(*(_ends(text) or (text, text) for text in cells.values), strict=True)
            source.reading.columns[header] = "date"
            source.derive("period_start", cells.recoded(starts))
            source.derive("date", cells.recoded(ends))
        source.forget_contents()


def _fits(column: Contents, form: str) -> bool:
    respell = respeller(form)
    return column.mostly(lambda text: respell(text) != text and as_date(respell(text)))


def _proposed_form(source: Source, header: str) -> str | None:
    column = source.contents(header)
    if column.dates and _were_turned(source.table[header]):
        text = "a spreadsheet has swapped day and month wherever the day was 12 or less. They are swapped back."
        source.note("warning", f"in {quoted(header)}, {text} Check the dates against another record.")
        return "swapped"
    if source.corrections.day_first is None and _starts_with_a_short_year(source, column):
        source.note("assumed", f"the dates in {quoted(header)} are read as year, month and day.")
        return YEAR_FIRST
    if not column.varies or column.dates or header in source.summed_over:
        return None
    if whole_months(column.labels):
        return "month-year"
    if _are_timestamps(column):
        source.note("assumed", f"the numbers in {quoted(header)} are read as times since 1970, in UTC.")
        return "timestamp"
    if _are_digits(column):
        return "digits"
    return RANGE if column.mostly(_ends, 1) and {"date", "period_start"}.isdisjoint(source.roles) else None


def _starts_with_a_short_year(source: Source, column: Contents) -> bool:
    """Read from the other end, 21/03/05 and its like would fall on one day of the month, for many years.

    A long monthly series does just that. So the window decides where it can; and then the months, or the user.
    """
    if not column.varies or mentions(column.header, "birth") or not column.mostly(_SHORT.fullmatch, 1):
        return False
    parts = [[int(digits) for digits in re.findall(r"\d+", text)] for text in column.labels]
    firsts, months, lasts = (sorted(set(numbers)) for numbers in zip(*parts, strict=True))
    if firsts[0] <= 12 or firsts[-1] - firsts[0] >= _FEW_YEARS or months[-1] > 12 or lasts[-1] > 31:
        return False
    if lasts[-1] - lasts[0] < _FEW_YEARS:
        return False
    year = source.context.start.year - 2000 if source.context.start else None
    if year is not None and (year in firsts) != (year in lasts):
        return year in firsts
    a_season = len(months) < 12 and months[-1] - months[0] < len(months)
    if a_season or (len(firsts) > 1 and firsts[-1] < 28) or lasts[-1] - lasts[0] >= _DAYS_IN_A_MONTH:
        return True
    text = column.labels[-1]
    options = [
        Option(YEAR_FIRST, f"{text} is in 20{parts[-1][0]}"),
        Option("DD/MM/YY", f"{text} is in 20{parts[-1][2]:02}"),
    ]
    problem = "could start or end with its year. Say which."
    raise ChoiceError(source.table[column.header].about(text, problem), "date_forms", options, column.header)


def _were_turned(cells: Column) -> bool:
    """A spreadsheet that expects the other order takes 5/3/2021 for a date, wrongly, and leaves 25/3/2021 as text."""
    taken = [found for text in cells.values if (found := ISO_DATE.match(text))]
    left = [found for text in cells.values if (found := _YEAR_LAST.match(text))]
    if min(len(taken), len(left)) < _FEWEST_TURNED or any(int(parts[3]) > 12 for parts in taken):
        return False
    days = [day for parts in left if (day := as_date(parts[0]))]
    if not days or any(max(int(parts[1]), int(parts[2])) <= 12 for parts in left):
        return False
    first, last = min(days) - timedelta(31), max(days) + timedelta(31)

    def near(respell: Callable[[str], str]) -> int:
        return sum(first <= day <= last for parts in taken if (day := as_date(respell(parts[0]))))

    return near(respeller("swapped")) >= near(str) and len({parts[2] for parts in taken}) > 2


def whole_months(labels: Collection[str]) -> dict[str, str]:
    """`Sep 2021` for `Sep-21`, if all are so and follow each other. `Oct-19` alone is an age band, mangled."""
    if len(labels) < 3 or not all(map(MONTH_AND_YEAR.fullmatch, labels)):
        return {}
    spelled = {text: respeller("month-year")(text) for text in labels}
    months = sorted(12 * day.year + day.month for day in map(as_date, spelled.values()) if day)
    return spelled if len(months) == len(labels) and months[-1] - months[0] < 2 * len(months) else {}


def month_headers(source: Source) -> dict[str, str]:
    cells = {cell for stack in source.table.stacks.values() for cell in stack}
    return whole_months([cell for cell in cells if MONTH_AND_YEAR.fullmatch(cell) and as_date(f"1 {cell}")])


def _are_timestamps(column: Contents) -> bool:
    """They fall on whole hours, or their header says so: telephones have such numbers too."""
    if not column.mostly(TIMESTAMP.fullmatch, 1):
        return False
    return mentions(column.header, "date") or column.mostly(lambda text: int(text[:10]) % 900 == 0, 1)


def _are_digits(column: Contents) -> bool:
    """A day, a month and a year with nothing between. Numbers that all end in a few years are nothing else."""
    if len(column.labels) < _FEWEST_DAYS or mentions(column.header, "identifier", "people"):
        return False
    if not column.mostly(lambda text: DIGITS.fullmatch(text) and as_date(respeller("digits")(text)), 0.98):
        return False
    return len({text[-4:] for text in column.labels}) <= 2 * _FEW_YEARS


def _ends(text: str) -> tuple[str, str] | None:
    parts = _BETWEEN.split(text) if 13 < len(text) < 70 else []
    return (parts[0], parts[1]) if len(parts) == 2 and all(map(as_date, parts)) else None
