"""One scenario against another, on the same draws."""

import numpy as np
import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.intervals import sample_difference
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import check_strategy
from vaxdash.prioritization.result import ValueWithRange
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import basis_of
from vaxdash.risk.table import RiskTable

_SHARED = {
    "jurisdiction": "within one jurisdiction",
    "year": "within one year",
    "disease": "for one disease",
    "transmission": "if both count transmission or neither does",
}


def difference(table: RiskTable, scenario: Scenario, baseline: Scenario) -> pd.DataFrame:
    """How much more `scenario` averts than `baseline`, with its interval and the chances that it is better and worse.

    Both use the draws and seed of `scenario`. Percentages are of its burden.
    """
    for field, words in _SHARED.items():
        differs = getattr(scenario, field) != getattr(baseline, field)
        if differs or (field == "disease" and (scenario.pathogen is None) != (baseline.pathogen is None)):
            raise InputError(f"Two scenarios can be compared only {words}. Pin a scenario here.", "pinned")
    baseline = baseline.replace(draws=scenario.draws, seed=scenario.seed)
    table = table.in_regions if basis_of(baseline).needs_regions else table  # Both need the same strata.
    ours, theirs = planners = [Planner(table, each, keep=True) for each in (scenario, baseline)]
    for planner in planners:
        check_strategy(planner.settings.table, planner.settings.scenario)
    our_plan, their_plan = (planner.plan(planner.settings.scenario.strategy) for planner in planners)
    (burden, averted), (_, other) = ours.model.score({0: our_plan}), theirs.model.score({0: their_plan})

    if ours.transmission_model and theirs.transmission_model:
        drawn = ours.transmission_model.by_draw(ours.settings, [our_plan], OUTCOMES)
        their_drawn = theirs.transmission_model.by_draw(theirs.settings, [their_plan], OUTCOMES)
        gains = {outcome: np.subtract(*drawn[outcome]) - np.subtract(*their_drawn[outcome]) for outcome in OUTCOMES}
        burdens = {outcome: drawn[outcome][0] for outcome in OUTCOMES}
    else:
        deaths = ours.direct.deaths_averted_by_risk_group(our_plan)
        gap = deaths - theirs.direct.deaths_averted_by_risk_group(their_plan)
        gap[np.abs(gap) <= 1e-9 * deaths] = 0
        gains, burdens = map(dict, sample_difference(ours.settings, burden, averted[0], other[0], gap, OUTCOMES))

    rows = []
    for outcome in OUTCOMES:
        totals = float(averted[0][outcome].sum()), float(other[0][outcome].sum())
        more = totals[0] - totals[1] if abs(totals[0] - totals[1]) > 1e-9 * abs(totals[0]) else 0.0
        count = ValueWithRange.around(more, gains[outcome])
        share = ValueWithRange.around(
            float(ratio(more, burden[outcome].sum())), ratio(gains[outcome], burdens[outcome])
        )
        chances = (gains[outcome] > 0).mean(), (gains[outcome] < 0).mean()
        rows.append((outcome, *totals, *count, *chances, *(100 * each for each in share)))
    counts, percents = ([name, f"{name}_low", f"{name}_high"] for name in ("difference", "percent_difference"))
    columns = ["outcome", "averted", "baseline_averted", *counts, "chance_better", "chance_worse", *percents]
    return pd.DataFrame(rows, columns=columns)
