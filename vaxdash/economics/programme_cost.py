"""What a vaccination plan costs for the health that it buys, given outcomes from any model."""

import math
from dataclasses import dataclass

from vaxdash.economics.defaults import default
from vaxdash.errors import InputError
from vaxdash.phrases import dollars

DEFAULT_PRICE: float = default("price")
DEFAULT_ADMINISTRATION_COST: float = default("administration_cost")

LEFT_OUT = (
    "This counts only buying and giving the doses. It leaves out the treatment costs that vaccination saves, reduced "
    "transmission and lost earnings, which would lower the cost, and outreach, storage and wasted doses, which would "
    "raise it. Nothing is discounted, so it cannot be compared with the cost per QALY under Value for money."
)


@dataclass(frozen=True)
class UnitCost:
    """Dollars for each outcome averted. A figure is None where nothing is averted, so that the cost has no limit."""

    value: float | None
    low: float | None
    high: float | None

    @property
    def text(self) -> str:
        return "None averted" if self.value is None else dollars(self.value)

    @property
    def interval_text(self) -> str:
        """The interval in words, or nothing where there is none."""
        if self.value is None or self.low is None or self.low == self.high:
            return ""
        return f"{dollars(self.low)} or more" if self.high is None else f"{dollars(self.low)} to {dollars(self.high)}"


@dataclass(frozen=True)
class ProgrammeCost:
    cost: float
    per_death_averted: UnitCost
    per_daly_averted: UnitCost
    left_out: str = LEFT_OUT

    @property
    def sentence(self) -> str:
        if self.cost == 0:
            return "The programme costs nothing."
        outcomes = {"DALY": self.per_daly_averted, "death": self.per_death_averted}
        rates = [f"{rate.text} per {name} averted" for name, rate in outcomes.items() if rate.value is not None]
        ending = f": {' and '.join(rates)}" if rates else " and averts no deaths or DALYs"
        return f"The programme costs {dollars(self.cost)}{ending}."


def programme(
    doses: float,
    deaths_averted: tuple[float, float, float],
    dalys_averted: tuple[float, float, float],
    price: float = DEFAULT_PRICE,
    administration_cost: float = DEFAULT_ADMINISTRATION_COST,
) -> ProgrammeCost:
    """The cost of `doses`, in all and for each death and DALY averted. Outcomes are (estimate, low, high).

    The cost is certain, so dividing it by the ends of an outcome's interval gives the ratio's interval exactly.
    """
    for name, amount in (("doses", doses), ("price", price), ("administration_cost", administration_cost)):
        if not 0 <= amount < math.inf:
            raise InputError(f"{name}: it should be a number, zero or more, not {amount}.", name)
    cost = doses * (price + administration_cost)

    def per(averted: tuple[float, float, float]) -> UnitCost:
        estimate, fewest, most = averted
        return UnitCost(*(cost / amount if amount > 0 else None for amount in (estimate, most, fewest)))

    return ProgrammeCost(cost, per(deaths_averted), per(dalys_averted))
