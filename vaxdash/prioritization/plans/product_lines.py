"""How far a supply reaches when products are for different ages.

Ages that may have the same products stand in one line. Every line is in the strategy's order, and a product serves its
lines together, starting with whichever is furthest behind. With a reserve each line is split in two, and the odd ones,
in the most vulnerable regions, get at least that share of all doses after the first groups'.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Booleans, Floats, running_total
from vaxdash.prioritization.plans.campaign import Campaign, Schedule
from vaxdash.prioritization.plans.lines import QueueLines


class _Filling:
    """`sizes` is (line, tier), and `may_have` (product, line). A reach is by line, counted in tiers."""

    def __init__(self, sizes: Floats, may_have: Booleans, reserve: float, first_tiers: int) -> None:
        self._edges, self._may_have = running_total(sizes), may_have
        self._reserve, self._first_tiers = reserve, first_tiers
        self._vulnerable = np.arange(len(sizes)) % 2 == 1
        self._tiers = np.arange(sizes.shape[1] + 1.0)
        self._joined: dict[frozenset[int], Floats] = {}

    def further(self, reach: Floats, product: int, people: float) -> tuple[Floats, float]:
        """The reach after serving up to so many more, and how many there were."""
        open_lines = self._may_have[product]
        in_order, served = self._levelled(reach, open_lines, people)
        if not self._reserve:
            return in_order, served
        later = self._after_first_groups(in_order)
        reserved = self._reserve * later.sum()
        if later[self._vulnerable].sum() >= reserved:
            return in_order, served
        reach = np.maximum(reach, np.minimum(in_order, self._first_tiers))
        before = self._after_first_groups(reach)
        left = max(later.sum() - before.sum(), 0)
        owed = min(reserved - before[self._vulnerable].sum(), left)
        reach, given = self._levelled(reach, open_lines & self._vulnerable, owed)
        return self._levelled(reach, open_lines, left - given)[0], served

    def _after_first_groups(self, reach: Floats) -> Floats:
        """By line: the people served who are in no first group."""
        served = [np.interp(reached, self._tiers, edges) for reached, edges in zip(reach, self._edges, strict=True)]
        return np.asarray(np.maximum(served - self._edges[:, self._first_tiers], 0))

    def _levelled(self, reach: Floats, open_lines: Booleans, people: float) -> tuple[Floats, float]:
        """Serve these lines in the strategy's order alone."""
        lines = sorted(np.flatnonzero(open_lines).tolist(), key=reach.__getitem__)
        reach, served, taken = reach.copy(), 0.0, 0.0
        for count, line in enumerate(lines, start=1):
            behind = lines[:count]
            served += float(np.interp(reach[line], self._tiers, self._edges[line]))
            if (edges := self._joined.get(frozenset(behind))) is None:
                edges = self._joined[frozenset(behind)] = self._edges[behind].sum(axis=0)
            taken = max(min(people, edges[-1] - served), 0)
            level = float(np.interp(served + people, edges, self._tiers))
            if count == len(lines) or (level <= reach[lines[count]] and taken == people):
                reach[behind] = np.maximum(reach[behind], level)
                break
        return reach, taken


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductLines(QueueLines):
    schedule: Schedule
    _filling: _Filling
    _reaches: Floats
    """(step, line): before each step of the schedule, and after the last."""

    @classmethod
    def served_by(cls, campaign: Campaign, lines: QueueLines, may_have: Booleans) -> "ProductLines":
        sizes = lines.sizes
        filling, reach = _Filling(sizes, may_have, lines.reserve, lines.first_tiers), np.zeros(len(sizes))

        def take(product: int, people: float) -> float:
            reach[:], served = filling.further(reach, product, people)
            return served

        schedule, reaches = campaign.serve(take), [np.zeros(len(sizes))]
        for step in schedule.steps:
            reaches.append(filling.further(reaches[-1], step.product, step.people)[0])
        return cls(
            sizes, lines.reserve, lines.first_tiers, schedule=schedule, _filling=filling, _reaches=np.array(reaches)
        )

    def reach(self, supplies: Floats) -> Floats:
        """(line, supply): after the first so many people of the schedule."""
        steps = self.schedule.steps
        before = running_total(np.array([step.people for step in steps]))
        found = []
        for supply, step in zip(supplies, np.searchsorted(before, supplies + 1e-6) - 1, strict=True):
            reach, more = self._reaches[step], supply - before[step]
            is_partway = step < len(steps) and more > 1e-6
            found.append(self._filling.further(reach, steps[step].product, more)[0] if is_partway else reach)
        return np.maximum.accumulate(np.array(found).reshape(-1, len(self.sizes)).T, axis=1)
