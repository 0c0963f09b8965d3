"""From tables of deaths to the deaths by cell that the regression is fitted to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.errors import InputError
from vaxdash.places.fit_parameters import FitParameters
from vaxdash.places.grid import AGE_AXIS, FACTOR_NAMES, Strata, along, margin
from vaxdash.places.layout import PlaceLayout
from vaxdash.places.population import CELL_FACTORS
from vaxdash.places.raking import CountBounds, main_effects, rake
from vaxdash.places.tidy import DeathsTable, TidyTable

REFUTED_BELOW = 1e-6
_TRACE = 1e-9
"""People put in an empty cell while raking, so that a death recorded there still counts."""


@dataclass(frozen=True, eq=False)
class DeathsFit:
    observed: Floats
    """By working cell, raked to the tables. Only the margins that the tables give were observed."""
    fitted: Floats
    """By the model's cells: main effects only, after shrinking. No single death can be read from it."""
    counts: tuple[CountBounds, ...]
    totals: tuple[float, ...]
    """Each table's own total, with its suppressed counts as fitted."""
    axes: tuple[int, ...]
    """The factors that some table has."""
    refuted_bands: tuple[str, ...]
    """Age bands with far too many deaths for the fatality rate's prediction, which were not shrunk toward it."""


def within(table: DeathsTable, start: date, end: date) -> DeathsTable:
    """A table's rows from `start` to `end`, and those with no date."""
    if "date" not in table.frame:
        return table
    dates = table.frame["date"]
    return replace(table, frame=table.frame[dates.isna() | dates.between(pd.Timestamp(start), pd.Timestamp(end))])


def counted(table: DeathsTable, limit: str = "hidden_low") -> Floats:
    """Each row's deaths, with the least (or the most) that suppression hides."""
    hidden = table.frame[limit].fillna(0) if limit in table.frame else 0
    return (table.frame["deaths"].fillna(0) + hidden).to_numpy(dtype=float)


@dataclass(frozen=True, eq=False)
class DeathsModel:
    """Fits any window's deaths to one population."""

    layout: PlaceLayout
    parameters: FitParameters
    assumptions: Assumptions

    @cached_property
    def seed(self) -> Floats:
        """Where raking starts: people x exp(slope x age), by working cell."""
        slope = self.parameters.age_slope * np.array([band.midpoint for band in self.layout.working.ages])
        return (self.layout.people + _TRACE) * along(AGE_AXIS, np.exp(slope))

    def on_working_bands(self, deaths: Floats) -> Floats:
        """Divide the deaths of the model's bands as the seed does."""
        return self.seed * (deaths / self.layout.join_ages(self.seed))[:, self.layout.band_of]

    def fit(self, tables: Sequence[DeathsTable], total: float | None = None) -> DeathsFit:
        """Rake to the tables as shares of one total, which is the first table's unless given, and shrink."""
        counts = tuple(self._counts(table) for table in tables)
        shares, totals = rake(self.seed, counts)
        if not shares.any():
            sources = phrases.listing([table.source for table in tables])
            raise InputError(f"{sources} have no deaths in common. Check that they cover the same place and period.")
        observed = shares * (totals[0] if total is None else total)
        axes = tuple(sorted({axis for each in counts for axis in each.strata.axes}))
        fitted, refuted_bands = self._shrink(self.layout.join_ages(observed), axes)
        return DeathsFit(observed, fitted, counts, tuple(totals), axes, refuted_bands)

    def _counts(self, table: DeathsTable) -> CountBounds:
        strata = Strata(self.layout.working, table.frame, table.source)
        low, high = counted(table), counted(table, "hidden_high")
        if high.sum() <= 0:
            raise InputError(f"{table.source}: it has no deaths in the window. Check the start and end dates.")
        known = {
            axis: np.bincount(strata.codes[axis] + 1, (low + high) / 2, strata.shape[axis] + 1)[1:].clip(0)
            for axis in strata.axes
        }
        shares = {axis: sums / sums.sum() for axis, sums in known.items() if sums.any()}
        guide = main_effects(strata.total(self.seed), shares)[0] if (strata.codes < 0).any() else None
        return CountBounds(strata, strata.tally(low, guide).clip(0), strata.tally(high, guide).clip(0))

    def _shrink(self, observed: Floats, axes: Sequence[int]) -> tuple[Floats, tuple[str, ...]]:
        """With e predicted and d observed deaths, each level gets e (d + k) / (e + k), for k prior deaths.

        Regions are predicted from their demography; ages, sexes and races from people x fatality rate. Ages and sexes
        that no table has take that prediction, and regions and races that none has share one hazard.
        """
        layout, prior, total = self.layout, self.parameters.prior_deaths, observed.sum()
        people = layout.join_ages(layout.people)
        fatality = self.assumptions.infection_fatality_rate(layout.working.ages, layout.working.sexes)
        by_fatality = layout.join_ages(layout.people * fatality[None, :, :, None])
        by_demography = people * ratio(observed.sum(axis=0), people.sum(axis=0))
        targets, trust = {}, np.ones(len(layout.model.ages))
        for axis in sorted({*axes, AGE_AXIS, CELL_FACTORS.index("sex")}):
            predicted = margin(by_demography if axis == 0 else by_fatality, axis)
            predicted = np.where(predicted > 0, predicted, margin(by_fatality, axis))
            predicted *= total / predicted.sum()
            died = margin(observed, axis) if axis in axes else predicted
            shrunk = predicted * (died + prior) / (predicted + prior)
            if axis == AGE_AXIS:
                trust = np.array([_trust(*level, prior) for level in zip(predicted, died, strict=True)])
                shrunk = trust * shrunk + (1 - trust) * died * (predicted > 0)
            targets[axis] = shrunk * total / shrunk.sum()
        refuted = tuple(band.label for band, weight in zip(layout.model.ages, trust, strict=True) if weight < 0.5)
        return main_effects(people, targets)[0], refuted


def _trust(predicted: float, died: float, prior: float) -> float:
    """The weight left on a prediction: 1, unless the prior gives so many deaths about a one-in-a-million chance.

    Without this, a disease that kills children would have their deaths shrunk toward COVID-19's, however many they
    were. The chance is the negative binomial's density on a logarithmic scale.
    """
    if not 0 < predicted < died:
        return 1.0
    share = predicted / (predicted + prior)
    ways = math.lgamma(died + prior) - math.lgamma(prior) - math.lgamma(died + 1)
    chance = (died + 1) * math.exp(ways + prior * math.log1p(-share) + died * math.log(share))
    return chance / (chance + REFUTED_BELOW)


def refuse_more_deaths_than_people(deaths: Floats, layout: PlaceLayout) -> None:
    people = layout.join_ages(layout.people)
    for axis, factor in enumerate(CELL_FACTORS):
        died, lived = margin(deaths, axis), margin(people, axis)
        for index in np.flatnonzero(died > lived + 0.5)[:1]:
            raise InputError(
                f"The {FACTOR_NAMES[factor]} {layout.model.levels[axis][index]!r} has {died[index]:,.0f} deaths but "
                f"only {lived[index]:,.0f} people. Check that the population is in people, not thousands, and that "
                "both tables cover the same place."
            )


def implied_deaths(ratios: TidyTable, layout: PlaceLayout, total: float) -> tuple[Floats, tuple[int, ...]]:
    """The deaths by cell that published hazard ratios imply, and the factors that they cover."""
    deaths, axes = layout.join_ages(layout.people), []
    for axis, factor in enumerate(CELL_FACTORS):
        rows = ratios.frame[ratios.frame["factor"] == factor]
        if len(rows):
            values = rows.set_index("level")["value"].reindex(layout.model.levels[axis])
            for level in values.index[~(values > 0)][:1]:
                raise InputError(f"{ratios.source}: the {FACTOR_NAMES[factor]} {level!r} needs a ratio above zero.")
            deaths = deaths * along(axis, values)
            axes.append(axis)
    return deaths * total / deaths.sum(), tuple(axes)
