"""The population on three grids: as it was given, with regions pooled, and on the model's own age bands."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.errors import InputError
from vaxdash.places import bands
from vaxdash.places.grid import AGE_AXIS, CellGrid, Strata, along, collect
from vaxdash.places.limits import MAX_NAME_LENGTH, MAX_PEOPLE, MAX_WORKING_CELLS
from vaxdash.places.population import EVERYONE
from vaxdash.places.tidy import Tables, TidyTable


@dataclass(frozen=True, eq=False)
class PlaceLayout:
    given: CellGrid
    """The population's own regions, on working bands: fine enough that no table's band cuts one."""
    given_people: Floats
    """The people in each cell of `given`."""
    working: CellGrid
    """Pooled regions, on the working bands."""
    people: Floats
    """The people in each cell of `working`."""
    model: CellGrid
    """Pooled regions, on the model's bands."""
    region_of: Integers
    """The pooled region of each given one."""

    def pool(self, given_cells: Floats) -> Floats:
        return collect(given_cells, 0, self.region_of, len(self.working.regions))

    @property
    def band_of(self) -> Integers:
        """The model's band for each working one."""
        return bands.containing(self.model.ages, [band.low for band in self.working.ages])

    def join_ages(self, working_cells: Floats) -> Floats:
        return collect(working_cells, AGE_AXIS, self.band_of, len(self.model.ages))

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """Average working cells over the model's bands. A band with no weight takes the plain mean."""
        plain = self.join_ages(np.broadcast_to(values, weights.shape)) / self.join_ages(np.ones_like(weights))
        total = self.join_ages(weights)
        return np.where(total > 0, ratio(self.join_ages(values * weights), total), plain)


def _levels(frame: pd.DataFrame, factor: str) -> tuple[str, ...]:
    levels = tuple(str(level) for level in frame[factor].unique()) if factor in frame else (EVERYONE,)
    for level in levels:
        if not 0 < len(level) <= MAX_NAME_LENGTH:
            raise InputError(
                f"The population's {factor} {level[:40]!r} needs a name of 1 to {MAX_NAME_LENGTH} characters."
            )
    return levels


def region_values(regions: TidyTable | None, column: str) -> dict[str, object]:
    """One column of the regions table, where it has a value."""
    if regions is None or column not in regions.frame:
        return {}
    rows = regions.frame.dropna(subset=column)
    return dict(zip(rows["region"].astype(str), rows[column], strict=True))


def lay_out(tables: Tables, chosen_bands: tuple[AgeBand, ...] | None, age_weights: AgeWeights) -> PlaceLayout:
    frame, source = tables.population.frame, tables.population.source
    if "age" not in frame or frame.isna().any(axis=None):
        raise InputError(f"{source}: every row of the population needs its age, people and other levels. Fill them in.")
    if (frame["people"] < 0).any() or not 0 < frame["people"].sum() <= MAX_PEOPLE:
        raise InputError(f"{source}: the people add up to {frame['people'].sum():,.0f}. Check the column of people.")
    own_bands = bands.bands_in(frame)
    bands.check_bands(own_bands, source, gaps_allowed=False)
    model_bands = bands.model_bands(own_bands, chosen_bands)
    base = bands.cut(own_bands, model_bands)
    counted = [band for table in (*tables.deaths, *tables.groups) for band in bands.bands_in(table.frame)]
    averaged = [band for table in tables.conditions for band in bands.bands_in(table.frame)]
    working_bands = bands.cut(base, [*bands.straddling(base, counted), *averaged])

    own = CellGrid(_levels(frame, "region"), tuple(own_bands), _levels(frame, "sex"), _levels(frame, "race_ethnicity"))
    given = replace(own, ages=working_bands)
    if math.prod(given.shape) > MAX_WORKING_CELLS:
        raise InputError(
            f"{source}: its levels make {math.prod(given.shape):,} combinations, and the limit is "
            f"{MAX_WORKING_CELLS:,}. Use larger regions or wider age bands."
        )
    parents = bands.containing(own_bands, [band.low for band in working_bands])
    split = along(AGE_AXIS, bands.shares_of_parent(working_bands, own_bands, age_weights))
    people = Strata(own, frame, source).tally(frame["people"])[:, parents] * split

    named = region_values(tables.regions, "pooled_region")
    pooled = {region: str(named.get(region, region)) for region in given.regions}
    regions = tuple(sorted(set(pooled.values()))) if named else given.regions
    region_of = pd.Index(regions).get_indexer(pd.Index(pooled.values()))
    working = replace(given, regions=regions, pooled=pooled)
    model = replace(working, ages=model_bands)
    return PlaceLayout(given, people, working, collect(people, 0, region_of, len(regions)), model, region_of)
