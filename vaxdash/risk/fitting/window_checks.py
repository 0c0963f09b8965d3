"""Checks that fit part of the window: whether the hazard ratios hold still, and whether they predict what follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.phrases import day_text
from vaxdash.places.grid import FACTOR_NAMES, Strata, margin
from vaxdash.places.population import CELL_FACTORS
from vaxdash.places.tidy import DeathsTable
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.fitting.checks import by_factor
from vaxdash.risk.fitting.deaths import DeathsFit, DeathsModel, counted, within
from vaxdash.risk.fitting.hazards import commonest_levels, fit_hazards, hazard_ratios
from vaxdash.risk.fitting.notes import factor_words
from vaxdash.risk.forecast import forecast_shares, recent_ratio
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


class DeathsByPeriod:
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
        self._tables, self._axes_of = tables, [counts.strata.axes for counts in fit.counts]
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

    def recent_by_region(self, end: date, fitted: Floats) -> Floats:
        """Each region's deaths in the last days up to `end`. With no dates by region, all of those `fitted`."""
        table = next((each for index, each in self._dated.items() if 0 in self._axes_of[index]), None)
        if table is None:
            return margin(fitted, 0)
        whole = self.jurisdiction
        before = end - timedelta(days=whole.assumptions.forecast_recent_days)
        if not table.line_list:
            days = [whole.epidemic.start - _DAY, *(stamp.date() for stamp in table.frame["date"].unique())]
            before = min((day for day in days if day < end), key=lambda day: abs(day - before))
        recent = within(table, before + _DAY, end)
        codes = Strata(self.model.layout.working, table.frame, table.source).codes[0]
        codes = codes[table.frame["date"].between(pd.Timestamp(before + _DAY), pd.Timestamp(end)).to_numpy()]
        deaths = (counted(recent) + counted(recent, "hidden_high")) / 2
        return np.bincount(codes + 1, deaths, len(fitted) + 1)[1:].clip(0)

    def days(self, period: _Period) -> int:
        """The period's share of the window's days at risk."""
        whole = self.jurisdiction
        earlier = (
            0
            if period.start == whole.epidemic.start
            else whole.epidemic.window_days - (whole.epidemic.end - period.start).days - 1
        )
        return max(whole.epidemic.window_days - (whole.epidemic.end - period.end).days - earlier, 1)


def stability(periods: DeathsByPeriod) -> Check:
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
        part = replace(whole, fitted=epidemic)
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


def back_tests(periods: DeathsByPeriod, split: date | None = None) -> tuple[Check, Check]:
    """Fit the earlier part of the window, and predict the rest: by its own hazards, and by the forecast."""
    if not periods.axes:
        return _UNDATED, _UNDATED
    whole, model = periods.jurisdiction, periods.model
    split = periods.boundary(split) if split else periods.share_of_window(2 / 3)
    earlier, later = periods.fit(whole.epidemic.start, split), periods.fit(split + _DAY, whole.epidemic.end)
    if earlier is None or later is None:
        return _TOO_FEW, _TOO_FEW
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
    past = Check(statement, check_table("back_test", frame))
    then = replace(whole, fitted=replace(whole.epidemic, deaths=earlier.fit.fitted))
    return past, forecast_back_test(then, past, periods.recent_by_region(split, earlier.fit.observed))


def forecast_back_test(jurisdiction: Jurisdiction, past: Check, recent: Floats | None = None) -> Check:
    """The back-test by region, with the forecast in place of past hazards.

    Without `recent` deaths, as in an archive that kept none, all of the earlier period's stand in.
    """
    rows = None if past.table is None else past.table[past.table["factor"] == "region"]
    if rows is None or len(rows) < 2:
        return Check("Not available: it needs deaths with dates, by region.")
    regions = pd.Index(jurisdiction.place.population.regions)
    if recent is None:
        earlier = max(jurisdiction.epidemic.deaths.sum() - rows["observed"].sum(), 0)
        predicted = rows.set_index("level")["predicted"].reindex(regions, fill_value=0).to_numpy()
        recent = earlier * ratio(predicted, predicted.sum())
    shares = forecast_shares(jurisdiction, recent_ratio(jurisdiction, recent))[
        regions.get_indexer(pd.Index(rows["level"]))
    ]
    rows = rows.assign(predicted=(shares * rows["predicted"].sum()).round(3))
    statement = (
        f"The forecast misplaces {phrases.percent(misplaced(rows, 'predicted'))} of those later deaths by region, "
        f"against {phrases.percent(misplaced(rows, 'people'))} for shares by population."
    )
    return Check(statement, check_table("back_test_forecast", rows))


def back_test_of(jurisdiction: Jurisdiction, future_risk: str) -> Check | None:
    checks = jurisdiction.epidemic.checks
    if future_risk == "past" or "back_test" not in checks:
        return checks.get("back_test")
    return checks.get("back_test_forecast") or forecast_back_test(jurisdiction, checks["back_test"])


def misplaced(rows: pd.DataFrame, column: str) -> float:
    """The share of the observed deaths that would have to move to match another column's shares."""
    ours, observed = rows[column].to_numpy(), rows["observed"].to_numpy()
    return float(np.abs(ratio(ours, ours.sum()) - ratio(observed, observed.sum())).sum() / 2)


@lru_cache(64)
def beaten_by_population(check: Check | None) -> bool:
    """Whether a back-test placed deaths among regions no better than population alone, and missed notably."""
    rows = None if check is None or check.table is None else check.table[check.table["factor"] == "region"]
    if rows is None or len(rows) < 2:
        return False
    return misplaced(rows, "predicted") >= max(misplaced(rows, "people"), NOTABLE_MISS)
