"""A result as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.intervals import Estimates
from vaxdash.prioritization.direct.model import Result
from vaxdash.prioritization.plans.strategies import check_factors, combinations
from vaxdash.prioritization.scenario import OUTCOMES
from vaxdash.risk.table import STRATUM_FACTORS, RiskTable, to_blocks


def comparison(estimates: Estimates) -> pd.DataFrame:
    """One row for each strategy and outcome, against no vaccination."""
    strategies, each = list(estimates.averted), estimates.averted.values()
    burden = np.tile(estimates.burden.value, len(strategies))
    averted = np.concatenate([estimate.value for estimate in each])
    return pd.DataFrame(
        {
            "strategy": [strategy for strategy in strategies for _ in OUTCOMES],
            "outcome": list(OUTCOMES) * len(strategies),
            "burden": burden,
            "averted": averted,
            "averted_low": np.concatenate([estimate.low for estimate in each]),
            "averted_high": np.concatenate([estimate.high for estimate in each]),
            "percent_averted": 100 * ratio(averted, burden),
        }
    )


def cross_table(table: RiskTable, factors: Sequence[str], amounts: Floats) -> Floats:
    """Sum amounts by (block or state, stratum) to an array with one axis for each factor."""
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
    table = result.table
    if not by or len(set(by)) < len(by):
        raise InputError("Name each factor to break the allocation down by once, as in age,region.", "by")
    check_factors(table, by, "by")
    counted = 1.0 if first_tier else ~result.terms.first
    people, vaccinated = (cross_table(table, by, each * counted) for each in (table.people, result.vaccinated()))
    return coverage_table(table, by, people, vaccinated)


def impact_by_age(result: Result) -> pd.DataFrame:
    """What vaccinating each whole age band on the first day averts, outside the first tier: the study's Table 2."""
    table, terms = result.table, result.terms
    gains = next(result.engine.gains_by_day()).by_block.sum(axis=1) * ~terms.first
    people = table.total_by("age", table.stratum_people * terms.willing * ~terms.first)
    rows = np.flatnonzero(people)[::-1]
    return pd.DataFrame(
        {"age": np.array(table.levels("age"))[rows], "people": people[rows]}
        | {
            f"{outcome}_averted": table.total_by("age", gain)[rows]
            for outcome, gain in zip(OUTCOMES, gains, strict=True)
        }
    )
