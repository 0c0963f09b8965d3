"""What a department sends out: whole people by region and tier, and the week in which each tier opens."""

import math
from itertools import product

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers
from vaxdash.cached import cached_property
from vaxdash.prioritization.plans.strategies import combinations, first_that_fits, fixed_tiers, ranked_factors
from vaxdash.prioritization.result import Result
from vaxdash.risk.groups import to_blocks
from vaxdash.views.prioritization.labels import level_label, tier_label

FIRST_TIER = "First tier"
MOST_NAMED_TIERS = 100
LAST_WEEK = 520


def named_tiers(result: Result) -> tuple[list[str], Integers, bool]:
    """Names for the chosen strategy's tiers, each unit's (the first tier is 0), and whether tiers are grouped.

    The region is left out of a name, and a strategy with too many tiers to list is grouped by age.
    """
    table, scenario = result.table, result.scenario
    shape = result.plans[scenario.strategy].queue.slot.shape
    factors = ranked_factors(scenario.strategy, scenario)
    grouped = False
    if factors is None:
        tiers = fixed_tiers(table, scenario.strategy, scenario)
        names, number = [*map(tier_label, tiers), "Everyone else"], first_that_fits(table, tiers)
    else:
        kept = [factor for factor in factors if factor != "region" and len(table.levels(factor)) > 1]
        grouped = math.prod(len(table.levels(factor)) for factor in kept) > MOST_NAMED_TIERS
        if grouped:
            kept = ["age"] if "age" in kept else kept[:1]
        youngest, bands = scenario.minimum_age or 0, table.place.population.ages
        ages = [f"Aged {AgeBand(max(band.low, youngest), band.high).label}" for band in bands]
        words = [ages if each == "age" else [level_label(each, level) for level in table.levels(each)] for each in kept]
        names = [", ".join(parts) or "Everyone else" for parts in product(*words)]
        number, _ = combinations(table, kept, shape[0])
    return [FIRST_TIER, *names], np.broadcast_to((number + 1) * ~result.settings.first, shape), grouped


class AllocationList:
    """The chosen strategy's vaccinated units, with their named tiers."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.queue = result.plans[result.scenario.strategy].queue
        self.names, tier, self.grouped = named_tiers(result)
        self._tier_of_unit = tier
        vaccinated = result.vaccinated()
        vaccinated = vaccinated if vaccinated.shape == tier.shape else to_blocks(vaccinated)
        served = vaccinated > 0
        self.people, self.tier = vaccinated[served], tier[served]
        self.region = np.broadcast_to(result.table.position("region"), tier.shape)[served]
        self.line, self.place = np.divmod(self.queue.slot[served], self.queue.lines.sizes.shape[1])
        self.totals = np.bincount(self.tier, self.people, len(self.names))
        mean_place = np.bincount(self.tier, self.people * self.place, len(self.names))
        open_tiers = np.flatnonzero(self.totals >= 1e-6)
        self.order = open_tiers[np.argsort(mean_place[open_tiers] / self.totals[open_tiers], kind="stable")]

    def by_region(self) -> pd.DataFrame:
        """Region, tier, people and doses. Regions are rounded first, so each is within one person of its share."""
        settings, regions = self.result.settings, self.result.table.levels("region")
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
            }
        )

    @cached_property
    def _weekly_reach(self) -> Floats:
        """(line, week)."""
        settings = self.result.settings
        per_week = settings.scenario.per_week or max(settings.quota, 1)
        weeks = min(max(math.ceil(settings.people_vaccinated / per_week), 1), LAST_WEEK)
        return self.queue.lines.reach(np.minimum(per_week * np.arange(1.0, weeks + 1), settings.quota))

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
        final = self.queue.lines.reach(np.array([float(settings.quota)]))[:, 0]
        row, rows = self.tier + by_region * self.region * len(self.names), len(self.names) * len(regions)
        opens, ends = np.full(rows, np.inf), np.zeros(rows)
        for line, reached in enumerate(reach):
            place, own = self.place[self.line == line], row[self.line == line]
            np.minimum.at(opens, own, np.searchsorted(reached, place, side="right") + 1.0)
            np.maximum.at(ends, own, np.searchsorted(reached, np.minimum(place + 1, final[line]) - 1e-9) + 1.0)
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
