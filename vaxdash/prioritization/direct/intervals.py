"""The fast intervals. No array of draws by risk groups is ever formed.

Results are nearly proportional to the hazard, so a draw's expected result is the cells' results times the draw's
multipliers. The groups' relative risks enter to first order. The deaths that happen to be averted are then counted by
age band, on random numbers that all strategies share.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.draws import Stream, draw_parameters, generator
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.table import RiskTable

_NORMAL_FROM = 25
"""Expected deaths above which a skewed normal stands in for the exact count."""
_LARGEST_ARRAY = 500_000


def loss_per_death(table: RiskTable, outcome: Outcome) -> Floats:
    """By stratum: what one death adds to an outcome, the infection behind it aside."""
    return np.broadcast_to(OUTCOMES[outcome].weights(table).get("death", 0.0), table.stratum_people.shape)


def sample(settings: Settings, amounts: Sequence[ByOutcome], independent: bool = False) -> list[ByOutcome]:
    """Each amount's totals by draw. The amounts share their chance, unless they are different people's deaths."""
    table, scenario, outcomes = settings.table, settings.scenario, list(amounts[0])
    by_stratum = {outcome: np.array([each[outcome].sum(axis=0) for each in amounts]) for outcome in outcomes}
    drawn = _expected_by_draw(table, scenario, np.concatenate(list(by_stratum.values())))
    expected = dict(zip(outcomes, np.split(drawn, len(outcomes), axis=2), strict=True))
    deaths, bands = by_stratum["deaths"], _strata_by_age(table)

    def mean_over_deaths(values: Floats) -> Floats:
        """(age, amount)."""
        weighted = deaths * values
        return np.array([ratio(weighted[:, band].sum(axis=1), deaths[:, band].sum(axis=1)) for band in bands])

    uniform = generator(scenario, Stream.CHANCE).random(
        (scenario.draws, len(bands), len(amounts) if independent else 1)
    )
    counted = count_deaths(expected["deaths"], mean_over_deaths(deaths / table.stratum_people), uniform)
    chance = counted - expected["deaths"]
    totals = {
        outcome: np.maximum((each + chance * mean_over_deaths(loss_per_death(table, outcome))).sum(axis=1), 0)
        for outcome, each in expected.items()
    }
    totals["deaths"] = counted.sum(axis=1)
    return [{outcome: each[:, index] for outcome, each in totals.items()} for index in range(len(amounts))]


def _strata_by_age(table: RiskTable) -> list[slice]:
    edges = np.searchsorted(table.position("age"), np.arange(len(table.levels("age")) + 1))
    return [slice(edges[band], edges[band + 1]) for band in range(len(edges) - 1)]


def _expected_by_draw(table: RiskTable, scenario: Scenario, amounts: Floats) -> Floats:
    """(draw, age, amount), from (amount, stratum). Single precision is ample for an interval, and twice as quick."""
    draws = draw_parameters(table, scenario)
    region, _, sex, race, group = table.positions
    regions, bands, sexes, races = table.risks.regression.daily_hazard.shape
    cells, groups = regions * sexes * races, len(table.levels("group"))
    place = group * cells + (region * sexes + sex) * races + race
    deaths = np.einsum("ks,ks->s", table.people, table.risks.hazard)
    by_region = draws.region.T.astype(np.float32, order="C")
    by_demography = draws.demography.reshape(scenario.draws, bands, -1).transpose(1, 2, 0).astype(np.float32, order="C")
    step = max(_LARGEST_ARRAY // cells, 1)

    result = np.zeros((scenario.draws, bands, len(amounts)))
    for band, strata in enumerate(_strata_by_age(table)):
        dense = np.zeros((groups * cells, result.shape[-1] + 1), dtype=np.float32)
        dense[place[strata]] = np.vstack([amounts[:, strata], deaths[strata]], dtype=np.float32).T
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
    return result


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
