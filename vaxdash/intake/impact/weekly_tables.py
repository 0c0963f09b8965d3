"""Tables by date and age group, daily or weekly, put on one grid of weeks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_GROUPS, MAX_WEEKS
from vaxdash.phrases import listing
from vaxdash.tables.age_bands import check_age_bands, in_order, overlap, parse_age_bands
from vaxdash.tables.dates import parse_dates
from vaxdash.tables.headers import AGE_HEADERS, find_columns, is_total, is_unknown
from vaxdash.tables.languages import words
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import Column, TextTable

DATE_HEADERS = (
    *("week starting", "week beginning", "week commencing", "week start date", "week of", "week end", "week ending"),
    *("week end date", "week ending date", "date", "episode date", "onset date", "specimen date", "report date"),
    *("administered date", "vaccination date", "day", "week"),
)
_SUNDAY = date(2020, 1, 5).toordinal() % 7


@dataclass(frozen=True)
class Grid:
    first_week: date
    weeks: int
    bands: tuple[AgeBand, ...]

    def place(self, group: int, week: int) -> str:
        return f"ages {self.bands[group].label} in the week of {self.first_week + timedelta(weeks=int(week))}"


def with_known_ages(table: TextTable, notes: list[str]) -> tuple[TextTable, Column, list[AgeBand]]:
    """The rows that belong to an age group, their age column, and each row's band."""
    header = find_columns(table, {"age_group": AGE_HEADERS}, ["age_group"])["age_group"]
    table[header].refuse(table[header].texts() == "", "needs an age group. Fill it in, or write unknown.")
    bands = parse_age_bands(table[header])
    if any(is_unknown(text) for text in table[header].values):
        notes.append(f"Rows of unknown age in {table.source} are left out.")
    table = table.take(table[header].spread([text in bands for text in table[header].values], bool))
    if not len(table):
        raise InputError(f"{table.source} has no rows with an age group. Write age groups like 18-49 or 65+.")
    return table, table[header], [bands[text] for text in table[header].texts()]


def positions(column: Column, bands: Sequence[AgeBand], groups: Sequence[AgeBand]) -> Integers:
    """By row: the age group of the cases that holds the row's band, or -1 for ages that the cases do not cover."""
    found = {}
    for band in dict.fromkeys(bands):
        touched = [position for position, group in enumerate(groups) if overlap(band, group)]
        if touched and band.share_within(groups[touched[0]]) < 1:
            labels = listing([group.label for group in groups])
            problem = f"does not fit within one age group of the cases ({labels}). Use the same or narrower groups."
            raise InputError(column.about_row(bands.index(band), problem))
        found[band] = touched[0] if touched else -1
    return np.array([found[band] for band in bands])


@dataclass(frozen=True, eq=False)
class DatedRows:
    table: TextTable
    dates: Column
    ages: Column
    days: Integers
    """By row: its day, or the first day of its week, as an ordinal."""
    bands: list[AgeBand]
    daily: bool

    @classmethod
    def read(cls, table: TextTable, notes: list[str], also_by: str | None = None) -> "DatedRows":
        """`also_by` is a further column, whose values each have their own row."""
        header = find_columns(table, {"week_start": DATE_HEADERS, "age_group": AGE_HEADERS}, ["week_start"])[
            "week_start"
        ]
        if any(totals := [is_total(text) for text in table[header].values]):
            table = table.take(~table[header].spread(totals, bool))
        table, ages, bands = with_known_ages(table, notes)
        check_age_bands(ages, dict(zip(ages.texts(), bands, strict=True)), allow_gaps=True)
        dates = table[header]
        days = parse_dates(dates).astype(int) + date(1970, 1, 1).toordinal()
        weekdays = np.bincount(days % 7)
        daily = bool(weekdays.max() < 0.6 * len(days))
        if not daily:
            problem = "is on another weekday than the other weeks. Correct it."
            dates.refuse(days % 7 != weekdays.argmax(), problem)
            ending = re.search(r"end(ing|ed)?\b|enddate", words(header)) or re.search(r"(?i)\d-?w\d", dates.values[0])
            days = days - 6 * bool(ending)
        keys = pd.DataFrame({"day": days, "ages": [band.label for band in bands]})
        keys["other"] = table[also_by].codes if also_by else 0
        for row in np.flatnonzero(keys.duplicated())[:1]:
            problem = f"appears twice for ages {bands[row].label}. Add those rows together, or remove one."
            raise InputError(dates.about_row(int(row), problem))
        return cls(table, dates, ages, days, bands, daily)

    def counts(self, header: str, notes: list[str]) -> Floats:
        """By row. A suppressed count is put at the middle of its range."""
        column = self.table[header]
        counts = parse_counts(column)
        column.refuse(np.isnan(counts.printed), "needs a number. Write 0 if there were none.")
        if not self.daily:
            column.refuse(counts.printed < 0, "is negative. Correct it.")
        if hidden := np.count_nonzero(counts.hidden_high):
            notes.append(
                f"In {self.table.source}, {hidden:,} suppressed counts of {header} are put at the middle of their "
                "range. The intervals do not allow for that."
            )
        return counts.printed + (counts.hidden_low + counts.hidden_high) / 2

    def cells(self, grid: Grid) -> tuple[Integers, Integers]:
        """Each row's group and week, either of which may lie outside the grid."""
        since = self.days - grid.first_week.toordinal()
        if not self.daily:
            problem = (
                f"does not line up with the other weeks, which start on a {grid.first_week:%A}. Use the same weeks."
            )
            self.dates.refuse(since % 7 != 0, problem)
        return positions(self.ages, self.bands, grid.bands), since // 7

    def summed(self, grid: Grid, values: Floats, keep_earlier: bool = False) -> Floats:
        """By group and week. With `keep_earlier`, rows from before the grid count in its first week."""
        groups, weeks = self.cells(grid)
        weeks = np.maximum(weeks, 0) if keep_earlier else weeks
        inside = (groups >= 0) & (weeks >= 0) & (weeks < grid.weeks)
        totals = np.zeros((len(grid.bands), grid.weeks))
        np.add.at(totals, (groups[inside], weeks[inside]), values[inside])
        for group, week in np.argwhere(totals < 0)[:1]:
            raise InputError(f"{self.table.source}: the counts for {grid.place(group, week)} add up to less than 0.")
        return totals

    def present(self, grid: Grid) -> Booleans:
        return self.summed(grid, np.ones(len(self.days))) > 0

    def refuse_gaps(self, grid: Grid, missing: Booleans) -> None:
        for week, group in np.argwhere(missing.T)[:1]:
            raise InputError(
                f"{self.table.source} has no row for {'one or more days at ' if self.daily else ''}"
                f"{grid.place(group, week)}. Add what is missing, with 0 if there were none."
            )

    def require_complete(self, grid: Grid) -> None:
        distinct = list(dict.fromkeys(self.bands))
        groups = positions(self.ages, distinct, grid.bands)
        rows = np.bincount(groups[groups >= 0], minlength=len(grid.bands)).clip(1) * (7 if self.daily else 1)
        self.refuse_gaps(grid, self.summed(grid, np.ones(len(self.days))) < rows[:, None])


def grid_of(cases: DatedRows, others: Sequence[DatedRows], notes: list[str]) -> Grid:
    """The whole weeks of the cases. They start on the weekday of any weekly table, or else on Sunday."""
    source, bands = cases.table.source, tuple(in_order(cases.bands))
    first, stop = int(cases.days.min()), int(cases.days.max()) + (1 if cases.daily else 7)
    weekday = next((int(rows.days[0]) % 7 for rows in (cases, *others) if not rows.daily), _SUNDAY)
    start = first + (weekday - first) % 7
    weeks = (stop - start) // 7
    if cases.daily and np.diff(np.unique(cases.days)).min() > 7:
        raise InputError(f"{source} has neither daily nor weekly rows. Give counts for every day or every week.")
    if not 0 < weeks <= MAX_WEEKS:
        raise InputError(
            f"{source} runs from {date.fromordinal(first)} to {date.fromordinal(stop - 1)}. Check the dates, and give "
            f"from 1 to {MAX_WEEKS} whole weeks."
        )
    if len(bands) > MAX_GROUPS:
        raise InputError(f"{source} has {len(bands)} age groups. Combine them into at most {MAX_GROUPS}.")
    if stop - first > 7 * weeks:
        notes.append(f"Days in {source} that do not fill a week, at its start or end, are left out.")
    return Grid(date.fromordinal(start), weeks, bands)
