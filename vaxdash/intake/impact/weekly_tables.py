"""Tables by date and age group, daily or weekly, put on one grid of weeks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_GROUPS, MAX_WEEKS
from vaxdash.intake.columns.choosing import require
from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.counts.margins import bands_by_level, key_columns, split_margins
from vaxdash.intake.counts.periods import read_dates
from vaxdash.intake.counts.repeats import without_repeats
from vaxdash.intake.counts.running_totals import ask_if_running, refuse_rolling_sums
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.spelling import label_rows
from vaxdash.intake.source import Source
from vaxdash.phrases import listing
from vaxdash.tables.age_bands import check_age_bands, in_order, overlap
from vaxdash.tables.dates import names_weeks
from vaxdash.tables.headers import is_total
from vaxdash.tables.languages import mentions, words
from vaxdash.tables.numbers import USUAL_SUPPRESSION, parse_counts
from vaxdash.tables.table import CellTable, ChoiceError, Column, Option

_WEEKS_TO_SHOW_A_TREND = 12
_SUNDAY = date(2020, 1, 5).toordinal() % 7


@dataclass(frozen=True)
class WeekGrid:
    first_week: date
    weeks: int
    bands: tuple[AgeBand, ...]

    def place(self, group: int, week: int) -> str:
        return f"ages {self.bands[group].label} in the week of {self.first_week + timedelta(weeks=int(week))}"


def with_known_ages(source: Source, notes: list[str]) -> tuple[pd.DataFrame, list[AgeBand]]:
    """The most detailed rows that belong to an age group, and each one's band. Sexes and regions are added up."""
    require(source, "age")
    source["age"].refuse(source["age"].texts() == "", "needs an age group. Fill it in, or write unknown.")
    frame = label_rows(source)
    rows = next((margin.rows for margin in split_margins(frame)[0] if "age" in margin.factors), frame[:0])
    if (rows["age"] == UNKNOWN).any():
        notes.append(f"Rows of unknown age in {source.name} are left out.")
    rows = rows[rows["age"] != UNKNOWN]
    if rows.empty:
        raise InputError(f"{source.name} has no rows with an age group. Write age groups like 18-49 or 65+.")
    source.leave_out(~frame.index.isin(rows.index), "Totals and unknown ages")
    bands = bands_by_level(rows)
    return rows.reset_index(drop=True), [bands[level] for level in rows["age"]]


def positions(column: Column, bands: Sequence[AgeBand], groups: Sequence[AgeBand]) -> Integers:
    """By row: the age group of the cases that holds the row's band, or -1 for ages that the cases do not cover."""
    found = {}
    for band in dict.fromkeys(bands):
        touched = [position for position, group in enumerate(groups) if overlap(band, group)]
        if touched and band.share_within(groups[touched[0]]) < 1:
            labels = listing([group.label for group in groups])
            problem = f"does not fit within one age group of the cases ({labels}). Use the same or narrower groups."
            raise column.fault(bands.index(band), problem)
        found[band] = touched[0] if touched else -1
    return np.array([found[band] for band in bands])


@dataclass(frozen=True, eq=False)
class DatedRows:
    source: Source
    dates: Column
    days: Integers
    """By row: its day, or the first day of its week, as an ordinal."""
    bands: list[AgeBand]
    daily: bool
    series: Integers
    """By row: which combination of age, sex, region and product it is of."""
    skipped_days: int = 0
    """At the start, where a first running total holds all that went before."""

    @classmethod
    def read(cls, source: Source, notes: list[str], outcomes: list[str], doses: list[str]) -> "DatedRows":
        """`outcomes` and `doses` are the headers of its counts."""
        role: Role = "period_start" if "period_start" in source.roles else "date"
        require(source, role)
        source.leave_out(source[role].where(is_total), "Totals of other rows")
        frame, bands = with_known_ages(source, notes)
        check_age_bands(source["age"], dict(zip(source["age"].texts(), bands, strict=True)), allow_gaps=True)
        dates, parsed = source[role], read_dates(source, role)
        dates.refuse(np.isnat(parsed), "needs a date. Write it like 2020-12-30, or remove the row.")
        days = parsed.astype(int) + date(1970, 1, 1).toordinal()
        weekdays = np.bincount(days % 7)
        daily = bool(weekdays.max() < 0.6 * len(days))
        if not daily:
            dates.refuse(days % 7 != weekdays.argmax(), "is on another weekday than the other weeks. Correct it.")
            ending = re.search(r"end(ing|ed)?\b|enddate", words(dates.header)) or names_weeks(dates)
            days = days - 6 * bool(ending)
        if doses and "product" in source.roles:
            frame["key product"] = source["product"].codes
        series = frame.groupby(key_columns(frame)).ngroup().to_numpy().astype(np.int64)
        without_repeats(source, frame.assign(**{"key date": days}))
        rows = cls(source, dates, days, bands, daily, series)
        if source.corrections.running_totals is None:
            rows._ask_if_running([*outcomes, *doses])
        if source.corrections.running_totals and outcomes:
            notes.append(f"{source.name} holds running totals. Its first date only gives the count to start from.")
            return replace(rows, skipped_days=1 if daily else 7)
        return rows

    @property
    def table(self) -> CellTable:
        return self.source.table

    @property
    def ages(self) -> Column:
        return self.source["age"]

    def counts(self, header: str, notes: list[str]) -> Floats:
        """By row. A suppressed count is put at the middle of its range."""
        column, said = self.table[header], self.source.corrections
        counts = parse_counts(column, decimal=said.decimal)
        empty = np.isnan(counts.printed)
        if said.blanks is None or said.running_totals:
            column.refuse(empty, "needs a number. Write 0 if there were none, or say what empty cells mean.")
        if not self.daily:
            column.refuse(counts.printed < 0, "is negative. Correct it.")
        hidden = counts.hidden_low + counts.hidden_high + empty * sum(USUAL_SUPPRESSION) * (said.blanks == "suppressed")
        if hidden.any():
            notes.append(
                f"In {self.table.source}, {np.count_nonzero(hidden):,} suppressed counts of {header} are put at the "
                "middle of their range. The intervals do not allow for that."
            )
        values: Floats = np.nan_to_num(counts.printed) + hidden / 2
        return self._steps(values).fillna(pd.Series(values)).to_numpy() if said.running_totals else values

    def _steps(self, values: Floats) -> pd.Series:
        """By row: the change since its series' last date."""
        order = np.argsort(self.days, kind="stable")
        return pd.Series(values).iloc[order].groupby(self.series[order]).diff().sort_index()

    def _ask_if_running(self, headers: list[str]) -> None:
        """Over a few weeks, new counts may well only rise."""
        long_enough = np.ptp(self.days) >= 7 * _WEEKS_TO_SHOW_A_TREND
        for header in headers:
            if self.daily:
                refuse_rolling_sums(self.source, header, pd.Series(self.days.astype("datetime64[D]")))
            steps = self._steps(parse_counts(self.table[header], decimal=self.source.corrections.decimal).printed)
            if mentions(header, "running") or (long_enough and (steps < 0).mean() < 0.02 < (steps > 0).mean() / 10):
                ask_if_running(self.source, header, steps)

    def cells(self, grid: WeekGrid) -> tuple[Integers, Integers]:
        """Each row's group and week, either of which may lie outside the grid."""
        since = self.days - grid.first_week.toordinal()
        if not self.daily:
            problem = (
                f"does not line up with the other weeks, which start on a {grid.first_week:%A}. Use the same weeks."
            )
            self.dates.refuse(since % 7 != 0, problem)
        return positions(self.ages, self.bands, grid.bands), since // 7

    def summed(self, grid: WeekGrid, values: Floats, keep_earlier: bool = False) -> Floats:
        """By group and week. With `keep_earlier`, rows from before the grid count in its first week."""
        groups, weeks = self.cells(grid)
        weeks = np.maximum(weeks, 0) if keep_earlier else weeks
        inside = (groups >= 0) & (weeks >= 0) & (weeks < grid.weeks)
        totals = np.zeros((len(grid.bands), grid.weeks))
        np.add.at(totals, (groups[inside], weeks[inside]), values[inside])
        for group, week in np.argwhere(totals < 0)[:1]:
            raise InputError(f"{self.table.source}: the counts for {grid.place(group, week)} add up to less than 0.")
        return totals

    def present(self, grid: WeekGrid) -> Booleans:
        return self.summed(grid, np.ones(len(self.days))) > 0

    def refuse_gaps(self, grid: WeekGrid, missing: Booleans) -> None:
        if self.source.corrections.blanks == "zero":
            return
        for week, group in np.argwhere(missing.T)[:1]:
            raise ChoiceError(
                f"{self.table.source} has no row for {'one or more days at ' if self.daily else ''}"
                f"{grid.place(group, week)}. Add what is missing, or say that blanks are zero.",
                "blanks",
                [Option("zero", "rows are left out of it only where there were none", likely=False)],
            )

    def require_complete(self, grid: WeekGrid) -> None:
        distinct = list(dict.fromkeys(self.bands))
        groups = positions(self.ages, distinct, grid.bands)
        rows = np.bincount(groups[groups >= 0], minlength=len(grid.bands)).clip(1) * (7 if self.daily else 1)
        once = ~pd.DataFrame({"day": self.days, "ages": [band.label for band in self.bands]}).duplicated()
        self.refuse_gaps(grid, self.summed(grid, np.where(once, 1.0, 0.0)) < rows[:, None])


def grid_of(cases: DatedRows, others: Sequence[DatedRows], notes: list[str]) -> WeekGrid:
    """The whole weeks of the cases. They start on the weekday of any weekly table, or else on Sunday."""
    source, bands = cases.table.source, tuple(in_order(cases.bands))
    first = int(cases.days.min()) + max(rows.skipped_days for rows in others)
    stop = int(cases.days.max()) + (1 if cases.daily else 7)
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
        raise InputError(f"{source} has {len(bands)} age groups. Give their labels at most {MAX_GROUPS} wider ages.")
    if stop - first > 7 * weeks:
        notes.append(f"Days in {source} that do not fill a week, at its start or end, are left out.")
    return WeekGrid(date.fromordinal(start), weeks, bands)
