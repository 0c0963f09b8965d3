"""What one detected case leads to: a level of care, a chance of death, a cost and a loss of QALYs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.economics.defaults import BANDS, CARE_LEVELS, CONDITIONS, Tree, default
from vaxdash.resources import PRECOMPUTED

FORMAT_VERSION = 1
FOLDER = PRECOMPUTED / "economics"


@dataclass(frozen=True, eq=False)
class CareTree:
    """Both arrays are (age band, condition, level of care)."""

    level_share: Floats
    """The chance that this is the highest level that a case needs."""
    death_risk: Floats
    """The chance of dying, for a case whose highest level this is."""

    @property
    def case_fatality(self) -> Floats:
        fatality: Floats = (self.level_share * self.death_risk).sum(axis=-1)
        return fatality

    @property
    def admission_risk(self) -> Floats:
        risk: Floats = self.level_share[..., 1:].sum(axis=-1)
        return risk


@cache
def _precomputed(name: str) -> Any:
    stored = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    if stored["version"] != FORMAT_VERSION:
        raise RuntimeError(f"{name}.json belongs to another version of vaxdash. Install vaxdash again.")
    return stored["values"]


def care_tree(name: Tree = "base") -> CareTree:
    """The published tree, or one of the four illustrative ones from `tree_calibration`."""
    if name == "base":
        tables = [default("care_level_share"), default("care_level_death_risk")]
    else:
        tables = [_precomputed("trees")[name][part] for part in ("level_share", "death_risk")]
    return CareTree(
        *(np.array([[table[band][condition] for condition in CONDITIONS] for band in BANDS]) for table in tables)
    )


def cost_by_level(unit_costs: Mapping[str, float]) -> Floats:
    """Every case sees a physician. Some outpatients add an emergency visit, and inpatients their highest level."""
    emergency = default("emergency_visit_share") * unit_costs["emergency"]
    return np.add(unit_costs["physician"], [emergency, *(unit_costs[level] for level in CARE_LEVELS[1:])])


def illness_loss_by_level(durations: str = "base") -> Floats:
    """QALYs lost to symptoms, plus the stay at the highest level of care."""
    days = default("illness_days")[durations]
    loss = {item: weight * days[item] / default("days_per_year") for item, weight in default("disutility").items()}
    by_level: Floats = loss["symptoms"] + np.array([0, *(loss[level] for level in CARE_LEVELS[1:])])
    return by_level


def death_loss(discount_rate: float) -> Floats:
    """QALYs lost to a death in each band: the sum over years ahead k of quality-adjusted survival / (1 + rate)^k."""
    survival = _precomputed("survival")
    return np.array(
        [np.dot(survival[band], (1.0 + discount_rate) ** -np.arange(len(survival[band]))) for band in BANDS]
    )
