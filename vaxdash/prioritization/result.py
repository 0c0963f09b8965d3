"""What any model makes of some plans: expected values, and their intervals."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.groups import to_states
from vaxdash.risk.table import RiskTable

Key = TypeVar("Key", bound=Hashable)


class Samples(NamedTuple):
    """Each outcome's total in each draw. All strategies face the same draws."""

    burden: ByOutcome
    averted: Mapping[Strategy, ByOutcome]


class Model(Protocol):
    """A way to score plans. Amounts are (block, stratum). A plan is scored whole, so gains need not add up."""

    def burden(self, outcomes: Collection[Outcome] = OUTCOMES) -> ByOutcome: ...

    def averted(self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES) -> dict[Key, ByOutcome]: ...

    def samples(self, result: "Result") -> Samples: ...


@dataclass(frozen=True, eq=False)
class Result:
    """Expected values, which need no sampling."""

    settings: Settings
    model: Model
    plans: Mapping[Strategy, Plan]
    burden: ByOutcome
    """With no vaccination."""
    averted: Mapping[Strategy, ByOutcome]

    @property
    def table(self) -> RiskTable:
        return self.settings.table

    @property
    def scenario(self) -> Scenario:
        return self.settings.scenario

    def total(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        """What a strategy averts; the scenario's own unless another is named."""
        return float(self.averted[strategy or self.scenario.strategy][outcome].sum())

    def total_burden(self, outcome: Outcome) -> float:
        return float(self.burden[outcome].sum())

    def share(self, outcome: Outcome, strategy: Strategy | None = None) -> float:
        return float(ratio(self.total(outcome, strategy), self.total_burden(outcome)))

    def vaccinated(self, strategy: Strategy | None = None) -> Floats:
        """People by (state, stratum), those who are protected too late for the horizon included."""
        coverage = self.plans[strategy or self.scenario.strategy].coverage()
        return to_states(coverage, len(self.table.people)) * self.table.people * self.settings.willing


class Estimate(NamedTuple):
    """A value and its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, samples: Floats) -> "Estimate":
        """Where a death is so unlikely that 95% of draws have none, the interval is widened to hold the value."""
        low, high = np.quantile(samples, [0.025, 0.975]).tolist()
        return cls(value, min(low, value), max(high, value))


@dataclass(frozen=True, eq=False)
class Estimates:
    burden: Mapping[Outcome, Estimate]
    averted: Mapping[Strategy, Mapping[Outcome, Estimate]]


def estimate(result: Result, simulated: Samples | None = None) -> Estimates:
    """The result's values with their intervals, or else the means and intervals of `simulated` draws."""
    samples = simulated or result.model.samples(result)

    def around(expected: ByOutcome, drawn: ByOutcome) -> dict[Outcome, Estimate]:
        values = {each: drawn[each].mean() if simulated else expected[each].sum() for each in drawn}
        return {each: Estimate.around(float(value), drawn[each]) for each, value in values.items()}

    averted = {strategy: around(result.averted[strategy], drawn) for strategy, drawn in samples.averted.items()}
    return Estimates(around(result.burden, samples.burden), averted)
