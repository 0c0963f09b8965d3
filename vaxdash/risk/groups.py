"""A place's risk groups, and how arrays over them are laid out.

A stratum is a cell with one special-population group. A risk group is a stratum in one condition set, so arrays over
risk groups are (condition set, stratum). Strata are ordered by age, region, sex, race and group.
Empty ones are left out.
"""

import math
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Booleans, Floats, Integers
from vaxdash.cached import cached_property
from vaxdash.places.place import Place
from vaxdash.places.population import CELL_FACTORS

STRATUM_FACTORS = (*CELL_FACTORS, "group")


@dataclass(frozen=True, eq=False)
class RiskGroups:
    """Who lives in a place, in as much detail as a disease tells people apart."""

    place: Place
    positions: Integers
    """(factor, stratum): each stratum's level of `STRATUM_FACTORS`."""
    people: Floats
    """(condition set, stratum)."""
    named_conditions: tuple[str, ...]
    """The conditions with a risk of their own. The rest matter only as "has a condition"."""

    @cached_property
    def block_people(self) -> Floats:
        return to_blocks(self.people)

    @cached_property
    def stratum_people(self) -> Floats:
        people: Floats = self.people.sum(axis=0)
        return people

    def position(self, factor: str) -> Integers:
        """Each stratum's level of a cell factor or of `group`."""
        positions: Integers = self.positions[STRATUM_FACTORS.index(factor)]
        return positions

    def levels(self, factor: str) -> tuple[str, ...]:
        if factor == "condition":
            return ("none", "any")[: len(self.people)]
        if factor != "condition_detail":
            return self.place.population.levels(factor)
        named = [
            "+".join(name for bit, name in enumerate(self.named_conditions) if condition_set >> bit & 1)
            for condition_set in range(2 ** len(self.named_conditions))
        ]
        return ("none", *named[1:], "other")[: len(self.people)]

    def condition_sets_with(self, condition: str) -> Booleans:
        """Which condition sets have `any` condition, `none`, or one of `named_conditions`."""
        condition_sets = np.arange(len(self.people))
        if condition in ("any", "none"):
            return np.asarray((condition_sets > 0) == (condition == "any"))
        return (condition_sets >> self.named_conditions.index(condition) & 1).astype(bool)

    def strata_in(self, factor: str, levels: tuple[str, ...]) -> Booleans:
        wanted = set(levels)
        return np.array([level in wanted for level in self.levels(factor)]).take(self.position(factor))

    def total_by(self, factor: str, amounts: Floats) -> Floats:
        """Sum amounts by stratum, or by (block or condition set, stratum), to the levels of one factor."""
        by_stratum = amounts if amounts.ndim == 1 else amounts.sum(axis=0)
        return np.bincount(self.position(factor), by_stratum, len(self.levels(factor))).astype(float)

    def total_by_age(self, amounts: Floats, by_region: bool = False) -> Floats:
        """Sum the last axis, of strata, to (age) or (age, region). The strata's order makes this the quick way."""
        shape = [len(self.levels(factor)) for factor in ("age", "region")[: 1 + by_region]]
        starts, labels = self._runs_by_region if by_region else self._runs_by_age
        totals = np.zeros((*amounts.shape[:-1], math.prod(shape)))
        totals[..., labels] = np.add.reduceat(amounts, starts, axis=-1)
        return totals.reshape(*amounts.shape[:-1], *shape)

    @cached_property
    def _runs_by_age(self) -> tuple[Integers, Integers]:
        return _runs(self.position("age"))

    @cached_property
    def _runs_by_region(self) -> tuple[Integers, Integers]:
        return _runs(self.position("age") * len(self.levels("region")) + self.position("region"))


def _runs(labels: Integers) -> tuple[Integers, Integers]:
    """Where each run of one label starts, and its label."""
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    return starts, labels[starts]


def to_blocks(amounts: Floats) -> Floats:
    """Sum the condition sets, the last axis but one, to two blocks: no condition, and any."""
    if amounts.shape[-2] <= 2:
        return amounts
    return np.stack([amounts[..., 0, :], amounts[..., 1:, :].sum(axis=-2)], axis=-2)


def covered_blocks(amounts: Floats, coverage: Floats) -> Floats:
    """`to_blocks` of a product, with no array of every condition set."""
    if len(amounts) <= 2:
        return amounts * coverage
    return np.array([amounts[0] * coverage[0], np.einsum("ks,ks->s", amounts[1:], coverage[1:])])


def to_condition_sets(shares: Floats, condition_sets: int) -> Floats:
    """Give each condition set its block's share. Shares that are already by condition set pass through."""
    return shares if len(shares) == condition_sets else shares[np.minimum(np.arange(condition_sets), 1)]


def risk_groups(place: Place, named_conditions: tuple[str, ...]) -> RiskGroups:
    """Bit k of a condition set's number says whether it has the kth named condition.

    Set 0 has no condition at all, and a last condition set holds people whose only conditions are unnamed.
    """
    population = place.population
    age, region, sex, race, group = np.nonzero(population.people.swapaxes(0, 1))
    prevalence = {name: shares[region, age, sex, race] for name, shares in population.prevalence.items()}
    shares = np.ones((1, len(age)))
    for name in named_conditions:
        shares = np.concatenate([shares * (1 - prevalence[name]), shares * prevalence[name]])
    if unnamed := [1 - share for name, share in prevalence.items() if name not in named_conditions]:
        free = np.prod(unnamed, axis=0)
        shares = np.vstack([shares[0] * free, *shares[1:], shares[0] * (1 - free)])
    shares *= population.people[region, age, sex, race, group]
    return RiskGroups(place, np.array([region, age, sex, race, group]), shares, named_conditions)
