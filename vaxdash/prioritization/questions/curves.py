"""What is averted as the quota, the efficacy or the reserve changes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, running_total
from vaxdash.prioritization.direct.model import DirectModel
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.prioritization.settings import vaccine_protection


class QuotaCurves:
    """Each strategy's result at any quota. The ranking does not depend on the quota, so these are running totals."""

    def __init__(self, result: Result, outcome: Outcome) -> None:
        self._result, self._burden = result, result.total_burden(outcome)
        model = DirectModel(result.settings)
        self._weights = model.weights
        self._totals: dict[Strategy, list[Floats]] = {strategy: [] for strategy in result.plans}
        for gain in model.gain_by_day(outcome):
            for strategy, plan in result.plans.items():
                self._totals[strategy].append(running_total(plan.queue.totals(gain.for_units(plan.queue.rows))))

    def averted(self, strategy: Strategy, quotas: Floats) -> Floats:
        plan = self._result.plans[strategy]
        capacity = plan.deliveries.capacity
        in_time = np.minimum(quotas, capacity[-1])
        supplies = np.unique(np.concatenate([[0], in_time, capacity[:-1]]))
        weeks, reach = np.searchsorted(capacity, supplies[1:]), plan.queue.reach(supplies)
        steps = np.zeros(len(weeks))
        for totals, weights in zip(self._totals[strategy], self._weights, strict=True):
            for line, reached in zip(totals, reach, strict=True):
                tier = np.minimum(reached.astype(int), len(line) - 2)
                steps += np.diff(line[tier] + (reached - tier) * (line[tier + 1] - line[tier])) * weights[weeks]
        return np.asarray(running_total(np.maximum(steps, 0))[np.searchsorted(supplies, in_time)])

    def doses_needed(self, share: float) -> pd.DataFrame:
        """For each strategy, the people and doses that avert a share of the burden. Missing where none is enough."""
        people = pd.Series([self._quota_needed(each, share * self._burden) for each in self._totals], dtype="Int64")
        doses = people * self._result.settings.doses_per_person
        return pd.DataFrame({"strategy": list(self._totals), "people": people, "doses": doses})

    def _quota_needed(self, strategy: Strategy, target: float) -> int | None:
        """The fewest people to vaccinate to avert `target`, or None if vaccinating everyone willing falls short."""
        low, high = 0, int(np.ceil(self._result.settings.people_willing))
        while True:
            quotas = np.unique(np.linspace(low, high, 400).round())
            enough = self.averted(strategy, quotas) >= target * (1 - 1e-12)
            if not enough.any():
                return None
            first = int(enough.argmax())
            low, high = int(quotas[max(first - 1, 0)]), int(quotas[first])
            if high - low <= 1:
                return high


def efficacy_curves(result: Result, outcome: Outcome, efficacies: Floats) -> Mapping[Strategy, Floats]:
    """Each strategy's result at other efficacies against death, keeping the scenario's ranking."""
    model = DirectModel(result.settings)
    coverages = {strategy: list(model.coverage_by_day(plan)) for strategy, plan in result.plans.items()}
    curves = {strategy: np.zeros(len(efficacies)) for strategy in coverages}
    for index, efficacy in enumerate(efficacies):
        vaccine = vaccine_protection(result.table, result.scenario.model_copy(update={"efficacy": efficacy}))
        for number, day in enumerate(model.days if vaccine.works else ()):
            ((_, gain),) = model.gains.from_day(day, [outcome], vaccine)
            for strategy, by_day in coverages.items():
                curves[strategy][index] += np.vdot(gain.for_units(len(by_day[number])), by_day[number])
    return curves


def reserve_curve(result: Result, reserves: Floats, outcome: Outcome) -> Floats:
    """(reserve, region): what the scenario's strategy averts with each reserve."""
    planner = Planner(result.table, result.scenario.replace(reserve=1))
    plan = planner.plan(result.scenario.strategy)
    plans = {reserve: replace(plan, queue=replace(plan.queue, reserve=reserve)) for reserve in reserves.tolist()}
    averted = planner.model.averted(plans, [outcome])
    return np.array([result.table.total_by("region", amounts[outcome]) for amounts in averted.values()])
