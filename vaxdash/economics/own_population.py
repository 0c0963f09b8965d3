"""A population in other age bands, put into the model's."""

from collections.abc import Mapping

import numpy as np

from vaxdash.ages import OLDEST_AGE, AgeBand
from vaxdash.economics.defaults import BANDS, default
from vaxdash.risk.jurisdiction import Jurisdiction

MODEL_BANDS = tuple(AgeBand.from_label(label) for label in BANDS)


def in_model_bands(people: Mapping[AgeBand, float]) -> dict[str, int]:
    """A band that spans several of the model's is split by the age mix of the United States."""
    band_of_year = np.repeat(np.arange(len(BANDS)), [len(band.years) for band in MODEL_BANDS])
    per_year = np.array([default("population")[band.label] / len(band.years) for band in MODEL_BANDS])[band_of_year]
    totals = np.zeros(len(BANDS))
    for band, size in people.items():
        years = np.minimum(band.years, OLDEST_AGE)
        weights = np.bincount(band_of_year[years], per_year[years], minlength=len(BANDS))
        totals += size * weights / weights.sum()
    return {band: round(total) for band, total in zip(BANDS, totals.tolist(), strict=True)}


def population_of(jurisdiction: Jurisdiction) -> dict[str, int]:
    """A jurisdiction's people, for a scenario's `population`."""
    by_age = jurisdiction.place.population.people.sum(axis=(0, 2, 3, 4))
    return in_model_bands(dict(zip(jurisdiction.place.population.ages, by_age.tolist(), strict=True)))
