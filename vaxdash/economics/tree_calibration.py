"""The paper's Latin-hypercube calibration of the care tree. It is illustrative.

The paper does not print its targets, so ours come from its finished tree, which is circular. It recovers each stratum's
case fatality, but not the risk of death at each level of care.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.economics.bands import GROUP_OF_BAND
from vaxdash.economics.care import CareTree, care_tree
from vaxdash.economics.defaults import ALTERNATIVE_TREES, CONDITIONS, TARGET_GROUPS
from vaxdash.parameters import load_parameters

TREE_NAMES = ("best_fit", *ALTERNATIVE_TREES)


@dataclass(frozen=True, eq=False)
class TreeCalibration:
    trees: dict[str, CareTree]
    """The best fit and the four alternatives. A stratum with no kept point has its published values in each."""
    strata: pd.DataFrame
    """For each age group and condition: the points kept, and the case fatality of the target and of each tree."""

    @property
    def warnings(self) -> list[str]:
        empty = self.strata[self.strata["points_kept"] == 0]
        return [
            f"No point met the targets for ages {group} {condition} a serious condition, so its tree is unchanged."
            for group, condition in zip(empty["age_group"], empty["condition"], strict=True)
        ]


def _setting(name: str) -> Any:
    return load_parameters("economics_calibration")[name].value


def calibrate_tree(seed: int = 0, samples: int | None = None) -> TreeCalibration:
    """Sample trees for each age group and condition, keep those that meet the targets, and pick five of them."""
    from scipy.stats import qmc

    sampler = qmc.LatinHypercube(6, rng=seed)
    published = care_tree()
    trees = {name: care_tree() for name in TREE_NAMES}
    rows = []
    for index, group in enumerate(TARGET_GROUPS):
        bands = np.flatnonzero(index == GROUP_OF_BAND)
        for condition, condition_name in enumerate(CONDITIONS):
            stratum = bands[0], condition
            target = published.case_fatality[stratum]
            points = sampler.random(_setting("samples") if samples is None else samples)
            candidates = _candidates(points, published.level_share[stratum], AgeBand.from_label(group), bool(condition))
            kept = _meeting_targets(candidates, target)
            for name, point in _picks(kept, target).items():
                trees[name].level_share[bands, condition] = kept.level_share[point]
                trees[name].death_risk[bands, condition] = kept.death_risk[point]
            fatality = [tree.case_fatality[stratum] for tree in trees.values()]
            rows.append((group, condition_name, len(kept.level_share), target, *fatality))
    columns = ["age_group", "condition", "points_kept", "target", *TREE_NAMES]
    return TreeCalibration(trees, pd.DataFrame(rows, columns=columns))


def _beta_interval(share: float, sample_size: float) -> Floats:
    from scipy.special import betaincinv

    return np.asarray(betaincinv(share * sample_size, (1 - share) * sample_size, [0.025, 0.975]), dtype=float)


def _candidates(points: Floats, published_shares: Floats, ages: AgeBand, has_condition: bool) -> CareTree:
    """One tree for each point of the unit cube.

    Its coordinates are the intensive-care and ventilator shares of admissions, death on a ventilator, and three ratios,
    each of which divides a level's risk of death to give that of the level below.
    """
    admitted = published_shares[1:].sum()
    oldest, limits = ages.high is None, _setting("ventilator_death_risk")
    frail = oldest or (has_condition and ages.low >= 70)
    ranges = [
        *(_beta_interval(share / admitted, _setting("sample_size") * admitted) for share in published_shares[2:]),
        (
            limits["low_if_young" if ages.low < _setting("young_below") else "low"],
            _setting("oldest_ventilator_death_risk") if oldest else limits["high"],
        ),
        *[(1, _setting("largest_risk_ratio")["frail" if frail else "usual"])] * 3,
    ]
    low, high = np.array(ranges).T
    icu, ventilator, ventilator_death, *ratios = (low + points * (high - low)).T
    in_hospital = admitted * np.column_stack([1 - icu - ventilator, icu, ventilator])
    downward = ventilator_death / np.cumprod([np.ones(len(points)), *ratios], axis=0)
    return CareTree(np.column_stack([np.full(len(points), 1 - admitted), in_hospital]), downward[::-1].T)


def _meeting_targets(candidates: CareTree, target: float) -> CareTree:
    fatality, limits = candidates.case_fatality, _setting("hospital_death_share")
    low, high = _beta_interval(target, _setting("sample_size"))
    in_hospital = 1 - candidates.level_share[:, 0] * candidates.death_risk[:, 0] / fatality
    keep = (low <= fatality) & (fatality <= high) & (limits["low"] <= in_hospital) & (in_hospital <= limits["high"])
    return CareTree(candidates.level_share[keep], candidates.death_risk[keep])


def _picks(kept: CareTree, target: float) -> dict[str, int]:
    """The closest point, and those of least and most ventilator use among the least and the most deadly."""
    if not len(kept.level_share):
        return {}
    picks = {"best_fit": int(np.abs(kept.case_fatality - target).argmin())}
    order, few = np.argsort(kept.case_fatality), _setting("extreme_points")
    for mortality, points in (("low", order[:few]), ("high", order[-few:])):
        ventilated = kept.level_share[points, -1]
        picks[f"{mortality}_mort_low_vent"] = int(points[ventilated.argmin()])
        picks[f"{mortality}_mort_high_vent"] = int(points[ventilated.argmax()])
    return picks
