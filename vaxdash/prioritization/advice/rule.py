"""The rule that picks one list from those that were weighed: guard lives, and then prefer short."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats
from vaxdash.cached import cached_property
from vaxdash.prioritization.outcomes import Objective
from vaxdash.prioritization.plans.tiers import Tier

SUPPLIES = np.array([0.25, 0.5, 0.75, 1, 2])
"""As multiples of the supply that was set. Doses arrive over time, and a list outlives its first stock."""
SUPPLY_WEIGHTS = np.array([0.15, 0.15, 0.15, 0.4, 0.15])
AS_SET = 3
"""The position of the supply that was set."""
POINT = 0.01
"""A percentage point of the burden. A smaller gap between two lists is taken for none."""
NOTABLE_LEAD = 2 * POINT
MOST_LINES = 3
GUARDED: tuple[Objective, ...] = ("dalys", "qalys")
"""These count a young life for more than an old one, so the best list for them may let more people die."""

Lines = tuple[Tier, ...]
"""What comes between the first groups and everyone else."""


@dataclass(frozen=True, eq=False)
class Weighed:
    lines: Lines
    objective: Floats
    """By supply: the share of the objective that the list averts."""
    deaths: Floats
    """By supply: the share of deaths."""
    keeps_lives: bool

    @cached_property
    def score(self) -> float:
        return float(self.objective @ SUPPLY_WEIGHTS)


def keeps_lives(objective: Objective, deaths: Floats, oldest_first: Floats) -> Booleans:
    """For shares of deaths averted, as (..., supply): whether none is over a point under oldest first's."""
    return np.asarray((deaths >= oldest_first - POINT).all(axis=-1) | (objective not in GUARDED))


def margin(best_score: float) -> float:
    """How far behind the best a shorter list may be."""
    return min(POINT, abs(best_score) / 10)


def shortest_good_list(lists: Sequence[Weighed], keeps_regions: bool = False) -> Weighed:
    """Of those near the best score: the fewest lines, then the higher score, then the wider ages.

    With `keeps_regions`, a list must name regions if that adds anything to the best score.
    """
    best = max(listed.score for listed in lists)
    naming = [listed for listed in lists if any(line.regions for line in listed.lines)]
    if keeps_regions and all(listed in naming or listed.score < best - 1e-9 * abs(best) for listed in lists):
        lists = naming or lists
    near = [listed for listed in lists if listed.score >= best - margin(best)]
    fewest = min(len(listed.lines) for listed in near)
    short = [listed for listed in near if len(listed.lines) == fewest]
    highest = max(listed.score for listed in short)
    tied = [listed for listed in short if listed.score >= highest - 1e-9 * abs(highest)]
    return max(tied, key=lambda listed: _years_named(listed.lines))


def best_of_each_length(lists: Iterable[Weighed], count: int) -> list[Weighed]:
    """So many of each length that keep lives, and as many that do not. Of lists that tie, the one with wider ages."""
    kept: dict[tuple[int, bool], dict[str, Weighed]] = {}
    for listed in sorted(lists, key=lambda listed: (-float(f"{listed.score:.9g}"), -_years_named(listed.lines))):
        alike = kept.setdefault((len(listed.lines), listed.keeps_lives), {})
        if len(alike) < count:
            alike.setdefault(f"{listed.score:.9g}", listed)
    return [listed for alike in kept.values() for listed in alike.values()]


def _years_named(lines: Lines) -> int:
    return sum(_years_in(line.any_of[0].age or "0+") for line in lines)


@lru_cache(1024)
def _years_in(label: str) -> int:
    return len(AgeBand.from_label(label).years)
