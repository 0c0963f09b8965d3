"""Draws of fitted risks: the regression's coefficients, the groups' relative risks and the regional shock.

Results are nearly proportional to the hazard, so a draw's expected result is the cells' results times the draw's
multipliers. The groups' relative risks enter to first order. No array of draws by risk groups is ever formed.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.draws import Stream, generator, in_parts, regional_shock
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.table import RiskTable

_LARGEST_ARRAY = 500_000


@dataclass(frozen=True, eq=False)
class HazardDraws:
    """A cell's hazard is multiplied by `region` x `demography` x `correction`. Single precision is ample."""

    table: RiskTable
    region: NDArray[np.float32]
    """(draw, region)."""
    demography: NDArray[np.float32]
    """(draw, age, sex, race)."""
    correction: Floats
    """By cell: exp(-x'Sx / 2), which keeps the mean hazard."""
    relative_risk: Floats
    """(draw, group): each group's relative risk over its point value."""
    deaths: Floats
    """By stratum: people x hazard."""

    def expected(self, amounts: Floats) -> Floats:
        """(draw, age, amount), from (amount, stratum)."""
        table, draws = self.table, len(self.region)
        region, _, sex, race, group = table.positions
        regions, bands, sexes, races = self.correction.shape
        cells, groups = regions * sexes * races, len(table.levels("group"))
        place = group * cells + (region * sexes + sex) * races + race
        step = max(_LARGEST_ARRAY // (sexes * races * len(amounts)), 1)
        result = np.zeros((draws, bands, len(amounts)))
        for band, strata in enumerate(table.strata_by_age):
            dense = np.zeros((len(amounts) + 1, groups * cells), dtype=np.float32)
            dense[:-1, place[strata]], dense[-1, place[strata]] = amounts[:, strata], self.deaths[strata]
            dense = dense.reshape(-1, groups, cells)
            by_cell = dense.sum(axis=1)
            # A group whose relative risk rises takes hazard from the rest of its cell, in proportion to its share.
            sensitivity = dense[:-1].sum(axis=2).T - ratio(dense[-1], by_cell[-1]) @ by_cell[:-1].T
            corrected = (by_cell[:-1] * self.correction[:, band].ravel()).astype(np.float32).T.reshape(regions, -1)
            for start in range(0, draws, step):
                part = slice(start, start + step)
                over_regions = (self.region[part] @ corrected).reshape(-1, sexes * races, len(amounts))
                result[part, band] = (self.demography[part, band].reshape(-1, 1, sexes * races) @ over_regions)[:, 0]
            relative = ratio(sensitivity, by_cell[:-1].sum(axis=1))
            result[:, band] *= np.maximum(1 + (self.relative_risk - 1) @ relative, 0)
        return result


def draw_hazards(table: RiskTable, risks: FittedRisks, scenario: Scenario) -> HazardDraws:
    """Draw the regression's coefficients jointly, and one value of each group's truncated normal."""
    regression, random = risks.regression, generator(scenario, Stream.COEFFICIENTS)
    root = regression.covariance_root.astype(np.float32)
    errors = np.empty((scenario.draws, root.shape[1]), np.float32)
    for part in in_parts(errors):
        np.exp(random.standard_normal((len(part), len(root))).astype(np.float32) @ root, out=part)
    intercept, region, age, sex, race = np.split(errors, np.cumsum([1, *regression.daily_hazard.shape[:-1]]), axis=1)
    if (shock := regional_shock(table, scenario, scenario.draws)) is not None:
        region *= shock

    assumptions, groups = table.jurisdiction.assumptions, table.levels("group")
    uniform = generator(scenario, Stream.RELATIVE_RISKS).random((scenario.draws, len(groups)))
    relative_risk = np.ones_like(uniform)
    for column, group in enumerate(groups):
        risk = assumptions.group_relative_risks.get(group)
        if risk is not None and risk.variance > 0 and group not in assumptions.long_term_care_groups:
            deviation = risk.variance**0.5
            low, high = ndtr((np.array([risk.low, risk.high]) - risk.mean) / deviation)
            relative_risk[:, column] += deviation * ndtri(low + uniform[:, column] * (high - low)) / risk.mean

    return HazardDraws(
        table=table,
        region=region,
        demography=(intercept * age)[:, :, None, None] * sex[:, None, :, None] * race[:, None, None, :],
        correction=np.exp(-regression.log_hazard_variance / 2),
        relative_risk=relative_risk,
        deaths=np.einsum("ks,ks->s", table.people, risks.hazard),
    )
