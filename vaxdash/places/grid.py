"""Cells as a four-dimensional array, and how a table's rows map onto them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.places.bands import bands_in, check_bands, containing
from vaxdash.places.population import CELL_FACTORS, EVERYONE

FACTOR_NAMES = {"region": "region", "age": "age", "sex": "sex", "race_ethnicity": "race and ethnicity"}
AGE_AXIS = CELL_FACTORS.index("age")
OPEN_FROM = 84
"""A last band that ends at this age or later also takes anyone older."""


@dataclass(frozen=True)
class CellGrid:
    """The levels along each axis of an array of cells."""

    regions: tuple[str, ...]
    ages: tuple[AgeBand, ...]
    sexes: tuple[str, ...]
    races: tuple[str, ...]
    pooled: Mapping[str, str] = field(default_factory=dict)
    """The region that takes the rows of each smaller one."""

    @property
    def levels(self) -> tuple[tuple[str, ...], ...]:
        return self.regions, tuple(band.label for band in self.ages), self.sexes, self.races

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.regions), len(self.ages), len(self.sexes), len(self.races)


def along(axis: int, values: ArrayLike) -> Floats:
    """Shape one value for each level of a factor so that it broadcasts over cells."""
    return np.asarray(values, dtype=float).reshape([-1 if other == axis else 1 for other in range(4)])


def margin(cells: Floats, *axes: int) -> Floats:
    """Sum cells over every factor but those of `axes`."""
    totals: Floats = cells.sum(axis=tuple(other for other in range(4) if other not in axes))
    return totals


def collect(cells: Floats, axis: int, destination: Integers, size: int) -> Floats:
    """Add up the levels of one axis into `size` coarser ones."""
    totals = np.zeros((size, *np.delete(cells.shape, axis)))
    np.add.at(totals, destination, np.moveaxis(cells, axis, 0))
    return np.ascontiguousarray(np.moveaxis(totals, 0, axis))


class Strata:
    """The classes into which one table divides the cells.

    An array over strata has four axes like the cells, of length 1 for a factor that the table lacks. Its age axis ends
    with one more stratum for the ages that the table leaves out. Bands that share one of the grid's are one stratum.
    """

    def __init__(self, grid: CellGrid, frame: pd.DataFrame, source: str) -> None:
        self._grid = grid
        self.axes = tuple(
            axis
            for axis, factor in enumerate(CELL_FACTORS)
            if factor in frame and frame[factor].notna().any() and grid.levels[axis] != (EVERYONE,)
        )
        self.labels: list[Sequence[str]] = [(EVERYONE,)] * 4
        self.codes = np.zeros((4, len(frame)), dtype=np.intp)
        """Each row's stratum along each axis; -1 where its level is unknown."""
        self.age_strata = np.zeros(len(grid.ages), dtype=np.intp)
        for axis in self.axes:
            if axis == AGE_AXIS:
                places = self._place_bands(grid.ages, frame, source)
            else:
                self.labels[axis] = grid.levels[axis]
                places = {level: index for index, level in enumerate(grid.levels[axis])}
                places |= {part: places[whole] for part, whole in grid.pooled.items()} if axis == 0 else {}
            codes, found = pd.factorize(frame[CELL_FACTORS[axis]])
            names = [AgeBand.from_label(str(name)).label if axis == AGE_AXIS else str(name) for name in found]
            if unmatched := [name for name in names if name not in places]:
                raise InputError(
                    f"{source}: the population has no {FACTOR_NAMES[CELL_FACTORS[axis]]} {unmatched[0][:60]!r}. "
                    "Correct it, leave those rows out, or add it to the population."
                )
            self.codes[axis] = np.array([*(places[name] for name in names), -1])[codes]
        self.shape = tuple(len(labels) for labels in self.labels)

    def _place_bands(self, ages: Sequence[AgeBand], frame: pd.DataFrame, source: str) -> dict[str, int]:
        bands = bands_in(frame)
        check_bands(bands, source, gaps_allowed=True)
        closed = ages[-1].high is not None and ages[-1].high < OPEN_FROM
        spans: list[list[int]] = []
        places = {}
        for band in bands:
            if band.years.stop <= ages[0].low or (closed and band.low >= ages[-1].years.stop):
                continue
            first, last = containing(ages, [band.low, band.years[-1] if band.high is not None else 999])
            if spans and first <= spans[-1][1]:
                spans[-1][1] = last
            else:
                spans.append([first, last])
            places[band.label] = len(spans) - 1
        self.age_strata[:] = len(spans)
        for index, (first, last) in enumerate(spans):
            self.age_strata[first : last + 1] = index
        self.labels[AGE_AXIS] = [*(AgeBand(ages[first].low, ages[last].high).label for first, last in spans), "other"]
        return places

    @cached_property
    def _stratum_of_cell(self) -> Integers:
        indices = np.arange(math.prod(self.shape)).reshape(self.shape)[:, self.age_strata]
        return np.ascontiguousarray(np.broadcast_to(indices, self._grid.shape))

    def total(self, cells: Floats) -> Floats:
        """Sum cells into strata."""
        sums = np.bincount(self._stratum_of_cell.ravel(), cells.ravel(), math.prod(self.shape))
        return np.asarray(sums, dtype=float).reshape(self.shape)

    def expand(self, values: Floats) -> Floats:
        """Give each cell its stratum's value."""
        return values.take(self._stratum_of_cell)

    def tally(self, values: ArrayLike, guide: Floats | None = None) -> Floats:
        """Sum one value for each row into strata.

        A row with unknown levels is shared among the strata that agree with its known ones, in proportion to `guide`
        (by stratum). With no guide it is left out.
        """
        sums = np.zeros([size + 1 for size in self.shape])
        np.add.at(sums, tuple(self.codes), np.asarray(values, dtype=float))
        known = sums[:-1, :-1, :-1, :-1].copy()
        if guide is not None:
            for unknown in product((False, True), repeat=4):
                block = sums[tuple(slice(-1, None) if missing else slice(-1) for missing in unknown)]
                if any(unknown) and block.any():
                    axes = tuple(axis for axis in range(4) if unknown[axis])
                    known += block * ratio(guide, guide.sum(axis=axes, keepdims=True))
        return known

    def mean(self, values: ArrayLike) -> Floats:
        """Average one value for each row within strata, with NaN where there is no row."""
        return ratio(self.tally(values), self.tally(np.ones(self.codes.shape[1])), np.nan)
