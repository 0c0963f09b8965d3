"""What a user can choose: one model for the page, the link, the file, the flags, the API and Python."""

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from vaxdash.economics.defaults import (
    ADULT_BANDS,
    BANDS,
    COST_ITEMS,
    TARGET_GROUPS,
    WEEKS,
    Incidence,
    Payer,
    RolloutStrategy,
    SupplyName,
    Tree,
    default,
)
from vaxdash.links import from_text
from vaxdash.phrases import listing
from vaxdash.scenarios import BaseScenario

MAX_PEOPLE = 10_000_000_000
MAX_DOLLARS = 10_000_000
MAX_PRICE = 100_000
MAX_DRAWS = 10_000
MAX_DISCOUNT_RATE = 0.2
MAX_UNDETECTED_RATIO = 20

Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=MAX_PEOPLE)]
People = Annotated[int, Field(ge=0, le=MAX_PEOPLE)]
Price = Annotated[float, Field(ge=0, le=MAX_PRICE)]
Dollars = Annotated[float, Field(ge=0, le=MAX_DOLLARS)]


def _named(names: Sequence[str]) -> Callable[[object], object]:
    def check(value: object) -> object:
        entries = from_text(value)
        if not isinstance(entries, dict):
            raise ValueError(f"give a number for any of {listing(names, 'or')}, by name.")
        for name in entries:
            if name not in names:
                raise ValueError(f"{str(name)[:40]!r} is not known. Use {listing(names, 'or')}.")
        return entries

    return check


def _weekly_numbers(value: object) -> object:
    """Read doses typed with commas between weeks, or pasted from a spreadsheet with thousands separators."""
    if isinstance(value, int | float):
        return [value]
    if not isinstance(value, str) or value.lstrip().startswith("["):
        return from_text(value)
    items = [item for item in re.split(r"[,;]?\s+|;", value.strip()) if item]
    if len(items) == 1:
        items = items[0].removesuffix(",").split(",")
    if any(re.fullmatch(r"0\d\d|[1-9]\d{0,2}(\.\d{3})+", item) for item in items):
        raise ValueError("write each week's doses without thousands separators, as in 500000, 750000.")
    return [item.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", item) else item for item in items]


def _within_a_year(doses: tuple[float, ...]) -> tuple[float, ...]:
    if len(doses) > WEEKS:
        raise ValueError(f"the model covers {WEEKS} weeks, not {len(doses)}. Remove the later ones.")
    return doses


class EconomicScenario(BaseScenario):
    """The choices of a cost-effectiveness analysis. The defaults are the paper's base case."""

    version: Literal[1] = Field(default=1, description="The version of this format.")
    strategy: RolloutStrategy = Field(default="age", description="How adults are put into tiers.")
    supply: SupplyName = Field(default="immediate", description="How fast doses arrive. `weekly_doses` replaces it.")
    price: Price = Field(default=default("price"), description="Dollars a dose.")
    efficacy: Share = Field(default=default("efficacy"), description="Of two doses; that of one moves in proportion.")
    payer: Payer = Field(default="medicare", description="Whose treatment prices are used.")
    incidence: Incidence = Field(default="base", description="The epidemic without a vaccine.")
    willingness_to_pay: Dollars = Field(default=default("willingness_to_pay"), description="Dollars a QALY.")
    discount_rate: float = Field(
        default=default("discount_rate"), ge=0, le=MAX_DISCOUNT_RATE, description="For future QALYs, a year."
    )
    administration_cost: Price = Field(default=default("administration_cost"), description="Dollars to give a dose.")
    coverage: Share | None = Field(
        default=None, description="Adults who want the vaccine. By default it rises with age."
    )
    coverage_by_age: Annotated[dict[str, Share], BeforeValidator(_named(ADULT_BANDS))] = Field(
        default={}, description="Replaces `coverage` in these age bands."
    )
    weekly_doses: Annotated[tuple[Amount, ...], BeforeValidator(_weekly_numbers), AfterValidator(_within_a_year)] = (
        Field(default=(), description="Doses delivered in each week. The last number repeats to the end of the year.")
    )
    people: Annotated[People, Field(ge=1)] | None = Field(
        default=None, description="The size of a population with the age mix of the United States."
    )
    population: Annotated[dict[str, People], BeforeValidator(_named(BANDS))] = Field(
        default={}, description="People in these age bands."
    )
    costs: Annotated[dict[str, Dollars], BeforeValidator(_named(COST_ITEMS))] = Field(
        default={}, description="Replaces the payer's price for these items of care."
    )
    death_targets: Annotated[dict[str, Amount], BeforeValidator(_named(TARGET_GROUPS))] = Field(
        default={}, description="Deaths in a year without a vaccine, to which these ages' attack rates are calibrated."
    )
    undetected_ratio: float = Field(
        default=default("undetected_ratio"),
        ge=0,
        le=MAX_UNDETECTED_RATIO,
        description="Undetected infections for each detected one.",
    )
    tree: Tree = Field(default="base", description="The published care tree, or an illustrative alternative.")
    draws: int = Field(default=1000, ge=100, le=MAX_DRAWS, description="Of the probabilistic analysis.")
    seed: int = Field(default=0, ge=0, lt=2**32, description="Of the draws, and of the care trees' calibration.")

    @field_validator("*", mode="before")
    @classmethod
    def _no_true_or_false(cls, value: object) -> object:
        """Pydantic would take them for 1 and 0."""
        entries = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else [value]
        if any(isinstance(entry, bool) for entry in entries):
            raise ValueError("this cannot be true or false. Give it a value.")
        return value

    @property
    def has_own_population(self) -> bool:
        return bool(self.population) or self.people is not None

    def __hash__(self) -> int:
        return hash((self.strategy, self.supply, self.price, self.efficacy, self.payer, self.incidence))
