"""A result as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.direct.gains import Gains
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.plans.strategies import check_factors, combinations
from vaxdash.prioritization.result import Estimates, Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.risk.groups import STRATUM_FACTORS, to_blocks
from vaxdash.risk.table import RiskTable

_ADDED_LATER = (*list(STRATEGIES)[list(STRATEGIES).index("oldest_first") :], "admissions")
"""Scripts may read rows by position, so these strategies' and outcomes' rows come after the rest."""


def comparison(result: Result, estimates: Estimates) -> pd.DataFrame:
    """One row for each strategy and outcome, against no vaccination."""
    direct = result.direct_part
    chances = {outcome: chance_best(estimates, outcome) for outcome in estimates.burden} if direct else {}
    rows = []
    for strategy, by_outcome in estimates.averted.items():
        for outcome, averted in by_outcome.items():
            share = estimates.shares[strategy][outcome]
            row = {"strategy": strategy, "outcome": outcome, "burden": estimates.burden[outcome].value}
            row |= {"averted": averted.value, "averted_low": averted.low, "averted_high": averted.high}
            row["percent_averted"] = 100 * share.value
            if direct:
                row |= {"averted_direct": direct[strategy][outcome], "chance_best": chances[outcome][strategy]}
            rows.append(row | {"percent_averted_low": 100 * share.low, "percent_averted_high": 100 * share.high})
    rows.sort(key=lambda row: row["strategy"] in _ADDED_LATER or row["outcome"] in _ADDED_LATER)
    return pd.DataFrame(sorted(rows, key=lambda row: row["strategy"] == "recommended"))


def chance_best(estimates: Estimates, outcome: Outcome) -> dict[Strategy, float]:
    """The share of draws in which each strategy averts the most. Those that tie share a draw."""
    averted = np.array([amounts[outcome] for amounts in estimates.samples.averted.values()])
    best = averted >= averted.max(axis=0) - 1e-5 * estimates.samples.burden[outcome]
    return dict(zip(estimates.samples.averted, (best / best.sum(axis=0)).mean(axis=1).tolist(), strict=True))


def cross_table(table: RiskTable, factors: Sequence[str], amounts: Floats) -> Floats:
    """Sum amounts by (block or condition set, stratum) to an array with one axis for each factor."""
    if "condition_detail" not in factors:
        by_stratum = all(factor in STRATUM_FACTORS for factor in factors)
        amounts = amounts.sum(axis=0, keepdims=True) if by_stratum else to_blocks(amounts)
    number, count = combinations(table, factors, len(amounts))
    totals = np.bincount(np.broadcast_to(number, amounts.shape).ravel(), amounts.ravel(), count).astype(float)
    return totals.reshape([len(table.levels(factor)) for factor in factors])


def coverage_table(table: RiskTable, factors: Sequence[str], people: Floats, vaccinated: Floats) -> pd.DataFrame:
    """The factors, then people, vaccinated and coverage, from the results of `cross_table`. Empty rows are left out."""
    rows = np.flatnonzero(people)
    levels = np.unravel_index(rows, people.shape)
    people, vaccinated = people.ravel()[rows], np.minimum(vaccinated, people).ravel()[rows]
    return pd.DataFrame(
        {factor: np.array(table.levels(factor))[level] for factor, level in zip(factors, levels, strict=True)}
        | {"people": people, "vaccinated": vaccinated, "coverage": vaccinated / people}
    )


def allocation(result: Result, by: Sequence[str], first_tier: bool = True) -> pd.DataFrame:
    """Who is vaccinated under the scenario's strategy, with or without the groups that go first."""
    result = in_regions(result) if "region" in by else result
    table = result.table
    if not by or len(set(by)) < len(by):
        raise InputError("Name each factor to break the allocation down by once, as in age,region.", "by")
    check_factors(table, by, "by")
    counted = 1.0 if first_tier else ~result.settings.first
    people, vaccinated = (cross_table(table, by, each * counted) for each in (table.people, result.vaccinated()))
    return coverage_table(table, by, people, vaccinated)


def impact_by_age(result: Result) -> pd.DataFrame:
    """What vaccinating each whole age band on the first day averts, outside the first tier: the study's Table 2."""
    table, settings = result.table, result.settings
    gains = Gains(settings).from_day(settings.scenario.delay_days, OUTCOMES)
    people = table.total_by("age", table.stratum_people * settings.willing * ~settings.first)
    rows = np.flatnonzero(people)[::-1]
    return pd.DataFrame(
        {"age": np.array(table.levels("age"))[rows], "people": people[rows]}
        | {
            f"{outcome}_averted": table.total_by("age", gain.by_block * ~settings.first)[rows]
            for outcome, gain in gains
        }
    )
