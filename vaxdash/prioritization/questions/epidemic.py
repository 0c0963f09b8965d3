"""The epidemic day by day, and which strategy wins as R and the supply change."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.plans.strategies import available_strategies
from vaxdash.prioritization.result import Key, Result
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.prioritization.transmission.outbreak import Outbreak, Variation
from vaxdash.prioritization.transmission.weights import Weights
from vaxdash.risk.table import RiskTable

DAILY: tuple[Outcome, ...] = ("infections", "admissions", "deaths")
NO_VACCINE = "none"
MAPPED: tuple[Strategy, ...] = (
    "random",
    "most_contacts",
    "special_population",
    "age",
    "essential_worker",
    "comorbidity",
)
MAP_SIZE = 20
USUAL_RANGE = (0.8, 2.0)
TIE = 0.005


def daily_events(result: Result) -> pd.DataFrame:
    """`strategy, day, infections, admissions, deaths, beds_occupied`. Events count on the day of infection."""
    model = result.model
    assert isinstance(model, TransmissionModel)
    source = model.outbreak.weights
    weights = source.needed(DAILY)
    course = model.run([model.served(plan, weights) for plan in result.plans.values()], weights, longest_step=1)
    so_far = {outcome: (source.coefficients(outcome, weights) @ course.cumulative).T for outcome in DAILY}
    days, names = course.days[1:], [NO_VACCINE, *result.plans]
    discharged = [
        np.interp(days - result.table.disease.hospital_days, course.days, each) for each in so_far["admissions"]
    ]
    return pd.DataFrame(
        {"strategy": np.repeat(names, len(days)), "day": np.tile(np.arange(len(days)), len(names))}
        | {outcome: np.diff(each).ravel() for outcome, each in so_far.items()}
        | {"beds_occupied": (so_far["admissions"][:, 1:] - discharged).ravel()}
    )


def shares_over(model: TransmissionModel, plans: Mapping[Key, Plan], numbers: Floats, quotas: Floats) -> Floats:
    """(R, plan, quota): the share of the objective averted."""
    objective = model.settings.scenario.objective
    weights = model.outbreak.weights.needed([objective])
    course = model.run([model.served(plan, weights, quotas) for plan in plans.values()], weights, Variation(numbers))
    totals = model.totals(course, objective, weights).reshape(len(numbers), -1)
    return ratio(totals[:, :1] - totals[:, 1:], totals[:, :1]).reshape(len(numbers), len(plans), len(quotas))


def with_transmission(table: RiskTable, scenario: Scenario) -> tuple[Planner, TransmissionModel]:
    planner = Planner(table, scenario.replace(transmission=True), keep=True)
    assert planner.transmission_model is not None
    return planner, planner.transmission_model


def mapped_plans(planner: Planner) -> dict[Strategy, Plan]:
    available = available_strategies(planner.settings.table, planner.settings.scenario)
    return {strategy: planner.plan(strategy) for strategy in MAPPED if strategy in available}


def _numbers(outbreak: Outbreak, count: int) -> Floats:
    own = outbreak.reproduction_number
    return np.linspace(min(USUAL_RANGE[0], own), max(USUAL_RANGE[1], own), count)


def decision_map(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """`reproduction_number, quota, best, lead, tie`. The lead over the next best is in points of the objective."""
    planner, model = with_transmission(table, scenario)
    settings, plans = planner.settings, mapped_plans(planner)
    most = min(max(settings.people_willing / 2, 1.25 * settings.quota), settings.people_willing)
    numbers, quotas = _numbers(model.outbreak, MAP_SIZE), np.linspace(most / MAP_SIZE, most, MAP_SIZE).round()
    shares = shares_over(model, plans, numbers, quotas)
    ordered = np.sort(shares, axis=1)
    leads = (ordered[:, -1] - ordered[:, max(len(plans) - 2, 0)]).ravel()
    return pd.DataFrame(
        {
            "reproduction_number": np.repeat(numbers, MAP_SIZE),
            "quota": np.tile(quotas, MAP_SIZE).astype(int),
            "best": np.array(list(plans))[shares.argmax(axis=1).ravel()],
            "lead": 100 * leads,
            "tie": leads < TIE,
        }
    )


class WinningRange(NamedTuple):
    """A range of R in which one plan is best."""

    best: str
    low: float
    high: float
    largest_lead: float


def stretches(model: TransmissionModel, plans: Mapping[Strategy, Plan]) -> list[WinningRange]:
    """At the plans' own quota. Each ends where two plans' curves cross."""
    numbers, names = _numbers(model.outbreak, 61), list(plans)
    shares = shares_over(model, plans, numbers, np.array([float(model.settings.quota)]))[..., 0]
    best, ordered = shares.argmax(axis=1), np.sort(shares, axis=1)
    leads = ordered[:, -1] - ordered[:, max(len(names) - 2, 0)]
    changes, ends = np.flatnonzero(np.diff(best)), [float(numbers[0])]
    for at in changes:
        before, after = shares[at : at + 2, best[at]] - shares[at : at + 2, best[at + 1]]
        ends.append(float(numbers[at] + (numbers[at + 1] - numbers[at]) * ratio(before, before - after)))
    spans = zip(pairwise([0, *changes + 1, len(numbers)]), pairwise([*ends, float(numbers[-1])]), strict=True)
    return [
        WinningRange(names[best[start]], *limits, float(leads[start:stop].max())) for (start, stop), limits in spans
    ]


def with_even_exposure(result: Result) -> dict[Strategy, float]:
    """Each plan's share of the objective if everyone of one age is exposed alike. `optimal_spread` leans on that."""
    model, objective = (
        TransmissionModel(result.settings, Outbreak(result.settings, Weights(result.table, by_heads=True))),
        result.scenario.objective,
    )
    burden, averted = model.score(result.plans, [objective])
    return {name: float(ratio(amounts[objective].sum(), burden[objective].sum())) for name, amounts in averted.items()}
