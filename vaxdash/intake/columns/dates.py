"""Which column dates the rows; and ages from dates of birth."""

import re
from datetime import date

import numpy as np

from vaxdash.intake.columns.choosing import require, which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.date_spellings import respell_dates
from vaxdash.intake.columns.names import DEATH_DATE_HEADERS
from vaxdash.intake.columns.rows import ALL_BUT_TOTALS
from vaxdash.intake.counts.periods import read_dates
from vaxdash.intake.kinds import Role
from vaxdash.intake.source import Source
from vaxdash.tables.dates import as_date
from vaxdash.tables.headers import matching
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_PARTS: dict[Role, range] = {
    "year": range(1990, 2101),
    "month": range(1, 13),
    "week": range(1, 54),
    "day": range(1, 32),
}
_RECENT_YEARS = range(2000, 2101)
_LONGEST_EPIDEMIC_YEARS = 25
_OLD, _OLDEST_LIKELY = 60, 112
_PAPERWORK = re.compile(r"(?i)regist|report|notif|certif|meld")


def find_dates(source: Source) -> None:
    if "date" not in source.kind.roles or "date" in source.corrections.absent:
        return
    if any("date" in levels or "period_start" in levels for levels in source.corrections.headings.values()):
        return
    respell_dates(source)
    said = source.corrections.columns.values()
    named = source.roles.get("date")
    settled = "period_start" in source.roles or (named and matching([named], DEATH_DATE_HEADERS))
    if source.proposing and not settled and {"date", "week", "month"}.isdisjoint(said):
        _find_the_event(source)
    if "year" in source.kind.roles and "period_start" not in source.roles and not _dated(source):
        _join_parts(source)
    if source.wants("birth_date") and "age" not in source.roles:
        births = [column for column in _date_columns(source) if _of_birth(column)]
        births = births or [source.contents(header) for header in source.free() if _year_of_birth(source, header)]
        if len(births) == 1:
            source.assign("birth_date", births[0].header)


def ages_from_births(source: Source) -> None:
    """The years completed on the day of death."""
    column, died = source["birth_date"], read_dates(source, "date")
    if source.contents(source.roles["birth_date"]).years:
        midyears = [f"{text[:4]}-07-01" if text[:4].isdecimal() else "NaT" for text in column.values]
        born = column.spread(midyears, "datetime64[D]")
        source.note("estimated", "everyone is taken to be born in the middle of their year of birth.")
    else:
        born = read_dates(source, "birth_date")
    days = [_as_digits(dates) for dates in (born, died)]
    years = (days[1] - days[0]) // 10_000
    unknown = np.isnat(born) | np.isnat(died)
    form = source.corrections.date_forms.get(column.header, "")
    short = (column.where(lambda text: not re.search(r"\d{4}", text)) | (form.count("Y") == 2)) & ~unknown
    either = short & (years >= 0) & (years <= _OLDEST_LIKELY - 100)
    older = either if either.any() and _are_centenarians(source, years[~unknown], either) else False
    years = np.where((short & (years < 0)) | older, years + 100, years)
    years[
        (years == -1) & (born.astype("datetime64[Y]") == died.astype("datetime64[Y]")) & column.where(str.isdecimal)
    ] = 0
    column.refuse(~unknown & ((years < 0) | (years > 125)), "is after the death, or far too long before. Correct it.")
    source.derive("age", column.recoded([*map(str, range(126)), ""], np.where(unknown, 126, years)))
    source.note("measured", f"ages are worked out from {quoted(column.header)} and the date of death.")


def _are_centenarians(source: Source, ages: np.ndarray, either: np.ndarray) -> bool:
    """Born in `20` and dead in 2021 is 1 or 101. In a list with nobody old, it is 1."""
    said = source.corrections.births
    if said is None and source.proposing and not ((ages < 0) | (ages >= _OLD)).any():
        said = "youngest"
        source.decide(births=said)
    if said is None:
        problem = (
            f"has a year of two digits, which fits a child or someone over 100 ({either.sum():,} rows). Say which."
        )
        options = [Option("oldest", "they were 100 or older"), Option("youngest", "they were children")]
        column = source["birth_date"]
        place = f"{source.name}, row {column.rows[either.argmax()]}, column {quoted(column.header)}"
        raise ChoiceError(f"{place}: the date {problem}", "births", options)
    source.note(
        "assumed", f"{either.sum():,} people born in a year of two digits are taken to be the {said} that fits."
    )
    return said == "oldest"


def _as_digits(dates: np.ndarray) -> np.ndarray:
    """Such as 510208 for the 9th of March 2021, counted from 1970 and from zero."""
    dates = np.where(np.isnat(dates), np.datetime64("1970-01-01"), dates).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    years, month = np.divmod(months.astype(int), 12)
    return np.asarray(10_000 * years + 100 * month + (dates - months).astype(int))


def _dated(source: Source) -> bool:
    return "date" in source.roles and source.contents(source.roles["date"]).varies


def _date_columns(source: Source) -> list[Contents]:
    """Not those that the user picks rows by: such rows are added up, whatever their dates."""
    picked = {key(name) for name, kept in source.corrections.keep.items() if kept and ALL_BUT_TOTALS not in kept}
    columns = [source.contents(header) for header in source.free() if key(header) not in picked]
    return [column for column in columns if _days(column)]


def _days(column: Contents) -> list[date]:
    if column.numeric and mentions(column.header, "identifier", "people", "cases"):
        return []
    if mentions(column.header, "week", "month") and column.mostly(lambda text: as_date(f"{text[:4]}-{text[4:]}")):
        return [day for text in column.labels if (day := as_date(f"{text[:4]}-{text[4:]}"))]
    return column.dates or (column.serial_dates if mentions(column.header, "date") else [])


def _year_of_birth(source: Source, header: str) -> bool:
    """Nothing else about those who died spreads over so many years."""
    column = source.contents(header)
    many = source.kind.value == "deaths" and "deaths" not in source.roles and len(column.labels) > 40
    return (many or mentions(header, "birth")) and column.years


def _of_birth(column: Contents) -> bool:
    days = _days(column)
    return mentions(column.header, "birth") or max(days).year - min(days).year > _LONGEST_EPIDEMIC_YEARS


def _find_the_event(source: Source) -> None:
    events = [column for column in _date_columns(source) if column.varies and not _of_birth(column)]
    events = [column for column in events if not mentions(column.header, "publication")]
    of_death = [column for column in events if mentions(column.header, "deaths")]
    of_death = [column for column in of_death if not _PAPERWORK.search(column.header)] or of_death
    if source.kind.value == "deaths" and of_death:
        events = of_death
    elif _dated(source):
        return
    if len(events) == 2 and _is_a_period(source, events):
        return
    if len(events) == 2 and _same_digits(source, events):
        events = events[:1]
    another_event = source.kind.value == "deaths" and len(events) == 1 and mentions(events[0].header, "other_event")
    if len(events) == 1 and (of_death or not another_event):
        header = events[0].header
        source.assign("period_start" if mentions(header, "start") and not of_death else "date", header)
        if not of_death:
            source.note("assumed", f"its rows are dated by {quoted(header)}.")
        return
    if not events and "date" not in source.roles:
        unnamed = [source.contents(header) for header in source.free() if not mentions(header, "identifier", "people")]
        events = [column for column in unnamed if len(column.serial_dates) > 3]
    if events and (of_death or not _all_within_the_window(source, events)):
        headers = [column.header for column in events]
        raise which_column(source, "date", headers, "no column dates the rows, and all count whatever the window")
    if events:
        source.note("assumed", "no column is known to date the rows, but all its dates lie within the window.")


def _same_digits(source: Source, pair: list[Contents]) -> bool:
    """As 202009 and 2020-09 have."""
    cells = (source.table[column.header] for column in pair)
    first, second = (column.spread([re.sub(r"\D", "", text) for text in column.values]) for column in cells)
    return bool((first == second).all())


def _all_within_the_window(source: Source, columns: list[Contents]) -> bool:
    start, end = source.context.start, source.context.end
    cells = (text for column in columns for text in source.table[column.header].values)
    if start is None or end is None or not all(column.dates for column in columns):
        return False
    return all(start <= day <= end for text in cells if (day := as_date(text)))


def _is_a_period(source: Source, pair: list[Contents]) -> bool:
    """Two columns that are always one week or one month apart are a period's start and end."""
    first, last = sorted(pair, key=lambda column: min(_days(column)))
    cells = [source.table[column.header] for column in (first, last)]
    starts, ends = (column.spread([as_date(text) for text in column.values], "datetime64[D]") for column in cells)
    lengths = set(np.unique((ends - starts).astype(int)).tolist())
    if not (lengths == {6} or lengths <= {27, 28, 29, 30}):
        return False
    source.assign("period_start", first.header)
    source.assign("date", last.header)
    return True


def _join_parts(source: Source) -> None:
    """A year in one column, and a week, a month, or a month and day in others."""
    found = {role: source.roles.get(role) or (_part(source, role) if source.wants(role) else None) for role in _PARTS}
    choices: tuple[tuple[Role, ...], ...] = (("year", "month", "day"), ("year", "week"), ("year", "month"))
    roles = next((roles for roles in choices if all(found[role] for role in roles)), None)
    if roles is None and source.wants("date") and (unnamed := _unnamed_parts(source)):
        found, roles = dict(unnamed), choices[0]
        source.note("assumed", f"its rows are dated by {some(list(unnamed.values()))}, as year, month and day.")
    if roles is None:
        if lone := [role for role in _PARTS if role in source.roles and "date" not in source.roles]:
            require(source, "month" if "year" in lone else "year")
            require(source, "month")
        return
    for role in roles:
        source.assign(role, found[role] or "")
    columns = [source[role] for role in roles]
    combinations, codes = np.unique(np.column_stack([column.codes for column in columns]), axis=0, return_inverse=True)
    texts = []
    for combination in combinations:
        cells = [column.values[code].removesuffix(".0") for column, code in zip(columns, combination, strict=True)]
        digits = re.sub(r"\D", "", cells[1])
        texts.append("" if not all(cells) else f"{cells[0]}-W{digits}" if "week" in roles else "-".join(cells))
    if "date" in source.roles:
        source.reading.columns[source.roles["date"]] = "ignore"
    source.derive("date", columns[1].recoded(texts, codes.ravel()))
    if "week" not in roles:
        source.corrections = source.corrections.with_changes({"periods": "months"})


def _unnamed_parts(source: Source) -> dict[Role, str]:
    """Three neighbours that hold recent years, months and days of the month, either way round."""
    headers = [header for header in source.free() if not mentions(header, "birth", "other_event", "publication")]
    found = []
    for trio in zip(headers, headers[1:], headers[2:], strict=False):
        for ordered in (trio, trio[::-1]):
            year, month, day = map(source.contents, ordered)
            plausible = year.whole_numbers_in(_RECENT_YEARS) and month.whole_numbers_in(_PARTS["month"])
            if plausible and day.whole_numbers_in(_PARTS["day"]) and len(day.labels) > 20:
                found.append(ordered)
    return dict(zip(("year", "month", "day"), found[0], strict=True)) if len(found) == 1 else {}


def _part(source: Source, role: Role) -> str | None:
    called = ("day", "date") if role == "day" else (role,)
    headers = [header for header in source.free() if mentions(header, *called) and not mentions(header, "birth", "age")]
    headers = [header for header in headers if role == "year" or header not in source.summed_over]
    found = [header for header in headers if _holds_part(source.contents(header), role)]
    of_death = [header for header in found if mentions(header, "deaths")]
    found = of_death or [header for header in found if not mentions(header, "other_event")]
    return found[0] if len(found) == 1 else None


def _holds_part(column: Contents, role: Role) -> bool:
    if role == "month" and not column.numeric:
        return column.mostly(lambda text: as_date(f"{text} 2020"))
    if role == "week" and not column.numeric:
        return column.mostly(lambda text: re.fullmatch(r"\D{1,8}[0-5]?\d", text))
    return column.whole_numbers_in(_PARTS[role])
