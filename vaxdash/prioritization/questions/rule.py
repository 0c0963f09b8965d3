"""The best rule that can be announced: "aged A and over in these regions, B and over in those"."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.phrases import listing
from vaxdash.prioritization.direct.model import Engine
from vaxdash.prioritization.plans.queues import running_total
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.questions.knapsack import Knapsack, Packing
from vaxdash.prioritization.questions.tables import cross_table
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, region_word

MOST_CLASSES = 3


@dataclass(frozen=True)
class RuleClass:
    age: int | None
    """The age from which people are eligible, or None where the rule offers nothing."""
    regions: tuple[str, ...]


@dataclass(frozen=True)
class Rule:
    """Judged on the scenario's objective, before spare doses, with everyone vaccinated at once and no reserve."""

    classes: tuple[RuleClass, ...]
    """Oldest limit first."""
    words: str
    """One line for each class."""
    people: float
    """Those who fit the rule and accept, beyond the first tier."""
    spare: float
    """People whom the quota could still cover."""
    averted: float
    """The first tier's gain included."""
    share_of_optimal: float
    caveats: tuple[str, ...]
    tiers: tuple[Tier, ...]
    """The rule, then the next band down for the spare doses."""


def announceable_rule(table: RiskTable, scenario: Scenario) -> Rule:
    engine = Engine(table, scenario.replace(per_week=None, reserve=0), [scenario.objective])
    terms, bands, regions = engine.terms, table.jurisdiction.place.population.ages, table.levels("region")
    later = ~terms.first
    people = cross_table(table, ["region", "age"], table.block_people * terms.willing * later)
    eligible = np.flatnonzero(table.total_by("age", terms.eligible))[::-1]

    def by_depth(amounts: Floats) -> Floats:
        """(region, depth): totals over that many of the oldest eligible bands."""
        return running_total(cross_table(table, ["region", "age"], amounts * later)[:, eligible])

    sizes, capacity = running_total(people[:, eligible]), max(terms.quota - terms.first_tier_size, 0)
    floor = scenario.rule_floor and len(eligible) > 0 and sizes[:, 1].sum() <= capacity
    depth, proven = _best_depths(sizes, by_depth(engine.ranking_gains.by_block[0]), capacity, int(floor))

    optimal = engine.strategy_queue("optimal")
    gains = next(engine.gains_by_day()).by_block[0]
    first_gain = float((gains * terms.first).sum() * min(float(ratio(terms.quota, terms.first_tier_size)), 1))
    averted = first_gain + float(by_depth(gains)[np.arange(len(regions)), depth].sum())
    covered = float(sizes[np.arange(len(regions)), depth].sum())

    members = {int(each): tuple(np.array(regions)[depth == each].tolist()) for each in np.unique(depth)}
    starts = [None, *(bands[band].low for band in eligible)]
    youngest = terms.scenario.minimum_age or 0
    classes = tuple(
        RuleClass(None if (start := starts[each]) is None else max(start, youngest), names)
        for each, names in members.items()
    )
    caveats = {
        "The quota is too small to offer the oldest age band a dose everywhere.": scenario.rule_floor and not floor,
        "There were too many rules to try them all, so a slightly better one may exist.": not proven,
        "The rule is chosen as if everyone were vaccinated at once, with no reserve. Open it as tiers to see it under "
        "your settings.": scenario.per_week is not None or scenario.reserve > 0,
    }
    return Rule(
        classes=classes,
        words=_in_words(classes, table),
        people=covered,
        spare=min(capacity, float(people.sum())) - covered,
        averted=averted,
        share_of_optimal=float(ratio(averted, engine.averted({"optimal": optimal})["optimal"].sum(), otherwise=1.0)),
        caveats=tuple(caveat for caveat, applies in caveats.items() if applies),
        tiers=_as_tiers(members, starts),
    )


def _best_depths(sizes: Floats, gains: Floats, capacity: float, least: int) -> tuple[Integers, bool]:
    """Each region's depth, with at most three different ones, and whether that choice is proven best.

    Each set of three depths is a knapsack. They are solved in order of their bounds until none left can win.
    """
    if sizes[:, -1].sum() <= capacity:
        return np.full(len(sizes), sizes.shape[1] - 1), True
    depths = range(least, sizes.shape[1])
    sets = [np.array(each) for each in combinations(depths, min(MOST_CLASSES, len(depths)))]
    sets = [each for each in sets if sizes[:, each[0]].sum() <= capacity]
    problems = [(Knapsack(sizes[:, each], gains[:, each], capacity), each) for each in sets]
    best, bound = Packing(np.full(len(sizes), least), float(gains[:, least].sum()), 0), 0.0
    for knapsack, each in sorted(problems, key=lambda problem: -problem[0].bound):
        if knapsack.bound <= best.gain:
            break
        if (found := knapsack.solve(best.gain)) is not None:
            bound = max(bound, found.bound)
            if found.gain > best.gain:
                best = Packing(each[found.options], found.gain, found.bound)
    return best.options, bound <= best.gain * (1 + 1e-9)


def _in_words(classes: tuple[RuleClass, ...], table: RiskTable) -> str:
    def where(regions: tuple[str, ...]) -> str:
        named = listing(regions)
        return named if len(regions) <= 4 else f"these {len(regions)} {region_word(table.jurisdiction, True)}: {named}"

    widest, *rest = classes
    clauses = [f"{each.age} and over in {where(each.regions)}" for each in rest]
    if widest.age is not None:
        clauses.insert(0, f"{widest.age} and over everywhere")
    elif rest:
        others = len(widest.regions)
        clauses.append(f"nobody yet in the other {others} {region_word(table.jurisdiction, others > 1)}")
    return "\n".join(f"{capital(clause)}." for clause in clauses) or "Nobody yet: no whole age band fits the supply."


def _as_tiers(members: dict[int, tuple[str, ...]], starts: list[int | None]) -> tuple[Tier, ...]:
    tiers = []
    for name, further in (("The announced rule", 0), ("The next age band down", 1)):
        filters = tuple(
            Filter(age=AgeBand(start).label, region=regions if number else ())
            for number, (depth, regions) in enumerate(members.items())
            if depth + further < len(starts) and (start := starts[depth + further]) is not None
        )
        if filters:
            tiers.append(Tier(name=name, any_of=filters))
    return tuple(tiers)
