"""What a user can say about a disease: changes to a profile, or a new pathogen."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from vaxdash.ages import AgeBand
from vaxdash.links import from_text

NEW_PATHOGEN = "new"


def _by_age_text(value: object) -> object:
    """Read `0-19=0.1, 20+=2`, or JSON."""
    if not isinstance(value, str) or value.lstrip().startswith("{"):
        return from_text(value)
    pairs = [re.split(r"\s*[=:]\s*", item.strip()) for item in re.split(r"[,;]", value) if item.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("write ages and values like 0-19=0.001, 20-59=0.01, 60+=0.1, with a point for decimals.")
    return dict(pairs)


def _no_overlap(values: dict[str, float]) -> dict[str, float]:
    years = [year for label in values for year in AgeBand.from_label(label).years]
    if len(set(years)) < len(years):
        raise ValueError("two of the age ranges overlap. Give each age once.")
    return values


def _pattern(value: object) -> object:
    return _by_age_text(value) if isinstance(value, str) and re.search("[=:]", value) else value


def _whole_pattern(value: str | dict[str, float]) -> str | dict[str, float]:
    if isinstance(value, dict):
        years = {year for label in _no_overlap(value) for year in AgeBand.from_label(label).years}
        if missing := set(AgeBand(0).years) - years:
            raise ValueError(f"it leaves out age {min(missing)}. Start at 0, leave no gap, and end like 80+.")
        if not any(value.values()) or min(value.values()) < 0:
            raise ValueError("no value can be below zero, and at least one must be above.")
    return value


Share = Annotated[float, Field(ge=0, le=1)]
Risk = Annotated[float, Field(ge=0, le=0.95)]
Ratio = Annotated[float, Field(ge=0.01, le=100)]
RisksByAge = Annotated[
    dict[str, Risk], BeforeValidator(_by_age_text), AfterValidator(_no_overlap), Field(max_length=101)
]
AgePattern = Annotated[str | dict[str, float], BeforeValidator(_pattern), AfterValidator(_whole_pattern)]


class DiseaseValues(BaseModel):
    """Values that replace a profile's. Every share runs from 0 to 1, so 1% is 0.01."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    version: Literal[1] = 1
    infected: Risk | None = Field(None, description="Share of everyone infected over the horizon, with no vaccine.")
    fatality: Risk | None = Field(None, description="Deaths per infection in this place, over all ages.")
    confirmed_share: Annotated[float, Field(gt=0, le=1)] = Field(
        1, description="Where `fatality` is per confirmed case: the share of infections that are confirmed."
    )
    age_pattern: AgePattern | None = Field(
        None, description="How fatality varies with age: flat, a disease's id, or relative values by age range."
    )
    infected_by_age: RisksByAge = Field({}, description="Replaces the share infected at these ages.")
    fatality_by_age: RisksByAge = Field({}, description="Replaces deaths per infection at these ages.")
    admissions_per_death: Annotated[float, Field(ge=0, le=10_000)] | None = None
    symptomatic: Share | None = Field(None, description="Share of infections with symptoms.")
    efficacy: Share | None = Field(None, description="Against every outcome.")
    horizon_days: Annotated[int, Field(ge=1, le=730)] | None = Field(None, description="In which `infected` accrues.")
    minimum_age: Annotated[float, Field(ge=0, le=120)] | None = None
    doses_per_person: Annotated[int, Field(ge=1, le=10)] | None = None
    ratio_any_condition: Ratio | None = Field(None, description="Multiplies death and admission.")
    ratio_care_home: Ratio | None = Field(None, description="Multiplies death and admission.")
    ratio_health_worker: Ratio | None = Field(None, description="Multiplies infection.")
    hospital_days: Annotated[float, Field(gt=0, le=365)] | None = None

    @model_validator(mode="after")
    def _fatality_is_given_once(self) -> Self:
        if self.confirmed_share != 1 and self.fatality is None:
            raise ValueError("confirmed_share converts a fatality per confirmed case. Give that fatality too.")
        if self.fatality_by_age and (self.fatality is not None or self.age_pattern is not None):
            raise ValueError("give fatality_by_age, or fatality with an age_pattern, but not both.")
        if self.infected_by_age and self.infected is not None and not isinstance(self, Pathogen):
            raise ValueError("give infected or infected_by_age, but not both.")
        return self

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


class Pathogen(DiseaseValues):
    """A disease on its first day, from three answers. Whatever else is left out is assumed."""

    name: Annotated[str, Field(min_length=1, max_length=80)] = "New pathogen"
    infected: Risk | None = Field(None, description="Share infected over the horizon, at all ages, with no vaccine.")
    fatality: Risk = Field(description="Deaths per infection in this place, over all ages.")
    age_pattern: AgePattern = Field(description="flat, a disease's id, or relative values by age range.")
    reproduction_number: Annotated[float, Field(gt=1, le=10)] | None = Field(
        None, description="In place of `infected`, which then follows from it."
    )
    spreads_by_contact: bool = Field(True, description="False for one such as cholera or yellow fever.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if (self.infected is None) == (self.reproduction_number is None):
            raise ValueError("give either infected, the share of people infected, or reproduction_number.")
        if self.reproduction_number is not None and not self.spreads_by_contact:
            raise ValueError("reproduction_number is for a disease that spreads by contact. Give infected instead.")
        return self

    def __hash__(self) -> int:
        return hash(self.model_dump_json())
