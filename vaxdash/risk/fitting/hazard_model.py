"""The result of the Poisson regression of deaths on region, age, sex and race."""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.cached import cached_property


@dataclass(frozen=True, eq=False)
class HazardModel:
    """log hazard = intercept + one coefficient for the cell's level of each factor."""

    daily_hazard: Floats
    """Deaths per person-day, by cell."""
    coefficients: Floats
    """The intercept, then every level of region, age, sex and race_ethnicity. Reference levels hold zero."""
    covariance: Floats
    """Of `coefficients`, for the draws. Reference levels have rows and columns of zeros."""

    @cached_property
    def covariance_root(self) -> Floats:
        """The symmetric square root."""
        eigenvalues, eigenvectors = np.linalg.eigh(self.covariance)
        return np.asarray((eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))) @ eigenvectors.T)

    @cached_property
    def log_hazard_variance(self) -> Floats:
        """By cell: x'Sx."""
        sizes = self.daily_hazard.shape
        offsets = np.cumsum([1, *sizes[:-1]])
        columns = [np.zeros(sizes, dtype=int), *(np.indices(sizes) + offsets.reshape(-1, 1, 1, 1, 1))]
        return np.asarray(np.sum([self.covariance[one, other] for one in columns for other in columns], axis=0))
