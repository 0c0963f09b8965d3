"""Who gets each week's doses."""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.economics.defaults import default


@dataclass(frozen=True, eq=False)
class Rollout:
    demand: Floats
    """First doses that each tier wants."""
    first_doses: Floats
    """Given by the end of each week, as (week, tier)."""
    second_doses: Floats
    """The same for second doses."""


def roll_out(demand: Floats, supply: Floats) -> Rollout:
    """Give the second doses that are due, pro rata if stock is short, and then first doses tier by tier.

    `supply` is cumulative. Doses are shared pro rata within a tier, so all its cohorts have the same share of their
    demand met, and only the tiers need following.
    """
    gap, returning = default("dose_gap_weeks"), default("second_dose_share")
    first, second = np.zeros((2, len(supply), len(demand)))
    ahead = np.cumsum(demand) - demand
    firsts_given, seconds = 0.0, np.zeros(len(demand))
    for week, delivered in enumerate(supply.tolist()):
        stock = max(delivered - firsts_given - seconds.sum(), 0.0)
        if week >= gap:
            due = np.maximum(returning * first[week - gap] - seconds, 0.0)
            all_due = due.sum()
            seconds = seconds + (due if all_due <= stock else due * (stock / all_due))
            stock = max(stock - all_due, 0.0)
        firsts_given = min(firsts_given + stock, ahead[-1] + demand[-1])
        first[week], second[week] = np.minimum(np.maximum(firsts_given - ahead, 0.0), demand), seconds
    return Rollout(demand, first, second)
