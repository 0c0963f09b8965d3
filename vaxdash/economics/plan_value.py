"""What a plan costs once the admissions that it saves are counted, in any place and currency."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.economics.defaults import default
from vaxdash.errors import InputError
from vaxdash.phrases import listing

US_DOLLARS = "$"
NAMES_OF_DOLLARS = ("$", "USD", "US$")
AMOUNTS = {
    "price": "the price of a dose",
    "administration_cost": "the cost of giving it",
    "admission_cost": "the cost of an admission",
    "willingness_to_pay": "the most that a DALY may cost",
}
PriceOrigin = Literal["typed", "estimate", "us"]


@dataclass(frozen=True)
class Prices:
    price: float = default("price")
    administration_cost: float = default("administration_cost")
    admission_cost: float = default("unit_costs")["medicare"]["ward"]
    willingness_to_pay: float = default("willingness_to_pay")
    """For a DALY averted."""
    currency: str = US_DOLLARS
    origins: Mapping[str, PriceOrigin] = field(default_factory=dict)
    """Of each amount: typed by the user, estimated for the place, or left at its US value."""

    @classmethod
    def given(cls, currency: str | None, typed: Mapping[str, float | None], estimates: Mapping[str, float]) -> "Prices":
        """The defaults are in US dollars, so another currency needs every amount."""
        known = {name: amount for name, amount in typed.items() if amount is not None}
        missing = [AMOUNTS[name] for name in AMOUNTS if name not in known]
        currency = US_DOLLARS if currency is None or currency.strip().upper() in NAMES_OF_DOLLARS else currency.strip()
        if missing and currency != US_DOLLARS:
            raise InputError(
                f"The defaults are in US dollars. To work in {currency}, also give {listing(missing)}.", "currency"
            )
        origins: dict[str, PriceOrigin] = {
            name: "typed" if name in known else "estimate" if name in estimates else "us" for name in AMOUNTS
        }
        return cls(**{**estimates, **known}, currency=currency, origins=origins)

    def named(self, origin: PriceOrigin) -> list[str]:
        return [name for name, own in self.origins.items() if own == origin]


class Doses(NamedTuple):
    given: Floats | float
    bought: Floats | float
    """Those that are wasted, expire or are never used included."""
    purchase: Floats | float
    """What they all cost to buy."""


def plan_value(doses: Doses, admissions: Floats, deaths: Floats, dalys: Floats, prices: Prices) -> dict[str, Floats]:
    """Each quantity, for each set of amounts averted. A cost for each of nothing averted is infinite."""
    giving = doses.given * prices.administration_cost
    cost = np.broadcast_to(doses.purchase + giving, deaths.shape)
    saved = admissions * prices.admission_cost
    worth = saved + dalys * prices.willingness_to_pay

    def per(amount: Floats, averted: Floats) -> Floats:
        return np.where(averted > 0, ratio(amount, averted), np.where(amount < 0, -np.inf, np.inf))

    return {
        "programme_cost": cost,
        "admission_savings": saved,
        "net_cost": cost - saved,
        "cost_per_daly_averted": per(cost, dalys),
        "cost_per_death_averted": per(cost, deaths),
        "net_cost_per_daly_averted": per(cost - saved, dalys),
        "net_cost_per_death_averted": per(cost - saved, deaths),
        "break_even_price": ratio(worth - giving, doses.bought, np.nan),
        "net_benefit": worth - cost,
    }
