"""Step functions of age, and their means over bands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats


def at_ages(steps: Mapping[int, float], ages: Sequence[int]) -> Floats:
    """A step function's value at each age. Its keys are the ages at which the steps start, ascending."""
    values: Floats = np.array(list(steps.values()), dtype=float)
    return values[np.searchsorted(list(steps), ages, side="right") - 1]


@dataclass(frozen=True)
class AgeWeights:
    """How to average a step function of age over a band."""

    standard_population: Mapping[int, float]
    """People by the age at which each step starts."""

    def shares(self, bands: Sequence[AgeBand], years: int) -> Floats:
        """(band, year of age): each year's share of a band. The last year stands for any later.

        A band of up to ten years is even. A wider or open one follows the standard population.
        """
        starts = list(self.standard_population)
        widths = np.diff([*starts, AgeBand(starts[-1]).years.stop])
        people_per_year = dict(zip(starts, np.array(list(self.standard_population.values())) / widths, strict=True))
        rows = []
        for band in bands:
            narrow = band.high is not None and len(band.years) <= 10
            weights = np.ones(len(band.years)) if narrow else at_ages(people_per_year, band.years)
            rows.append(np.bincount(np.minimum(band.years, years - 1), weights / weights.sum(), years))
        return np.array(rows)

    def by_band(self, steps: Mapping[int, float], bands: Sequence[AgeBand]) -> Floats:
        years = max(band.years.stop for band in bands)
        return self.shares(bands, years) @ at_ages(steps, range(years))
