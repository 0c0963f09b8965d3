"""Who gets the doses and who gains, per head, by race and ethnicity, by vulnerability and by region."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Integers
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
    frame = _per_head(result, "region", result.table.levels("region"), result.table.position("region"))
    return frame.drop(columns="factor").rename(columns={"level": "region"})


def _per_head(result: Result, factor: str, levels: Sequence[str], position: Integers) -> pd.DataFrame:
    people = np.bincount(position, result.table.stratum_people, len(levels))
    rows = np.flatnonzero(people)
    people = people[rows]
    vaccinated = np.bincount(position, result.vaccinated().sum(axis=0), len(levels))[rows]
    columns = {"people": people, "vaccinated": vaccinated, "coverage": vaccinated / people}
    for outcome, averted in result.averted[result.scenario.strategy].items():
        burden, averted = result.burden[outcome].sum(axis=0), averted.sum(axis=0)
        before, saved = (np.bincount(position, each, len(levels))[rows] / people * PER for each in (burden, averted))
        columns |= {
            f"{outcome}_per_100k_before": before,
            f"{outcome}_per_100k_averted": saved,
            f"{outcome}_per_100k_after": before - saved,
        }
    return pd.DataFrame({"factor": factor, "level": np.array(levels)[rows], **columns})
