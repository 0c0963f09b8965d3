"""What the chosen plan is worth, in figures and words."""

import math

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.economics.plan_value import US_DOLLARS, Prices, plan_value
from vaxdash.phrases import count, dollars, listing
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.result import Estimate, Estimates, Result
from vaxdash.prioritization.scenario import Scenario
from vaxdash.views.prioritization.labels import range_word
from vaxdash.views.prioritization.strategies import chance

_AVERTED: tuple[Outcome, ...] = ("admissions", "deaths", "dalys")
LEFT_OUT = (
    "This leaves out care outside hospital and lost earnings, which would lower the cost, and outreach, storage and "
    "wasted doses, which would raise it. Nothing is discounted. Every figure assumes the epidemic's size."
)


def prices_of(scenario: Scenario) -> Prices:
    names = ("price", "administration_cost", "admission_cost", "willingness_to_pay")
    return Prices.given(scenario.currency, **{name: getattr(scenario, name) for name in names})


class PlanValue:
    """Each draw's admissions, deaths and DALYs are valued together."""

    def __init__(self, result: Result, estimates: Estimates) -> None:
        self.prices, self.doses = prices_of(result.scenario), result.settings.doses_used
        self._range_word, drawn = range_word(result.settings), estimates.samples.averted[result.scenario.strategy]
        admissions, deaths, dalys = (np.append(result.total(each), drawn[each]) for each in _AVERTED)
        values = plan_value(self.doses, admissions, deaths, dalys, self.prices)
        self.figures = {name: _estimate(each) for name, each in values.items()}
        self._direct_cost_per_daly = None
        if result.direct_part is not None:
            direct = (np.array([result.direct_part[result.scenario.strategy][outcome]]) for outcome in _AVERTED)
            admitted, dead, lost = direct
            self._direct_cost_per_daly = plan_value(self.doses, admitted, dead, lost, self.prices)[
                "net_cost_per_daly_averted"
            ].item()
        self.chance_worth_it = float((values["net_benefit"][1:] >= 0).mean())

    def money(self, amount: float) -> str:
        if self.prices.currency == US_DOLLARS:
            return dollars(amount)
        return f"{count(amount, whole=False)} {self.prices.currency}"

    def figure(self, name: str) -> tuple[str, str]:
        """Its value, and its range."""

        def words(amount: float) -> str:
            if "_per_" in name and amount < 0:
                return "saves money"
            if name == "break_even_price" and not amount >= 0:
                return "no price"
            return self.money(amount) if math.isfinite(amount) else "no limit"

        value, low, high = map(words, self.figures[name])
        value = "none averted" if value == "no limit" else value
        return value if value[0].isdigit() else value[0].upper() + value[
            1:
        ], f"{self._range_word}: {low} to {high}" if low != high else ""

    @property
    def sentence(self) -> str:
        cost, net, per_daly = (
            self.figures[name].value for name in ("programme_cost", "net_cost", "net_cost_per_daly_averted")
        )
        if self.doses == 0:
            return "No doses are given, so nothing is spent."
        costs = f"{'With US prices, the' if self.prices.defaults else 'The'} programme costs {self.money(cost)}"
        if net <= 0:
            return f"{costs}, and saves {self.money(-net)} more than that in admissions."
        opening = f"{costs}, or {self.money(net)} after the admissions that it saves"
        if not math.isfinite(per_daly):
            return f"{opening}, and averts no DALYs."
        verdict = "within" if per_daly <= self.prices.willingness_to_pay else "above"
        return (
            f"{opening}: {self.money(per_daly)} per DALY averted, {verdict} the limit of "
            f"{self.money(self.prices.willingness_to_pay)}."
        )

    @property
    def notes(self) -> list[str]:
        left = listing(self.prices.defaults)
        defaults = f"Left at US values of 2020, from Kohli et al.: {left}. Local values should replace them."
        sure = f"The chance that it is within the limit is {chance(self.chance_worth_it)}."
        notes = [defaults] if self.prices.defaults else []
        if (direct := self._direct_cost_per_daly) is not None and math.isfinite(direct):
            alone = f"a DALY costs {self.money(direct)}" if direct > 0 else "it still saves money"
            notes.append(f"These figures count all indirect protection. By direct protection alone, {alone}.")
        return [*notes, f"{sure} {LEFT_OUT}"]

    def table(self) -> pd.DataFrame:
        """`quantity, value, low, high, currency`. A figure with no limit is missing."""
        rows = [(name, *each, self.prices.currency) for name, each in self.figures.items()]
        frame = pd.DataFrame(rows, columns=["quantity", "value", "low", "high", "currency"])
        return frame.replace([np.inf, -np.inf], np.nan)


def _estimate(values: Floats) -> Estimate:
    """The first is the expected value. No interpolating, since some draws are infinite."""
    low, high = np.quantile(values[1:], [0.025, 0.975], method="inverted_cdf").tolist()
    value = float(values[0])
    return Estimate(value, min(low, value), max(high, value))
