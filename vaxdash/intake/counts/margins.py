"""A file's rows sorted into its most detailed tables, and the totals that only sum them.

The frames here come from `label_rows`, and are indexed by position in the source's table. Counts lie between their
`low` and `high` columns.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.intake.corrections import TOTAL
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.source import Source

TOTALS = "Totals of other rows"
AGREE_WITHIN = 0.005


@dataclass
class Margin:
    """The rows that have levels of exactly these factors, and are totals over the rest."""

    factors: tuple[str, ...]
    rows: pd.DataFrame


def key_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame if isinstance(name, str) and name.startswith("key ")]


def is_a_total(frame: pd.DataFrame) -> pd.Series:
    """By row: whether it sums others, over any factor."""
    return frame[[name for name in FACTOR_ROLES if name in frame]].eq(TOTAL).any(axis=1)


def split_margins(frame: pd.DataFrame) -> tuple[list[Margin], list[Margin]]:
    """The most detailed margins, in the file's order; and those that only sum them, coarsest first."""
    factors = [name for name in FACTOR_ROLES if name in frame]
    pattern = np.zeros(len(frame), dtype=int)
    for bit, name in enumerate(factors):
        pattern |= (frame[name] != TOTAL).to_numpy().astype(int) << bit
    found = [
        Margin(tuple(name for bit, name in enumerate(factors) if code >> bit & 1), frame[pattern == code])
        for code in pd.unique(pattern)
    ]
    sums = [margin for margin in found if any(set(margin.factors) < set(other.factors) for other in found)]
    detailed = [margin for margin in found if not any(margin is each for each in sums)]
    return detailed, sorted(sums, key=lambda margin: len(margin.factors))


def agree(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether two sets of rows can hold the same count."""
    low, high = max(one["low"].sum(), other["low"].sum()), min(one["high"].sum(), other["high"].sum())
    return bool(low <= high + AGREE_WITHIN * abs(high))


def bands_by_level(rows: pd.DataFrame) -> dict[str, AgeBand]:
    return {level: AgeBand.from_label(level) for level in rows["age"].unique() if level[0].isdigit()}


def tidy(margin: Margin, by: list[str], values: list[str], mean: bool = False) -> pd.DataFrame:
    """One row for each combination of `by`, in the file's order."""
    if not by:
        return pd.DataFrame([margin.rows[values].mean() if mean else margin.rows[values].sum()])
    grouped = margin.rows.groupby(by, observed=True, dropna=False, sort=False)[values]
    return (grouped.mean() if mean else grouped.sum()).reset_index()


def shared_factors(source: Source, margin: Margin, levels: PopulationLevels) -> list[str]:
    """The margin's factors that the population has too."""
    for factor in margin.factors:
        if not levels.of(factor) and margin.rows[factor].nunique() > 1:
            text = f"the population is not divided by {factor.split('_')[0]}, so its rows are combined over that."
            source.note("warning" if factor == "region" else "measured", text)
    return [factor for factor in margin.factors if levels.of(factor)]


def are_shares(rows: pd.DataFrame, value: str) -> bool:
    """Fractions that make 1 or 100: in all, or in each region, sex or date."""
    if (rows[value] % 1 > 1e-9).mean() < 0.5:
        return False
    others = [name for name in ("region", "sex", "date") if name in rows]
    groupings = [list(subset) for size in range(1, len(others) + 1) for subset in combinations(others, size)]
    sums = [rows[[value]].sum(), *(rows.groupby(by, observed=True)[value].sum() for by in groupings)]
    return any(np.allclose(each, whole, rtol=0.01) for each in sums for whole in (1, 100))
