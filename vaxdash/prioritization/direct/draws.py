"""The seeded draws of the uncertain parameters, which every strategy, scenario and method shares."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.special import ndtr, ndtri

from vaxdash.arrays import Floats
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.table import RiskTable


class Stream(IntEnum):
    """Independent sequences of random numbers under one seed."""

    COEFFICIENTS = 0
    RELATIVE_RISKS = 1
    CHANCE = 2
    SIMULATION = 3


def generator(scenario: Scenario, stream: Stream) -> np.random.Generator:
    return np.random.default_rng([int(stream), scenario.seed])


@dataclass(frozen=True, eq=False)
class HazardDraws:
    """A cell's hazard is multiplied by `region` x `demography` x `correction`, whose mean is 1."""

    region: Floats
    """(draw, region)."""
    demography: Floats
    """(draw, age, sex, race)."""
    correction: Floats
    """By cell: exp(-x'Sx / 2)."""
    relative_risk: Floats
    """(draw, group): each group's relative risk over its point value."""


def draw_parameters(table: RiskTable, scenario: Scenario) -> HazardDraws:
    """Draw the regression's coefficients jointly, and one value of each group's truncated normal."""
    regression = table.risks.regression
    normal = generator(scenario, Stream.COEFFICIENTS).standard_normal((scenario.draws, len(regression.covariance_root)))
    errors = np.exp(normal @ regression.covariance_root)
    intercept, region, age, sex, race = np.split(errors, np.cumsum([1, *regression.daily_hazard.shape[:-1]]), axis=1)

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
        region=region,
        demography=(intercept * age)[:, :, None, None] * sex[:, None, :, None] * race[:, None, None, :],
        correction=np.exp(-regression.log_hazard_variance / 2),
        relative_risk=relative_risk,
    )
