"""Who is served when: a queue, and the weekly deliveries that move along it."""

import math
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.cached import cached_property
from vaxdash.prioritization.plans.queues import Queue
from vaxdash.prioritization.settings import Settings

DAYS_IN_WEEK = 7


@dataclass(frozen=True, eq=False)
class Deliveries:
    """Those that protect within the horizon. Week k protects from day 7k plus the delay."""

    start_days: Floats
    capacity: Floats
    """The people who can have been vaccinated after each."""


def deliveries(settings: Settings) -> Deliveries:
    per_week, delay = settings.scenario.per_week, settings.scenario.delay_days
    if per_week is None:
        return Deliveries(np.array([float(delay)]), np.array([math.inf]))
    starts = np.arange(delay, settings.horizon_days, DAYS_IN_WEEK, dtype=float)
    starts = starts[: max(math.ceil(settings.people_willing / per_week), 1)]
    return Deliveries(starts, per_week * np.arange(1.0, len(starts) + 1))


@dataclass(frozen=True, eq=False)
class Plan:
    queue: Queue
    deliveries: Deliveries
    quota: float

    @cached_property
    def reach(self) -> Floats:
        """(line, delivery): how far along the queue the doses have come."""
        return self.queue.lines.reach(np.minimum(self.deliveries.capacity, self.quota))

    @cached_property
    def coverage_in_time(self) -> Floats:
        """By unit: the share of the willing who are served in time to be protected within the horizon."""
        return self.queue.weighted_coverage(self.reach[:, -1:], np.ones(1))

    def coverage(self) -> Floats:
        """The same for those who are ever served, too late for the horizon or not."""
        if self.deliveries.capacity[-1] >= self.quota:
            return self.coverage_in_time
        return self.queue.weighted_coverage(self.queue.lines.reach(np.array([float(self.quota)])), np.ones(1))
