"""What a scenario can say of its vaccine beyond a number of people: deliveries and products."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from vaxdash.links import from_text

MOST_DELIVERIES = 60
MOST_PRODUCTS = 3
LATEST_DAY = 1825


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number, not true or false.")
    return value


_NUMBER = BeforeValidator(_not_a_switch)
Day = Annotated[int, Field(ge=0, le=LATEST_DAY), _NUMBER]
Age = Annotated[float, Field(ge=0, le=120), _NUMBER]
ProductName = Annotated[str, Field(min_length=1, max_length=40)]


class Delivery(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    day: Day = Field(description="When it arrives, counted from 0.")
    doses: Annotated[int, Field(ge=0, le=10**11), _NUMBER]
    product: ProductName | None = Field(None, description="One of `products`. Left out, the scenario's own vaccine.")
    last_day: Day | None = Field(None, description="The last day on which one of its doses may be given.")


class VaccineProduct(BaseModel):
    """Whatever is left out is the scenario's."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    efficacy: Annotated[float, Field(ge=0, le=1), _NUMBER] | None = Field(None, description="Against death.")
    minimum_age: Age | None = None
    maximum_age: Age | None = Field(None, description="It is for people under this age.")
    doses_per_person: Annotated[int, Field(ge=1, le=10), _NUMBER] | None = None
    price: Annotated[float, Field(ge=0, le=10**13), _NUMBER] | None = Field(None, description="Of a dose.")


def _days_and_doses(value: object) -> object:
    """Read `0=200000,28=500000`, or JSON."""
    items = from_text(value)
    if not isinstance(value, str) or value.lstrip().startswith(("[", "{")) or not isinstance(items, list):
        return items
    pairs = [item.split("=") for item in items]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("write each delivery as day=doses, like 0=200000,28=500000, with no thousands separators.")
    return [{"day": day.strip(), "doses": doses.strip()} for day, doses in pairs]


def _named_products(value: object) -> object:
    """A link holds each product's values as JSON."""
    named = from_text(value)
    return {name: from_text(product) for name, product in named.items()} if isinstance(named, dict) else named


DeliveryList = Annotated[
    tuple[Delivery, ...], Field(min_length=1, max_length=MOST_DELIVERIES), BeforeValidator(_days_and_doses)
]
Products = Annotated[
    dict[ProductName, VaccineProduct], Field(max_length=MOST_PRODUCTS), BeforeValidator(_named_products)
]
