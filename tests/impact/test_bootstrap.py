"""The block bootstrap, on so few weeks that every possible resample can be listed and fitted by statsmodels."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.stats import chisquare
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from vaxdash import InputError, impact
from vaxdash.ages import AgeBand
from vaxdash.impact import primary
from vaxdash.impact.study import plan

FIRST, WEEKS, BLOCK = date(2031, 1, 6), 8, 4
CHILDREN = np.array([10, 14, 22, 35, 50, 70, 90, 120, 80, 40, 12, 6.0])
ADULTS = np.array([3, 20, 9, 60, 41, 130, 88, 190, 50, 20, 5, 1.0])
ELDERS = np.array([9, 1, 19, 12, 45, 31, 80, 66, 30, 10, 2, 0.0])
DESIGN = np.column_stack([np.ones(12), np.log(CHILDREN)])


def study(**settings):
    bands = (AgeBand(0, 14), AgeBand(15, 64), AgeBand(65))
    data = impact.Surveillance("Testland", FIRST, bands, {"cases": np.array([CHILDREN, ADULTS, ELDERS])})
    dates = {"calibration_start": FIRST, "start": FIRST + timedelta(weeks=WEEKS)}
    return plan(data, impact.ImpactScenario(**dates, **{"block_weeks": BLOCK, "draws": 10_000} | settings))


def predicted(cases):
    return GLM(cases, DESIGN[:WEEKS], family=Poisson()).fit(tol=1e-12).predict(DESIGN)


def every_resample(cases):
    """Two blocks rebuild the eight weeks of calibration, and a third is the noise of the four weeks that follow."""
    fitted = predicted(cases[:WEEKS])[:WEEKS]
    residuals = (cases[:WEEKS] - fitted) / fitted**0.5
    residuals = (residuals - residuals.mean()) * (WEEKS / (WEEKS - 2)) ** 0.5
    blocks = [np.roll(residuals, -first)[:BLOCK] for first in range(WEEKS)]
    for early, late in product(blocks, repeat=2):
        expected = predicted((fitted + fitted**0.5 * np.append(early, late)).clip(0))[WEEKS:]
        yield from ((expected + expected**0.5 * noise).clip(0) for noise in blocks)


def test_each_draw_is_one_of_the_possible_resamples_for_all_ages_at_once_and_all_are_as_likely():
    possible = np.hstack([list(every_resample(ADULTS)), list(every_resample(ELDERS))])
    assert (possible == 0).any()
    draws = primary.block_bootstrap(study(), primary.calibrate(study())).reshape(8, -1).T
    distance, which = KDTree(possible).query(draws)
    assert distance.max() < 1e-6
    assert chisquare(np.bincount(which, minlength=WEEKS**3)).pvalue > 0.001


def unequal_calibrations():
    adults, _ = primary.calibrate(study())
    return [replace(adults, design=np.tile(adults.design, (2, 1)), cases=np.tile(adults.cases, 2)), adults]


def test_a_group_with_a_shorter_calibration_is_resampled_from_its_own_weeks():
    """Its weeks after the calibration take each of its own residuals equally often."""
    longer, adults = unequal_calibrations()
    alone = primary.block_bootstrap(study(block_weeks=1), [adults])[0]
    beside_longer = primary.block_bootstrap(study(block_weeks=1), [longer, adults])[1]
    assert beside_longer.mean(axis=1) == pytest.approx(alone.mean(axis=1), rel=0.04)
    assert beside_longer.std(axis=1) == pytest.approx(alone.std(axis=1), rel=0.04)


def test_a_block_may_be_half_the_shortest_calibration_and_no_more():
    with pytest.raises(InputError, match=r"Blocks of 5 weeks are too long for 8 weeks of calibration\. Use at most 4"):
        primary.block_bootstrap(study(block_weeks=5), unequal_calibrations())
