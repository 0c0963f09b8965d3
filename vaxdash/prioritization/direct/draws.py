"""Seeded random numbers, which every strategy, scenario and method shares."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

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


def in_parts(draws: NDArray[np.float32]) -> list[NDArray[np.float32]]:
    """Views of the rows, to fill a few megabytes at a time."""
    return np.array_split(draws, 1 + draws.size // 500_000)


def regional_shock(table: RiskTable, scenario: Scenario, draws: int) -> NDArray[Any] | None:
    """(draw, region): how far each region's risk turns out from its forecast. The total hazard stays as it was."""
    if not table.has_regional_shock:
        return None
    deaths = table.total_by("region", table.people * table.risks.exposures(1e-6, 0.0)[0].risk)
    random, shock = generator(scenario, Stream.REGIONAL_SHOCK), np.empty((draws, len(deaths)), np.float32)
    for part in in_parts(shock):
        drawn = np.exp(table.jurisdiction.assumptions.forecast_shock * random.standard_normal(part.shape))
        part[:] = drawn / (drawn @ deaths / deaths.sum() if deaths.any() else drawn.mean(axis=1))[:, None]
    return shock
