"""How large a jurisdiction may be. Texas by county, with five-year bands and every group and condition, fits."""

import math
from collections.abc import Collection, Mapping, Sequence

from vaxdash.errors import InputError

MAX_RISK_GROUPS = 6_000_000
"""Cells x groups x condition sets."""
MAX_CELLS = 60_000
MAX_WORKING_CELLS = 2_000_000
"""Before regions are pooled and ages joined into bands."""
MAX_LEVELS = {"regions": 2_000, "age bands": 121, "sexes": 10, "races": 30, "groups": 30, "conditions": 30}
MAX_PEOPLE = 2e10
MAX_NAME_LENGTH = 200

_REMEDY = "Pool regions (a regions table with pooled_region), use wider age bands, or leave out"


def count_condition_sets(conditions: Collection[str], hazard_ratios: Mapping[str, float]) -> int:
    """Every combination of the conditions that change the risk, and one more for having only other conditions."""
    return (1 << sum(hazard_ratios.get(name, 1) != 1 for name in conditions)) + 1


def check_size(
    shape: Sequence[int], groups: int, conditions: Collection[str], hazard_ratios: Mapping[str, float]
) -> None:
    """Refuse a jurisdiction that would take too much memory. `shape` counts the levels of each cell factor."""
    for (name, limit), size in zip(MAX_LEVELS.items(), (*shape, groups, len(conditions)), strict=True):
        if size > limit:
            remedy = "Pool them with a regions table's pooled_region" if name == "regions" else "Merge some of them"
            raise InputError(f"There are {size:,} {name}, and the limit is {limit:,}. {remedy}.")
    cells, condition_sets = math.prod(shape), count_condition_sets(conditions, hazard_ratios)
    if cells > MAX_CELLS:
        raise InputError(
            f"Regions, age bands, sexes and races make {cells:,} cells, and the limit is {MAX_CELLS:,}. "
            f"{_REMEDY} a factor."
        )
    if cells * groups * condition_sets > MAX_RISK_GROUPS:
        raise InputError(
            f"{cells:,} cells, {groups} groups and {condition_sets:,} sets of conditions make "
            f"{cells * groups * condition_sets:,} risk groups, and the limit is {MAX_RISK_GROUPS:,}. {_REMEDY} a "
            "condition: each one with a hazard ratio doubles the count."
        )
