"""Who is served when: a queue, and the rounds of vaccination that move along it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Floats, Integers
from vaxdash.cached import cached_property
from vaxdash.prioritization.plans.campaign import DAYS_IN_WEEK, Schedule, one_line_of
from vaxdash.prioritization.plans.product_lines import ProductLines
from vaxdash.prioritization.plans.queues import Queue
from vaxdash.prioritization.settings import ResolvedScenario

LAST_WEEK = 520


@dataclass(frozen=True, eq=False)
class Deliveries:
    """The rounds that protect within the horizon, each of one product on one day. All plans have the same rounds."""

    start_days: Floats
    """When each round's protection starts: its day, plus the delay."""
    capacity: Floats
    """The people who can have been vaccinated after each, were there no end to the supply."""
    product: Integers
    """By round: its position among the campaign's products."""


def deliveries(settings: ResolvedScenario, schedule: Schedule | None = None) -> Deliveries:
    """With no `schedule`, the settings' own."""
    per_week, delay = settings.scenario.per_week, settings.scenario.delay_days
    if schedule := schedule or settings.schedule:
        return _in_rounds(settings, schedule)
    if per_week is None:
        return Deliveries(np.array([float(delay)]), np.array([math.inf]), np.zeros(1, dtype=np.intp))
    starts = np.arange(delay, settings.horizon_days, DAYS_IN_WEEK, dtype=float)
    starts = starts[: max(math.ceil(settings.people_willing / per_week), 1)]
    return Deliveries(starts, per_week * np.arange(1.0, len(starts) + 1), np.zeros(len(starts), dtype=np.intp))


def _in_rounds(settings: ResolvedScenario, schedule: Schedule) -> Deliveries:
    """With several products, doses beyond the real ones have a round of their own at the end of each day."""
    campaign, delay = settings.campaign, settings.scenario.delay_days
    several, last = len(campaign.products) > 1, campaign.last_lot
    people: dict[tuple[float, bool, int], float] = {}
    for day in (day for day in campaign.service_days if day + delay < settings.horizon_days):
        for product in sorted({lot.product for lot in campaign.lots if lot.day <= day <= campaign.last_start(lot)}):
            people[day, False, product] = 0
        if several and last.day <= day:
            people[day, True, last.product] = 0
    for step in schedule.steps:
        if (key := (step.day, several and step.lot is None, step.product)) in people:
            people[key] += step.people
    days, _, products = np.array(list(people) or [(0, False, 0)], dtype=float).T
    return Deliveries(days + delay, np.cumsum(list(people.values()) or [0.0]), products.astype(np.intp))


def people_by_week(settings: ResolvedScenario) -> Floats:
    """Those served by the end of each week, until the last of them or for ten years."""
    everyone, per_week = settings.people_vaccinated, settings.scenario.per_week
    by_week = np.zeros(LAST_WEEK)
    if settings.schedule is None:
        by_week += per_week or everyone
    else:
        for step in (step for step in settings.schedule.steps if step.lot is not None):
            if step.day == math.inf:
                by_week[len(settings.campaign.service_days) - 1 :] = per_week
            else:
                by_week[int(step.day) // DAYS_IN_WEEK] += step.people
    so_far: Floats = np.minimum(by_week.cumsum(), everyone)
    return so_far[: int(np.searchsorted(so_far, everyone - 1e-6)) + 1]


@dataclass(frozen=True, eq=False)
class Plan:
    order: Queue
    """The strategy's own queue."""
    queue: Queue
    """The same, with a line for each set of ages that may have the same products."""
    deliveries: Deliveries
    quota: float
    schedule: Schedule | None
    """Where the supply comes in deliveries."""

    @classmethod
    def of(cls, settings: ResolvedScenario, order: Queue) -> "Plan":
        if settings.age_lines is None:
            schedule = settings.schedule
            if schedule is not None and order.admitted is not None:  # A shorter queue may leave doses over.
                schedule = settings.campaign.serve(one_line_of(float(order.lines.sizes.sum())))
                return cls(order, order, deliveries(settings, schedule), schedule.people, schedule)
            return cls(order, order, deliveries(settings), settings.quota, schedule)
        table, (line_of_band, may_have) = settings.table, settings.age_lines
        may_have = may_have.repeat(len(order.lines.sizes), axis=1)
        tiers, lines = order.lines.sizes.shape[1], may_have.shape[1]
        slot = order.slot + order.lines.sizes.size * line_of_band[table.position("age")]
        people = (table.people if order.rows > len(table.block_people) else table.block_people) * settings.willing
        sizes = (
            np.bincount(slot.ravel(), order.among_admitted(people).ravel(), lines * tiers)
            .astype(float)
            .reshape(lines, tiers)
        )
        served = ProductLines.served_by(settings.campaign, replace(order.lines, sizes=sizes), may_have)
        return cls(
            order,
            Queue(slot, served, order.admitted),
            deliveries(settings, served.schedule),
            served.schedule.people,
            served.schedule,
        )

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
