"""The plan to announce: the one with the fewest conditions that no other clearly beats.

A plan clearly beats another if it averts a point more of the objective, with an interval of the gap above zero. Oldest
first has one condition, and any other order, or a lottery, two. Each gap in the ages and each kind of people
brought forward adds one, and each list of regions two.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.plans.strategies import available_strategies, tiering
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.questions.head_starts import EVERYONE, HeadStarts, Order, Step
from vaxdash.prioritization.questions.rule import best_age_limits
from vaxdash.prioritization.questions.tables import cross_table
from vaxdash.prioritization.result import Estimate
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.table import RiskTable

CLEAR_LEAD = 0.01
AGE_ORDERS: tuple[Strategy, ...] = ("oldest_first", "age", "most_contacts", "best_age_order")


@dataclass(frozen=True, eq=False)
class Candidate:
    strategy: Strategy
    """`tiers`, unless it is a strategy of its own."""
    conditions: int
    order: Order
    plan: Plan
    oldest_first: bool = True
    """Whether age is taken from the oldest down."""
    brought_forward: tuple[Filter, ...] = ()

    @property
    def names_regions(self) -> bool:
        return any(kind.region for kind in self.brought_forward)

    @property
    def kind(self) -> tuple[object, ...]:
        """What would be announced, apart from how far the supply reaches."""
        kinds = "regions" if self.names_regions else frozenset(self.brought_forward)
        return self.strategy == "random", self.oldest_first, kinds


@dataclass(frozen=True, eq=False)
class Choice:
    planner: Planner
    chosen: Candidate
    burden: float
    shares: dict[Candidate, float]
    """Of the objective, for every candidate. The first is oldest first."""

    @property
    def settings(self) -> Settings:
        return self.planner.settings

    @property
    def tiers(self) -> tuple[Tier, ...]:
        if self.chosen.strategy == "random" or not self.chosen.order.steps:
            return (Tier(name="Everyone", any_of=(EVERYONE,)),)
        return self.chosen.order.tiers(self.settings.table.levels("age"))

    def lead_over(self, plan: Plan) -> Estimate:
        """As a share of the burden."""
        _, shares = self.planner.shares({0: self.chosen.plan, 1: plan})
        if plan.queue is self.chosen.plan.queue:
            return Estimate(0, 0, 0)
        drawn = self.planner.model.lead(self.settings, self.chosen.plan, plan, self.settings.scenario.objective)
        return Estimate.around(shares[0] - shares[1], drawn)


def choose(table: RiskTable, scenario: Scenario, keep: bool = True) -> Choice:
    planner = Planner(table, scenario, keep)
    candidates = list(_candidates(planner))
    burden, shares = planner.shares({each: each.plan for each in candidates})

    @cache
    def clearly_beats(better: Candidate, worse: Candidate) -> bool:
        if shares[better] - shares[worse] < CLEAR_LEAD:
            return False
        lead = planner.model.lead(planner.settings, better.plan, worse.plan, scenario.objective)
        return bool(np.quantile(lead, 0.025) > 0)

    plain, *others = candidates
    best_first = sorted(
        (each for each in others if shares[each] > shares[plain]), key=lambda each: -round(shares[each], 6)
    )
    simplest_first = [plain, *sorted(best_first, key=lambda each: each.conditions)]
    chosen = next(each for each in simplest_first if not any(clearly_beats(other, each) for other in best_first))
    return Choice(planner, chosen, burden, shares)


def band_order(settings: Settings, plan: Plan) -> list[int]:
    """The order of a plan that goes by age alone."""
    later, places = np.flatnonzero(~settings.first), np.zeros(len(settings.table.levels("age")))
    places[settings.table.position("age")[later]] = plan.queue.slot[0, later] % plan.queue.lines.sizes.shape[1]
    return [int(band) for band in np.argsort(places, kind="stable")]


def _candidates(planner: Planner) -> Iterator[Candidate]:
    settings, table = planner.settings, planner.settings.table
    starts = HeadStarts(settings, planner.direct.ranking.by_block)

    def written(order: Order, conditions: int, oldest_first: bool, kinds: tuple[Filter, ...]) -> Candidate:
        tiers = settings.scenario.model_copy(update={"tiers": order.tiers(table.levels("age"))})
        return Candidate(
            "tiers", conditions, order, planner.ranked(tiering(table, "tiers", tiers)), oldest_first, kinds
        )

    available = available_strategies(table, settings.scenario)
    for strategy in (each for each in AGE_ORDERS if each in available or each == "oldest_first"):
        plan, plain = planner.plan(strategy), strategy == "oldest_first"
        name = strategy if strategy in available else "random"
        order = starts.by_age(band_order(settings, plan))
        yield Candidate(name, 1 if plain else 2 + order.gaps, order, plan, plain)
        if strategy == "age" and order.gaps:
            yield written(unbroken := starts.one_range(), 2 + unbroken.gaps, False, ())
    if not 0 < starts.capacity < settings.people_willing - settings.first_tier_size:
        return
    yield Candidate("random", 2, starts.by_age([]), planner.plan("random"), oldest_first=False)
    for oldest_first in (True, False):
        for kinds, order in starts.best(oldest_first):
            yield written(order, (1 if oldest_first else 2 + order.gaps) + len(kinds), oldest_first, kinds)
    if len(table.levels("region")) > 1:
        kinds, order = _by_region(settings, starts.capacity)
        if kinds:
            yield written(order, 1 + 2 * len(kinds), True, kinds)


def _by_region(settings: Settings, capacity: float) -> tuple[tuple[Filter, ...], Order]:
    """The announceable rule as an order: oldest first, with the named regions so many bands ahead."""
    table = settings.table
    limits = best_age_limits(table, settings.scenario.replace(rule_floor=True))
    people = cross_table(table, ["region", "age"], table.block_people * settings.willing * ~settings.first)
    lows = [band.low for band in table.place.population.ages]
    kinds = [EVERYONE, *(Filter(region=each.regions) for each in limits.classes[1:])]
    turns = []
    for kind, members, depth in zip(kinds, limits.classes, limits.depths, strict=True):
        sizes = people[np.isin(table.levels("region"), members.regions)].sum(axis=0)
        for number, low in enumerate(limits.oldest_bands):
            band = lows.index(low)
            turns.append((number - depth, -band, Step(kind, band, float(sizes[band]))))
    steps = [step for *_, step in sorted(turns, key=lambda each: each[:2]) if step.people > 0]
    return tuple(kinds[1:]), Order(steps, capacity)
