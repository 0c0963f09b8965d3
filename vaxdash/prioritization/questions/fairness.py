"""Who gets the doses and who gains, per head, by race and ethnicity, by vulnerability and by region."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.plans.queues import people_more_vulnerable
from vaxdash.prioritization.result import Result

PER = 100_000
VULNERABILITY_CLASSES = ("Most vulnerable", "Second quarter", "Third quarter", "Least vulnerable")


def fairness(result: Result) -> pd.DataFrame:
    """Rows for each race and ethnicity and each quarter of vulnerability, as far as the jurisdiction has them.

    Quarters are whole regions, from the most vulnerable down, so each holds only about a quarter of the people.
    """
    table = result.table
    parts = [_per_head(result, "everyone", ["Everyone"], np.zeros_like(table.position("age")))]
    if len(table.levels("race_ethnicity")) > 1:
        parts.append(
            _per_head(result, "race_ethnicity", table.levels("race_ethnicity"), table.position("race_ethnicity"))
        )
    if table.place.population.vulnerability is not None:
        quarter = np.minimum(people_more_vulnerable(table.place) * 4, 3).astype(np.intp)
        parts.append(_per_head(result, "vulnerability", VULNERABILITY_CLASSES, quarter[table.position("region")]))
    return pd.concat(parts, ignore_index=True)


def by_region(result: Result) -> pd.DataFrame:
    result = in_regions(result)
    frame = _per_head(result, "region", result.table.levels("region"), result.table.position("region"))
    frame["vaccinated_by_head_count"] = frame["vaccinated"].sum() * frame["people"] / frame["people"].sum()
    return frame.drop(columns="factor").rename(columns={"level": "region"})


def _per_head(result: Result, factor: str, levels: Sequence[str], position: Integers) -> pd.DataFrame:
    """Adjusted rates are those that a level would have with the whole place's ages.

    Where a level has nobody of some age, it takes everyone's rate at that age.
    """
    table, bands = result.table, len(result.table.levels("age"))
    index = position * bands + table.position("age")

    def by_age(amounts: Floats) -> Floats:
        """(level, age)."""
        return np.bincount(index, amounts.sum(axis=0), len(levels) * bands).reshape(-1, bands).astype(float)

    people = by_age(table.block_people)
    rows, everyone = np.flatnonzero(people.sum(axis=1)), people.sum(axis=0)
    sizes, vaccinated = people.sum(axis=1)[rows], by_age(result.vaccinated_by_block).sum(axis=1)[rows]
    crude = {"people": sizes, "vaccinated": vaccinated, "coverage": vaccinated / sizes}
    adjusted = {}
    for outcome, averted in result.averted[result.scenario.strategy].items():
        before, saved = by_age(result.burden[outcome]), by_age(averted)
        for when, amounts in (("before", before), ("averted", saved), ("after", before - saved)):
            rates = np.where(people > 0, ratio(amounts, people), ratio(amounts.sum(axis=0), everyone))
            crude[f"{outcome}_per_100k_{when}"] = amounts.sum(axis=1)[rows] / sizes * PER
            adjusted[f"{outcome}_per_100k_{when}_age_adjusted"] = rates[rows] @ everyone / everyone.sum() * PER
    return pd.DataFrame({"factor": factor, "level": np.array(levels)[rows], **crude, **adjusted})
