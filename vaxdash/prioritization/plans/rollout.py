"""When people are protected: so many a week in queue order, with week k protected from day 7k plus the delay.

A gain is a smooth function of the day on which protection starts. So rather than evaluate every risk group for every
week, the engine evaluates a few days and interpolates with a polynomial through Chebyshev points.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from vaxdash.arrays import Floats
from vaxdash.prioritization.settings import Terms

DAYS_IN_WEEK = 7
_POINTS = 5


@dataclass(frozen=True, eq=False)
class Rollout:
    capacity: Floats
    """By week: the people who can have been vaccinated by its end, for the weeks that protect within the horizon."""
    days: Floats
    """The start days at which gains are evaluated. The first is the earliest."""
    weights: Floats
    """(day, week): a week's gain is this weighted sum of the days' gains."""

    def supplies(self, quota: float) -> Floats:
        return np.minimum(self.capacity, quota)


def plan_rollout(terms: Terms) -> Rollout:
    per_week, delay = terms.scenario.per_week, terms.scenario.delay_days
    if per_week is None:
        return Rollout(np.array([math.inf]), np.array([float(delay)]), np.ones((1, 1)))
    starts = np.arange(delay, terms.horizon_days, DAYS_IN_WEEK, dtype=float)
    starts = starts[: max(math.ceil(terms.people_willing / per_week), 1)]
    capacity = per_week * np.arange(1.0, len(starts) + 1)
    span = starts[-1] - delay
    count = _POINTS + int(2 * terms.vaccine.rates.max() * span)  # Quick waning bends the curve more.
    if len(starts) <= count:
        return Rollout(capacity, starts, np.eye(len(starts)))
    points = chebpts2(count)
    weights = np.linalg.solve(chebvander(points, count - 1).T, chebvander(2 * (starts - delay) / span - 1, count - 1).T)
    return Rollout(capacity, delay + (points + 1) / 2 * span, weights.astype(float))
