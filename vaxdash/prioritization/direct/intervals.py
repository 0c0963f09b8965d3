"""The fast intervals. No array of draws by risk groups is ever formed.

Results are nearly proportional to the hazard, so a draw's expected result is the cells' results times the draw's
multipliers. The groups' relative risks enter to first order. The deaths that happen to be averted are then counted by
age band, on random numbers that all strategies share.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.draws import Stream, draw_parameters, generator
from vaxdash.prioritization.direct.gains import DEATHS, losses_per_death
from vaxdash.prioritization.direct.model import Result
from vaxdash.prioritization.scenario import OUTCOMES, Outcome, Scenario, Strategy
from vaxdash.risk.table import RiskTable

_NORMAL_FROM = 25
"""Expected deaths above which a skewed normal stands in for the exact count."""
_LARGEST_ARRAY = 500_000


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value and its 95% interval for each outcome."""

    value: Floats
    low: Floats
    high: Floats

    def of(self, outcome: Outcome) -> tuple[float, float, float]:
        index = OUTCOMES.index(outcome)
        return float(self.value[index]), float(self.low[index]), float(self.high[index])

    @classmethod
    def around(cls, value: Floats, samples: Floats) -> "Estimate":
        """From samples as (draw, outcome).

        Where a death is so unlikely that 95% of draws have none, the interval is widened to hold the expected value.
        """
        low, high = np.quantile(samples, [0.025, 0.975], axis=0)
        return cls(value, np.minimum(low, value), np.maximum(high, value))


@dataclass(frozen=True, eq=False)
class Estimates:
    burden: Estimate
    averted: Mapping[Strategy, Estimate]


def estimate(result: Result) -> Estimates:
    amounts = [result.burden, *result.averted.values()]
    samples = sample(result.table, result.scenario, amounts)
    burden, *averted = (Estimate.around(each.sum(axis=1), samples[:, index]) for index, each in enumerate(amounts))
    return Estimates(burden, dict(zip(result.averted, averted, strict=True)))


def sample(table: RiskTable, scenario: Scenario, amounts: Sequence[Floats], independent: bool = False) -> Floats:
    """(draw, amount, outcome) for expected amounts given as (outcome, stratum).

    The amounts share their chance, unless they are `independent`: made of different people's deaths.
    """
    bands, expected = len(table.levels("age")), _expected_by_draw(table, scenario, amounts)
    deaths, losses = np.array([each[DEATHS] for each in amounts]), losses_per_death(table)
    loss, risk = np.zeros(expected.shape[1:]), np.zeros((bands, len(amounts)))
    for band, strata in enumerate(_strata_by_age(table)):
        weights = ratio(deaths[:, strata], deaths[:, strata].sum(axis=1, keepdims=True))
        loss[band] = weights @ losses[:, strata].T
        risk[band] = (weights * deaths[:, strata]) @ (1 / table.stratum_people[strata])

    uniform = generator(scenario, Stream.CHANCE).random((scenario.draws, bands, len(amounts) if independent else 1))
    counted = count_deaths(expected[..., DEATHS], risk, uniform)
    samples: Floats = expected.sum(axis=1) + np.einsum("dap,apo->dpo", counted - expected[..., DEATHS], loss)
    samples[..., DEATHS] = counted.sum(axis=1)
    return np.maximum(samples, 0)


def _strata_by_age(table: RiskTable) -> list[slice]:
    edges = np.searchsorted(table.position("age"), np.arange(len(table.levels("age")) + 1))
    return [slice(edges[band], edges[band + 1]) for band in range(len(edges) - 1)]


def _expected_by_draw(table: RiskTable, scenario: Scenario, amounts: Sequence[Floats]) -> Floats:
    """(draw, age, amount, outcome). Single precision is ample for an interval, and twice as quick."""
    draws = draw_parameters(table, scenario)
    region, _, sex, race, group = table.positions
    regions, bands, sexes, races = table.cell_hazard.shape
    cells, groups = regions * sexes * races, len(table.levels("group"))
    place = group * cells + (region * sexes + sex) * races + race
    deaths = np.einsum("ks,ks->s", table.people, table.hazard)
    by_region = draws.region.T.astype(np.float32, order="C")
    by_demography = draws.demography.reshape(scenario.draws, bands, -1).transpose(1, 2, 0).astype(np.float32, order="C")
    step = max(_LARGEST_ARRAY // cells, 1)

    result = np.zeros((scenario.draws, bands, len(amounts) * len(OUTCOMES)))
    for band, strata in enumerate(_strata_by_age(table)):
        dense = np.zeros((groups * cells, result.shape[-1] + 1), dtype=np.float32)
        dense[place[strata]] = np.vstack([*(each[:, strata] for each in amounts), deaths[strata]], dtype=np.float32).T
        dense = dense.reshape(groups, cells, -1)
        by_cell = dense.sum(axis=0)
        # A group whose relative risk rises takes hazard from the rest of its cell, in proportion to its share of it.
        sensitivity = np.ones(cells, dtype=np.float32) @ dense - ratio(dense[..., -1], by_cell[:, -1]) @ by_cell
        corrected = (by_cell[:, :-1] * draws.correction[:, band].reshape(-1, 1)).astype(np.float32)
        for start in range(0, scenario.draws, step):
            part = slice(start, start + step)
            multipliers = by_region[:, None, part] * by_demography[band, :, part]
            result[part, band] = multipliers.reshape(cells, -1).T @ corrected
        relative = ratio(sensitivity, by_cell.sum(axis=0))[:, :-1]
        result[:, band] *= np.maximum(1 + (draws.relative_risk - 1) @ relative, 0)
    return result.reshape(scenario.draws, bands, len(amounts), len(OUTCOMES))


def count_deaths(expected: Floats, risk: Floats, uniform: Floats) -> Floats:
    """The count of deaths at each quantile in `uniform`, which rises with the expected count.

    Small counts are Poisson, exactly. Large ones are binomial with mean individual `risk`, by a Cornish-Fisher
    expansion.
    """
    normal = ndtri(np.maximum(uniform, 1e-12))
    spread = np.sqrt(expected * np.maximum(1 - risk, 0))
    counts: Floats = np.rint(expected + spread * normal + (1 - 2 * risk) * (normal**2 - 1) / 6)
    counts = np.where(expected < _NORMAL_FROM, 0.0, counts).ravel()
    left = np.flatnonzero((expected < _NORMAL_FROM) & (expected > 0))
    mean = expected.ravel()[left]
    term = np.exp(-mean)
    remainder = np.broadcast_to(uniform, expected.shape).ravel()[left] - term
    for count in range(1, 4 * _NORMAL_FROM):
        going = remainder > 0
        if not going.any():
            break
        left, mean = left[going], mean[going]
        counts[left] = count
        term = term[going] * mean / count
        remainder = remainder[going] - term
    return counts.reshape(expected.shape)
