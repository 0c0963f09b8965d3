"""The prioritization model's parameters as typed values, with a jurisdiction's overrides applied."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.diseases.profile import Profile, load_profile
from vaxdash.errors import plain_errors
from vaxdash.parameters.catalog import load_parameters
from vaxdash.parameters.types import Amount, Positive, PositiveSteps, Share, ShareSteps, Waning

HEALTH_WORKERS = "health_worker"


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
    minimum_age: Annotated[float, Field(ge=0, le=120)]
    doses_per_person: Annotated[int, Field(ge=1, le=10)]
    first_groups: tuple[str, ...]
    ifr_percent_female: PositiveSteps
    ifr_percent_male: PositiveSteps
    ifr_multiplier: Positive
    long_term_care_frailty: Positive
    long_term_care_groups: tuple[str, ...]
    long_term_care_death_share: Annotated[float, Field(gt=0, lt=1)] | None
    """With none, residents' relative risk is their frailty."""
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
    any_condition_ratio: Positive
    admissions_per_death: PositiveSteps | Annotated[dict[int, float], Field(max_length=0)]
    forecast_persistence: Share
    forecast_vulnerability: Annotated[float, Field(ge=-5, le=5)]
    forecast_shock: Annotated[float, Field(ge=0, le=2)]
    forecast_prior_deaths: Positive
    forecast_recent_days: Annotated[int, Field(ge=1, le=10_000)]

    @classmethod
    def with_overrides(cls, overrides: Mapping[str, Any] | None = None, disease: Profile | str | None = None) -> Self:
        """The study's values, or a named disease's, with each override replacing its parameter whole."""
        defaults = {name: parameter.value for name, parameter in load_parameters("prioritization").items()}
        if disease is not None:
            defaults |= _from_profile(load_profile(disease) if isinstance(disease, str) else disease)
        with plain_errors():
            return cls.model_validate({**defaults, **(overrides or {})})

    @property
    def age_weights(self) -> AgeWeights:
        return AgeWeights(self.standard_population)

    def by_band(self, steps: Mapping[int, float], bands: Sequence[AgeBand]) -> Floats:
        return self.age_weights.by_band(steps, bands)

    def infection_fatality_rate(self, bands: Sequence[AgeBand], sexes: Sequence[str]) -> Floats:
        """Deaths per infection outside long-term care, as (age, sex), with the multiplier applied and capped at 1.

        A sex other than `female` or `male` takes the mean of the two.
        """
        female, male = self.by_band(self.ifr_percent_female, bands), self.by_band(self.ifr_percent_male, bands)
        percents = np.column_stack([{"female": female, "male": male}.get(sex, (female + male) / 2) for sex in sexes])
        return np.minimum(percents / 100 * self.ifr_multiplier, 1.0)


def _from_profile(profile: Profile) -> dict[str, Any]:
    """What a fit to deaths from this disease takes in place of California's COVID-19."""

    def steps(values: Floats) -> dict[int, float]:
        return {int(age): float(values[age]) for age in np.flatnonzero(np.diff(values, prepend=-1))}

    worker, fatality = profile["ratio_health_worker"], 100 * profile["fatality"].value
    low, high = float(worker.low[0, 0]), float(worker.high[0, 0])
    exposure = {"mean": worker.single, "variance": ((high - low) / 4) ** 2, "low": low, "high": high, "of": "infection"}
    return {
        "ifr_percent_female": steps(fatality[:, 0]),
        "ifr_percent_male": steps(fatality[:, 1]),
        "ifr_multiplier": 1,
        "clinical_fraction": steps(profile["clinical_fraction"].value[:, 0]),
        "condition_hazard_ratios": {},
        "any_condition_ratio": profile["ratio_any_condition"].single,
        "group_relative_risks": {HEALTH_WORKERS: exposure},
        "long_term_care_frailty": profile["ratio_care_home"].single,
        "long_term_care_death_share": None,
        **{name: profile[name].single for name in ("waning_death", "waning_infection", "minimum_age")},
        **{name: round(profile[name].single) for name in ("horizon_days", "doses_per_person")},
    }
