"""Draws of fitted risks: the regression's coefficients, the groups' relative risks and the regional shock.

Results are nearly proportional to the hazard, so a draw's expected result is the cells' results times the draw's
multipliers. The groups' relative risks enter to first order. No array of draws by risk groups is ever formed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.cached import cached_property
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
    """(region, draw): each region's hazard over its fitted one, with any regional shock."""
    demography: NDArray[np.float32]
    """(age, sex, race, draw)."""
    correction: Floats
    """By cell: exp(-x'Sx / 2), which keeps the mean hazard."""
    relative_risk: Floats
    """(group, draw): each group's relative risk over its point value."""
    deaths: Floats
    """By stratum: people x hazard."""

    @cached_property
    def _labels(self) -> tuple[Integers, Integers]:
        """By stratum: its place in an array of (age, sex, race, region), and in one of (age, group)."""
        region, age, sex, race, group = self.table.positions
        regions, bands, sexes, races = self.correction.shape
        cell = np.ravel_multi_index((age, sex, race, region), (bands, sexes, races, regions))
        return np.asarray(cell), age * len(self.relative_risk) + group

    @cached_property
    def _group_shares(self) -> NDArray[np.float32]:
        """(age, cell of that age, group): each group's share of its cell's deaths."""
        cell, groups = self._labels[0], len(self.relative_risk)
        shares = np.zeros((self.correction.size, groups), np.float32)
        shares[cell, self.table.position("group")] = ratio(self.deaths, np.bincount(cell, self.deaths)[cell])
        return shares.reshape(self.correction.shape[1], -1, groups)

    def expected(self, amounts: Sequence[Floats]) -> Floats:
        """(amount, age, draw), from amounts by stratum."""
        regions, bands, sexes, races = self.correction.shape
        (cell, group), groups = self._labels, len(self.relative_risk)
        by_cell = np.empty((bands, len(amounts), sexes * races * regions), np.float32)
        by_group = np.empty((len(amounts), bands, groups))
        for number, each in enumerate(amounts):
            by_cell[:, number] = np.bincount(cell, each, self.correction.size).reshape(bands, -1)
            by_group[number] = np.bincount(group, each, bands * groups).reshape(bands, -1)
        # A group whose relative risk rises takes hazard from the rest of its cell, in proportion to its share.
        moved = by_group - (by_cell @ self._group_shares).swapaxes(0, 1)
        sensitivity = ratio(moved, by_group.sum(axis=2, keepdims=True)).reshape(-1, groups)
        by_cell *= np.moveaxis(self.correction, 0, -1).reshape(bands, 1, -1)
        result: Floats = (sensitivity @ (self.relative_risk - 1)).reshape(len(amounts), bands, -1)
        result += 1
        np.maximum(result, 0, out=result)
        draws, step = result.shape[2], max(_LARGEST_ARRAY // (sexes * races * len(amounts)), 1)
        for band, start in product(range(bands), range(0, draws, step)):
            part = slice(start, start + step)
            over_regions = by_cell[band].reshape(-1, regions) @ self.region[:, part]
            demography = self.demography[band, ..., part].reshape(sexes * races, -1)
            result[:, band, part] *= np.einsum("acd,cd->ad", over_regions.reshape(-1, *demography.shape), demography)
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
        region=region.T,
        demography=np.einsum("da,ds,dr->asrd", intercept * age, sex, race, order="C"),
        correction=np.exp(-regression.log_hazard_variance / 2),
        relative_risk=np.ascontiguousarray(relative_risk.T),
        deaths=np.einsum("ks,ks->s", table.people, risks.hazard),
    )
