"""The prioritization model's parameters as typed values, with a jurisdiction's overrides applied."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.errors import plain_errors
from vaxdash.parameters.catalog import load_parameters


def _from_birth(steps: dict[int, float]) -> dict[int, float]:
    if min(steps, default=None) != 0:
        raise ValueError('the first step must start at age 0, as in {"0": 0.1, "60": 0.5}.')
    return dict(sorted(steps.items()))


Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e6)]
Amount = Annotated[float, Field(ge=0, le=1e6)]
Waning = Annotated[float, Field(ge=0, le=0.99)]
StepAge = Annotated[int, Field(ge=0, le=120)]
PositiveSteps = Annotated[dict[StepAge, Positive], AfterValidator(_from_birth)]
ShareSteps = Annotated[dict[StepAge, Share], AfterValidator(_from_birth)]


class RelativeRisk(BaseModel):
    """A truncated normal. Point values use `mean`; a variance of zero fixes it there."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    mean: Positive
    variance: Amount = 0
    low: Amount = 0
    high: Positive = 1e6
    of: Literal["infection", "death"] = "death"

    @model_validator(mode="after")
    def _mean_within_limits(self) -> Self:
        if not self.low <= self.mean <= self.high:
            raise ValueError("the mean must lie between low and high.")
        return self


class Assumptions(BaseModel):
    """One field for each table of `prioritization.toml`, which describes and sources them."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    efficacy: Share
    infection_efficacy_ratio: Share
    symptom_efficacy_ratio: Share
    waning_death: Waning
    waning_infection: Waning
    past_infection_protection: Share
    horizon_days: Annotated[int, Field(ge=1, le=730)]
    minimum_age: StepAge
    doses_per_person: Annotated[int, Field(ge=1, le=10)]
    first_groups: tuple[str, ...]
    ifr_percent_female: PositiveSteps
    ifr_percent_male: PositiveSteps
    ifr_multiplier: Positive
    long_term_care_frailty: Positive
    long_term_care_groups: tuple[str, ...]
    long_term_care_death_share: Annotated[float, Field(gt=0, lt=1)]
    long_term_care_risk_shape: PositiveSteps
    clinical_fraction: ShareSteps
    quality_of_life: ShareSteps
    condition_hazard_ratios: dict[str, Positive]
    group_relative_risks: dict[str, RelativeRisk]
    fatal_illness_weight: Share
    fatal_illness_days: Amount
    case_weight: Share
    case_days: Amount
    subclinical_weight: Share
    subclinical_days: Amount
    case_qaly_loss: Amount
    subclinical_qaly_ratio: Share
    standard_population: PositiveSteps
    vulnerable_population_share: Annotated[float, Field(gt=0, le=1)]

    @classmethod
    def with_overrides(cls, overrides: Mapping[str, Any] | None = None) -> Self:
        """The defaults, with each override replacing its parameter whole. Unknown names are refused."""
        defaults = {name: parameter.value for name, parameter in load_parameters("prioritization").items()}
        with plain_errors():
            return cls.model_validate({**defaults, **(overrides or {})})

    def by_band(self, steps: Mapping[int, float], bands: Sequence[AgeBand]) -> Floats:
        """Average a step function of age over each band.

        A band of up to ten years takes the mean over its years. A wider or open one weights them by the standard
        population.
        """
        starts = list(self.standard_population)
        widths = np.diff([*starts, AgeBand(starts[-1]).years.stop])
        people_per_year = dict(zip(starts, np.array(list(self.standard_population.values())) / widths, strict=True))
        means = []
        for band in bands:
            narrow = band.high is not None and len(band.years) <= 10
            weights = None if narrow else at_ages(people_per_year, band.years)
            means.append(np.average(at_ages(steps, band.years), weights=weights))
        return np.array(means)

    def infection_fatality_rate(self, bands: Sequence[AgeBand], sexes: Sequence[str]) -> Floats:
        """Deaths per infection outside long-term care, as (age, sex), with the multiplier applied and capped at 1.

        A sex other than `female` or `male` takes the mean of the two.
        """
        female, male = self.by_band(self.ifr_percent_female, bands), self.by_band(self.ifr_percent_male, bands)
        percents = np.column_stack([{"female": female, "male": male}.get(sex, (female + male) / 2) for sex in sexes])
        return np.minimum(percents / 100 * self.ifr_multiplier, 1.0)


def at_ages(steps: Mapping[int, float], ages: Sequence[int]) -> Floats:
    """A step function's value at each age. Its keys are the ages at which the steps start, ascending."""
    values: Floats = np.array(list(steps.values()), dtype=float)
    return values[np.searchsorted(list(steps), ages, side="right") - 1]
