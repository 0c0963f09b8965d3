"""A group of people with the vaccine, against the same people without it."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["no_doses", "no_benefit", "saves_money", "worth_it", "too_costly", "never_worth_it"]


@dataclass(frozen=True)
class Burden:
    """A year of COVID-19. Costs are in dollars and are not discounted."""

    detected_infections: float
    hospitalizations: float
    deaths: float
    treatment_cost: float
    qalys_lost: float


@dataclass(frozen=True)
class TierResult:
    """One tier, or everyone. Each is compared with itself unvaccinated, not with the tier before it."""

    tier: str
    """`1`, `2` ... or `all`, whose burden includes children."""
    label: str
    eligible: float
    people_vaccinated: float
    doses: float
    unvaccinated: Burden
    vaccinated: Burden
    price: float
    administration_cost: float
    willingness_to_pay: float

    def averted(self, outcome: str) -> float:
        """How much vaccination lowers a field of `Burden`. It cannot raise one, except by rounding error."""
        return max(float(getattr(self.unvaccinated, outcome) - getattr(self.vaccinated, outcome)), 0.0)

    @property
    def qalys_gained(self) -> float:
        return self.averted("qalys_lost")

    @property
    def vaccination_cost(self) -> float:
        return self.doses * (self.price + self.administration_cost)

    @property
    def net_cost(self) -> float:
        return self.vaccination_cost - self.averted("treatment_cost")

    @property
    def net_benefit(self) -> float:
        """The QALYs gained at the willingness to pay, less the net cost."""
        return self.willingness_to_pay * self.qalys_gained - self.net_cost

    @property
    def cost_per_qaly(self) -> float | None:
        """Negative where vaccination saves money, and None where it gains nothing."""
        return self.net_cost / self.qalys_gained if self.qalys_gained > 0 else None

    @property
    def break_even_price(self) -> float | None:
        """The price of a dose at which the net benefit is zero. Negative if even a free vaccine costs too much."""
        value = self.willingness_to_pay * self.qalys_gained + self.averted("treatment_cost")
        return value / self.doses - self.administration_cost if self.doses > 0 else None

    @property
    def verdict(self) -> Verdict:
        if self.break_even_price is None:
            return "no_doses"
        if self.qalys_gained == 0:
            return "no_benefit"
        if self.net_cost < 0:
            return "saves_money"
        if self.break_even_price >= self.price:
            return "worth_it"
        return "never_worth_it" if self.break_even_price < 0 else "too_costly"

    @property
    def worth_it(self) -> bool:
        return self.verdict in ("saves_money", "worth_it")

    @property
    def icer(self) -> float | str:
        """The cost per QALY as health economists report it: a word where a ratio would mislead."""
        if self.cost_per_qaly is None:
            return "dominated" if self.net_cost > 0 else "no effect"
        return "dominates" if self.net_cost < 0 else self.cost_per_qaly

    @property
    def threshold_price(self) -> float | str:
        """The break-even price, or a word where there is none."""
        if self.break_even_price is None:
            return "no doses"
        return "not possible" if self.break_even_price < 0 else self.break_even_price
