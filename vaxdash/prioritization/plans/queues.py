"""The queue for doses: the first tier, then a strategy's tiers, filled in order and pro rata within the last."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Booleans, Floats, Integers, running_total
from vaxdash.places.place import Place
from vaxdash.prioritization.plans.lines import QueueLines
from vaxdash.prioritization.plans.strategies import Tiering
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.jurisdiction import Jurisdiction

_TIED_WITHIN = 1e-9


@dataclass(frozen=True, eq=False)
class Queue:
    slot: Integers
    """Each unit's position in the lines' `sizes`, counted across its rows."""
    lines: QueueLines
    admitted: Booleans | None = None
    """By stratum: whether its people are in the queue at all. None stands for everyone."""

    def among_admitted(self, amounts: Floats) -> Floats:
        return amounts if self.admitted is None else amounts * self.admitted

    def passing_over(self, settings: ResolvedScenario) -> "Queue":
        """Without the people of the regions to which the settings' strategy sends nothing."""
        if not settings.passed_over:
            return self
        table = settings.table
        queue = replace(self, admitted=~table.strata_in("region", settings.passed_over))
        people = table.people if self.rows > len(table.block_people) else table.block_people
        return replace(queue, lines=replace(self.lines, sizes=queue.totals(people * settings.willing)))

    @property
    def rows(self) -> int:
        """The number of blocks, or of condition sets where the queue tells conditions apart."""
        return len(self.slot)

    def totals(self, amounts: Floats) -> Floats:
        """Sum amounts by unit to (line, tier)."""
        sizes, amounts = self.lines.sizes, self.among_admitted(amounts)
        return np.bincount(self.slot.ravel(), amounts.ravel(), sizes.size).reshape(sizes.shape).astype(float)

    def weighted_coverage(self, reach: Floats, weights: Floats) -> Floats:
        """By unit: the share of the willing who are served, each weighted by the delivery that serves them.

        `reach` is (line, delivery), after each delivery in turn.
        """
        if reach.size == 1:
            shares: Floats = np.subtract(reach.item(), self.slot, dtype=float)
            shares.clip(0, 1, out=shares)
            return self.among_admitted(shares if weights[0] == 1 else np.multiply(shares, weights[0], out=shares))
        tiers, by_slot = self.lines.sizes.shape[1], []
        for line in reach:
            knots, steps = np.append(0, line), np.arange(tiers + 1.0)
            by_slot.append(np.diff(np.interp(steps, knots, running_total(np.diff(knots) * weights))))
        return self.among_admitted(np.concatenate(by_slot)[self.slot])

    def served(self, reach: Floats, label: Integers, labels: int, amounts: Iterable[Floats]) -> list[Floats]:
        """For each amount by unit, (reach, label): how much of it has been served at each of (line, reach).

        Tiers between which no reach falls are summed together, so one pass over the units does for every reach.
        """
        tiers, firsts, shares = self.lines.sizes.shape[1], [], []
        for line, reached in enumerate(reach):
            edges = np.unique(np.clip([0, tiers, *np.floor(reached), *np.floor(reached) + 1], 0, tiers)).astype(int)
            firsts.append(line * tiers + edges[:-1])
            shares.append(np.clip((reached[:, None] - edges[:-1]) / np.diff(edges), 0, 1))
        starts, covered = np.concatenate(firsts), np.hstack(shares)
        run = np.repeat(np.arange(len(starts)) * labels, np.diff([*starts, self.lines.sizes.size]))
        index = (run[self.slot] + label).ravel()
        return [
            covered @ np.bincount(index, each.ravel(), len(starts) * labels).reshape(-1, labels)
            for each in map(self.among_admitted, amounts)
        ]


def people_more_vulnerable(place: Place) -> Floats:
    """By region: the share of people who live in regions that rank above it in vulnerability."""
    population = place.population
    assert population.vulnerability is not None
    order = np.argsort(-population.vulnerability, kind="stable")
    people = population.people.sum(axis=(1, 2, 3, 4))
    return running_total(people[order])[np.argsort(order)] / float(people.sum())


def vulnerable_regions(jurisdiction: Jurisdiction) -> Booleans:
    """The most vulnerable regions, taken whole until they hold a quarter of the people."""
    return people_more_vulnerable(jurisdiction.place) < jurisdiction.assumptions.vulnerable_population_share


def form_queue(settings: ResolvedScenario, tiering: Tiering, gain: Floats) -> Queue:
    """Order the tiers by mean gain per dose, over their willing people outside the first tier.

    `gain` is by unit, in the objective. Tiers that tie share their doses, so that no place or group goes first for
    where it stands in a list. Age bands that tie go from the oldest.
    """
    table, later = settings.table, ~settings.first
    everyone = table.people if gain.shape == table.people.shape else table.block_people
    doses = everyone * (settings.willing * later)
    if tiering.tier is None:
        tier_gains, tier_doses = gain.ravel(), doses.ravel()
    else:
        tier_gains, tier_doses = (
            np.bincount(tiering.tier.ravel(), each.ravel(), tiering.count).astype(float)
            for each in (gain * later, doses)
        )
    ranked = np.flatnonzero(tier_doses[: tiering.ranked])
    per_dose = np.zeros(tiering.count)
    per_dose[ranked] = tier_gains[ranked] / tier_doses[ranked]
    order = _highest_first(per_dose[ranked], ranked)
    ordered = per_dose[order]
    starts = np.ones(len(order) + tiering.count - tiering.ranked, dtype=bool)
    starts[1 : len(order)] = ordered[1:] < ordered[:-1] * (1 - _TIED_WITHIN)
    order = np.concatenate([order, np.arange(tiering.ranked, tiering.count)])
    if tiering.by_age_alone:
        order, starts[:] = order[np.lexsort((-order, starts.cumsum()))], True
    first_tiers = max(len(tiering.first_in_order), 1)
    turn = starts.cumsum() + first_tiers - 1
    positions = int(starts.sum()) + first_tiers + 1  # The first groups come first, and empty tiers last.
    position = np.full(tiering.count, positions - 1)
    position[order] = turn
    slot = position.reshape(gain.shape) if tiering.tier is None else position[tiering.tier]
    slot *= later
    first_turns = {group: number for number, group in enumerate(tiering.first_in_order)}
    first_turn = np.array([first_turns.get(group, 0) for group in table.levels("group")])[table.position("group")]
    if first_tiers > 1:
        slot += first_turn
    if settings.scenario.reserve == 0:
        sizes = np.bincount(turn, tier_doses[order], positions).astype(float)
        in_first_groups = table.stratum_people * settings.willing * settings.first
        sizes[:first_tiers] = np.bincount(first_turn, in_first_groups, first_tiers)
        return Queue(slot, QueueLines(sizes[None], 0, first_tiers))
    slot += positions * vulnerable_regions(table.jurisdiction)[table.position("region")]
    sizes = np.bincount(slot.ravel(), (everyone * settings.willing).ravel(), 2 * positions).astype(float)
    return Queue(slot, QueueLines(sizes.reshape(2, positions), settings.scenario.reserve, first_tiers))


def _highest_first(values: Floats, labels: Integers) -> Integers:
    """Ascending labels, reordered by their values, which are not negative. Ties keep their order.

    Such floats order as their bits do. With the label in place of the last bits, which moves a value by about a
    billionth at most, one plain sort does the work of a stable argsort, which is far slower.
    """
    mask = (1 << int(labels[-1]).bit_length()) - 1 if len(labels) else 0
    keys = ~np.abs(values).view(np.int64) & ~mask | labels
    keys.sort()
    return np.asarray(keys & mask, dtype=np.intp)
