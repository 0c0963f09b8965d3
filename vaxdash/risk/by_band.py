"""Between a profile's single years and two sexes, and a place's own bands and sexes."""

from typing import TYPE_CHECKING

import numpy as np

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
        """(age, sex)."""
        return np.asarray(self._years @ by_year @ self._sexes.T)
