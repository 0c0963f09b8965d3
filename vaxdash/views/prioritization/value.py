"""What the chosen plan is worth, in figures and words. No verdict is given at another country's prices."""

import math

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.economics.plan_value import AMOUNTS, US_DOLLARS, Doses, Prices, plan_value
from vaxdash.phrases import count, dollars, listing
from vaxdash.places.local_costs import UNITED_STATES, country_of, local_costs
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.questions.doses import dose_account
from vaxdash.prioritization.result import Estimates, Result, ValueWithRange
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, range_word
from vaxdash.views.prioritization.strategies import chance

AVERTED: tuple[Outcome, ...] = ("admissions", "deaths", "dalys")
LEFT_OUT = (
    "This leaves out care outside hospital and lost earnings, which would lower the cost, and outreach and storage, "
    "which would raise it. Nothing is discounted. Every figure assumes the epidemic's size."
)


def estimated_amounts(table: RiskTable) -> dict[str, float]:
    """Those that we can estimate for the place. The price of a dose is never among them."""
    if (known := local_costs(table.place)) is None:
        return {}
    return {
        "administration_cost": known.giving_a_dose,
        "admission_cost": known.hospital_day * table.disease.hospital_days,
        "willingness_to_pay": known.limit_per_daly,
    }


def prices_of(settings: ResolvedScenario) -> Prices:
    """Where every product has a price of its own, the price of a dose is their mean over the doses delivered."""
    scenario, campaign = settings.scenario, settings.campaign
    typed = {name: getattr(scenario, name) for name in AMOUNTS}
    own = [campaign.products[lot.product].price for lot in campaign.lots]
    if own and None not in own:
        typed["price"] = float(
            np.average(np.array(own, dtype=float), weights=[lot.doses + 1e-9 for lot in campaign.lots])
        )
    return Prices.given(scenario.currency, typed, estimated_amounts(settings.table))


def doses_of(settings: ResolvedScenario, prices: Prices) -> Doses:
    account, own = dose_account(settings), {product.name: product.price for product in settings.campaign.products}
    by_delivery = [prices.price if own[name] is None else own[name] for name in account["product"]]
    return Doses(
        int(account["given"].sum()),
        int(account["doses"].sum()),
        float(account["doses"].to_numpy() @ np.array(by_delivery)),
    )


class ScenarioPrices:
    """The prices of one scenario, and what may be said at them."""

    def __init__(self, settings: ResolvedScenario) -> None:
        self.prices, self._place = prices_of(settings), settings.table.place
        self.foreign = [] if country_of(self._place) == UNITED_STATES else self.prices.named("us")
        """The amounts that are another country's."""

    @property
    def allows_verdict(self) -> bool:
        return not self.foreign

    @property
    def allows_break_even(self) -> bool:
        """It needs no price."""
        return self.foreign in ([], ["price"])

    def words(self, amount: float, figures: int = 3) -> str:
        in_dollars = self.prices.currency == US_DOLLARS
        if 0.01 <= amount < 100 and figures == 3 and round(amount, 2) % 1:
            return f"${amount:.2f}" if in_dollars else f"{amount:.2f} {self.prices.currency}"
        if in_dollars:
            return dollars(amount, figures)
        return f"{count(amount, figures, whole=False)} {self.prices.currency}"

    def beside(self, amount: float, limit: float) -> tuple[str, str]:
        """Two amounts, with as many figures as it takes to tell them apart."""
        figures = next(
            (figures for figures in range(3, 10) if self.words(amount, figures) != self.words(limit, figures)), 3
        )
        return self.words(amount, figures), self.words(limit, figures)

    def origin(self, name: str) -> str:
        """Where an amount came from, in a few words."""
        known = local_costs(self._place)
        if self.prices.origins[name] == "estimate" and known:
            is_by_income = name == "administration_cost"
            return (
                "our estimate, by income group" if is_by_income else f"our estimate, from GDP per head in {known.year}"
            )
        return "as typed" if self.prices.origins[name] == "typed" else "US value of 2020"

    @property
    def notes(self) -> list[str]:
        amounts = [
            f"{words}, {self.words(getattr(self.prices, name))} ({self.origin(name)})"
            for name, words in AMOUNTS.items()
        ]
        notes = [f"{capital('; '.join(amounts))}."]
        if self.foreign:
            left = listing([AMOUNTS[name] for name in self.foreign])
            notes.append(f"Left at US values, from Kohli et al.: {left}. Figures that use them are only illustrations.")
        if self.prices.named("estimate"):
            notes.append("Replace our estimates with local values if you can.")
        return notes


class PlanValue:
    """Each draw's admissions, deaths and DALYs are valued together."""

    def __init__(self, result: Result, estimates: Estimates) -> None:
        self.money, strategy = ScenarioPrices(result.settings), result.scenario.strategy
        self.prices, self.doses = self.money.prices, doses_of(result.settings, self.money.prices)
        self._range_word, drawn = range_word(result.settings), estimates.samples.averted[strategy]
        admissions, deaths, dalys = (np.append(result.total(outcome), drawn[outcome]) for outcome in AVERTED)
        values = plan_value(self.doses, admissions, deaths, dalys, self.prices)
        self.figures = {name: _estimate(by_draw) for name, by_draw in values.items()}
        self.chance_worth_it = float((values["net_benefit"][1:] >= 0).mean())
        self._direct = None
        if result.direct_part is not None:
            admissions, deaths, dalys = (np.array([result.direct_part[strategy][outcome]]) for outcome in AVERTED)
            self._direct = plan_value(self.doses, admissions, deaths, dalys, self.prices)

    def figure(self, name: str) -> tuple[str, str]:
        """Its value, and its range."""

        def words(amount: float) -> str:
            if "_per_" in name and amount < 0:
                return "saves money"
            if name == "break_even_price" and not amount >= 0:
                return "no price"
            return self.money.words(amount) if math.isfinite(amount) else "no limit"

        value, low, high = map(words, self.figures[name])
        value = "none averted" if value == "no limit" else value
        return capital(value), f"{self._range_word}: {low} to {high}" if low != high else ""

    @property
    def sentence(self) -> str:
        """Of the whole programme."""
        cost, net, per_daly, break_even = (
            self.figures[name].value
            for name in ("programme_cost", "net_cost", "net_cost_per_daly_averted", "break_even_price")
        )
        money = self.money
        if self.doses.bought == 0:
            return "No doses are given, so nothing is spent."
        if not money.allows_break_even:
            return (
                "We have no local costs for this place. For a verdict, give "
                f"{listing([AMOUNTS[name] for name in money.foreign])}."
            )
        if not money.allows_verdict:
            if break_even < 0:
                return (
                    "Even with free doses, the whole programme is over the limit: giving them costs more than they "
                    "are worth."
                )
            return (
                f"The whole programme breaks even at {money.words(break_even)} a dose. For a verdict, give your price."
            )
        costs = (
            f"{'With US prices, the' if self.prices.named('us') else 'The'} whole programme costs {money.words(cost)}"
        )
        if net <= 0:
            return f"{costs}, and saves {money.words(-net)} more than that in admissions."
        opening = f"{costs}, or {money.words(net)} after the admissions that it saves"
        if not math.isfinite(per_daly):
            return f"{opening}, and averts no DALYs."
        own, limit = money.beside(per_daly, self.prices.willingness_to_pay)
        is_within = per_daly <= self.prices.willingness_to_pay
        side = "at" if own == limit else "within" if is_within else "above"
        if is_within != (self.chance_worth_it >= 0.5):
            return (
                f"{opening}: {own} per DALY averted on the central figures, against a limit of {limit}. That is too "
                f"unsure to call, since most draws fall {'above' if is_within else 'below'} the limit."
            )
        return f"{opening}: {own} per DALY averted, {side} the limit of {limit}."

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.money.allows_verdict and self.doses.bought:
            notes.append(f"The chance that it is within the limit is {chance(self.chance_worth_it)}.")
        if self._direct is not None and self.doses.bought and self.money.allows_break_even:
            price = self._direct["break_even_price"].item()
            alone = (
                f"it breaks even at {self.money.words(price)} a dose"
                if price >= 0
                else "even free doses are over the limit"
            )
            notes.append(f"These figures count all indirect protection. By direct protection alone, {alone}.")
        return [*notes, *self.money.notes, LEFT_OUT]

    def table(self) -> pd.DataFrame:
        """`quantity, value, low, high, currency, prices`. A figure with no limit is missing."""
        origins = "; ".join(f"{name}: {self.money.origin(name)}" for name in AMOUNTS)
        rows = [(name, *estimate, self.prices.currency, origins) for name, estimate in self.figures.items()]
        frame = pd.DataFrame(rows, columns=["quantity", "value", "low", "high", "currency", "prices"])
        return frame.replace([np.inf, -np.inf], np.nan)


def _estimate(values: Floats) -> ValueWithRange:
    """The first is the expected value. No interpolating, since some draws are infinite."""
    low, high = np.quantile(values[1:], [0.025, 0.975], method="inverted_cdf").tolist()
    value = float(values[0])
    return ValueWithRange(value, min(low, value), max(high, value))
