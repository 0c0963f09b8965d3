"""The lines from which a list is made. None of them names race or sex.

People whom no line can tell apart make a cell: an age band and a kind, which is a group with or without a condition.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.plans.tiers import Filter, Tier, group_tier
from vaxdash.prioritization.settings import Settings, bands_within

AGE_RANGES = (
    *(AgeBand(youngest) for youngest in (40, 50, 55, 60, 65, 70, 75, 80, 85)),
    *(AgeBand(0, under - 1) for under in (5, 15, 25, 50, 65)),
    *(AgeBand(*ages) for ages in ((5, 14), (5, 19), (15, 39), (20, 49), (20, 64))),
)
ANY_AGE = AgeBand(0)
OLDEST_START_WITH_A_CONDITION = 65


class Cells:
    """Sums a risk table's amounts to cells, and says which cells a line takes in."""

    def __init__(self, settings: Settings) -> None:
        self.table = table = settings.table
        self._groups = np.tile(table.levels("group"), len(table.block_people))
        self._has_condition = np.repeat(np.arange(len(table.block_people)) > 0, len(table.levels("group")))
        self.shape = (len(table.levels("age")), len(self._groups))
        kind = np.arange(len(table.block_people))[:, None] * len(table.levels("group")) + table.position("group")
        self._cell = (table.position("region") * self.shape[0] + table.position("age")) * self.shape[1] + kind

    def by_region(self, amounts: Sequence[Floats]) -> Floats:
        """(region, age, kind, amount), from amounts by (block, stratum)."""
        shape = (len(self.table.levels("region")), *self.shape)
        totals = [np.bincount(self._cell.ravel(), amount.ravel(), np.prod(shape)) for amount in amounts]
        return np.stack(totals, axis=-1).reshape(*shape, -1).astype(float)

    def members(self, line: Tier) -> Booleans:
        """(age, kind), in whichever regions the line names."""
        (who,) = line.any_of
        kinds = (self._groups == who.group[0] if who.group else True) & (self._has_condition | (not who.condition))
        return np.outer(bands_within(self.table.place.population.ages, who.age or ANY_AGE.label, "tiers"), kinds)


def on_bands(ages: AgeBand, bands: Sequence[AgeBand]) -> list[str | None]:
    """A range of ages as whole bands, with a limit that falls inside a band rounded both ways. None is any age."""
    starts = [band.low for band in bands]

    def roundings(limit: int) -> list[int]:
        below, above = sum(start <= limit for start in starts) - 1, sum(start < limit for start in starts)
        return sorted({max(below, 0), above})

    ends = [len(bands)] if ages.high is None else roundings(ages.high + 1)
    return [
        None if end - first == len(bands) else AgeBand(starts[first], bands[end - 1].high).label
        for first, end in product(roundings(ages.low), ends)
        if first < end
    ]


def candidate_lines(settings: Settings, cells: Cells, open_cells: Booleans) -> list[Tier]:
    """Every line that takes in somebody of `open_cells`, (age, kind). Of lines that take the same people, the first."""
    distinct: dict[tuple[bytes, str], Tier] = {}
    for line in _all_lines(settings):
        members = cells.members(line) & open_cells
        is_one_band = members.any(axis=1).sum() == 1
        if members.any():
            distinct.setdefault((members.tobytes(), "together" if is_one_band else line.order), line)
    return list(distinct.values())


def _all_lines(settings: Settings) -> Iterator[Tier]:
    table, bands = settings.table, settings.table.place.population.ages
    for ages in AGE_RANGES:
        for label in on_bands(ages, bands):
            yield Tier(any_of=(Filter(age=label),))
            if ages.high is None:
                yield Tier(any_of=(Filter(age=label),), order="oldest_first")
    if len(table.block_people) > 1:
        for ages in (ANY_AGE, *AGE_RANGES):
            for label in on_bands(ages, bands) if ages.low <= OLDEST_START_WITH_A_CONDITION else ():
                yield Tier(any_of=(Filter(age=label, condition=("any",)),))
    yield from (group_tier(group) for group in table.levels("group") if group != NO_GROUP)
