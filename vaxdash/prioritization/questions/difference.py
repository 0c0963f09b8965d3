"""One scenario against another, on the same draws."""

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.gains import DEATHS, losses_per_death
from vaxdash.prioritization.direct.intervals import Estimate, sample
from vaxdash.prioritization.direct.model import Engine
from vaxdash.prioritization.plans.strategies import check_strategy
from vaxdash.prioritization.scenario import OUTCOMES, Scenario
from vaxdash.risk.table import RiskTable


def difference(table: RiskTable, scenario: Scenario, baseline: Scenario) -> pd.DataFrame:
    """How much more `scenario` averts than `baseline`, with its interval and the chances that it is better and worse.

    With one random number for each death, the deaths that both avert cancel. What is left is two independent counts:
    those averted by one alone, and by the other alone. Both use the draws and seed of `scenario`.
    """
    if scenario.jurisdiction != baseline.jurisdiction:
        raise InputError("Two scenarios can be compared only within one jurisdiction. Pin a scenario here.", "pinned")
    ours, theirs = (_averted(table, each) for each in (scenario, baseline))
    totals = ours.sum(axis=1), theirs.sum(axis=1)
    gap, losses = ours[DEATHS] - theirs[DEATHS], losses_per_death(table)
    gap[np.abs(gap) <= 1e-9 * ours[DEATHS]] = 0
    ours_alone, theirs_alone = (losses * np.maximum(sign * gap, 0).sum(axis=0) for sign in (1, -1))
    illness = totals[0] - totals[1] - (ours_alone - theirs_alone)
    illness[np.abs(illness) <= 1e-9 * totals[0]] = 0
    illness[DEATHS] = 0
    parts = [ours_alone + np.maximum(illness, 0), theirs_alone + np.maximum(-illness, 0)]
    samples = sample(table, scenario, parts, independent=True)
    gains = samples[:, 0] - samples[:, 1]
    estimate = Estimate.around((parts[0] - parts[1]).sum(axis=1), gains)
    return pd.DataFrame(
        {
            "outcome": OUTCOMES,
            "averted": totals[0].sum(axis=1),
            "baseline_averted": totals[1].sum(axis=1),
            "difference": estimate.value,
            "difference_low": estimate.low,
            "difference_high": estimate.high,
            "chance_better": (gains > 0).mean(axis=0),
            "chance_worse": (gains < 0).mean(axis=0),
        }
    )


def _averted(table: RiskTable, scenario: Scenario) -> Floats:
    check_strategy(table, scenario)
    engine = Engine(table, scenario)
    return engine.averted_by_risk_group(engine.strategy_queue(scenario.strategy))
