"""The columns of the answers, for the OpenAPI document."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from vaxdash.impact import defaults as impact
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.scenario import Strategy


class ComparisonRow(BaseModel):
    strategy: Strategy
    outcome: Outcome
    burden: float = Field(description="Without vaccination.")
    averted: float
    averted_low: float = Field(description="The lower end of the 95% interval or plausible range.")
    averted_high: float = Field(description="The upper end of the 95% interval or plausible range.")
    percent_averted: float = Field(description="From 0 to 100.")
    averted_direct: float | None = Field(None, description="With transmission: among those who get a dose.")
    chance_best: float | None = Field(None, description="With transmission: the share of draws in which it is best.")
    percent_averted_low: float
    percent_averted_high: float


class AllocationRow(BaseModel):
    """It also has the level of each factor in `by`, under that factor's name."""

    model_config = ConfigDict(extra="allow")

    people: float
    vaccinated: float
    coverage: float = Field(description="From 0 to 1.")


class EconomicsRow(BaseModel):
    tier: str = Field(description="A tier's number, or `all`.")
    quantity: str
    value: float | str = Field(description="A word, such as `dominates`, where a number would mislead.")


class JurisdictionRow(BaseModel):
    id: str
    name: str
    people: int
    regions: int


class ImpactRow(BaseModel):
    outcome: impact.ImpactOutcome
    age_group: str
    quantity: Literal["averted", "reduction_pct", "adjusted_reduction_pct"]
    value: float | None
    low: float | None = Field(description="The lower end of the 95% interval or plausible range.")
    high: float | None = Field(description="The upper end of the 95% interval or plausible range.")
