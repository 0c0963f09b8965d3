"""Deaths with no date that can be read, and a column that says when they happened even so."""

import re

from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.source import Source
from vaxdash.tables.dates import as_date
from vaxdash.tables.languages import mentions
from vaxdash.tables.table import quoted

_TOO_EARLY_FOR_A_DEATH_YEARS = 15
_LIKE_A_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b.*|\d\d?[月월] ?\d\d?[日일]")


def refuse_unread_dates(source: Source, line_list: bool) -> None:
    """Such as those of another calendar, or with no year. Every row would count, whatever the window."""
    for header in source.free() if "date" not in source.corrections.absent else ():
        column = source.contents(header)
        if header in source.summed_over or not column.varies or column.dates or column.is_row_number:
            continue
        if _holds_days(column) or (not line_list and _holds_periods(column)):
            problem = (
                f"it seems to say when the deaths happened, as in {column.sample}, but these cannot be read as whole "
                "dates. Write them like 2021-03-25 or 2021-W12, or choose the rows that lie in the window."
            )
            raise which_rows(source, header, problem, all_is="all rows lie in the window")
    for header in (*source.spread_over, *(header for header in source.unused() if source.contents(header).varies)):
        if mentions(header, "week", "month"):
            text = "gives no whole date, so the window leaves nothing out. Add the year, or keep fewer rows."
            source.note("warning", f"{quoted(header)} {text}")
            return


def _holds_days(column: Contents) -> bool:
    if mentions(column.header, "birth", "publication", "identifier", "age") or column.ages:
        return False
    named = mentions(column.header, "date") and mentions(column.header, "deaths")
    return column.mostly(_like_a_date) or (named and not column.numeric)


def _like_a_date(text: str) -> bool:
    lacks_only_a_year = bool(re.search(r"\d", text) and re.search(r"[^\W\d]{3}", text) and as_date(f"{text} 2020"))
    return lacks_only_a_year or bool(_LIKE_A_DATE.fullmatch(text))


def _holds_periods(column: Contents) -> bool:
    """Not counts, such as `weekly cases`."""
    counts = mentions(column.header, "deaths", "cases", "people", "rate", "hospitalizations", "age")
    return mentions(column.header, "week", "month", "quarter") and not counts and column.distinct < column.rows


def refuse_other_years(source: Source) -> None:
    """Rows that give only their year cannot be put in a window, but a year outside it shows that some are not."""
    start, end = source.context.start, source.context.end
    if start is None or end is None or not {"date", "period_start"}.isdisjoint(source.roles):
        return
    for header in source.free():
        if header in source.summed_over or mentions(header, "birth") or not source.contents(header).years:
            continue
        years = [int(float(text)) for text in source.contents(header).labels if re.fullmatch(r"\d{4}(\.0)?", text)]
        outside = [year for year in years if not start.year <= year <= end.year]
        if outside and min(years) > start.year - _TOO_EARLY_FOR_A_DEATH_YEARS:
            problem = f"some rows are of years outside the window, such as {outside[0]}. Choose which to keep."
            raise which_rows(source, header, problem, all_is="all rows count: this is not the year of death")
