"""The one description of a question that the page, link, file, flags, API and Python share."""

from contextlib import suppress
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vaxdash.diseases.pathogen import DiseaseValues, Pathogen
from vaxdash.errors import InputError
from vaxdash.links import from_text
from vaxdash.places.contact_table import ContactTable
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
    "oldest_first",
    "most_contacts",
    "best_age_order",
    "optimal_spread",
]

FACTORS: tuple[Factor, ...] = get_args(Factor)
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
SPREAD_STRATEGIES: tuple[Strategy, ...] = ("most_contacts", "best_age_order", "optimal_spread")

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


def _whole(value: object) -> object:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def _in_order(factors: tuple[Factor, ...]) -> tuple[Factor, ...]:
    return tuple(factor for factor in FACTORS if factor in factors)


_NUMBER = BeforeValidator(_number)
_LIST = BeforeValidator(from_text)
Share = Annotated[float, Field(ge=0, le=1), _NUMBER]
Waning = Annotated[float, Field(ge=0, le=0.99), _NUMBER]
Money = Annotated[float, Field(ge=0, le=10**13), _NUMBER]
Level = Annotated[float, Field(gt=0, le=10**10), _NUMBER]
Period = Annotated[float, Field(ge=0.5, le=60), _NUMBER]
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
    price: Money | None = Field(None, description="Of a dose, for the programme's cost.")
    administration_cost: Money | None = Field(None, description="Of giving a dose, for the programme's cost.")

    disease: Annotated[str, Field(max_length=60)] | None = Field(
        None, description="See `vaxdash diseases`. Left out, the place's own deaths, or else seasonal influenza."
    )
    pathogen: Annotated[Pathogen, _LIST] | None = Field(None, description="A new disease, in place of `disease`.")
    disease_values: Annotated[DiseaseValues, _LIST] | None = Field(
        None, description="Changes to the disease's profile."
    )
    year: Annotated[Literal[2020, 2025], BeforeValidator(_whole)] | None = Field(
        None, description="Of a country's people and life table. Usually 2025."
    )
    keep_fitted_ratios: bool = Field(
        False, description="With a disease named, keep the ratios between regions and races from the place's deaths."
    )
    future_risk: Literal["past", "forecast"] | None = Field(
        None, description="Whether regions keep their past death rates. Usually forecast; past for california."
    )
    life_table: Literal["own", "common"] | None = Field(
        None, description="common gives all races the same years of life. It is usual, unless you brought a table."
    )
    already_infected: Annotated[float, Field(ge=0, le=0.99), _NUMBER] | None = Field(
        None, description="Share of people protected by a past infection. Usually what past deaths imply, or none."
    )
    efficacy_admission: Share | None = Field(None, description="Left out, it follows the efficacy against death.")
    waning_admission: Waning | None = Field(None, description="Share of protection against admission lost in 182 days.")
    hospital_beds: Annotated[int, Field(ge=1, le=10**10), _NUMBER] | None = Field(
        None, description="The place's beds. Known for most countries."
    )
    admission_cost: Money | None = Field(None, description="Of one admission to hospital.")
    willingness_to_pay: Money | None = Field(None, description="The most that a DALY averted may cost.")
    currency: Annotated[str, Field(min_length=1, max_length=12)] | None = Field(
        None, description="Of the four amounts of money, which must then all be given. Usually US dollars."
    )

    transmission: bool = Field(False, description="Count the people whom a dose protects indirectly.")
    reproduction_number: Annotated[float, Field(ge=0.1, le=10), _NUMBER] | None = Field(
        None, description="R on the first day. Usually 1, or whatever infects a profile's share of people."
    )
    weekly_growth: Annotated[float, Field(gt=-1, le=1000), _NUMBER] | None = Field(
        None, description="In place of R: 0.2 means 20% more infections each week."
    )
    infected_now: Annotated[float, Field(gt=0, le=0.5), _NUMBER] | None = Field(
        None, description="Share of people infected on the first day. With a profile, usually 0.001."
    )
    weekly_infections: Level | None = Field(None, description="In place of `infected_now`: infections a week now.")
    weekly_deaths: Level | None = Field(None, description="In place of `infected_now`: deaths reported a week now.")
    efficacy_onward: Share = Field(0, description="Efficacy against passing it on, in someone infected all the same.")
    all_or_nothing: bool = Field(False, description="The vaccine protects some fully, rather than everyone in part.")
    latent_days: Period | None = Field(None, description="From infection to being infectious. Usually the disease's.")
    infectious_days: Period | None = Field(None, description="Of being infectious. Usually the disease's.")
    contacts: Annotated[ContactTable, _LIST] | None = Field(
        None, description="Your own matrix of daily contacts by age."
    )

    @model_validator(mode="after")
    def _spread_is_given_once(self) -> Self:
        for names in (("reproduction_number", "weekly_growth"), ("infected_now", "weekly_infections", "weekly_deaths")):
            given = [name for name in names if getattr(self, name) is not None]
            if len(given) > 1:
                first, second = (name.replace("_", " ") for name in given[:2])
                raise InputError(f"Give the {first} or the {second}, not both. One follows from the other.", given[1])
        if self.strategy in SPREAD_STRATEGIES and not self.transmission:
            raise InputError("This strategy needs transmission. Switch that on, or choose another.", "strategy")
        return self

    @model_validator(mode="after")
    def _strategy_is_defined(self) -> Self:
        if self.strategy == "custom" and self.factors is None:
            raise InputError("The strategy custom needs factors, such as age,region. Choose some.", "strategy")
        if self.strategy == "tiers" and self.tiers is None:
            raise InputError("The strategy tiers needs written tiers. Write some, or choose another.", "strategy")
        return self

    @model_validator(mode="after")
    def _has_one_disease(self) -> Self:
        if self.pathogen is not None and self.disease is not None:
            message = "Give a disease or a new pathogen, not both. To change a disease's values, use disease_values."
            raise InputError(message, "disease")
        if self.pathogen is not None and self.disease_values is not None:
            raise InputError("Put a new pathogen's values in pathogen itself.", "disease_values")
        return self

    def __hash__(self) -> int:
        return hash((self.jurisdiction, self.quota, self.efficacy, self.strategy, self.objective))
