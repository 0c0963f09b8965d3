"""The one description of a question that the page, link, file, flags, API and Python share."""

from contextlib import suppress
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vaxdash.errors import InputError
from vaxdash.links import from_text
from vaxdash.prioritization.outcomes import Objective
from vaxdash.prioritization.plans.tiers import AgeRange, Levels, Tiers
from vaxdash.scenarios import BaseScenario

Factor = Literal["age", "region", "sex", "race_ethnicity", "group", "condition", "condition_detail"]
Strategy = Literal[
    "random",
    "special_population",
    "age",
    "essential_worker",
    "comorbidity",
    "age_county",
    "age_special_population",
    "optimal",
    "custom",
    "tiers",
]

FACTORS: tuple[Factor, ...] = get_args(Factor)
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
MAX_DRAWS = 10_000
ALWAYS_IN_LINK = ("quota", "efficacy", "strategy")


def _number(value: object) -> object:
    """Refuse true and false, which pydantic would take for 1 and 0, and read 5e6."""
    if isinstance(value, bool):
        raise ValueError("it should be a number, not true or false.")
    if isinstance(value, str) and "e" in value.lower():
        with suppress(ValueError):
            return float(value)
    return value


def _in_order(factors: tuple[Factor, ...]) -> tuple[Factor, ...]:
    return tuple(factor for factor in FACTORS if factor in factors)


_NUMBER = BeforeValidator(_number)
_LIST = BeforeValidator(from_text)
Share = Annotated[float, Field(ge=0, le=1), _NUMBER]
Waning = Annotated[float, Field(ge=0, le=0.99), _NUMBER]
Money = Annotated[float, Field(ge=0, le=100_000), _NUMBER]
SharesByAge = Annotated[dict[AgeRange, Share], Field(max_length=120)]


class Scenario(BaseScenario):
    """A supply of vaccine, and how to hand it out. A field left at None takes the jurisdiction's own value."""

    version: Literal[1] = Field(1, description="The version of this format.")
    jurisdiction: str = Field("california", min_length=1, max_length=100, description="See `vaxdash jurisdictions`.")
    quota: Annotated[int, Field(ge=0, le=10**10), _NUMBER] | None = Field(
        None, description="People who can be fully vaccinated: 5,000,000 in california, elsewhere 12.8% of the people."
    )
    efficacy: Share | None = Field(None, description="Initial efficacy against death. Usually 0.95.")
    strategy: Strategy = Field("optimal", description="The strategy whose allocation is shown.")
    objective: Objective = Field("dalys", description="What tiers are ranked by.")
    draws: Annotated[int, Field(ge=1, le=MAX_DRAWS), _NUMBER] = Field(1000, description="Draws behind each interval.")
    seed: Annotated[int, Field(ge=0, lt=2**63), _NUMBER] = Field(0, description="Seeds the draws.")

    factors: Annotated[tuple[Factor, ...], AfterValidator(_in_order), _LIST] | None = Field(
        None, description="Adds the strategy `custom`, which ranks every combination of these factors."
    )
    tiers: Annotated[Tiers, _LIST] | None = Field(None, description="Adds the strategy `tiers`, in this order.")
    first_groups: Annotated[Levels, _LIST] | None = Field(
        None, description="Groups that go first. Usually health workers and long-term-care residents; empty for nobody."
    )
    minimum_age: Annotated[int, Field(ge=0, le=120), _NUMBER] | None = Field(None, description="Usually 20.")
    reserve: Share = Field(0, description="Share of the doses after the first tier kept for vulnerable regions.")
    rule_floor: bool = Field(True, description="Whether the announceable rule must include the oldest band everywhere.")

    uptake: Share = Field(1, description="Share of people who accept the vaccine.")
    uptake_by_age: SharesByAge = Field(default_factory=dict, description="Replaces `uptake` at ages such as 65+.")
    per_week: Annotated[int, Field(ge=1, le=10**10), _NUMBER] | None = Field(
        None, description="People vaccinated each week. Left out, everyone is vaccinated on the first day."
    )
    delay_days: Annotated[int, Field(ge=0, le=729), _NUMBER] = Field(0, description="From vaccination to protection.")
    horizon_days: Annotated[int, Field(ge=1, le=730), _NUMBER] | None = Field(None, description="Usually 182.")
    epidemic_size: Annotated[float, Field(ge=0.1, le=20), _NUMBER] = Field(
        1, description="Multiplies every hazard of death over the horizon."
    )

    efficacy_by_age: SharesByAge = Field(default_factory=dict, description="Replaces `efficacy` at ages such as 80+.")
    efficacy_infection: Share | None = Field(None, description="Left out, it follows the efficacy against death.")
    efficacy_symptoms: Share | None = Field(None, description="Left out, it follows the efficacy against death.")
    waning_death: Waning | None = Field(None, description="Share of protection against death lost in 182 days.")
    waning_infection: Waning | None = Field(None, description="The same, against infection and symptoms.")
    doses_per_person: Annotated[int, Field(ge=1, le=10), _NUMBER] | None = Field(None, description="Usually 2.")
    price: Money | None = Field(None, description="Dollars a dose, for the programme's cost.")
    administration_cost: Money | None = Field(None, description="Dollars to give a dose, for the programme's cost.")

    @model_validator(mode="after")
    def _strategy_is_defined(self) -> Self:
        if self.strategy == "custom" and self.factors is None:
            raise InputError("The strategy custom needs factors, such as age,region. Choose some.", "strategy")
        if self.strategy == "tiers" and self.tiers is None:
            raise InputError("The strategy tiers needs written tiers. Write some, or choose another.", "strategy")
        return self

    def __hash__(self) -> int:
        return hash((self.jurisdiction, self.quota, self.efficacy, self.strategy, self.objective))
