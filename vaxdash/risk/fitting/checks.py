"""How well the fitted model agrees with the deaths that it was fitted to."""

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, ratio
from vaxdash.places.grid import AGE_AXIS, Strata, collect, margin
from vaxdash.places.population import CELL_FACTORS
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.fitting.deaths import DeathsFit, DeathsModel
from vaxdash.risk.fitting.notes import factor_words
from vaxdash.risk.jurisdiction import Check

LEAST_EXPECTED = 1.0
"""Pearson's statistic is erratic in cells that expect fewer deaths than this."""
LEAST_DEGREES_OF_FREEDOM = 5
NOTABLE_DISPERSION = 1.5
NEEDS_COUNTS = Check(
    "Not available: the jurisdiction was built from published hazard ratios, not from counts of deaths."
)


class TableView:
    """Working cells as one table of deaths can tell them apart: on the model's bands, or its own if those are wider."""

    def __init__(self, model: DeathsModel, strata: Strata) -> None:
        self._model, self._strata = model, strata
        layout, ages = model.layout, strata.age_strata
        same_stratum = (ages[1:] == ages[:-1]) & (ages[1:] < len(strata.labels[AGE_AXIS]) - 1)
        same_band = layout.band_of[1:] == layout.band_of[:-1]
        joined = same_stratum if (same_stratum & ~same_band).any() else same_band
        self._class_of = np.cumsum([0, *~joined])
        members = [np.flatnonzero(self._class_of == index) for index in range(self._class_of[-1] + 1)]
        bands = [AgeBand(layout.working.ages[each[0]].low, layout.working.ages[each[-1]].high) for each in members]
        self.levels = list(layout.working.levels)
        self.levels[AGE_AXIS] = tuple(band.label for band in bands)

    def sum(self, cells: Floats, *axes: int) -> Floats:
        return margin(collect(cells, AGE_AXIS, self._class_of, len(self.levels[AGE_AXIS])), *axes).ravel()

    def sum_counts(self, by_stratum: Floats, *axes: int) -> Floats:
        seed = self._model.seed
        return self.sum(seed * self._strata.expand(ratio(by_stratum, self._strata.total(seed))), *axes).round(6)

    def labels(self, *axes: int) -> list[str]:
        return [", ".join(parts) for parts in pd.MultiIndex.from_product([self.levels[axis] for axis in axes])]


def by_factor(model: DeathsModel, fit: DeathsFit, axes: tuple[int, ...], **cells: Floats) -> pd.DataFrame:
    """`factor`, `level`, `people` and a column for each array of working cells, summed to one factor at a time."""
    parts = []
    for axis in axes:
        view = TableView(model, max((counts.strata for counts in fit.counts), key=lambda strata: strata.shape[axis]))
        columns = {name: view.sum(values, axis) for name, values in {"people": model.layout.people, **cells}.items()}
        parts.append(pd.DataFrame({"factor": CELL_FACTORS[axis], "level": view.labels(axis), **columns}))
    frame = pd.concat(parts)
    return frame[frame["people"] > 0].round(3)


def incidence(model: DeathsModel, fit: DeathsFit) -> Check:
    """Deaths per 100,000 people over the window, by each factor, with nothing adjusted for."""
    if not fit.axes:
        return Check("Not available: the deaths are not divided by any factor.")
    frame = by_factor(model, fit, fit.axes, deaths=fit.observed)
    frame["deaths_per_100000"] = ratio(1e5 * frame["deaths"], frame["people"]).round(3)
    overall = phrases.number(1e5 * fit.observed.sum() / model.layout.people.sum())
    statement = (
        f"In all, {overall} in 100,000 people died in the window. These rates are not adjusted for age, and include "
        "each level's share of any unknown or suppressed counts."
    )
    return Check(statement, check_table("incidence", frame))


def fitted_against_observed(model: DeathsModel, fit: DeathsFit) -> Check:
    """The tables' own counts beside the model's, by region and by age with sex or race. Suppressed counts are omitted.

    Nothing finer is kept, so that a line list leaves only aggregates.
    """
    fitted, parts = model.on_working_bands(fit.fitted / fit.fitted.sum()), []
    shown: list[tuple[int, ...]] = []
    for axes in ((0,), (1, 2), (1, 3), (1,), (2,), (3,)):
        tables = [index for index, counts in enumerate(fit.counts) if set(axes) <= set(counts.strata.axes)]
        if tables and not any(set(axes) <= set(other) for other in shown):
            shown.append(axes)
            counts = fit.counts[tables[0]]
            view = TableView(model, counts.strata)
            columns = {
                "observed": view.sum_counts(counts.low, *axes),
                "fitted": view.sum(fitted, *axes) * fit.totals[tables[0]],
            }
            frame = pd.DataFrame({"table": factor_words(axes), "level": view.labels(*axes), **columns})
            parts.append(frame[(view.sum_counts(counts.high - counts.low, *axes) == 0) & (frame["fitted"] > 0)])
    if not sum(len(part) for part in parts):
        return Check("Not available: no table gives an unsuppressed count of deaths by any factor.")
    frame = pd.concat(parts).round(3)
    gaps = (frame["observed"] - frame["fitted"]).abs().groupby(frame["table"], sort=False).sum()
    shares = gaps / 2 / frame.groupby("table", sort=False)["fitted"].sum()
    misplaced = phrases.listing([f"{phrases.percent(share, 1)} by {name}" for name, share in shares.items()])
    statement = (
        f"The share of deaths that the fit misplaces is {misplaced}. One factor alone fits closely by design. Larger "
        "gaps by two factors mean that they interact, which the model leaves out."
    )
    return Check(statement, check_table("fitted_against_observed", frame))


def overdispersion(model: DeathsModel, fit: DeathsFit) -> Check:
    """Pearson's chi-square over its degrees of freedom, which is about 1 if deaths vary only by chance.

    It takes the cells that expect at least one death, and charges them their share of the fitted parameters.
    """
    whole = [index for index, counts in enumerate(fit.counts) if counts.strata.axes == fit.axes]
    if not whole:
        return Check("Not available: it needs a line list or a full cross-table, and these deaths came as margins.")
    if len(fit.axes) < 2:
        return Check("Not available: it needs deaths by at least two factors, since one alone is fitted exactly.")
    counts = fit.counts[whole[0]]
    view = TableView(model, counts.strata)
    expected = view.sum(model.on_working_bands(fit.fitted), *fit.axes) * fit.totals[whole[0]] / fit.fitted.sum()
    used = (expected >= LEAST_EXPECTED) & (view.sum_counts(counts.high - counts.low, *fit.axes) == 0)
    parameters = 1 + sum(len(view.levels[axis]) - 1 for axis in fit.axes)
    freedom = used.sum() - parameters * expected[used].sum() / expected.sum()
    if freedom < LEAST_DEGREES_OF_FREEDOM:
        return Check("Not available: too few cells expect at least one death.")
    chi_square = ((view.sum_counts(counts.low, *fit.axes) - expected)[used] ** 2 / expected[used]).sum()
    dispersion = chi_square / freedom
    verdict = (
        f"They vary more than the model allows, so its intervals should be about {dispersion**0.5:.1f} times as wide."
        if dispersion > NOTABLE_DISPERSION
        else "That is about what the model's intervals assume."
    )
    row = {
        "cells": used.sum(),
        "degrees_of_freedom": freedom,
        "pearson_chi_square": chi_square,
        "dispersion": dispersion,
    }
    statement = f"In {used.sum():,} cells, the variance of deaths is {dispersion:.2f} times that of chance. {verdict}"
    return Check(statement, check_table("overdispersion", pd.DataFrame([row]).round(3)))
