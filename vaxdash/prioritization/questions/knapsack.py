"""The multiple-choice knapsack behind the announceable rule: one option for each region, within a capacity.

`scipy.optimize.milp` can solve the same problems, but takes about twenty times as long for California or Texas.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, Integers, running_total

MOST_PARTIAL_PLANS = 1500


@dataclass(frozen=True, eq=False)
class Packing:
    options: Integers
    """By region: the position of the option chosen for it."""
    gain: float
    bound: float
    """No choice gains more. It equals `gain` unless the search had to drop partial plans."""


class Knapsack:
    """Sizes and gains are (region, option). Both rise from each option to the next."""

    def __init__(self, sizes: Floats, gains: Floats, capacity: float) -> None:
        self._order = np.argsort(sizes[:, 0] - sizes[:, -1], kind="stable")  # The biggest decisions come first.
        self._base = float(gains[:, 0].sum())
        self._room = capacity - float(sizes[:, 0].sum())
        self._sizes, self._gains = (each[self._order] - each[self._order, :1] for each in (sizes, gains))
        steps = [
            (region, size, gain)
            for region in range(len(sizes))
            for size, gain in _hull_steps(self._sizes[region].tolist(), self._gains[region].tolist())
        ]
        steps.sort(key=lambda step: -step[2] / step[1])
        self._steps = np.array(steps).reshape(-1, 3).T

    @property
    def bound(self) -> float:
        """What could be gained if regions could be split. Minus infinity if even the smallest options do not fit."""
        return self._base + float(np.interp(self._room, *self._rest(0))) if self._room >= 0 else -np.inf

    def _rest(self, start: int) -> tuple[Floats, Floats]:
        """Running sizes and gains of the steps of the regions from `start` on, best value first."""
        sizes, gains = running_total(self._steps[1:, self._steps[0] >= start])
        return sizes, gains

    def solve(self, to_beat: float) -> Packing | None:
        """Decide region by region, keeping the partial plans that none dominates and whose bound could still win."""
        floor, dropped = to_beat - self._base, -np.inf
        size, gain, history = np.zeros(1), np.zeros(1), []
        for region, (sizes, gains) in enumerate(zip(self._sizes, self._gains, strict=True)):
            size, gain = (size[:, None] + sizes).ravel(), (gain[:, None] + gains).ravel()
            keep = np.flatnonzero(size <= self._room)
            keep = keep[np.lexsort((-gain[keep], size[keep]))]
            keep = keep[gain[keep] > np.append(-np.inf, np.maximum.accumulate(gain[keep])[:-1])]
            rest_sizes, rest_gains = self._rest(region + 1)
            room = self._room - size[keep]
            bound = gain[keep] + np.interp(room, rest_sizes, rest_gains)
            greedy = gain[keep] + rest_gains[np.searchsorted(rest_sizes, room * (1 - 1e-12), side="right") - 1]
            floor = max(floor, float(greedy.max()))
            hopeful = bound >= floor - 1e-10 * abs(floor)
            if hopeful.sum() > MOST_PARTIAL_PLANS:
                cut = np.argsort(-bound)[MOST_PARTIAL_PLANS:]
                dropped = max(dropped, float(bound[cut[0]]))
                hopeful[cut] = False
                hopeful[greedy.argmax()] = True
            keep = keep[hopeful]
            if len(keep) == 0:
                return None
            size, gain = size[keep], gain[keep]
            history.append(keep)
        plan, options = int(gain.argmax()), np.zeros(len(history), dtype=np.intp)
        for region in reversed(range(len(history))):
            plan, options[self._order[region]] = divmod(int(history[region][plan]), self._sizes.shape[1])
        return Packing(options, self._base + float(gain.max()), self._base + max(float(gain.max()), dropped))


def _hull_steps(sizes: list[float], gains: list[float]) -> list[tuple[float, float]]:
    """Steps in size and gain along the upper concave hull of one region's options."""
    steps: list[tuple[float, float]] = []
    for option in range(1, len(sizes)):
        size, gain = sizes[option] - sizes[option - 1], gains[option] - gains[option - 1]
        if size > 0:
            while steps and gain * steps[-1][0] >= steps[-1][1] * size:
                earlier = steps.pop()
                size, gain = size + earlier[0], gain + earlier[1]
            steps.append((size, gain))
    return steps
