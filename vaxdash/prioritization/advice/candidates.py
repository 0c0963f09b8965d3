"""The lines from which a list is made. None of them names race or sex.

People whom no line can tell apart make a cell: an age band and a kind, which is a group with or without a condition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.plans.tiers import Filter, Tier, group_tier
from vaxdash.prioritization.settings import ResolvedScenario, bands_within

AGE_RANGES = (
    *(AgeBand(youngest) for youngest in (40, 50, 55, 60, 65, 70, 75, 80, 85)),
    *(AgeBand(0, under - 1) for under in (5, 15, 25, 50, 65)),
    *(AgeBand(*ages) for ages in ((5, 14), (5, 19), (15, 39), (20, 49), (20, 64))),
)
ANY_AGE = AgeBand(0)
OLDEST_START_WITH_A_CONDITION = 65


@dataclass(frozen=True)
class CellLayout:
    """All that decides which lines there are. Most countries share one."""

    bands: tuple[AgeBand, ...]
    groups: tuple[str, ...]
    blocks: int
    """Two where people with a condition are told apart, and otherwise one."""

    def members(self, line: Tier) -> Booleans:
        """(age, kind), in whichever regions the line names."""
        (who,) = line.any_of
        kinds = [
            (not who.group or group == who.group[0]) and (block > 0 or not who.condition)
            for block, group in product(range(self.blocks), self.groups)
        ]
        return np.outer(bands_within(self.bands, who.age or ANY_AGE.label, "tiers"), kinds)


class Cells:
    """Sums a risk table's amounts to cells."""

    def __init__(self, settings: ResolvedScenario) -> None:
        self.table = table = settings.table
        self.layout = layout = CellLayout(table.place.population.ages, table.levels("group"), len(table.block_people))
        self.shape = (len(layout.bands), layout.blocks * len(layout.groups))
        kind = np.arange(layout.blocks)[:, None] * len(layout.groups) + table.position("group")
        self._cell = (table.position("region") * self.shape[0] + table.position("age")) * self.shape[1] + kind

    def by_region(self, amounts: Sequence[Floats]) -> Floats:
        """(region, age, kind, amount), from amounts by (block, stratum)."""
        shape = (len(self.table.levels("region")), *self.shape)
        totals = [np.bincount(self._cell.ravel(), amount.ravel(), np.prod(shape)) for amount in amounts]
        return np.stack(totals, axis=-1).reshape(*shape, -1).astype(float)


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


def candidates(cells: Cells, open_cells: Booleans) -> tuple[list[Tier], Booleans]:
    """Every line that takes in somebody of `open_cells`, (age, kind), and their members as (line, age, kind).

    Of lines that take the same people, only the first is kept.
    """
    lines, members = _lines_with_members(cells.layout)
    taken, distinct = members & open_cells, dict[tuple[bytes, str], int]()
    for number, bands in enumerate(taken.any(axis=2).sum(axis=1).tolist()):
        if bands:
            distinct.setdefault((taken[number].tobytes(), "together" if bands == 1 else lines[number].order), number)
    return [lines[number] for number in distinct.values()], members[list(distinct.values())]


@lru_cache(32)
def _lines_with_members(layout: CellLayout) -> tuple[list[Tier], Booleans]:
    lines = list(_all_lines(layout))
    shape = (len(lines), len(layout.bands), layout.blocks * len(layout.groups))
    return lines, np.array([layout.members(line) for line in lines], dtype=bool).reshape(shape)


def _all_lines(layout: CellLayout) -> Iterator[Tier]:
    for ages in AGE_RANGES:
        for label in on_bands(ages, layout.bands):
            yield Tier(any_of=(Filter(age=label),))
            if ages.high is None:
                yield Tier(any_of=(Filter(age=label),), order="oldest_first")
    if layout.blocks > 1:
        for ages in (ANY_AGE, *AGE_RANGES):
            for label in on_bands(ages, layout.bands) if ages.low <= OLDEST_START_WITH_A_CONDITION else ():
                yield Tier(any_of=(Filter(age=label, condition=("any",)),))
    yield from (group_tier(group) for group in layout.groups if group != NO_GROUP)
