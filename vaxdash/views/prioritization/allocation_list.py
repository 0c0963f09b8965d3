"""What a department sends out: whole people by region and tier, and the week in which each tier opens."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio, running_total
from vaxdash.cached import cached_property
from vaxdash.prioritization.plans.campaign import Schedule
from vaxdash.prioritization.plans.plan import people_by_week
from vaxdash.prioritization.plans.strategies import combinations, first_that_fits, ranked_factors, turns_within
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.questions.doses import dose_account
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.groups import to_blocks
from vaxdash.views.prioritization.labels import capital, level_label, tier_label
from vaxdash.views.prioritization.orders import first_tier_eligible, tier_words
from vaxdash.views.prioritization.plan_list import EVERYONE, listed_tiers

FIRST_TIER = "First tier"
MOST_NAMED_TIERS = 100
_SPLIT_BY = ("condition", "group", "sex", "race_ethnicity")


class NamedTiers(NamedTuple):
    names: list[str]
    eligible: list[str]
    """For each name, who may have its doses."""
    tier: Integers
    """By unit."""
    grouped: bool = False
    """Whether a name stands for many of the strategy's own tiers, so that only some of its people are eligible."""


def named_tiers(result: Result) -> NamedTiers:
    """The chosen strategy's tiers, after a first tier whose number is 0. The region is left out of a name."""
    scenario, settings = result.scenario, result.settings
    factors, tiers = ranked_factors(scenario.strategy, scenario), listed_tiers(result)
    named = _by_factors(result, factors) if factors is not None else _by_tiers(result, tiers or ())
    shape = result.plans[scenario.strategy].queue.slot.shape
    later = ~settings.first | (scenario.strategy == "recommended")
    return NamedTiers(
        [FIRST_TIER, *named.names],
        [capital(words) for words in (first_tier_eligible(settings), *named.eligible)],
        np.broadcast_to((named.tier + 1) * later, shape),
        named.grouped,
    )


def _by_tiers(result: Result, tiers: Sequence[Tier]) -> NamedTiers:
    """A tier that goes from the oldest down is named band by band."""
    table, settings, fits = result.table, result.settings, first_that_fits(result.table, tiers)
    names: list[str] = []
    eligible: list[str] = []
    number = np.empty_like(fits)
    for position, tier in enumerate((*tiers, EVERYONE)):
        by_band = tier.order == "oldest_first"
        from_the_oldest = len(table.levels("age")) - 1 - table.position("age")
        np.copyto(number, len(names) + by_band * from_the_oldest, where=fits == position)
        for turn in turns_within(table, tier) if by_band else [tier]:
            here = tuple(part.model_copy(update={"region": ()}) for part in (turn or tier).any_of)
            words = tier_words(
                settings, Tier(any_of=here if len(here) == 1 else (turn or tier).any_of), tier is EVERYONE
            )
            is_the_rest = by_band and position > 0 and tier.any_of == EVERYONE.any_of
            eligible.append(f"all other {words}" if is_the_rest else words)
            if tier is EVERYONE:
                names.append("Everyone else")
            elif tier.order == "together" and result.scenario.strategy != "recommended":
                names.append(tier_label(tier, settings.ages.low))
            else:
                names.append(f"{tier.name}: {eligible[-1]}" if tier.name else capital(eligible[-1]))
    return NamedTiers(names, eligible, number)


def _by_factors(result: Result, factors: Sequence[str]) -> NamedTiers:
    """A strategy with too many tiers to list is grouped by age."""
    table, rows = result.table, result.plans[result.scenario.strategy].queue.rows
    kept = [factor for factor in factors if factor != "region" and len(table.levels(factor)) > 1]
    grouped = math.prod(len(table.levels(factor)) for factor in kept) > MOST_NAMED_TIERS
    if grouped and "age" in kept and table.regions_only_share_people and rows <= 2:
        return _as_served(result, [factor for factor in _SPLIT_BY if factor in kept])
    if grouped:
        kept = ["age"] if "age" in kept else kept[:1]
    levels = [dict(zip(kept, chosen, strict=True)) for chosen in product(*(table.levels(factor) for factor in kept))]
    names, eligible = zip(*(_named(result.settings, chosen) for chosen in levels), strict=True)
    only_some = "only those whom the ranking picks among " * grouped
    return NamedTiers(
        list(names), [only_some + words for words in eligible], combinations(table, kept, rows)[0], grouped
    )


def _as_served(result: Result, factors: Sequence[str]) -> NamedTiers:
    """Where regions are served alike: each age band, split by just those factors that decide who in it gets a dose."""
    table, coverage = result.table, result.plans[result.scenario.strategy].coverage().round(9)
    level = {
        factor: np.broadcast_to(combinations(table, [factor], len(coverage))[0], coverage.shape)
        for factor in ("age", *factors)
    }
    waiting = table.block_people * result.settings.willing * ~result.settings.first > 0
    number, named = np.zeros(coverage.shape, dtype=np.intp), [("Everyone else", "everyone else")]
    for band in np.unique(level["age"][waiting]):
        units, deciding = waiting & (level["age"] == band), ["age", *factors]
        for factor in reversed(factors):
            rest = np.column_stack([level[other][units] for other in deciding if other != factor])
            if len(np.unique(rest, axis=0)) == len(np.unique(np.column_stack([rest, coverage[units]]), axis=0)):
                deciding.remove(factor)
        kinds, kind = np.unique(
            np.column_stack([level[factor][units] for factor in deciding]), axis=0, return_inverse=True
        )
        number[units] = len(named) + kind.ravel()
        for positions in kinds:
            chosen = {factor: table.levels(factor)[at] for factor, at in zip(deciding, positions, strict=True)}
            named.append(_named(result.settings, chosen))
    return NamedTiers([name for name, _ in named], [words for _, words in named], number)


def _named(settings: ResolvedScenario, levels: Mapping[str, str]) -> tuple[str, str]:
    """A combination of levels: its name, and who is in it."""

    def label(factor: str, level: str) -> str:
        if factor != "age":
            return level_label(factor, level)
        band = AgeBand.from_label(level)
        return f"Aged {AgeBand(max(band.low, settings.ages.low), band.high).label}"

    name = ", ".join(label(factor, level) for factor, level in levels.items()) or "Everyone else"
    if "condition_detail" in levels:
        return name, name
    who = Tier(any_of=(Filter.model_validate(levels),))
    return name, tier_words(settings, who, follows_others=settings.first_tier_size > 0)


class AllocationList:
    """The chosen strategy's vaccinated units, with their named tiers."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.queue = result.plans[result.scenario.strategy].queue
        self.names, self.eligible, tier, self.grouped = named_tiers(result)
        self._tier_of_unit = tier
        vaccinated = result.vaccinated()
        vaccinated = vaccinated if vaccinated.shape == tier.shape else to_blocks(vaccinated)
        served = vaccinated > 0
        self.people, self.tier = vaccinated[served], tier[served]
        self.region = np.broadcast_to(result.table.position("region"), tier.shape)[served]
        self.line, self.queue_position = np.divmod(self.queue.slot[served], self.queue.lines.sizes.shape[1])
        self.totals = np.bincount(self.tier, self.people, len(self.names))
        mean_position = np.bincount(self.tier, self.people * self.queue_position, len(self.names))
        open_tiers = np.flatnonzero(self.totals >= 1e-6)
        self.order = open_tiers[np.argsort(mean_position[open_tiers] / self.totals[open_tiers], kind="stable")]

    def by_region(self) -> pd.DataFrame:
        """Region, tier, people, doses and who is eligible. Regions are rounded first, to within one person each."""
        settings, regions = self.result.settings, self.result.table.levels("region")
        if settings.schedule is not None:
            return self._by_delivery(settings.schedule)
        exact = np.bincount(self.region * len(self.names) + self.tier, self.people, len(regions) * len(self.names))
        exact = exact.reshape(len(regions), -1)[:, self.order].astype(float)
        by_region = whole_numbers(exact.sum(axis=1), round(settings.people_vaccinated))
        people = np.array([whole_numbers(row, int(total)) for row, total in zip(exact, by_region, strict=True)])
        region, tier = np.nonzero(people)
        return pd.DataFrame(
            {
                "region": np.array(regions)[region],
                "tier": np.array(self.names)[self.order[tier]],
                "people": people[region, tier],
                "doses": people[region, tier] * settings.doses_per_person,
                "eligible": np.array(self.eligible)[self.order[tier]],
            }
        )

    def _by_delivery(self, schedule: Schedule) -> pd.DataFrame:
        """With `product`, `delivery` and `day` too. Running totals are rounded, so each delivery adds up exactly."""
        settings, table, campaign = self.result.settings, self.result.table, self.result.settings.campaign
        steps, regions = [step for step in schedule.steps if step.lot is not None], table.levels("region")
        people = table.people if self._tier_of_unit.shape == table.people.shape else table.block_people
        cell = table.position("region") * len(self.names) + self._tier_of_unit
        reach = self.queue.lines.reach(running_total(np.array([step.people for step in steps])))
        (so_far,) = self.queue.served(reach, cell, len(regions) * len(self.names), [people * settings.willing])
        exact = np.zeros((len(campaign.lots), so_far.shape[1]))
        np.add.at(exact, np.array([step.lot for step in steps], dtype=np.intp), np.diff(so_far, axis=0))
        exact = exact.reshape(len(exact), len(regions), -1)[..., self.order]
        totals = dose_account(settings)["people"]
        whole = np.array(
            [
                np.diff((np.cumsum(lot) * ratio(total, lot.sum())).round(), prepend=0)
                for lot, total in zip(exact, totals, strict=True)
            ],
            dtype=int,
        )
        region, tier, lot = np.nonzero(by_lot := np.moveaxis(whole.reshape(exact.shape), 0, -1))
        products = [campaign.products[campaign.lots[number].product] for number in lot]
        return pd.DataFrame(
            {
                "region": np.array(regions)[region],
                "tier": np.array(self.names)[self.order[tier]],
                "people": by_lot[region, tier, lot],
                "doses": by_lot[region, tier, lot]
                * np.array([product.doses_per_person for product in products], dtype=int),
                "eligible": np.array(self.eligible)[self.order[tier]],
                "product": [product.name for product in products],
                "delivery": lot + 1,
                "day": [campaign.lots[number].day for number in lot],
            }
        )

    @cached_property
    def _weekly_reach(self) -> Floats:
        """(line, week)."""
        return self.queue.lines.reach(people_by_week(self.result.settings))

    def _halfway_weeks(self) -> Floats:
        """By tier: the week by whose end half of its doses have been given, or missing if that is past ten years."""
        table, tier = self.result.table, self._tier_of_unit
        people = table.people if tier.shape == table.people.shape else table.block_people
        (served,) = self.queue.served(
            self._weekly_reach, tier, len(self.names), [people * self.result.settings.willing]
        )
        done = served >= self.totals * (0.5 - 1e-9)
        return np.where(done[-1], done.argmax(axis=0) + 1, np.nan)

    def timeline(self, by_region: bool = False, halfway: bool = False) -> pd.DataFrame:
        """The first and last week, counted from 1, in which each tier gets doses. Weeks past ten years are missing."""
        settings, regions = self.result.settings, self.result.table.levels("region")
        reach, weeks = self._weekly_reach, self._weekly_reach.shape[1]
        final = self.queue.lines.reach(np.array([settings.people_vaccinated]))[:, 0]
        row, rows = self.tier + by_region * self.region * len(self.names), len(self.names) * len(regions)
        opens, ends = np.full(rows, np.inf), np.zeros(rows)
        for line, reached in enumerate(reach):
            position, own = self.queue_position[self.line == line], row[self.line == line]
            np.minimum.at(opens, own, np.searchsorted(reached, position, side="right") + 1.0)
            np.maximum.at(ends, own, np.searchsorted(reached, np.minimum(position + 1, final[line]) - 1e-9) + 1.0)
        people, ends = np.bincount(row, self.people, rows), np.maximum(ends, opens)
        order = (np.arange(len(regions))[:, None] * len(self.names) + self.order).ravel()
        order = order[people[order] >= 0.5]
        order = order[np.lexsort((opens[order], order // len(self.names)))]
        region, tier = np.divmod(order, len(self.names))
        return pd.DataFrame(
            ({"region": np.array(regions)[region]} if by_region else {})
            | {
                "tier": np.array(self.names)[tier],
                "people": people[order],
                "first_week": np.where(opens <= weeks, opens, np.nan)[order],
                "last_week": np.where(ends <= weeks, ends, np.nan)[order],
            }
            | ({"half_done_week": self._halfway_weeks()[tier]} if halfway else {})
        )


def whole_numbers(amounts: Floats, total: int) -> Integers:
    """Round by largest remainder, so that the result adds up to `total`."""
    whole = np.floor(amounts).astype(np.intp)
    whole[np.argsort(whole - amounts, kind="stable")[: total - whole.sum()]] += 1
    return whole
