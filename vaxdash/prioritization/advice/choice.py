"""The search for the recommended list: a quick score suggests lists, and the scenario's own model judges them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.prioritization.advice.additive import AdditiveScorer, Timing
from vaxdash.prioritization.advice.candidates import Cells
from vaxdash.prioritization.advice.futures import Futures
from vaxdash.prioritization.advice.named_regions import lists_naming_regions
from vaxdash.prioritization.advice.rule import (
    NOTABLE_LEAD,
    SUPPLIES,
    Lines,
    Weighed,
    best_of_each_length,
    keeps_lives,
    shortest_good_list,
)
from vaxdash.prioritization.direct.model import DirectModel
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.plans.catalogue import Strategy
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.plans.tiers import EVERYONE_FROM_THE_OLDEST, Tier, group_tier
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.model import TransmissionModel

JUDGED = 3
"""Lists of each length that the model judges in each round."""
ROUNDS = 3
"""Under transmission: first by the direct part, and then by the slopes at the best list so far."""


class Plans(Protocol):
    """What the search needs of a planner."""

    settings: ResolvedScenario
    direct: DirectModel
    transmission_model: TransmissionModel | None

    def plan(self, strategy: Strategy) -> Plan: ...

    def listed(self, first: tuple[str, ...], lines: Lines) -> Plan: ...


@dataclass(frozen=True, eq=False)
class Advice:
    first: tuple[str, ...]
    """The first groups, in their order."""
    weighed: Sequence[Weighed]
    """The best lists that were found, of every length. The first has no line."""
    keeps_regions: bool = False
    """Whether the user gave the risks by region, so that a line of regions is never dropped for shortness."""

    @cached_property
    def chosen(self) -> Weighed:
        return shortest_good_list([listed for listed in self.weighed if listed.keeps_lives], self.keeps_regions)

    @cached_property
    def dropped(self) -> Weighed | None:
        """The list that the rule would pick with no guard on lives, if it leads by much."""
        unguarded = shortest_good_list(self.weighed, self.keeps_regions)
        return unguarded if unguarded.score > self.chosen.score + NOTABLE_LEAD else None

    def whole(self, lines: Lines) -> tuple[Tier, ...]:
        """A list from its first line to its last."""
        return (*map(group_tier, self.first), *lines, EVERYONE_FROM_THE_OLDEST)


def choose(planner: Plans, reported_by: Plans | None = None, cautious: bool = True) -> Advice:
    """`reported_by` has the risks behind the figures, where those are others. Lives are guarded on both.

    Under transmission, a list that is not `cautious` is the best if R is as set and everything counts.
    """
    judge = _Judge(planner, cautious)
    first = judge.first_groups()
    advice = Advice(first, judge.search(first), planner.settings.table.hot_spots is not None)
    if reported_by is None:
        return advice
    second_judge = _Judge(reported_by, cautious)
    while advice.chosen.lines and not second_judge.weigh(first, [advice.chosen.lines])[0].keeps_lives:
        refused = advice.chosen
        advice = Advice(
            first, [replace(listed, keeps_lives=False) if listed is refused else listed for listed in advice.weighed]
        )
    return advice


class _Judge:
    def __init__(self, planner: Plans, cautious: bool) -> None:
        self._planner, self._settings = planner, planner.settings.for_strategy("recommended")
        self._objective = self._settings.scenario.objective
        self._outcomes: list[Outcome] = [self._objective, "deaths"]
        self._futures = planner.transmission_model and Futures(planner.transmission_model, cautious)
        self._cells = Cells(self._settings)
        self._people = self._settings.table.block_people * self._settings.offered
        self._floors: dict[tuple[str, ...], Floats] = {}
        """For each order of the first groups, by supply: the share of deaths against which lists are guarded."""

    def _shares(self, plans: Sequence[Plan]) -> Floats:
        """(plan, objective and deaths, supply), by the scenario's own model."""
        if self._futures:
            return self._futures.shares(plans)
        direct, numbered = self._planner.direct, dict(enumerate(plans))
        curves = direct.curves(numbered, dict.fromkeys(numbered, SUPPLIES * self._settings.quota), self._outcomes)
        burden = direct.burden(self._outcomes)
        shares = [ratio(list(curves[outcome].values()), burden[outcome].sum()) for outcome in self._outcomes]
        return np.stack(shares, axis=1)

    def weigh(self, first: tuple[str, ...], lists: Sequence[Lines]) -> list[Weighed]:
        """Lives are guarded against oldest first, both as the strategy has it and after these first groups."""
        plans = [self._planner.listed(first, lines) for lines in lists]
        yardsticks = (
            [] if first in self._floors else [self._planner.plan("oldest_first"), self._planner.listed(first, ())]
        )
        shares, of_yardsticks = np.split(self._shares([*plans, *yardsticks]), [len(plans)])
        if yardsticks:
            self._floors[first] = of_yardsticks[:, 1].max(axis=0)
        floor = self._floors[first]
        return [
            Weighed(lines, objective, deaths, not lines or bool(keeps_lives(self._objective, deaths, floor)))
            for lines, (objective, deaths) in zip(lists, shares, strict=True)
        ]

    def first_groups(self) -> tuple[str, ...]:
        """By gain per dose. Where that alone would break the guard on lives, by deaths averted per dose."""
        table, direct = self._settings.table, self._planner.direct
        people = dict(zip(table.levels("group"), table.total_by("group", self._people), strict=True))

        def in_order_of(gain: Floats) -> tuple[str, ...]:
            gains = dict(zip(people, table.total_by("group", gain), strict=True))
            return tuple(
                sorted(self._settings.first_groups, key=lambda group: -ratio(gains[group], people[group]).item())
            )

        by_aim, by_lives = (
            in_order_of(direct.ranking.by_block),
            in_order_of(next(direct.gain_by_day("deaths")).by_block),
        )
        if by_aim == by_lives or not self._settings.works:
            return by_aim
        deaths, floor = self._shares([self._planner.listed(by_aim, ()), self._planner.plan("oldest_first")])[:, 1]
        return by_aim if keeps_lives(self._objective, deaths, floor) else by_lives

    def search(self, first: tuple[str, ...]) -> list[Weighed]:
        if self._futures:
            return self._search_futures(first, self._futures)
        direct, scenario = self._planner.direct, self._settings.scenario
        burden = direct.burden(self._outcomes)
        gains = [ratio(next(direct.gain_by_day(name)).by_block, burden[name].sum()) for name in self._outcomes]
        by_delivery = np.array([gain.by_block.sum() for gain in direct.gain_by_day(self._objective)]) @ direct.weights
        oldest_first = self._shares([self._planner.plan("oldest_first")])[0, 1]
        suggested = self._suggest(first, gains, ratio(by_delivery, by_delivery[0]), oldest_first)
        quick_score_is_exact = scenario.per_week is None and scenario.deliveries is None and scenario.reserve == 0
        if quick_score_is_exact:
            return suggested
        return self.weigh(first, _distinct([(), *(listed.lines for listed in best_of_each_length(suggested, JUDGED))]))

    def _suggest(
        self, first: tuple[str, ...], gains: list[Floats], by_delivery: Floats, floor: Floats | None = None
    ) -> list[Weighed]:
        settings = self._settings
        timing = Timing.of(deliveries(settings).capacity, by_delivery, settings.people_willing)
        scorer = AdditiveScorer(settings, self._cells, self._cells.by_region([self._people, *gains]), first, timing)
        if floor is not None:
            scorer.lives_floor = np.maximum(scorer.lives_floor, floor)
        found = scorer.search()
        return found + lists_naming_regions(scorer, found)

    def _search_futures(self, first: tuple[str, ...], futures: Futures) -> list[Weighed]:
        judged: dict[Lines, Weighed] = {}

        def judge(lists: Sequence[Lines]) -> None:
            if new := [lines for lines in _distinct(lists) if lines not in judged]:
                judged.update(zip(new, self.weigh(first, new), strict=True))

        def leader(among: Callable[[Weighed], bool] = lambda listed: listed.keeps_lives) -> Lines:
            return max(filter(among, judged.values()), key=lambda listed: listed.score).lines

        tried: list[Lines | None] = []
        around: Lines | None = None
        while around not in tried and len(tried) < ROUNDS:
            gains = futures.gains(None if around is None else self._planner.listed(first, around))
            suggested = best_of_each_length(self._suggest(first, gains, futures.worth_by_delivery), JUDGED)
            judge([(), *(listed.lines for listed in suggested)])
            tried.append(around)
            around = leader()
        best = leader()
        judge([*((*best[:at], *best[at + 1 :]) for at in range(len(best))), *((line,) for line in best)])
        return list(judged.values())


def _distinct(lists: Sequence[Lines]) -> list[Lines]:
    return list(dict.fromkeys(lists))
