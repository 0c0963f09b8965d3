"""The queue for doses: the first tier, then a strategy's tiers, filled in order and pro rata within the last.

With a reserve there are two lines, one in the most vulnerable regions and one elsewhere. Each is served strictly in the
strategy's order, so how far a supply reaches is one number for each line: its reach, counted in tiers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxdash.arrays import Booleans, Floats, Integers, ratio
from vaxdash.jurisdiction.model import Jurisdiction
from vaxdash.prioritization.strategies import Tiering
from vaxdash.prioritization.terms import Terms


@dataclass(frozen=True, eq=False)
class Queue:
    slot: Integers
    """Each unit's place in `sizes`, counted across its rows."""
    sizes: Floats
    """(line, tier in order): the people who would accept. Tier 0 is the first tier; line 1 is the vulnerable one."""
    reserve: float

    @cached_property
    def _edges(self) -> Floats:
        return running_total(self.sizes)

    def totals(self, amounts: Floats) -> Floats:
        """Sum amounts by unit to (line, tier)."""
        return np.bincount(self.slot.ravel(), amounts.ravel(), self.sizes.size).reshape(self.sizes.shape).astype(float)

    def reach(self, supplies: Floats) -> Floats:
        """(line, supply): 2.5 means that two tiers are full and the third is half full."""
        reaches = []
        for edges, served in zip(self._edges, self._served(supplies), strict=True):
            tier = np.minimum(np.searchsorted(edges, served, side="right"), len(edges) - 1) - 1
            share = ratio(served - edges[tier], edges[tier + 1] - edges[tier], otherwise=1.0)
            reaches.append(tier + np.clip(share, 0, 1))
        return np.maximum.accumulate(reaches, axis=1)

    def weighted_coverage(self, reach: Floats, weights: Floats) -> Floats:
        """By unit: the share of the willing who are served, each weighted by the delivery that serves them.

        `reach` is (line, delivery), after each delivery in turn.
        """
        steps = np.arange(self.sizes.shape[1] + 1, dtype=float)
        by_slot = []
        for line in reach:
            if len(line) == 1:
                by_slot.append(np.clip(line[0] - steps[:-1], 0, 1) * weights[0])
            else:
                knots = np.append(0, line)
                by_slot.append(np.diff(np.interp(steps, knots, running_total(np.diff(knots) * weights))))
        return np.concatenate(by_slot)[self.slot]

    def _served(self, supplies: Floats) -> Floats:
        """(line, supply): the people served in each line. Supplies ascend."""
        if len(self.sizes) == 1:
            return supplies[None]
        first = self.sizes[:, :1]
        others, vulnerable = self._edges[:, 1:] - first
        left = np.clip(supplies - first.sum(), 0, others[-1] + vulnerable[-1])
        reserved = np.minimum(self.reserve * left, vulnerable[-1])
        # Once the strategy has filled t tiers, others[t] + max(vulnerable[t], reserved) people are served.
        after = np.minimum(
            np.searchsorted(others + vulnerable, left, side="right"),
            np.searchsorted(others, left - reserved, side="right"),
        ).clip(1, len(others) - 1)
        start, end = (others[tier] + np.maximum(vulnerable[tier], reserved) for tier in (after - 1, after))
        elsewhere = others[after - 1] + ratio(left - start, end - start).clip(0, 1) * (
            others[after] - others[after - 1]
        )
        in_first_tier: Floats = first * np.minimum(ratio(supplies, first.sum()), 1)
        return np.asarray(in_first_tier + np.array([elsewhere, left - elsewhere]))


def running_total(amounts: Floats) -> Floats:
    """Cumulative sums along the last axis, starting from zero."""
    totals = np.zeros((*amounts.shape[:-1], amounts.shape[-1] + 1))
    np.cumsum(amounts, axis=-1, out=totals[..., 1:])
    return totals


def people_more_vulnerable(jurisdiction: Jurisdiction) -> Floats:
    """By region: the share of people who live in regions that rank above it in vulnerability."""
    population = jurisdiction.population
    assert population.vulnerability is not None
    order = np.argsort(-population.vulnerability, kind="stable")
    people = population.people.sum(axis=(1, 2, 3, 4))
    return running_total(people[order])[np.argsort(order)] / float(people.sum())


def vulnerable_regions(jurisdiction: Jurisdiction) -> Booleans:
    """The most vulnerable regions, taken whole until they hold a quarter of the people."""
    return people_more_vulnerable(jurisdiction) < jurisdiction.assumptions.vulnerable_population_share


def form_queue(terms: Terms, tiering: Tiering, gain: Floats) -> Queue:
    """Order the tiers by mean gain per dose, over their willing people outside the first tier.

    `gain` is by unit, in the objective.
    """
    table, tier = terms.table, tiering.tier.ravel()
    people = (table.people if gain.shape == table.people.shape else table.block_people) * terms.willing
    later = ~terms.first
    gains, doses = (
        np.bincount(tier, (each * later).ravel(), tiering.count)[: tiering.ranked] for each in (gain, people)
    )
    ranked = np.flatnonzero(doses)
    ranked = ranked[np.argsort(-gains[ranked] / doses[ranked])]
    order = np.concatenate([ranked, np.arange(tiering.ranked, tiering.count)])
    # Empty tiers share a last place.
    places = len(order) + 2
    place = np.full(tiering.count, places - 1)
    place[order] = np.arange(1, places - 1)
    slot = place[tiering.tier] * later
    lines = 2 if terms.scenario.reserve > 0 else 1
    if lines == 2:
        slot += places * vulnerable_regions(table.jurisdiction)[table.position("region")]
    sizes = np.bincount(slot.ravel(), people.ravel(), lines * places).reshape(lines, places).astype(float)
    return Queue(slot, sizes, terms.scenario.reserve)
