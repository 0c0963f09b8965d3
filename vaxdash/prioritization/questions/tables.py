"""A result as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.gains import Gains
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import check_factors, combinations
from vaxdash.prioritization.result import Estimates, Result
from vaxdash.risk.groups import STRATUM_FACTORS, to_blocks
from vaxdash.risk.table import RiskTable


def comparison(estimates: Estimates) -> pd.DataFrame:
    """One row for each strategy and outcome, against no vaccination."""
    rows = [
        (strategy, outcome, estimates.burden[outcome].value, *averted)
        for strategy, by_outcome in estimates.averted.items()
        for outcome, averted in by_outcome.items()
    ]
    frame = pd.DataFrame(rows, columns=["strategy", "outcome", "burden", "averted", "averted_low", "averted_high"])
    return frame.assign(percent_averted=100 * ratio(frame["averted"], frame["burden"]))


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
