"""The one description of a question that the page, link, file, flags, API and Python share."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vaxdash.age_spans import age_words
from vaxdash.diseases.pathogen import DiseaseValues, Pathogen
from vaxdash.errors import InputError
from vaxdash.languages import ENGLISH, LANGUAGES, known_language
from vaxdash.links import from_text
from vaxdash.phrases import counted, day_text, listing, typed_percent
from vaxdash.places.contact_table import ContactTable
from vaxdash.prioritization.declarations import Setting, Work, declared
from vaxdash.prioritization.outcomes import OUTCOMES, Objective
from vaxdash.prioritization.plans.catalogue import FACTORS, STRATEGIES
from vaxdash.prioritization.plans.catalogue import Factor as Factor
from vaxdash.prioritization.plans.catalogue import Strategy as Strategy
from vaxdash.prioritization.plans.tiers import AgeRange, Levels, Name, Tiers
from vaxdash.prioritization.regional_ratios import RatiosByRegion, ratios_in_words
from vaxdash.prioritization.supply import (
    MOST_DELIVERIES,
    MOST_PRODUCTS,
    Age,
    Delivery,
    DeliveryList,
    Products,
    VaccineProduct,
)
from vaxdash.risk.own_groups import MOST_OWN_GROUPS, OwnGroupList
from vaxdash.scenarios import BaseScenario

MAX_DRAWS = 10_000
SUPPLY_FIELDS = ("quota", "doses", "budget", "deliveries")
"""The ways to give the supply, of which a scenario uses one."""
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


def _share(phrase: str) -> Callable[[float], str]:
    return lambda share: phrase.format(typed_percent(share))


def _shares_by_age(phrase: str) -> Callable[[Mapping[str, float]], str]:
    return lambda shares: phrase.format(
        listing([f"{typed_percent(share)} at {ages}" for ages, share in shares.items()])
    )


def _deliveries(lots: Sequence[Delivery]) -> str:
    return listing(
        [
            f"{counted(lot.doses, 'dose')}{f' of {lot.product}' if lot.product else ''} on day {lot.day}"
            + ("" if lot.last_day is None else f" (to use by day {lot.last_day})")
            for lot in lots
        ]
    )


def _products(products: Mapping[str, VaccineProduct]) -> str:
    described = {
        name: [f"{field.replace('_', ' ')} {value:g}" for field, value in product if value is not None]
        for name, product in products.items()
    }
    return listing([f"{name} with {listing(values) or 'the same values'}" for name, values in described.items()])


def _already_vaccinated(shares: Mapping[str, float]) -> str:
    return (
        f"already vaccinated: {listing([f'{typed_percent(share)} of {who}' for who, share in shares.items()])}".replace(
            "_", " "
        )
    )


def _admission_rates(rates: Mapping[str, float]) -> str:
    return f"admissions per 100,000 of {listing([f'{rate:,g} at {ages}' for ages, rate in rates.items()])}"


def _efficacy(event: str) -> Setting:
    phrase = _share(f"efficacy {{}} against {event}")
    return Setting(f"Efficacy against {event}", "vaccine", Work.DOSE, phrase, "share", "disease")


def _waning(event: str) -> Setting:
    phrase = _share(f"waning of {{}} against {event}")
    return Setting(f"Waning against {event}", "vaccine", Work.DOSE, phrase, "share lost in 182 days", "disease")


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
    jurisdiction: str = declared(
        "california",
        "See `vaxdash jurisdictions`.",
        Setting("Place", "main", Work.RISKS, belongs_to="place"),
        min_length=1,
        max_length=100,
    )
    quota: Annotated[int, Field(ge=0, le=10**10), _NUMBER] | None = declared(
        None,
        "People who can be fully vaccinated: 5,000,000 in california, elsewhere 12.8% of the people.",
        Setting("People to vaccinate", "main", Work.NOTHING, unit="people", belongs_to="place"),
    )
    efficacy: Share | None = declared(
        None,
        "Initial efficacy against death. Usually 0.95.",
        Setting("Efficacy against death", "main", Work.DOSE, unit="share", belongs_to="disease"),
    )
    strategy: Strategy = declared(
        "optimal", "The strategy whose allocation is shown.", Setting("Strategy", "main", Work.NOTHING)
    )
    objective: Objective = declared(
        "dalys",
        "What tiers are ranked by.",
        Setting("Aim for the fewest", "aim", Work.DOSE, lambda aim: f"ranked by {OUTCOMES[aim].words}"),
    )
    draws: Annotated[int, Field(ge=1, le=MAX_DRAWS), _NUMBER] = declared(
        1000,
        "Draws behind each interval.",
        Setting("Draws for the intervals", "epidemic", Work.NOTHING, "ranges from {:,} draws", "draws"),
    )
    seed: Annotated[int, Field(ge=0, lt=2**63), _NUMBER] = declared(
        0, "Seeds the draws.", Setting("Random seed", "epidemic", Work.NOTHING, "random seed {}")
    )

    factors: Annotated[tuple[Factor, ...], AfterValidator(_in_order), _LIST] | None = declared(
        None,
        "Adds the strategy `custom`, which ranks every combination of these factors.",
        Setting("Factors that the plan may use", "plan", Work.NOTHING),
    )
    tiers: Annotated[Tiers, _LIST] | None = declared(
        None,
        "Adds the strategy `tiers`, in this order.",
        Setting("Your list", "plan", Work.NOTHING),
    )
    first_groups: Annotated[Levels, _LIST] | None = declared(
        None,
        "Groups that go first. Usually health workers and long-term-care residents; empty for nobody.",
        Setting("Who goes first", "aim", Work.DOSE, belongs_to="place"),
    )
    minimum_age: Age | None = declared(
        None,
        "Usually the disease's. 0.5 is six months.",
        Setting("Minimum age", "aim", Work.DOSE, lambda age: f"from age {age_words(age)}", "years", "disease"),
    )
    reserve: Share = declared(
        0,
        "Share of the doses after the first tier kept for vulnerable regions.",
        Setting("Reserve for vulnerable places", "aim", Work.DOSE, _share("a reserve of {}"), "share", "place"),
    )
    rule_floor: bool = declared(
        True,
        "Whether the announceable rule must include the oldest band everywhere.",
        Setting(
            "Include the oldest age band everywhere, if the supply allows",
            "plan",
            Work.NOTHING,
            "age limits that may skip the oldest",
        ),
    )

    uptake: Share = declared(
        1, "Share of people who accept the vaccine.", Setting("Uptake", "pace", Work.DOSE, _share("uptake {}"), "share")
    )
    uptake_by_age: SharesByAge = declared(
        dict,
        "Replaces `uptake` at ages such as 65+.",
        Setting("Uptake", "pace", Work.DOSE, _shares_by_age("uptake {}"), "share"),
    )
    per_week: Annotated[int, Field(ge=1, le=10**10), _NUMBER] | None = declared(
        None,
        "People vaccinated each week. Left out, everyone is vaccinated on the first day.",
        Setting(
            "People a week",
            "pace",
            Work.DOSE,
            lambda people: f"{counted(people, 'person')} a week",
            "people a week",
            "place",
        ),
    )
    delay_days: Annotated[int, Field(ge=0, le=729), _NUMBER] = declared(
        0,
        "From vaccination to protection.",
        Setting(
            "Delay to protection", "pace", Work.DOSE, lambda days: f"protection after {counted(days, 'day')}", "days"
        ),
    )
    horizon_days: Annotated[int, Field(ge=1, le=730), _NUMBER] | None = declared(
        None, "Usually 182.", Setting("Horizon", "epidemic", Work.RISKS, unit="days", belongs_to="disease")
    )
    epidemic_size: Annotated[float, Field(ge=0.1, le=20), _NUMBER] = declared(
        1,
        "Multiplies every hazard of death over the horizon.",
        Setting("Size of the epidemic", "epidemic", Work.RISKS, "an epidemic {:g} times the size", "ratio", "disease"),
    )

    efficacy_by_age: SharesByAge = declared(
        dict,
        "Replaces `efficacy` at ages such as 80+.",
        Setting("Efficacy", "vaccine", Work.DOSE, _shares_by_age("efficacy {}"), "share", "disease"),
    )
    efficacy_infection: Share | None = declared(
        None, "Left out, it follows the efficacy against death.", _efficacy("infection")
    )
    efficacy_symptoms: Share | None = declared(
        None, "Left out, it follows the efficacy against death.", _efficacy("symptoms")
    )
    waning_death: Waning | None = declared(
        None, "Share of protection against death lost in 182 days.", _waning("death")
    )
    waning_infection: Waning | None = declared(None, "The same, against infection and symptoms.", _waning("infection"))
    doses_per_person: Annotated[int, Field(ge=1, le=10), _NUMBER] | None = declared(
        None,
        "Usually 2.",
        Setting(
            "Doses a person",
            "vaccine",
            Work.DOSE,
            lambda doses: f"{counted(doses, 'dose')} a person",
            "doses",
            "disease",
        ),
    )
    price: Money | None = declared(
        None,
        "Of a dose, for the programme's cost.",
        Setting("Price of a dose", "prices", Work.NOTHING, "a dose at {:,.12g}", "money a dose", "place"),
    )
    administration_cost: Money | None = declared(
        None,
        "Of giving a dose, for the programme's cost.",
        Setting("Cost of giving it", "prices", Work.NOTHING, "giving a dose at {:,.12g}", "money a dose", "place"),
    )

    disease: Annotated[str, Field(max_length=60)] | None = declared(
        None,
        "See `vaxdash diseases`. Left out, the place's own deaths, or else seasonal influenza.",
        Setting("Disease", "main", Work.RISKS, belongs_to="disease"),
    )
    pathogen: Annotated[Pathogen, _LIST] | None = declared(
        None,
        "A new disease, in place of `disease`.",
        Setting("A new pathogen", "disease", Work.RISKS, belongs_to="disease"),
    )
    disease_values: Annotated[DiseaseValues, _LIST] | None = declared(
        None, "Changes to the disease's profile.", Setting("The disease", "disease", Work.RISKS, belongs_to="disease")
    )
    year: Annotated[Literal[2020, 2025], BeforeValidator(_whole)] | None = declared(
        None,
        "Of a country's people and life table. Usually 2025.",
        Setting("People and life table of", "epidemic", Work.RISKS, "the people of {}", belongs_to="place"),
    )
    keep_fitted_ratios: bool = declared(
        False,
        "With a disease named, keep the ratios between regions and races from the place's deaths.",
        Setting(
            "Keep past deaths' ratios between regions and races",
            "epidemic",
            Work.RISKS,
            "past deaths' ratios between regions and races",
            belongs_to="place",
        ),
    )
    future_risk: Literal["past", "forecast"] | None = declared(
        None,
        "Whether regions keep their past death rates. Usually forecast; past for california.",
        Setting(
            "Risk by region",
            "epidemic",
            Work.RISKS,
            {"past": "regions' past death rates", "forecast": "regions' risk forecast"}.__getitem__,
            belongs_to="place",
        ),
    )
    life_table: Literal["own", "common"] | None = declared(
        None,
        "common gives all races the same years of life. It is usual, unless you brought a table.",
        Setting(
            "Years of life",
            "epidemic",
            Work.RISKS,
            {"own": "years of life as given", "common": "one life table for all races"}.__getitem__,
            belongs_to="place",
        ),
    )
    already_infected: Annotated[float, Field(ge=0, le=0.99), _NUMBER] | None = declared(
        None,
        "Share of people protected by a past infection. Usually what past deaths imply, or none.",
        Setting("Already infected", "epidemic", Work.RISKS, _share("{} already infected"), "share", "disease"),
    )
    efficacy_admission: Share | None = declared(
        None, "Left out, it follows the efficacy against death.", _efficacy("admission")
    )
    waning_admission: Waning | None = declared(
        None, "Share of protection against admission lost in 182 days.", _waning("admission")
    )
    hospital_beds: Annotated[int, Field(ge=1, le=10**10), _NUMBER] | None = declared(
        None,
        "The place's beds. Known for most countries.",
        Setting("Hospital beds", "epidemic", Work.NOTHING, lambda beds: counted(beds, "hospital bed"), "beds", "place"),
    )
    admission_cost: Money | None = declared(
        None,
        "Of one admission to hospital.",
        Setting(
            "Cost of an admission", "prices", Work.NOTHING, "an admission at {:,.12g}", "money an admission", "place"
        ),
    )
    willingness_to_pay: Money | None = declared(
        None,
        "The most that a DALY averted may cost.",
        Setting(
            "Most that a DALY may cost", "prices", Work.NOTHING, "a limit of {:,.12g} a DALY", "money a DALY", "place"
        ),
    )
    currency: Annotated[str, Field(min_length=1, max_length=12)] | None = declared(
        None,
        "Of the four amounts of money, which must then all be given. Usually US dollars.",
        Setting("Currency", "prices", Work.NOTHING, "money in {}", belongs_to="place"),
    )

    transmission: bool = declared(
        False,
        "Count the people whom a dose protects indirectly.",
        Setting("Count transmission", "main", Work.SEARCH, "counting transmission"),
    )
    reproduction_number: Annotated[float, Field(ge=0.1, le=10), _NUMBER] | None = declared(
        None,
        "R on the first day. Usually 1, or whatever infects a profile's share of people.",
        Setting("R today", "transmission", Work.SPREAD, "R set to {:g}", belongs_to="disease"),
    )
    weekly_growth: Annotated[float, Field(gt=-1, le=1000), _NUMBER] | None = declared(
        None,
        "In place of R: 0.2 means 20% more infections each week.",
        Setting(
            "Growth a week, in place of R",
            "transmission",
            Work.SPREAD,
            _share("growth of {} a week"),
            "share",
            "disease",
        ),
    )
    infected_now: Annotated[float, Field(gt=0, le=0.5), _NUMBER] | None = declared(
        None,
        "Share of people infected on the first day. With a profile, usually 0.001.",
        Setting(
            "Infected now", "transmission", Work.SPREAD, _share("{} infected on the first day"), "share", "disease"
        ),
    )
    weekly_infections: Level | None = declared(
        None,
        "In place of `infected_now`: infections a week now.",
        Setting(
            "Or infections a week",
            "transmission",
            Work.SPREAD,
            lambda level: f"{counted(level, 'infection')} a week now",
            "infections a week",
            "both",
        ),
    )
    weekly_deaths: Level | None = declared(
        None,
        "In place of `infected_now`: deaths reported a week now.",
        Setting(
            "Or deaths a week",
            "transmission",
            Work.SPREAD,
            lambda level: f"{counted(level, 'death')} a week now",
            "deaths a week",
            "both",
        ),
    )
    efficacy_onward: Share = declared(
        0,
        "Efficacy against passing it on, in someone infected all the same.",
        Setting(
            "Efficacy against passing it on",
            "transmission",
            Work.SEARCH,
            _share("efficacy {} against passing it on"),
            "share",
            "disease",
        ),
    )
    all_or_nothing: bool = declared(
        False,
        "The vaccine protects some fully, rather than everyone in part.",
        Setting(
            "It protects some fully, and others not at all",
            "transmission",
            Work.SEARCH,
            "all-or-nothing protection",
            belongs_to="disease",
        ),
    )
    latent_days: Period | None = declared(
        None,
        "From infection to being infectious. Usually the disease's.",
        Setting(
            "Until infectious",
            "transmission",
            Work.SPREAD,
            lambda days: f"infectious after {counted(days, 'day')}",
            "days",
            "disease",
        ),
    )
    infectious_days: Period | None = declared(
        None,
        "Of being infectious. Usually the disease's.",
        Setting(
            "Infectious for",
            "transmission",
            Work.SPREAD,
            lambda days: f"infectious for {counted(days, 'day')}",
            "days",
            "disease",
        ),
    )
    contacts: Annotated[ContactTable, _LIST] | None = declared(
        None,
        "Your own matrix of daily contacts by age.",
        Setting(
            "Your own contact matrix",
            "transmission",
            Work.SPREAD,
            lambda _: "your own contacts",
            "contacts a day",
            "place",
        ),
    )

    doses: Annotated[int, Field(ge=0, le=10**11), _NUMBER] | None = declared(
        None,
        "The stock of doses, in place of `quota`.",
        Setting("Doses in stock", "supply", Work.NOTHING, unit="doses", belongs_to="place"),
    )
    deliveries: DeliveryList | None = declared(
        None,
        f"In place of `quota` or `doses`: up to {MOST_DELIVERIES}, each with a day counted from 0 and doses, and "
        "perhaps a product and a last_day.",
        Setting("Deliveries", "supply", Work.DOSE, _deliveries, belongs_to="both"),
    )
    products: Products = declared(
        dict,
        f"Up to {MOST_PRODUCTS} by name, each with any of efficacy, minimum_age, maximum_age, doses_per_person and "
        "price.",
        Setting("Products", "supply", Work.DOSE, _products, belongs_to="both"),
    )
    wastage: Annotated[float, Field(ge=0, lt=1), _NUMBER] = declared(
        0, "The share of doses lost.", Setting("Wastage", "vaccine", Work.DOSE, _share("wastage of {}"), "share")
    )
    interval_days: Annotated[int, Field(ge=0, le=365), _NUMBER] = declared(
        28,
        "Between the doses of a course.",
        Setting(
            "Between doses",
            "vaccine",
            Work.DOSE,
            lambda days: f"{counted(days, 'day')} between doses",
            "days",
            "disease",
        ),
    )
    first_day: Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))] | None = declared(
        None,
        "The date of day 0.",
        Setting("Date of day 0", "supply", Work.NOTHING, lambda day: f"from {day_text(day)}"),
    )
    already_vaccinated: Annotated[dict[Name, Share], Field(max_length=150)] = declared(
        dict,
        "Shares who have had this campaign's doses, by ages or by group. A group's share replaces that of its ages.",
        Setting("Already vaccinated", "pace", Work.RISKS, _already_vaccinated, "share", "both"),
    )
    maximum_age: Age | None = declared(
        None,
        "Only people under this age may have the vaccine: 1 means under 12 months.",
        Setting("Maximum age", "aim", Work.DOSE, lambda age: f"under age {age_words(age)}", "years", "disease"),
    )
    budget: Money | None = declared(
        None,
        "In place of `quota`: the people whose courses it buys and gives. It needs a price.",
        Setting(
            "Or a budget, in place of the supply", "supply", Work.NOTHING, "a budget of {:,.15g}", "money", "place"
        ),
    )
    admission_rates: Annotated[
        dict[AgeRange, Annotated[float, Field(ge=0, le=100_000), _NUMBER]], Field(max_length=120)
    ] = declared(
        dict,
        "The place's own admissions per 100,000 over the horizon with no vaccine, by ages. Deaths follow them.",
        Setting("Admissions per 100,000", "epidemic", Work.RISKS, _admission_rates, "per 100,000", "both"),
    )
    risk_by_region: RatiosByRegion = declared(
        dict,
        "Regions' risk of infection, by name or code, relative to the others. 0 is free of the disease.",
        Setting("Hot spots", "regions", Work.RISKS, ratios_in_words, "ratio", "both"),
    )
    own_groups: OwnGroupList = declared(
        (),
        f"Up to {MOST_OWN_GROUPS} groups that no census has, each with a name and people, and perhaps ages and ratios "
        "of infection and severity.",
        Setting(
            "Groups of your own",
            "aim",
            Work.RISKS,
            lambda groups: listing([group.words for group in groups]),
            belongs_to="place",
        ),
    )
    language: Annotated[str, AfterValidator(known_language)] = declared(
        ENGLISH, f"Of the announcement: {listing(LANGUAGES, 'or')}.", Setting("Language", "plan", Work.NOTHING)
    )

    @model_validator(mode="after")
    def _supply_is_given_once(self) -> Self:
        given = [name for name in SUPPLY_FIELDS if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(
                f"The supply is given twice, as {given[0]} and as {given[1]}. Remove one of them.", given[0]
            )
        for number, lot in enumerate(self.deliveries or (), start=1):
            if lot.product is not None and lot.product not in self.products:
                known = f"Use {listing(list(self.products), 'or')}, or add" if self.products else "Add"
                raise InputError(
                    f"Delivery {number} names the unknown product {lot.product!r}. {known} it to the products.",
                    "deliveries",
                )
            if lot.last_day is not None and lot.last_day < lot.day:
                message = f"Delivery {number} has its last day ({lot.last_day}) before it arrives (day {lot.day})."
                raise InputError(f"{message} Both are counted from day 0.", "deliveries")
        if self.budget is not None and self.price is None:
            raise InputError("A budget needs the price of a dose. Give one.", "budget")
        if (
            self.budget is not None
            and self.currency not in (None, "$", "USD", "US$")
            and self.administration_cost is None
        ):
            raise InputError("A budget in this currency needs the cost of giving a dose. Give one.", "budget")
        return self

    @model_validator(mode="after")
    def _spread_is_given_once(self) -> Self:
        for names in (("reproduction_number", "weekly_growth"), ("infected_now", "weekly_infections", "weekly_deaths")):
            given = [name for name in names if getattr(self, name) is not None]
            if len(given) > 1:
                first, second = (name.replace("_", " ") for name in given[:2])
                raise InputError(f"Give the {first} or the {second}, not both. One follows from the other.", given[1])
        if STRATEGIES[self.strategy].needs == "transmission" and not self.transmission:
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


SETTINGS: Mapping[str, Setting] = {
    name: about
    for name, field in Scenario.model_fields.items()
    for about in field.metadata
    if isinstance(about, Setting)
}


def cache_key(scenario: Scenario, work: Work) -> str:
    """The values of every setting that can make that work stale."""
    return scenario.model_dump_json(include={name for name, about in SETTINGS.items() if about.invalidates & work})
