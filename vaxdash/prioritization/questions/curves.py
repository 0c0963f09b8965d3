"""What is averted as the quota, the efficacy or the reserve changes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.prioritization.direct.model import Engine, Gains, Result
from vaxdash.prioritization.plans.queues import running_total
from vaxdash.prioritization.scenario import Outcome, Strategy
from vaxdash.prioritization.settings import vaccine_protection


class QuotaCurves:
    """Each strategy's result at any quota. The ranking does not depend on the quota, so these are running totals."""

    def __init__(self, result: Result, outcome: Outcome) -> None:
        self._result, self._burden = result, result.total_burden(outcome)
        self._totals: dict[Strategy, list[Floats]] = {strategy: [] for strategy in result.queues}
        for gains in result.engine.gains_by_day(outcome):
            for strategy, queue in result.queues.items():
                self._totals[strategy].append(running_total(queue.totals(gains.for_units(len(queue.slot))[0])))

    def averted(self, strategy: Strategy, quotas: Floats) -> Floats:
        rollout = self._result.engine.rollout
        in_time = np.minimum(quotas, rollout.capacity[-1])
        supplies = np.unique(np.concatenate([[0], in_time, rollout.capacity[:-1]]))
        weeks = np.searchsorted(rollout.capacity, supplies[1:])
        reach = self._result.queues[strategy].reach(supplies)
        steps = np.zeros(len(weeks))
        for totals, weights in zip(self._totals[strategy], rollout.weights, strict=True):
            for line, reached in zip(totals, reach, strict=True):
                tier = np.minimum(reached.astype(int), len(line) - 2)
                steps += np.diff(line[tier] + (reached - tier) * (line[tier + 1] - line[tier])) * weights[weeks]
        return np.asarray(running_total(np.maximum(steps, 0))[np.searchsorted(supplies, in_time)])

    def doses_needed(self, share: float) -> pd.DataFrame:
        """For each strategy, the people and doses that avert a share of the burden. Missing where none is enough."""
        people = pd.Series([self._quota_needed(each, share * self._burden) for each in self._totals], dtype="Int64")
        doses = people * self._result.terms.doses_per_person
        return pd.DataFrame({"strategy": list(self._totals), "people": people, "doses": doses})

    def _quota_needed(self, strategy: Strategy, target: float) -> int | None:
        """The fewest people to vaccinate to avert `target`, or None if vaccinating everyone willing falls short."""
        low, high = 0, int(np.ceil(self._result.terms.people_willing))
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
    engine, table = result.engine, result.table
    coverages = {strategy: list(engine.coverage_by_day(queue)) for strategy, queue in result.queues.items()}
    curves = {strategy: np.zeros(len(efficacies)) for strategy in coverages}
    for index, efficacy in enumerate(efficacies):
        vaccine = vaccine_protection(table.jurisdiction, result.scenario.model_copy(update={"efficacy": efficacy}))
        if efficacy == result.terms.efficacy:
            for strategy, curve in curves.items():
                curve[index] = result.total(outcome, strategy)
        elif vaccine.initial.any():
            for number, day in enumerate(engine.rollout.days):
                gains = Gains(engine.outcomes.gains(day, [outcome], vaccine))
                for strategy, by_day in coverages.items():
                    curves[strategy][index] += np.vdot(gains.for_units(len(by_day[number])), by_day[number])
    return curves


def reserve_curve(result: Result, reserves: Floats, outcome: Outcome) -> Floats:
    """(reserve, region): what the scenario's strategy averts with each reserve."""
    engine = Engine(result.table, result.scenario.replace(reserve=1), [outcome, result.scenario.objective])
    queue = engine.strategy_queue(result.scenario.strategy)
    averted = engine.averted({reserve: replace(queue, reserve=reserve) for reserve in reserves.tolist()})
    return np.array([result.table.total_by("region", amounts[0]) for amounts in averted.values()])
