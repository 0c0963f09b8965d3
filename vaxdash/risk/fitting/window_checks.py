"""Checks that fit part of the window: whether the hazard ratios hold still, and whether they predict what follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.errors import InputError
from vaxdash.phrases import day_text
from vaxdash.places.grid import FACTOR_NAMES
from vaxdash.places.place import Note
from vaxdash.places.population import CELL_FACTORS
from vaxdash.places.tidy import DeathsTable
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.fitting.checks import by_factor
from vaxdash.risk.fitting.deaths import DeathsFit, DeathsModel, counted, within
from vaxdash.risk.fitting.hazards import commonest_levels, fit_hazards, hazard_ratios
from vaxdash.risk.fitting.notes import factor_words
from vaxdash.risk.jurisdiction import Check, Jurisdiction

LEAST_DEATHS = 10
"""In a part of the window."""
NOTABLE_MISS = 0.1
_DAY = timedelta(days=1)
_UNDATED = Check("Not available: it needs deaths with dates, by at least one factor.")
_TOO_FEW = Check(f"Not available: it needs at least two periods with {LEAST_DEATHS} deaths each.")


def window_label(start: date, end: date) -> str:
    return f"{start.day} {start:%b %Y} to {end.day} {end:%b %Y}"


@dataclass(frozen=True, eq=False)
class _Period:
    start: date
    end: date
    fit: DeathsFit


class Periods:
    """A jurisdiction's deaths, to be fitted one period at a time. A table with no dates lends each its shares."""

    def __init__(
        self, jurisdiction: Jurisdiction, model: DeathsModel, tables: Sequence[DeathsTable], fit: DeathsFit
    ) -> None:
        self.jurisdiction, self.model = jurisdiction, model
        dated = [
            index for index, table in enumerate(tables) if "date" in table.frame and table.frame["date"].notna().any()
        ]
        self._dated = {
            index: replace(tables[index], frame=tables[index].frame.dropna(subset="date")) for index in dated
        }
        self._tables = tables
        self.axes = tuple(sorted({axis for index in dated for axis in fit.counts[index].strata.axes}))
        """The factors that some dated table has."""
        self.undated_axes = tuple(axis for axis in fit.axes if axis not in self.axes)

    def boundary(self, wanted: date) -> date:
        """The last day of a period. Counts may be weekly or monthly, so for them it is the nearest of their dates."""
        table = next(iter(self._dated.values()))
        days = [stamp.date() for stamp in table.frame["date"].drop_duplicates().sort_values()][:-1]
        return wanted if table.line_list or not days else min(days, key=lambda each: abs(each - wanted))

    def share_of_window(self, share: float) -> date:
        return self.boundary(
            self.jurisdiction.epidemic.start
            + (self.jurisdiction.epidemic.end - self.jurisdiction.epidemic.start) * share
        )

    def fit(self, start: date, end: date) -> _Period | None:
        parts = {index: within(table, start, end) for index, table in self._dated.items()}
        first = next(iter(parts))
        deaths = counted(parts[first]).sum()
        if deaths < LEAST_DEATHS:
            return None
        total = self.jurisdiction.epidemic.deaths.sum() * deaths / max(counted(self._dated[first]).sum(), deaths)
        try:
            return _Period(
                start, end, self.model.fit([parts.get(i, table) for i, table in enumerate(self._tables)], total)
            )
        except InputError:  # Another dated table has nothing in this period.
            return None

    def days(self, period: _Period) -> int:
        """The period's share of the window's days at risk."""
        whole = self.jurisdiction
        earlier = (
            0
            if period.start == whole.epidemic.start
            else whole.epidemic.window_days - (whole.epidemic.end - period.start).days - 1
        )
        return max(whole.epidemic.window_days - (whole.epidemic.end - period.end).days - earlier, 1)


def stability(periods: Periods) -> Check:
    """The hazard ratios fitted to each third of the window, relative to the levels with the most deaths."""
    if not periods.axes:
        return _UNDATED
    whole = periods.jurisdiction
    ends = sorted({periods.share_of_window(1 / 3), periods.share_of_window(2 / 3), whole.epidemic.end})
    starts = [whole.epidemic.start, *(end + _DAY for end in ends[:-1])]
    fitted = [period for start, end in zip(starts, ends, strict=True) if (period := periods.fit(start, end))]
    if len(fitted) < 2:
        return _TOO_FEW
    parts = []
    for period in fitted:
        epidemic = replace(whole.epidemic, deaths=period.fit.fitted, exposure_days=periods.days(period))
        part = replace(whole, epidemic=epidemic)
        ratios = hazard_ratios(part, fit_hazards(part), commonest_levels(whole))
        dated = ratios["factor"].isin([CELL_FACTORS[axis] for axis in periods.axes])
        parts.append(ratios[dated].assign(window=window_label(period.start, period.end)))
    rest = f" Deaths by {factor_words(periods.undated_axes)} have no dates." if periods.undated_axes else ""
    return stability_check(pd.concat(parts), rest)


def moved_between_windows(ratios: pd.DataFrame) -> "pd.Series[bool]":
    """By factor and level: whether the windows' intervals have no value in common."""
    levels = ratios.dropna().groupby(["factor", "level"], sort=False)
    return levels["low"].max() > levels["high"].min()


def stability_check(ratios: pd.DataFrame, remark: str = "") -> Check:
    moved = moved_between_windows(ratios).groupby("factor", sort=False).agg(["sum", "size"])
    counts = [
        f"{row['sum']} of {row['size']} by {FACTOR_NAMES[str(name)].split()[0]}" for name, row in moved.iterrows()
    ]
    statement = f"Ratios that moved by more than chance between periods: {phrases.listing(counts) or 'none'}."
    significant = {name: ratios[name].map(lambda value: float(f"{value:.5g}")) for name in ("value", "low", "high")}
    return Check(statement + remark, check_table("stability", ratios.assign(**significant)))


def back_test(periods: Periods, split: date | None = None) -> Check:
    """Fit the earlier part of the window, and carry its hazards forward over the rest."""
    if not periods.axes:
        return _UNDATED
    whole, model = periods.jurisdiction, periods.model
    split = periods.boundary(split) if split else periods.share_of_window(2 / 3)
    earlier, later = periods.fit(whole.epidemic.start, split), periods.fit(split + _DAY, whole.epidemic.end)
    if earlier is None or later is None:
        return _TOO_FEW
    predicted = model.on_working_bands(earlier.fit.fitted) * periods.days(later) / periods.days(earlier)
    frame = by_factor(model, later.fit, periods.axes, predicted=predicted, observed=later.fit.observed)
    statement = (
        f"Fitted to {day_text(split)}, the model predicts {predicted.sum():,.0f} deaths from then to "
        f"{day_text(whole.epidemic.end)}; there were {later.fit.observed.sum():,.0f}."
    )
    for factor in ("region", "age"):
        if len(rows := frame[frame["factor"] == factor]):
            statement += (
                f" It misplaces {phrases.percent(misplaced(rows, 'predicted'))} of them by {factor}, against "
                f"{phrases.percent(misplaced(rows, 'people'))} for shares by population."
            )
    if periods.undated_axes:
        statement += f" Deaths by {factor_words(periods.undated_axes)} have no dates, so they are not tested."
    return Check(statement, check_table("back_test", frame))


def misplaced(rows: pd.DataFrame, column: str) -> float:
    """The share of the observed deaths that would have to move to match another column's shares."""
    return float(np.abs(rows[column] / rows[column].sum() - rows["observed"] / rows["observed"].sum()).sum() / 2)


def regional_warnings(check: Check) -> list[Note]:
    """Warn when past deaths were no guide to which regions came next, since two strategies rank regions by them."""
    rows = None if check.table is None else check.table[check.table["factor"] == "region"]
    if rows is None or len(rows) < 2 or misplaced(rows, "predicted") < max(misplaced(rows, "people"), NOTABLE_MISS):
        return []
    text = (
        "In the back-test, earlier deaths predicted which regions were hit next no better than population alone. "
        "Treat the gain from ranking regions with caution."
    )
    return [Note("warning", text)]
