"""Rows that sum the others without saying so, such as a state's row among its counties."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from vaxdash.arrays import Floats, Integers
from vaxdash.errors import InputError
from vaxdash.intake.corrections import LEAVE_OUT, SPECIAL_LEVELS, TOTAL, Labelled
from vaxdash.intake.labels.levels import Levels
from vaxdash.intake.source import Source
from vaxdash.tables.languages import key
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_BEYOND_CHANCE = 5
"""With fewer other regions than this, one may well be exactly as large as the rest together."""
_FEWEST_COUNTED = 20
_FEWEST_NESTED = 1_000
_MOST_NESTED = 2_500
_CODES_FOR_ALL_AGES = ("-1", "99", "100", "101", "999")


def unmarked_totals(source: Source, role: Labelled, spelling: Mapping[str, str | None]) -> dict[str, str]:
    """The labels that stand for a total: the place's own name, or a stranger whose count is that of all the rest."""
    value, levels = source.kind.value, source.levels
    if value not in ("people", "deaths") or value not in source.roles:
        return {}
    suspects = [text for text, level in spelling.items() if not text or _could_be_a_total(role, text, level, levels)]
    suspects = [text for text in suspects if not (levels and levels.namesakes(text))]
    if not suspects:
        return {}
    try:
        column, counts = source[role], parse_counts(source[value], decimal=source.corrections.decimal)
    except InputError:
        return {}  # It is reported when the counts are read, after any choice of rows that may remove it.
    if role == "region" and (nested := _sums_of_other_regions(source, counts.printed, spelling, suspects)):
        source.note("measured", f"the rows for {some(nested, 4)} are sums of other regions, and are not added in.")
        return dict.fromkeys(nested, LEAVE_OUT)
    sums = dict(zip(column.values, np.bincount(column.codes, np.nan_to_num(counts.printed)), strict=True))
    whole = sum(count for text, count in sums.items() if spelling.get(text) != TOTAL)
    present = {level for level in spelling.values() if level and level not in SPECIAL_LEVELS}
    complete = role == "region" and levels is not None and 1 < len(present) == len(levels.of(role))
    found = []
    for text in suspects:
        excess = sums[text] - (whole - sums[text])
        exact = sums[text] >= _FEWEST_COUNTED and abs(excess) <= 1e-5 * sums[text]
        nearly = text and spelling[text] and sums[text] >= _FEWEST_COUNTED and abs(excess) <= 0.01 * sums[text]
        close = complete and text and -0.02 * sums[text] <= excess <= 0.02 * sums[text] + counts.hidden_high.sum()
        named = text and levels and levels.place and key(text) == key(levels.place)
        both_sexes = role == "sex" and {"female", "male"} <= present and abs(excess) <= 0.02 * sums[text]
        beyond_chance = exact and (not text or len(present) >= _BEYOND_CHANCE + (levels is None))
        if named or close or beyond_chance or (both_sexes and sums[text] >= _FEWEST_COUNTED):
            found.append(text)
            source.note("measured", f"the rows for {quoted(text or 'no ' + role)} are a total, and are not added in.")
        elif nearly and (len(present) > 3 or (levels is not None and exact and len(present) > 2)):
            problem = "has as many as all the other labels together. Say whether it is their total."
            options = [Option("total", "it sums the others"), Option(spelling[text] or "unknown", "it is counted too")]
            raise ChoiceError(column.about(text, problem), "labels", options, f"{role}.{text}")
        elif nearly and len(present) > 2:
            others = "regions" if role == "region" else "levels"
            doubt = f"{quoted(text)} is as large as all other {others} together. If it is their total, mark it so."
            source.note("warning", doubt)
    return dict.fromkeys(found, TOTAL)


def _could_be_a_total(role: Labelled, text: str, level: str | None, levels: Levels | None) -> bool:
    """A label that the population lacks; or any of a table's own, but for female, male and ordinary ages."""
    if role == "age":
        return text in _CODES_FOR_ALL_AGES
    if level in ("female", "male", *SPECIAL_LEVELS):
        return False
    return level is None or levels is None or not levels.of(role)


def _sums_of_other_regions(
    source: Source, counts: Floats, spelling: Mapping[str, str | None], suspects: list[str]
) -> list[str]:
    """Provinces among their districts: at every age, exactly the sum of a run of regions with other age mixes."""
    if "age" not in source.roles or len(spelling) > _MOST_NESTED:
        return []
    regions, ages = source["region"], source["age"]
    grid = np.zeros((len(regions.values), len(ages.values)))
    np.add.at(grid, (regions.codes, ages.codes), np.nan_to_num(counts))
    weights = np.random.default_rng(0).integers(1, 10**5, grid.shape[1])
    prints = np.round(grid).astype(np.int64) @ weights  # Equal only where every age is.
    left = [at for at, text in enumerate(regions.values) if spelling.get(text) not in SPECIAL_LEVELS and prints[at] > 0]
    doubted = {at for at in left if regions.values[at] in suspects and grid[at].sum() >= _FEWEST_NESTED}
    found: list[int] = []
    while parents := [at for at in doubted.intersection(left) if _sums_unlike_regions(at, left, prints, grid)]:
        found += parents
        left = [at for at in left if at not in parents]
        twins = [one for one, other in pairwise(left) if prints[one] == prints[other] and one in doubted]
        found += twins  # A province of one district.
        left = [at for at in left if at not in twins]
    everyone = prints[left].sum()
    parts = [at for at in left if at in doubted and 2 * prints[at] != everyone]  # The whole is judged apart.
    if unproven := [regions.values[at] for at in parts if len(_runs_summed(at, left, prints))]:
        problem = f"the rows for {some(unproven, 4)} equal a sum of other regions at every age, and are added in."
        source.note("warning", f"{problem} If those rows are a subtotal, remove them, or they count twice.")
    return [regions.values[at] for at in sorted(found)]


def _runs_summed(region: int, left: list[int], prints: Integers) -> Integers:
    """Where each run of two or more regions starts whose sum is this one."""
    running = np.concatenate([[0], np.cumsum(prints[left])])
    ends = np.searchsorted(running, running + prints[region]).clip(max=len(left))
    return np.flatnonzero((running[ends] == running + prints[region]) & (ends > np.arange(len(running)) + 1))


def _sums_unlike_regions(region: int, left: list[int], prints: Integers, grid: Floats) -> bool:
    """Where all were given one age mix, a region may be the sum of others by chance."""
    mixes = (grid[left[start]] / grid[left[start]].sum() for start in _runs_summed(region, left, prints))
    return any(not np.allclose(mix, grid[region] / grid[region].sum(), atol=1e-3) for mix in mixes)
