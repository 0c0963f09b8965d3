"""The result of the Poisson regression of deaths on region, age, sex and race."""

from dataclasses import dataclass

from vaxdash.arrays import Floats


@dataclass(frozen=True, eq=False)
class HazardModel:
    """log hazard = intercept + one coefficient for the cell's level of each factor."""

    daily_hazard: Floats
    """Deaths per person-day, by cell."""
    coefficients: Floats
    """The intercept, then every level of region, age, sex and race_ethnicity. Reference levels hold zero."""
    covariance: Floats
    """Of `coefficients`, for the draws. Reference levels have rows and columns of zeros."""
