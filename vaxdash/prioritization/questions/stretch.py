"""One dose in place of two, or a fraction of a dose: n times the people, each with r times the efficacy."""

import math
from dataclasses import replace

import numpy as np

from vaxdash.arrays import ratio
from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.questions.doses import supply_times
from vaxdash.prioritization.result import Result

MOST_TIMES = 20


class Stretch:
    """The order of people stays the same. Fewer visits raise the pace in people; a `fraction` of a dose does not."""

    def __init__(self, result: Result, times: float, fraction: bool = False) -> None:
        if not 1 < times <= MOST_TIMES:
            raise InputError(
                f"The vaccine must reach more than 1 and at most {MOST_TIMES} times the people. Try 2.", "times"
            )
        self.result, self.times, self.fraction = result, times, fraction
        settings, scenario = result.settings, result.settings.asked
        changes = supply_times(settings, times)
        if not fraction and scenario.per_week:
            changes["per_week"] = min(int(scenario.per_week * times), 10**10)
        if not fraction and times >= max(product.doses_per_person for product in settings.campaign.products):
            changes["interval_days"] = 0
        self._planner = Planner(result.table, scenario.replace(**changes))
        self._plan = self._planner.following(result.plans[scenario.strategy])

    @property
    def people(self) -> float:
        return min(self._plan.quota, self._planner.settings.people_willing)

    @property
    def as_planned(self) -> float:
        """The share of the objective that full courses avert."""
        return self.result.share(self.result.scenario.objective)

    def share(self, relative_efficacy: float) -> float:
        """That which the stretched doses avert. Those already vaccinated keep their protection."""
        settings, objective = self._planner.settings, self.result.scenario.objective
        weaker = tuple(
            replace(product, protection=product.protection.times(relative_efficacy))
            for product in settings.campaign.products
        )
        model = self._planner.model.with_settings(
            replace(settings, campaign=replace(settings.campaign, products=weaker))
        )
        burden, averted = model.score({0: self._plan}, [objective])
        return float(ratio(averted[0][objective].sum(), burden[objective].sum()))

    @cached_property
    def break_even(self) -> float:
        """The r at which both avert the same. It is missing where stretching gains nothing even at full efficacy."""
        from scipy.optimize import brentq  # It is slow to import, and the first page does not need it.

        if not 0 < self.as_planned < self.share(1) * (1 - 1e-6):
            return math.nan
        return float(brentq(lambda relative: self.share(relative) - self.as_planned, 0, 1, xtol=1e-5))

    def curve(self) -> tuple[list[float], list[float]]:
        """Values of r, and the share averted at each."""
        relatives = np.linspace(0, 1, 11 if self.result.scenario.transmission else 3).tolist()
        relatives = sorted({*relatives, *([self.break_even] if self.break_even > 0 else [])})
        return relatives, [self.share(relative) for relative in relatives]
