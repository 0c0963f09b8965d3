"""What any model makes of some plans: expected values, and their intervals."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.groups import covered_blocks, to_condition_sets
from vaxdash.risk.table import RiskTable

if TYPE_CHECKING:
    from vaxdash.prioritization.advice.choice import Advice

Key = TypeVar("Key", bound=Hashable)


class Samples(NamedTuple):
    """Each outcome's total in each draw. All strategies face the same draws."""

    burden: ByOutcome
    """For each outcome, by draw: its total with no vaccination."""
    averted: Mapping[Strategy, ByOutcome]
    """For each strategy and outcome, by draw: the amount averted."""
    shares: Mapping[Strategy, ByOutcome]
    """Of the draw's burden. Missing where the draw has none."""

    @classmethod
    def of_rows(cls, strategies: Sequence[Strategy], burden: ByOutcome, *amounts: ByOutcome) -> "Samples":
        """From what is averted and its shares, each as (strategy, draw)."""
        averted, shares = (
            {name: {outcome: amount[outcome][row] for outcome in amount} for row, name in enumerate(strategies)}
            for amount in amounts
        )
        return cls(burden, averted, shares)


class Model(Protocol):
    """A way to score plans. Amounts are (block, stratum). A plan is scored whole, so gains need not add up."""

    def score(
        self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES
    ) -> tuple[ByOutcome, dict[Key, ByOutcome]]:
        """The burden with no vaccination, and what each plan averts."""

    def curves(
        self, plans: Mapping[Key, Plan], quotas: Mapping[Key, Floats], outcomes: Collection[Outcome]
    ) -> dict[Outcome, dict[Key, Floats]]:
        """What each plan's order would avert at other quotas."""

    def samples(self, result: "Result", outcomes: Collection[Outcome] = OUTCOMES) -> Samples:
        """At least those outcomes."""

    def lead(self, settings: ResolvedScenario, plan: Plan, other: Plan, outcome: Outcome) -> Floats:
        """By draw: how much more of the burden one plan averts than another, as a share."""

    def direct_part(self, plans: Mapping[Key, Plan]) -> dict[Key, dict[Outcome, float]] | None:
        """What each plan averts among those who get a dose, where that is not all of it."""

    def with_settings(self, settings: ResolvedScenario) -> "Model":
        """The same epidemic, under another vaccine."""


@dataclass(frozen=True, eq=False)
class Result:
    """Expected values, which need no sampling."""

    settings: ResolvedScenario
    model: Model
    plans: Mapping[Strategy, Plan]
    burden: ByOutcome
    """For each outcome, (block, stratum): its amount over the horizon with no vaccination."""
    averted: Mapping[Strategy, ByOutcome]
    """For each strategy and outcome, (block, stratum): how much of that is averted."""
    advice: "Advice | None" = None
    """How the recommended list was chosen, if it is among the plans."""
    _totals: dict[tuple[Outcome, Strategy | None], float] = field(default_factory=dict, init=False, repr=False)

    @property
    def table(self) -> RiskTable:
        return self.settings.table

    @property
    def scenario(self) -> Scenario:
        return self.settings.scenario

    def total(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        """What a strategy averts; the scenario's own unless another is named."""
        return self._total(outcome, strategy or self.scenario.strategy)

    def total_burden(self, outcome: Outcome) -> float:
        return self._total(outcome, None)

    def _total(self, outcome: Outcome, strategy: Strategy | None) -> float:
        if (outcome, strategy) not in self._totals:
            amounts = self.burden if strategy is None else self.averted[strategy]
            self._totals[outcome, strategy] = float(amounts[outcome].sum())
        return self._totals[outcome, strategy]

    def share(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        burden = self.total_burden(outcome)
        return self.total(outcome, strategy) / burden if burden else 0.0

    def vaccinated(self, strategy: Strategy | None = None) -> Floats:
        """People by (condition set, stratum), those who are protected too late for the horizon included."""
        coverage = self.plans[strategy or self.scenario.strategy].coverage()
        return to_condition_sets(coverage, len(self.table.people)) * self.table.people * self.settings.willing

    @cached_property
    def vaccinated_by_block(self) -> Floats:
        """Under the scenario's own strategy."""
        coverage = self.plans[self.scenario.strategy].coverage()
        people = self.table.block_people if len(coverage) <= 2 else self.table.people
        return np.asarray(covered_blocks(people, coverage) * self.settings.willing)

    @cached_property
    def direct_part(self) -> dict[Strategy, dict[Outcome, float]] | None:
        return self.model.direct_part(self.plans)

    def only(self, *strategies: Strategy) -> "Result":
        return replace(
            self,
            plans={strategy: self.plans[strategy] for strategy in strategies},
            averted={strategy: self.averted[strategy] for strategy in strategies},
        )


class ValueWithRange(NamedTuple):
    """A value and the middle 95% of its draws."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, samples: Floats) -> "ValueWithRange":
        """Where a death is so unlikely that 95% of draws have none, the interval is widened to hold the value."""
        ordered = np.sort(samples)
        last = int(ordered.searchsorted(np.nan)) - 1  # Missing draws sort after all others.
        if last < 0:
            return cls(value, value, value)

        def quantile(share: float) -> float:
            below, along = divmod(share * last, 1)
            start, end = ordered.item(int(below)), ordered.item(min(int(below) + 1, last))
            return float(start + along * (end - start))

        return cls(value, min(quantile(0.025), value), max(quantile(0.975), value))


@dataclass(frozen=True, eq=False)
class Estimates:
    burden: Mapping[Outcome, ValueWithRange]
    averted: Mapping[Strategy, Mapping[Outcome, ValueWithRange]]
    shares: Mapping[Strategy, Mapping[Outcome, ValueWithRange]]
    samples: Samples


def estimate(result: Result, simulated: Samples | None = None, outcomes: Collection[Outcome] = OUTCOMES) -> Estimates:
    """The result's values with their intervals, or else the means and intervals of `simulated` draws."""
    samples = simulated or result.model.samples(result, outcomes)

    def around(expected: Callable[[Outcome], float], drawn: ByOutcome) -> dict[Outcome, ValueWithRange]:
        values = {each: drawn[each].mean() if simulated else expected(each) for each in drawn}
        return {each: ValueWithRange.around(float(value), drawn[each]) for each, value in values.items()}

    averted = {name: around(partial(result.total, strategy=name), drawn) for name, drawn in samples.averted.items()}
    burden = around(result.total_burden, samples.burden)
    shares = {
        strategy: {
            each: ValueWithRange.around(float(ratio(averted[strategy][each].value, burden[each].value)), drawn[each])
            for each in drawn
        }
        for strategy, drawn in samples.shares.items()
    }
    return Estimates(burden, averted, shares, samples)
