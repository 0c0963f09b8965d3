"""Iterative proportional fitting: scaling cells until they agree with several tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.places.grid import Strata, along, margin

MAX_PASSES = 50
"""Tables that agree need far fewer. Between tables that disagree, more only push suppressed counts to a limit."""
MAX_FITTING_PASSES = 1000
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class CountBounds:
    """A table's count in each stratum lies from `low` to `high`. They differ only where cells were suppressed."""

    strata: Strata
    low: Floats
    high: Floats


def rake(seed: Floats, tables: Sequence[CountBounds]) -> tuple[Floats, list[float]]:
    """Shares by cell that agree with each table's shares, and each table's total.

    A suppressed count takes its current fitted value, clipped to its limits. Where tables contradict each other, the
    later one has the last word.
    """
    shares = seed / seed.sum()
    totals = [float(table.low.sum() or table.high.sum() / 2) for table in tables]
    for _ in range(MAX_PASSES):
        before = shares
        for index, table in enumerate(tables):
            current = table.strata.total(shares)
            target = np.clip(current * totals[index], table.low, table.high)
            totals[index] = float(target.sum())
            shares = shares * table.strata.expand(ratio(target, current))
            shares = ratio(shares, shares.sum())
        if np.abs(shares - before).sum() < TOLERANCE:
            break
    return shares, totals


def main_effects(exposure: Floats, targets: Mapping[int, Floats]) -> tuple[Floats, dict[int, Floats]]:
    """Cells of the form exposure x one multiplier a factor, whose sums along each axis of `targets` match it.

    This is the maximum-likelihood fit of a main-effects Poisson model. Returns the cells and the multipliers.
    """
    cells = exposure.copy()
    multipliers = {axis: np.ones(len(target)) for axis, target in targets.items()}
    for _ in range(MAX_FITTING_PASSES):
        largest = 0.0
        for axis, target in targets.items():
            step = ratio(target, margin(cells, axis), 1.0)
            cells *= along(axis, step)
            multipliers[axis] *= step
            largest = max(largest, float(np.abs(step - 1).max()))
        if largest < TOLERANCE:
            break
    return cells, multipliers
