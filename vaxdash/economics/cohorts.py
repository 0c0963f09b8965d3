"""The population split by age band, serious condition and tier."""

from dataclasses import dataclass

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers
from vaxdash.economics.bands import by_band
from vaxdash.economics.defaults import BANDS, RolloutStrategy, default
from vaxdash.economics.inputs import US_POPULATION, Inputs

TIER_LABELS: dict[RolloutStrategy, tuple[str, ...]] = {
    "age": ("Ages 65+", "Ages 50–64", "Ages 18–49"),
    "risk": ("Ages 65+ and nursing homes", "Ages 50–64 and younger adults at risk", "Ages 18–49 with no condition"),
    "occupation": ("Critical workers", "Others aged 65+", "Others aged 50–64", "Others aged 18–49"),
    "no_priority": ("All adults",),
}

_AGE_TIER = np.array([0, 3, 2, 1])[np.digitize([AgeBand.from_label(band).low for band in BANDS], [18, 50, 65])]
_WORKER_SHARE = by_band(default("critical_workers_under_65") | default("critical_workers_from_65")) / US_POPULATION
_NURSING_HOME_SHARE = by_band(default("nursing_home_under_65")) / US_POPULATION


@dataclass(frozen=True, eq=False)
class Cohorts:
    """One entry for each cohort that has people in it."""

    size: Floats
    """People."""
    band: Integers
    """The position of its age band."""
    condition: Integers
    """1 with a serious medical condition, and otherwise 0."""
    tier: Integers
    """From 1. Children, who are not vaccinated, have 0."""
    tier_count: int

    @property
    def membership(self) -> Floats:
        """Each cohort's people in each tier and, last, in everyone. It turns values per person into totals."""
        in_tier = self.tier[:, None] == np.arange(1, self.tier_count + 1)
        return np.column_stack([in_tier, np.ones(len(self.size))]) * self.size[:, None]


def split_population(inputs: Inputs) -> Cohorts:
    """Workers have their band's share of conditions; nursing-home residents all have one."""
    by_condition = np.column_stack([1 - inputs.condition_prevalence, inputs.condition_prevalence])
    people = inputs.population[:, None] * by_condition
    tier = np.column_stack([_AGE_TIER, _AGE_TIER])
    moved_first = np.zeros_like(people)
    if inputs.strategy == "risk":
        tier[_AGE_TIER == 3, 1] = 2
        moved_first[:, 1] = inputs.population * _NURSING_HOME_SHARE
    elif inputs.strategy == "occupation":
        tier[tier > 0] += 1
        moved_first = people * _WORKER_SHARE[:, None]
    elif inputs.strategy == "no_priority":
        tier = np.minimum(tier, 1)
    sizes, tiers = np.stack([people - moved_first, moved_first]), np.stack([tier, np.ones_like(tier)])
    present = np.nonzero(sizes)
    return Cohorts(sizes[present], present[1], present[2], tiers[present], len(TIER_LABELS[inputs.strategy]))
