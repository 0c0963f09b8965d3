"""From tidy tables to a place."""

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.age_weights import AgeWeights
from vaxdash.arrays import Floats, ratio
from vaxdash.places import health
from vaxdash.places.fit_parameters import FitParameters
from vaxdash.places.grid import margin
from vaxdash.places.groups import group_names, spread_groups
from vaxdash.places.layout import PlaceLayout, region_values
from vaxdash.places.place import Note, Place
from vaxdash.places.population import Population
from vaxdash.places.tidy import Tables, TidyTable


def build_place(
    name: str, tables: Tables, layout: PlaceLayout, parameters: FitParameters, age_weights: AgeWeights
) -> Place:
    members, group_notes = spread_groups(tables, layout, parameters, age_weights)
    prevalence, condition_notes = health.prevalences(tables.conditions, layout)
    years = health.life_expectancy(tables.life_expectancy, layout, parameters, age_weights)
    vulnerability, region_notes = _vulnerability(tables.regions, layout)
    population = Population(
        regions=layout.model.regions,
        ages=layout.model.ages,
        sexes=layout.model.sexes,
        races=layout.model.races,
        groups=group_names(tables),
        people=layout.join_ages(members),
        life_expectancy=layout.mean(years[..., None], members),
        prevalence=prevalence,
        vulnerability=vulnerability,
    )
    names = {
        key: str(shown) for key, shown in region_values(tables.regions, "name").items() if key in population.regions
    }
    return Place(
        name,
        population,
        counties=_counties(tables.regions, layout),
        region_names=names,
        notes=(*group_notes, *condition_notes, *region_notes),
    )


def _vulnerability(regions: TidyTable | None, layout: PlaceLayout) -> tuple[Floats | None, list[Note]]:
    """Rank the people-weighted index of each region. One with no index goes in the middle."""
    given = region_values(regions, "vulnerability")
    index = np.array([given.get(region, np.nan) for region in layout.given.regions], dtype=float)
    weights = (margin(layout.given_people, 0) + 1e-9) * np.isfinite(index)
    sums = np.bincount(layout.region_of, weights * np.nan_to_num(index))
    pooled = pd.Series(ratio(sums, np.bincount(layout.region_of, weights), np.nan)).round(9)
    if pooled.count() < 2:
        return None, []
    ranks = np.nan_to_num(ratio(pooled.rank() - 1, pooled.count() - 1), nan=0.5)
    missing = [layout.model.regions[place] for place in np.flatnonzero(pooled.isna())]
    which = phrases.listing(missing) if len(missing) <= 5 else f"{len(missing)} regions"
    note = Note("assumed", f"Vulnerability is missing for {which}, and ranked in the middle.")
    return ranks, [note] if missing else []


def _counties(regions: TidyTable | None, layout: PlaceLayout) -> dict[str, tuple[str, ...]]:
    counties: dict[str, tuple[str, ...]] = {}
    for region, code in region_values(regions, "fips").items():
        if pooled := layout.model.pooled.get(region):
            counties[pooled] = (*counties.get(pooled, ()), str(code).zfill(5))
    return counties
