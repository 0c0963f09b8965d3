"""The best rule that can be announced: "aged A and over in these regions, B and over in those"."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers, ratio, running_total
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.plans.tiers import Filter
from vaxdash.prioritization.questions.knapsack import Knapsack, Packing
from vaxdash.prioritization.questions.tables import cross_table
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.risk.table import RiskTable

MOST_CLASSES = 3
TINY_PEOPLE, TINY_SHARE = 10_000, 0.0025


@dataclass(frozen=True)
class RuleClass:
    age: int | None
    """The age from which people are eligible, or None where the rule offers nothing."""
    regions: tuple[str, ...]


@dataclass(frozen=True)
class AgeLimits:
    """Judged on the scenario's objective, before spare doses, by direct protection, all at once and with no reserve."""

    classes: tuple[RuleClass, ...]
    """Oldest limit first."""
    people: float
    """Those who fit the rule and accept, beyond the first tier."""
    spare: float
    """People whom the quota could still cover."""
    averted: float
    """The first tier's gain included."""
    share_of_optimal: float
    short_of_floor: bool
    """Whether the supply could not cover the oldest band everywhere, though that was asked for."""
    proven_best: bool
    oldest_bands: tuple[int, ...]
    """The age from which each eligible band starts, oldest first."""
    depths: tuple[int, ...]
    """For each class, how many of those bands it takes in."""

    def filters(self, further: int = 0) -> tuple[Filter, ...]:
        """Who fits the rule, with every limit moved down by so many bands."""
        return tuple(
            Filter(age=AgeBand(self.oldest_bands[depth + further - 1]).label, region=each.regions if number else ())
            for number, (depth, each) in enumerate(zip(self.depths, self.classes, strict=True))
            if 0 < depth + further <= len(self.oldest_bands)
        )


def best_age_limits(table: RiskTable, scenario: Scenario) -> AgeLimits:
    direct: dict[str, object] = {"per_week": None, "reserve": 0.0, "transmission": False, "strategy": "optimal"}
    if scenario.deliveries:
        direct |= {"deliveries": None, "quota": read_settings(table, scenario).quota}
    planner = Planner(table, scenario.model_copy(update=direct), keep=True)
    table = planner.settings.table
    settings, bands, regions = planner.settings, table.place.population.ages, table.levels("region")
    later = ~settings.first
    people = cross_table(table, ["region", "age"], table.block_people * settings.willing * later)
    eligible = np.flatnonzero(table.total_by("age", settings.eligible))[::-1]

    def by_depth(amounts: Floats) -> Floats:
        """(region, depth): totals over that many of the oldest eligible bands."""
        return running_total(cross_table(table, ["region", "age"], amounts * later)[:, eligible])

    sizes, capacity = running_total(people[:, eligible]), max(settings.quota - settings.first_tier_size, 0)
    floor = scenario.rule_floor and len(eligible) > 0 and sizes[:, 1].sum() <= capacity
    depth, proven = _best_depths(
        sizes, by_depth(planner.direct.ranking.by_block), capacity, int(floor), _too_small_to_name(table)
    )

    gains = next(planner.direct.gain_by_day(scenario.objective)).by_block
    first_gain = float((gains * settings.first).sum() * min(float(ratio(settings.quota, settings.first_tier_size)), 1))
    averted = first_gain + float(by_depth(gains)[np.arange(len(regions)), depth].sum())
    best = planner.direct.averted({0: planner.plan("optimal")}, [scenario.objective])[0][scenario.objective].sum()
    covered = float(sizes[np.arange(len(regions)), depth].sum())

    members = {int(each): tuple(np.array(regions)[depth == each].tolist()) for each in np.unique(depth)}
    starts = [None, *(bands[band].low for band in eligible)]
    youngest = settings.ages.low
    classes = tuple(
        RuleClass(None if (start := starts[each]) is None else max(start, youngest), names)
        for each, names in members.items()
    )
    return AgeLimits(
        classes=classes,
        people=covered,
        spare=min(capacity, float(people.sum())) - covered,
        averted=averted,
        share_of_optimal=float(ratio(averted, best.item(), otherwise=1.0)),
        short_of_floor=scenario.rule_floor and not floor,
        proven_best=proven,
        oldest_bands=tuple(bands[band].low for band in eligible),
        depths=tuple(members),
    )


def _too_small_to_name(table: RiskTable) -> Booleans:
    """A search would use such regions to soak up the last few doses. They keep the limit that holds everywhere."""
    people = table.total_by("region", table.stratum_people)
    return np.asarray(people < min(max(TINY_PEOPLE, TINY_SHARE * people.sum()), people.mean() / 2))


def _best_depths(sizes: Floats, gains: Floats, capacity: float, least: int, tiny: Booleans) -> tuple[Integers, bool]:
    """Each region's depth, with at most three different ones, and whether that choice is proven best.

    Each set of depths is a knapsack, in which the tiny regions keep the least. They are solved in order of their bounds
    until none left can win.
    """
    if sizes[:, -1].sum() <= capacity:
        return np.full(len(sizes), sizes.shape[1] - 1), True
    depths = range(least, sizes.shape[1])
    problems, rows = [], np.arange(len(sizes))[:, None]
    for first in (depth for depth in depths if sizes[:, depth].sum() <= capacity):
        deeper = range(first + 1, depths.stop)
        for others in combinations(deeper, min(MOST_CLASSES - 1, len(deeper))):
            options = np.where(tiny[:, None], first, np.array([first, *others]))
            problems.append((Knapsack(sizes[rows, options], gains[rows, options], capacity), options))
    best, bound = Packing(np.full(len(sizes), least), float(gains[:, least].sum()), 0), 0.0
    for knapsack, each in sorted(problems, key=lambda problem: -problem[0].bound):
        if knapsack.bound <= best.gain:
            break
        if (found := knapsack.solve(best.gain)) is not None:
            bound = max(bound, found.bound)
            if found.gain > best.gain:
                best = Packing(each[rows[:, 0], found.options], found.gain, found.bound)
    return best.options, bound <= best.gain * (1 + 1e-9)
