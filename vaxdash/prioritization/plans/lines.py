"""How far a supply reaches along a queue.

With a reserve there are two lines, one in the most vulnerable regions and one elsewhere. Each is served strictly in the
strategy's order, so how far a supply reaches is one number for each line: its reach, counted in tiers.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio, running_total
from vaxdash.cached import cached_property


@dataclass(frozen=True, eq=False)
class QueueLines:
    sizes: Floats
    """(line, tier in order): the people who would accept. Line 1 is the vulnerable one."""
    reserve: float
    first_tiers: int = 1
    """So many tiers at the start hold the first groups, who go ahead of the reserve."""

    @cached_property
    def _edges(self) -> Floats:
        return running_total(self.sizes)

    def reach(self, supplies: Floats) -> Floats:
        """(line, supply): 2.5 means that two tiers are full and the third is half full."""
        reaches = []
        for edges, served in zip(self._edges, self._people_served(supplies), strict=True):
            tier = np.minimum(np.searchsorted(edges, served, side="right"), len(edges) - 1) - 1
            share = ratio(served - edges[tier], edges[tier + 1] - edges[tier], otherwise=1.0)
            reaches.append(tier + np.clip(share, 0, 1))
        return np.maximum.accumulate(reaches, axis=1)

    def _people_served(self, supplies: Floats) -> Floats:
        """(line, supply): the people served in each line. Supplies ascend."""
        if len(self.sizes) == 1:
            return supplies[None]
        first_edges = self._edges[:, : self.first_tiers + 1]
        first = first_edges[:, -1:]
        others, vulnerable = self._edges[:, self.first_tiers :] - first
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
        in_first_tiers = np.array([np.interp(supplies, first_edges.sum(axis=0), edges) for edges in first_edges])
        return np.asarray(in_first_tiers + np.array([elsewhere, left - elsewhere]))
