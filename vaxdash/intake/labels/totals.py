"""Rows that sum the others without saying so, such as a state's row among its counties."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.intake.corrections import LEAVE_OUT, SPECIAL_LEVELS, TOTAL, Labelled
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.region_sums import find_sums
from vaxdash.intake.source import Source
from vaxdash.places.countries import countries
from vaxdash.tables.headers import is_total
from vaxdash.tables.languages import key
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_BEYOND_CHANCE = 5
"""With fewer other regions than this, one may well be exactly as large as the rest together."""
_FEWEST_COUNTED = 20
_FEWEST_NESTED = 1_000
_MOST_NESTED = 2_500
_MOST_CELLS = 2_000
_NEARLY_EVERYONE = 0.95
_CODES_FOR_ALL_AGES = ("-1", "99", "100", "101", "999")


def unmarked_totals(
    source: Source, role: Labelled, spelling: Mapping[str, str | None], said: Collection[str]
) -> dict[str, str]:
    """The labels that stand for a total: the place's name, or an unknown one whose count is that of all the rest.

    The labels that are `said` are not doubted. Under a whole reading, any other such label is asked about.
    """
    value, levels = source.kind.value, source.levels
    if value not in ("people", "deaths") or value not in source.roles:
        return {}
    suspects = [text for text, level in spelling.items() if not text or _could_be_a_total(role, text, level, levels)]
    suspects = [text for text in suspects if text not in said and not (levels and levels.namesakes(text))]
    if not suspects:
        return {}
    try:
        column, counts = source[role], parse_counts(source[value], decimal=source.corrections.decimal)
    except InputError:
        return {}  # It is reported when the counts are read, after any choice of rows that may remove it.
    if role == "region" and (nested := _sums_of_other_regions(source, counts.printed, spelling, set(suspects))):
        source.note("measured", f"the rows for {some(nested, 4)} are sums of other regions, and are not added in.")
        return dict.fromkeys(nested, LEAVE_OUT)
    sums = dict(zip(column.values, np.bincount(column.codes, np.nan_to_num(counts.printed)), strict=True))
    whole = sum(count for text, count in sums.items() if spelling.get(text) not in (TOTAL, LEAVE_OUT))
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
        proven = named or close or beyond_chance or (both_sexes and sums[text] >= _FEWEST_COUNTED)
        if proven and source.proposing:
            found.append(text)
            source.note("measured", f"the rows for {quoted(text or 'no ' + role)} are a total, and are not added in.")
        elif (
            proven
            or (role == "sex" and exact and len(present) > 2)
            or (nearly and (len(present) > 3 or (levels is not None and exact and len(present) > 2)))
        ):
            problem = "has as many as all the other labels together. Say whether it is their total."
            options = [Option("total", "it sums the others"), Option(spelling[text] or "unknown", "it is counted too")]
            raise ChoiceError(column.about(text, problem), "labels", options, f"{role}.{text}")
        elif nearly and len(present) > 2:
            others = "regions" if role == "region" else "levels"
            doubt = f"{quoted(text)} is as large as all other {others} together. If it is their total, mark it so."
            source.note("warning", doubt)
        elif role == "region" and spelling[text] and len(present) > 2 and _holds_the_others(text, sums, whole):
            problem = f"has {sums[text] / whole:.0%} of all the {value}. Say whether it includes the other regions."
            raise _is_it_a_sum(source, text, spelling[text], problem)
    return dict.fromkeys(found, TOTAL)


def _holds_the_others(label: str, sums: Mapping[str, float], whole: float) -> bool:
    """A country's row may stand above only some of its parts."""
    if sums[label] <= max(whole / 2, _FEWEST_NESTED):
        return False
    is_a_country = {key(about["name"]) for about in countries().values()}.__contains__
    only_country = is_a_country(key(label)) and sum(map(is_a_country, map(key, sums))) == 1
    return only_country or (len(sums) > _BEYOND_CHANCE and sums[label] > _NEARLY_EVERYONE * whole)


def _is_it_a_sum(source: Source, label: str, level: str | None, problem: str) -> ChoiceError:
    options = [Option("leave-out", "it includes other regions, and is not added to them")]
    options += [Option(level, "it is a region of its own")] if level else []
    return ChoiceError(source["region"].about(label, problem), "labels", options, f"region.{label}")


def _could_be_a_total(role: Labelled, text: str, level: str | None, levels: PopulationLevels | None) -> bool:
    """A label that the population lacks; or any of a table's own, but for female, male and ordinary ages."""
    if role == "age":
        return text in _CODES_FOR_ALL_AGES
    if level in ("female", "male", *SPECIAL_LEVELS):
        return False
    return level is None or levels is None or not levels.of(role)


def _sums_of_other_regions(
    source: Source, counts: Floats, spelling: Mapping[str, str | None], suspects: Collection[str]
) -> list[str]:
    """Provinces among their districts. Those that are not proven are asked about."""
    if len(spelling) > _MOST_NESTED or (grid := _grid(source, counts)) is None:
        return []
    names = source["region"].values
    regions = [at for at, text in enumerate(names) if spelling.get(text) not in SPECIAL_LEVELS and grid[at].sum() > 0]
    doubted = {at for at in regions if names[at] in suspects and grid[at].sum() >= _FEWEST_NESTED}
    if not doubted or len(regions) < 3:
        return []
    sums = find_sums(grid, regions, doubted)
    if sums.by_chance:
        which = some([names[at] for at in sums.by_chance], 4)
        problem = f"the rows for {which} equal a sum of other regions at every age, and are added in."
        source.note("warning", f"{problem} If those rows are a subtotal, leave them out, or they count twice.")
    proven, unsure = sums.exact, sums.rounded
    problems = dict.fromkeys(unsure if source.proposing else proven + unsure, "equals other regions together")
    together = some([names[at] for at in sums.covering], 4)
    problems |= dict.fromkeys(sums.covering, f"is one of {together}, which together equal all the other regions")
    for twin, other, sure in _twins(names, grid, regions, doubted, [*proven, *unsure]):
        if sure and source.proposing:
            proven.append(twin)
        else:
            problems[twin] = f"equals {quoted(names[other])}"
    questions = [
        _is_it_a_sum(source, names[at], spelling[names[at]], f"{problem}, at every age. Say whether it is a total.")
        for at, problem in sorted(problems.items())
    ]
    source.ask(questions)
    return [names[at] for at in sorted(proven)]


def _twins(
    names: list[str], grid: Floats, regions: list[int], doubted: set[int], sums: list[int]
) -> Iterator[tuple[int, int, bool]]:
    """Beside other sums, a province of one district: it, its district, and whether it is sure which is which."""
    patterns = {at: _pattern(names[at]) for at in regions}
    of_sums, of_all = Counter(patterns[at] for at in sums), Counter(patterns.values())
    alike: dict[bytes, list[int]] = {}
    for at in (at for at in regions if sums and at not in sums):
        alike.setdefault(grid[at].tobytes(), []).append(at)
    for pair in (pair for pair in alike.values() if len(pair) == 2 and doubted.intersection(pair)):
        like_a_sum = {at: (at in doubted) + of_sums[patterns[at]] / of_all[patterns[at]] for at in pair}
        twin, other = sorted(pair, key=lambda at: -like_a_sum[at])
        yield twin, other, like_a_sum[twin] - like_a_sum[other] > 0.3 or abs(twin - other) == 1


def _grid(source: Source, counts: Floats) -> Floats | None:
    """The counts by region, and by as many of age, sex and date as make few enough cells."""
    cells, size = np.zeros(len(counts), dtype=np.intp), 1
    for column in (source[role] for role in ("age", "sex", "date") if role in source.roles):
        if size * len(column.values) <= _MOST_CELLS:
            cells, size = cells * len(column.values) + column.codes, size * len(column.values)
            counts = np.where(column.where(is_total), 0, counts) if not column.where(is_total).all() else counts
    if size < 2 or not ("age" in source.roles or size > _FEWEST_COUNTED):
        return None
    regions, cells = source["region"], pd.factorize(cells)[0]
    grid = np.zeros((len(regions.values), cells.max() + 1))
    np.add.at(grid, (regions.codes, cells), np.nan_to_num(counts))
    return grid


def _pattern(name: str) -> str:
    """The same for `CH01` and `CH04`, and not for `ZH`."""
    return re.sub(r"[^\W\d]+", "A", re.sub(r"\d", "9", name))
