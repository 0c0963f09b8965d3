"""What a queue averts at any quota. A queue does not depend on the quota, so this is a running total along it."""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, running_total
from vaxdash.prioritization.plans.lines import QueueLines


@dataclass(frozen=True, eq=False)
class Curve:
    """It holds nothing by risk group, so it is cheap to keep."""

    lines: QueueLines
    capacity: Floats
    """The people who can have been vaccinated after each delivery."""
    totals_by_day: list[Floats]
    """For each start day that the model evaluates, (line, tier): the gain of all tiers before."""
    weights: Floats
    """(day, delivery): what gives each delivery's gain from those days'."""

    def at(self, quotas: Floats) -> Floats:
        in_time = np.minimum(quotas, self.capacity[-1])
        supplies = np.unique(np.concatenate([[0], in_time, self.capacity[:-1]]))
        weeks, reach = np.searchsorted(self.capacity, supplies[1:]), self.lines.reach(supplies)
        steps = np.zeros(len(weeks))
        for totals, weights in zip(self.totals_by_day, self.weights, strict=True):
            for line, reached in zip(totals, reach, strict=True):
                tier = np.minimum(reached.astype(int), len(line) - 2)
                steps += np.diff(line[tier] + (reached - tier) * (line[tier + 1] - line[tier])) * weights[weeks]
        return np.asarray(running_total(np.maximum(steps, 0))[np.searchsorted(supplies, in_time)])
