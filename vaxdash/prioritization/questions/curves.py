"""What is averted as the quota, the efficacy or the reserve changes."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.prioritization.settings import vaccine_protection

_TRIED_AT_ONCE = 18


def quota_curves(result: Result, outcome: Outcome, quotas: Floats) -> dict[Strategy, Floats]:
    """Each strategy's result at other quotas, keeping its order."""
    return result.model.curves(result.plans, dict.fromkeys(result.plans, quotas), [outcome])[outcome]


def doses_needed(result: Result, outcome: Outcome, share: float) -> pd.DataFrame:
    """For each strategy, the fewest people and doses that avert a share of the burden. Missing where none is enough."""
    target = share * result.total_burden(outcome) * (1 - 1e-12)
    ranges = dict.fromkeys(result.plans, (0, math.ceil(result.settings.people_willing)))
    found: dict[Strategy, int | None] = dict.fromkeys(result.plans)
    while ranges:
        quotas = {each: np.unique(np.linspace(*ends, _TRIED_AT_ONCE).round()) for each, ends in ranges.items()}
        ranges = {}
        for strategy, averted in result.model.curves(result.plans, quotas, [outcome])[outcome].items():
            if (averted >= target).any():
                first = int((averted >= target).argmax())
                low, high = int(quotas[strategy][max(first - 1, 0)]), int(quotas[strategy][first])
                found[strategy] = high
                if high - low > 1:
                    ranges[strategy] = low, high
    people = pd.Series(list(found.values()), dtype="Int64")
    settings = result.settings
    per_person = (
        settings.doses_used / round(settings.people_vaccinated)
        if settings.schedule and settings.doses_used
        else settings.doses_per_person
    )
    doses = np.ceil(people * per_person / (1 - settings.scenario.wastage) - 1e-9)
    return pd.DataFrame({"strategy": list(found), "people": people, "doses": pd.Series(doses, dtype="Int64")})


def efficacy_curves(result: Result, outcome: Outcome, efficacies: Floats) -> dict[Strategy, Floats]:
    """Each strategy's result if every new dose has another efficacy against death, keeping its order."""
    points = []
    for efficacy in efficacies.tolist():
        if efficacy == result.scenario.efficacy and not result.scenario.products:
            points.append([result.total(outcome, strategy) for strategy in result.plans])
            continue
        vaccine = vaccine_protection(result.table, result.scenario.model_copy(update={"efficacy": efficacy}))
        campaign = result.settings.campaign
        products = tuple(replace(product, protection=vaccine) for product in campaign.products)
        model = result.model.with_settings(replace(result.settings, campaign=replace(campaign, products=products)))
        points.append([each[outcome].sum() for each in model.score(result.plans, [outcome])[1].values()])
    return dict(zip(result.plans, np.array(points).T, strict=True))


def reserve_curve(result: Result, reserves: Floats, outcome: Outcome) -> Floats:
    """(reserve, region): what the scenario's strategy averts with each reserve."""
    planner = Planner(result.table, result.settings.asked.replace(reserve=1), keep=True)
    if result.advice and result.scenario.strategy == "recommended":
        plan = planner.listed(result.advice.first, result.advice.chosen.lines)
    else:
        plan = planner.plan(result.scenario.strategy)
    queues = {each: replace(plan.queue, lines=replace(plan.queue.lines, reserve=each)) for each in reserves.tolist()}
    plans = {reserve: replace(plan, queue=queue) for reserve, queue in queues.items()}
    averted = planner.model.score(plans, [outcome])[1]
    return np.array([result.table.total_by("region", amounts[outcome]) for amounts in averted.values()])
