"""Seeded random numbers, which every strategy, scenario and method shares."""

from enum import IntEnum

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.table import RiskTable


class Stream(IntEnum):
    """Independent sequences of random numbers under one seed."""

    COEFFICIENTS = 0
    RELATIVE_RISKS = 1
    CHANCE = 2
    SIMULATION = 3
    REGIONAL_SHOCK = 4
    SURVIVING_CHANCE = 5
    PROFILE = 6
    SPREAD = 7


def generator(scenario: Scenario, stream: Stream) -> np.random.Generator:
    return np.random.default_rng([int(stream), scenario.seed])


def regional_shock(table: RiskTable, scenario: Scenario, draws: int) -> Floats | None:
    """(draw, region): how far each region's risk turns out from its forecast. The total hazard stays as it was."""
    if not table.has_regional_shock:
        return None
    deaths = table.total_by("region", table.people * table.risks.exposures(1e-6, 0.0)[0].risk)
    shock = generator(scenario, Stream.REGIONAL_SHOCK).standard_normal((draws, len(deaths)))
    shock *= table.jurisdiction.assumptions.forecast_shock
    np.exp(shock, out=shock)
    shock /= (shock @ deaths / deaths.sum() if deaths.any() else shock.mean(axis=1))[:, None]
    return shock
