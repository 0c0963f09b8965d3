"""Between a profile's single years and two sexes, and a place's own bands and sexes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vaxdash.age_spans import AgeSpan
from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.diseases.profile import SEXES, YEARS

if TYPE_CHECKING:
    from vaxdash.risk.jurisdiction import Jurisdiction


class Bands:
    """A sex other than female or male takes the mean of the two."""

    def __init__(self, jurisdiction: "Jurisdiction") -> None:
        population = jurisdiction.place.population
        self._years = jurisdiction.assumptions.age_weights.shares(population.ages, len(YEARS))
        self._sexes = np.array([[sex == each if sex in SEXES else 0.5 for each in SEXES] for sex in population.sexes])
        self.people_by_year: Floats = self._years.T @ population.people.sum(axis=(0, 3, 4)) @ self._sexes

    def mean(self, by_year: Floats) -> Floats:
        """(age band, sex), from (year of age, female and male)."""
        return np.asarray(self._years @ by_year @ self._sexes.T)


def shares_within(bands: Sequence[AgeBand], span: AgeSpan, age_weights: AgeWeights) -> Floats:
    """By band: the share of it in the span. A closed band is even by year, and an open one follows the weights."""
    starts, stops = np.array([(band.years.start, band.years.stop) for band in bands], dtype=float).T
    shares: Floats = ((np.minimum(stops, span.end) - np.maximum(starts, span.start)) / (stops - starts)).clip(0, 1)
    if bands[-1].high is None and 0 < shares[-1] < 1:
        years = int(stops.max())
        shares[-1:] = age_weights.shares(bands[-1:], years) @ span.share_of_years(years)
    return shares
