"""Regions whose counts are the sum of other regions' in every cell, wherever those stand in the file.

A `grid` has a row for each region and a column for each cell, such as an age and a sex.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from vaxdash.arrays import Floats, Integers
from vaxdash.cached import cached_property

_MOST_SUBSETS = 70_000
_LARGEST_TRIED = 25
"""Scattered members are looked for under so many of the largest regions, and under more once one has some."""
_MOST_TRIED = 400
_MOST_CELLS_SOLVED = 80
_VARIATION = 0.02
"""The least share by which a cell of two real regions of one size would differ."""
_ODDS_AGAINST_CHANCE = 1_000


@dataclass
class Sums:
    """Rows of the grid."""

    exact: list[int] = field(default_factory=list)
    rounded: list[int] = field(default_factory=list)
    """They are sums to within the rounding of their members."""
    covering: list[int] = field(default_factory=list)
    """Together they equal all the rest, as Urban and Rural do beside the provinces."""
    by_chance: list[int] = field(default_factory=list)
    """They are sums of neighbours, but where all were given one age mix that proves nothing."""


def find_sums(grid: Floats, regions: list[int], doubted: Collection[int]) -> Sums:
    """Which of the `doubted` are sums of other `regions`. Those found are set aside, and the rest are tried again."""
    found, left = Sums(), regions
    while True:
        search = _Search(grid[left])
        suspects = sorted((at for at in range(len(left)) if left[at] in doubted), key=lambda at: -grid[left[at]].sum())
        exact = [at for at in suspects if search.sums_unlike_neighbours(at)]
        rounded: list[int] = []
        for tried, at in enumerate(suspects[:_MOST_TRIED]):
            if tried >= _LARGEST_TRIED + 10 * (len(exact) + len(rounded) + len(regions) - len(left)):
                break
            if at not in exact and (error := search.error_as_a_sum(at)) is not None:
                (rounded if error else exact).append(at)
        if not exact and not rounded:
            everyone = search.prints.sum()
            parts = [at for at in suspects if 2 * search.prints[at] != everyone]  # The whole is judged apart.
            found.covering = [left[at] for at in search.half_of_everyone() if left[at] in doubted]
            found.by_chance = sorted(left[at] for at in parts if len(search.runs_summed(at)))
            return found
        found.exact += [left[at] for at in exact]
        found.rounded += [left[at] for at in rounded]
        left = [region for at, region in enumerate(left) if at not in exact and at not in rounded]


class _Search:
    def __init__(self, grid: Floats) -> None:
        self.grid = grid
        self.step = next((10.0**power for power in range(3, -4, -1) if _are_multiples(grid, 10.0**power)), 1e-3)
        weights = np.random.default_rng(0).integers(1, 10**5, grid.shape[1])
        self.prints: Integers = np.round(grid / self.step).astype(np.int64) @ weights
        """A number for each region, which is a sum of others' only where every cell is."""

    def runs_summed(self, region: int) -> Integers:
        """Where each run of two or more neighbours starts whose sum is this region."""
        running = np.concatenate([[0], np.cumsum(self.prints)])
        ends = np.searchsorted(running, running + self.prints[region]).clip(max=len(self.prints))
        is_the_sum = running[ends] == running + self.prints[region]
        return np.flatnonzero(is_the_sum & (ends > np.arange(len(running)) + 1))

    def sums_unlike_neighbours(self, region: int) -> bool:
        mix = self.grid[region] / self.grid[region].sum()
        starts = self.runs_summed(region)
        return any(not np.allclose(self.grid[start] / self.grid[start].sum(), mix, atol=1e-3) for start in starts)

    def error_as_a_sum(self, region: int) -> float | None:
        """The most that a cell differs from the sum of some other regions', if that is within their rounding."""
        errors = (self._error(self.grid[region], members) for members in self._possible_members(region))
        return next((error for error in errors if error is not None), None)

    def half_of_everyone(self) -> list[int]:
        """A few regions, or the largest, first or last, that hold half of every cell."""
        count, everyone = len(self.grid), self.prints.sum()
        if count < 4:
            return []
        subsets, sums = self._subsets
        sides = [list(subsets[at]) for at in np.flatnonzero(2 * sums == everyone)[:5]]
        for order in (np.argsort(-self.grid.sum(axis=1)), np.arange(count), np.arange(count)[::-1]):
            size = np.abs(2 * self.grid[order].sum(axis=1).cumsum() - self.grid.sum()).argmin() + 1
            sides.append(order[:size].tolist())
        for side in sorted(sides, key=len):
            rest = np.delete(self.grid, side, axis=0)
            if 1 < len(side) <= len(rest) and self._error(rest.sum(axis=0), side, len(rest)) is not None:
                return sorted(side)
        return []

    def _error(self, counts: Floats, members: list[int], rounded: int = 1) -> float | None:
        """None unless the members add up to the counts, beyond chance. Those are the sum of `rounded` numbers."""
        parts, allowed = self.grid[members], self.step * (len(members) + rounded) / 2
        error = float(np.abs(parts.sum(axis=0) - counts).max())
        if len(members) < 2 or error > allowed:
            return None
        in_its_mix = np.outer(parts.sum(axis=1), counts / counts.sum())
        evidence = np.log1p(_VARIATION * counts.clip(min=0) / (self.step + 2 * error)).sum()
        tries = math.log(math.comb(len(self.grid), len(members)) * len(self.grid) * _ODDS_AGAINST_CHANCE)
        if evidence <= tries or np.abs(parts - in_its_mix).max() <= 10 * allowed:
            return None
        return error if error > self.step / 2 else 0

    def _possible_members(self, region: int) -> Iterator[list[int]]:
        """All smaller regions; any two small subsets that add up to it; and what least squares picks."""
        from scipy.optimize import nnls

        counts = self.grid[region]
        smaller = np.flatnonzero((self.grid <= counts + self.step).all(axis=1) & (self.prints != self.prints[region]))
        if len(smaller) < 2:
            return
        yield smaller.tolist()
        subsets, sums = self._subsets
        partners = np.searchsorted(sums, self.prints[region] - sums).clip(max=len(sums) - 1)
        for at in np.flatnonzero(sums + sums[partners] == self.prints[region])[:20]:
            members = [*subsets[at], *subsets[partners[at]]]
            if len(set(members)) == len(members):
                yield members
        cells = np.argsort(-counts)[: min(_MOST_CELLS_SOLVED, np.count_nonzero(counts > 0))]
        shares = (self.grid[np.ix_(smaller, cells)] / counts[cells]).T
        try:
            yield smaller[nnls(shares, np.ones(len(cells)))[0] > 0.5].tolist()
        except RuntimeError:  # It did not converge.
            return

    @cached_property
    def _subsets(self) -> tuple[list[tuple[int, ...]], Integers]:
        """Every set of up to a few regions, in the order of their prints' sums."""
        count, subsets, sums = len(self.grid), list[tuple[int, ...]]([()]), [np.zeros(1, dtype=np.int64)]
        for size in range(1, count + 1):
            if len(subsets) + math.comb(count, size) > _MOST_SUBSETS:
                break
            of_this_size = list(combinations(range(count), size))
            subsets += of_this_size
            sums.append(self.prints[np.array(of_this_size)].sum(axis=1))
        order = np.argsort(every := np.concatenate(sums))
        return [subsets[at] for at in order], every[order]


def _are_multiples(grid: Floats, step: float) -> bool:
    return bool(np.abs(grid / step - np.round(grid / step)).max(initial=0) < 1e-4)
