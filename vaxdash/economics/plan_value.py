"""What a plan costs once the admissions that it saves are counted, in any place and currency."""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.economics.defaults import default
from vaxdash.errors import InputError
from vaxdash.phrases import listing

US_DOLLARS = "$"
NAMES_OF_DOLLARS = ("$", "USD", "US$")
_WORDS = {
    "price": "the price of a dose",
    "administration_cost": "the cost of giving it",
    "admission_cost": "the cost of an admission",
    "willingness_to_pay": "the most that a DALY may cost",
}


@dataclass(frozen=True)
class Prices:
    price: float = default("price")
    administration_cost: float = default("administration_cost")
    admission_cost: float = default("unit_costs")["medicare"]["ward"]
    willingness_to_pay: float = default("willingness_to_pay")
    """For a DALY averted."""
    currency: str = US_DOLLARS
    defaults: tuple[str, ...] = ()
    """In words, the amounts that were left at their US values."""

    @classmethod
    def given(cls, currency: str | None, **amounts: float | None) -> "Prices":
        """The defaults are in US dollars, so another currency needs every amount."""
        missing = tuple(_WORDS[name] for name, amount in amounts.items() if amount is None)
        currency = US_DOLLARS if currency is None or currency.strip().upper() in NAMES_OF_DOLLARS else currency.strip()
        if missing and currency != US_DOLLARS:
            raise InputError(
                f"The defaults are in US dollars. To work in {currency}, also give {listing(missing)}.", "currency"
            )
        known = {name: amount for name, amount in amounts.items() if amount is not None}
        return cls(**known, currency=currency, defaults=missing)


def plan_value(doses: float, admissions: Floats, deaths: Floats, dalys: Floats, prices: Prices) -> dict[str, Floats]:
    """Each quantity, for each set of amounts averted. A cost for each of nothing averted is infinite."""
    cost = np.full(len(deaths), doses * (prices.price + prices.administration_cost))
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
        "break_even_price": ratio(worth, doses, np.nan) - prices.administration_cost,
        "net_benefit": worth - cost,
    }
