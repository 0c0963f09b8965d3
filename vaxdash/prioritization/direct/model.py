"""From a scenario to each strategy's expected allocation and results."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.gains import Outcomes
from vaxdash.prioritization.plans.queues import Queue, form_queue
from vaxdash.prioritization.plans.rollout import Rollout, plan_rollout
from vaxdash.prioritization.plans.strategies import Tiering, available_strategies, check_strategy, tiering
from vaxdash.prioritization.scenario import OUTCOMES, Outcome, Scenario, Strategy
from vaxdash.prioritization.settings import Terms, read_terms
from vaxdash.risk.table import RiskTable, to_blocks, to_states

Key = TypeVar("Key", bound=Hashable)


class Gains:
    """Gains by risk group, and their sums by block, which are all that most strategies need."""

    def __init__(self, by_state: Floats) -> None:
        self.by_state = by_state

    @cached_property
    def by_block(self) -> Floats:
        return to_blocks(self.by_state)

    def for_units(self, rows: int) -> Floats:
        """(outcome, block or state, stratum)."""
        return self.by_state if rows == self.by_state.shape[1] else self.by_block


class Engine:
    """One scenario's gains, from which any tiering can be ranked and evaluated. `wanted` holds the objective."""

    def __init__(self, table: RiskTable, scenario: Scenario, wanted: Sequence[Outcome] = OUTCOMES) -> None:
        self.terms = read_terms(table, scenario)
        self.outcomes = Outcomes(self.terms)
        self.rollout: Rollout = plan_rollout(self.terms)
        self.wanted = tuple(wanted)

    @cached_property
    def _earliest_gains(self) -> Gains:
        return Gains(self.outcomes.gains(self.rollout.days[0], self.wanted))

    @cached_property
    def ranking_gains(self) -> Gains:
        """The objective's gains for people vaccinated at the start.

        A vaccine that does nothing would tie every tier, so it is ranked as one that works.
        """
        vaccine, objective = self.terms.vaccine, self.terms.scenario.objective
        if vaccine.initial.any():
            return next(self.gains_by_day(objective))
        working = replace(vaccine, initial=vaccine.initial + 0.5)
        return Gains(self.outcomes.gains(self.rollout.days[0], [objective], working))

    def queue(self, tiers: Tiering) -> Queue:
        return form_queue(self.terms, tiers, self.ranking_gains.for_units(tiers.rows)[0])

    def strategy_queue(self, strategy: Strategy) -> Queue:
        return self.queue(tiering(self.terms.table, strategy, self.terms.scenario))

    def gains_by_day(self, only: Outcome | None = None) -> Iterator[Gains]:
        """The gains for each of the rollout's days, one at a time to bound memory. `only` picks a wanted outcome."""
        earliest = self._earliest_gains
        yield earliest if only is None else Gains(earliest.by_state[self.wanted.index(only), None])
        for day in self.rollout.days[1:]:
            yield Gains(self.outcomes.gains(day, self.wanted if only is None else [only]))

    def coverage_by_day(self, queue: Queue) -> Iterator[Floats]:
        """By unit: the share of each of the rollout's days' gains that the quota realises."""
        reach = queue.reach(self.rollout.supplies(self.terms.quota))
        return (queue.weighted_coverage(reach, weights) for weights in self.rollout.weights)

    def averted(self, queues: Mapping[Key, Queue]) -> dict[Key, Floats]:
        """For each queue, (wanted outcome, stratum)."""
        totals = {key: np.zeros((len(self.wanted), len(self.terms.willing))) for key in queues}
        coverages = {key: self.coverage_by_day(queue) for key, queue in queues.items()}
        for gains in self.gains_by_day():
            for key, days in coverages.items():
                coverage = next(days)
                totals[key] += np.einsum("oks,ks->os", gains.for_units(len(coverage)), coverage)
        return {key: np.maximum(total, 0) for key, total in totals.items()}

    def averted_by_risk_group(self, queue: Queue) -> Floats:
        """(wanted outcome, state, stratum)."""
        states = len(self.terms.table.people)
        total = np.zeros((len(self.wanted), *self.terms.table.people.shape))
        for gains, coverage in zip(self.gains_by_day(), self.coverage_by_day(queue), strict=True):
            total += gains.by_state * to_states(coverage, states)
        return np.maximum(total, 0)


@dataclass(frozen=True, eq=False)
class Result:
    """Expected values, which need no sampling."""

    engine: Engine
    queues: Mapping[Strategy, Queue]
    burden: Floats
    """(outcome, stratum) with no vaccination."""
    averted: Mapping[Strategy, Floats]
    """For each strategy, (outcome, stratum)."""

    @property
    def terms(self) -> Terms:
        return self.engine.terms

    @property
    def table(self) -> RiskTable:
        return self.terms.table

    @property
    def scenario(self) -> Scenario:
        return self.terms.scenario

    def total(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        """What a strategy averts; the scenario's own unless another is named."""
        return float(self.averted[strategy or self.scenario.strategy][OUTCOMES.index(outcome)].sum())

    def total_burden(self, outcome: Outcome) -> float:
        return float(self.burden[OUTCOMES.index(outcome)].sum())

    def share(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        return float(ratio(self.total(outcome, strategy), self.total_burden(outcome)))

    def vaccinated(self, strategy: Strategy | None = None) -> Floats:
        """People by (state, stratum), those who are protected too late for the horizon included."""
        queue = self.queues[strategy or self.scenario.strategy]
        coverage = queue.weighted_coverage(queue.reach(np.array([float(self.terms.quota)])), np.ones(1))
        return to_states(coverage, len(self.table.people)) * self.table.people * self.terms.willing


def evaluate(table: RiskTable, scenario: Scenario, strategies: Sequence[Strategy] | None = None) -> Result:
    """Run the named strategies, or else all that the jurisdiction and scenario allow."""
    check_strategy(table, scenario)
    engine = Engine(table, scenario)
    queues = {name: engine.strategy_queue(name) for name in strategies or available_strategies(table, scenario)}
    return Result(engine, queues, engine.outcomes.burden(), engine.averted(queues))
