"""One scenario against another, on the same draws."""

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.intervals import loss_per_death, sample
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome
from vaxdash.prioritization.plans.strategies import check_strategy
from vaxdash.prioritization.result import Estimate
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.risk.groups import to_blocks
from vaxdash.risk.table import RiskTable


def difference(table: RiskTable, scenario: Scenario, baseline: Scenario) -> pd.DataFrame:
    """How much more `scenario` averts than `baseline`, with its interval and the chances that it is better and worse.

    With one random number for each death, the deaths that both avert cancel. What is left is two independent counts:
    those averted by one alone, and by the other alone. Both use the draws and seed of `scenario`.
    """
    if scenario.jurisdiction != baseline.jurisdiction:
        raise InputError("Two scenarios can be compared only within one jurisdiction. Pin a scenario here.", "pinned")
    settings = read_settings(table, scenario)
    (ours, our_deaths), (theirs, their_deaths) = (_averted(table, each) for each in (scenario, baseline))
    gap = our_deaths - their_deaths
    gap[np.abs(gap) <= 1e-9 * our_deaths] = 0
    ours_alone, theirs_alone = to_blocks(np.maximum(gap, 0)), to_blocks(np.maximum(-gap, 0))
    more, less = {}, {}
    for outcome in OUTCOMES:
        loss = loss_per_death(table, outcome)
        illness = ours[outcome] - theirs[outcome] - loss * (ours_alone - theirs_alone)
        illness[np.abs(illness) <= 2e-9 * ours[outcome]] = 0
        more[outcome] = loss * ours_alone + np.maximum(illness, 0)
        less[outcome] = loss * theirs_alone + np.maximum(-illness, 0)
    drawn_more, drawn_less = sample(settings, [more, less], independent=True)
    rows = []
    for outcome in OUTCOMES:
        gains = drawn_more[outcome] - drawn_less[outcome]
        found = Estimate.around(float((more[outcome] - less[outcome]).sum()), gains)
        rows.append(
            {
                "outcome": outcome,
                "averted": ours[outcome].sum(),
                "baseline_averted": theirs[outcome].sum(),
                "difference": found.value,
                "difference_low": found.low,
                "difference_high": found.high,
                "chance_better": (gains > 0).mean(),
                "chance_worse": (gains < 0).mean(),
            }
        )
    return pd.DataFrame(rows)


def _averted(table: RiskTable, scenario: Scenario) -> tuple[ByOutcome, Floats]:
    check_strategy(table, scenario)
    planner = Planner(table, scenario)
    plan = planner.plan(scenario.strategy)
    return planner.direct.averted({0: plan})[0], planner.direct.deaths_averted_by_risk_group(plan)
