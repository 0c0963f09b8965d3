"""A user's own scenario, population, death targets and weekly supply, read from files."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from vaxdash.ages import OLDEST_AGE, AgeBand
from vaxdash.arrays import Floats
from vaxdash.economics.defaults import TARGET_GROUPS, WEEKS
from vaxdash.economics.own_population import MODEL_BANDS, in_model_bands
from vaxdash.economics.scenario import EconomicScenario
from vaxdash.errors import InputError, plain_errors
from vaxdash.phrases import listing
from vaxdash.tables.age_bands import check_age_bands, overlap, parse_age_bands
from vaxdash.tables.dates import parse_dates
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.headers import AGE_HEADERS, find_columns, is_total
from vaxdash.tables.numbers import looks_numeric, parse_numbers
from vaxdash.tables.read import read_table
from vaxdash.tables.table import Column, TextTable

_POPULATION_HEADERS = ("people", "pop", "persons", "residents", "count", "estimate", "total")
_DEATH_HEADERS = ("death target", "death targets", "target", "expected deaths", "count")
_DOSE_HEADERS = ("weekly doses", "doses delivered", "deliveries", "delivered", "supply")
_WEEK_HEADERS = ("week number", "week starting", "week ending", "week of", "date")


@dataclass(frozen=True)
class FileValues:
    values: Any
    """For the scenario field that the reader is named after."""
    notes: tuple[str, ...]
    """What was decided in reading, for the user to check."""


def scenario_json(scenario: EconomicScenario) -> str:
    """A scenario file. It holds every field, so that a later change of defaults cannot change its meaning."""
    return scenario.model_dump_json(indent=2) + "\n"


def read_scenario(data: bytes, source: str = "The scenario file") -> EconomicScenario:
    try:
        values = json.loads(as_utf8(data, source, None)[0])
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source} is not JSON ({str(error)[:100]}). Correct it, or save the scenario again."
        ) from None
    if not isinstance(values, dict):
        raise InputError(f'{source} should hold settings by name, like {{"version": 1, "price": 50}}.')
    if values.get("version", 1) != 1:
        raise InputError(f"{source} is not version 1, the one that this vaxdash reads. Upgrade vaxdash.", "version")
    with plain_errors():
        return EconomicScenario.model_validate(values)


def read_population(data: bytes, source: str = "The population file") -> FileValues:
    """People by age, in any bands. A band that spans several of the model's is split by the US age mix."""
    people, _, notes = _by_age(data, source, "population", _POPULATION_HEADERS, allow_gaps=False)
    if split := [given.label for given in people if sum(overlap(band, given) for band in MODEL_BANDS) > 1]:
        notes.append(f"{source}: ages {listing(split)} were split between the model's bands by the US age mix.")
    if absent := [band.label for band in MODEL_BANDS if not any(overlap(band, given) for given in people)]:
        notes.append(f"{source} has no row for ages {listing(absent)}, so nobody is of that age.")
    return FileValues(in_model_bands(people), tuple(notes))


def read_death_targets(data: bytes, source: str = "The file of death targets") -> FileValues:
    """Deaths in a year without a vaccine, in the model's age groups or in bands that add up to them."""
    deaths, ages, notes = _by_age(data, source, "deaths", _DEATH_HEADERS, allow_gaps=True)
    targets = {}
    for group in map(AgeBand.from_label, TARGET_GROUPS):
        inside = [band for band in deaths if overlap(band, group)]
        if not inside:
            continue
        if {min(year, OLDEST_AGE) for band in inside for year in band.years} != set(group.years):
            raise InputError(
                f"{source}, column {ages.header!r}: ages {listing([band.label for band in inside][:8])} do not make up "
                f"the model's group {group.label}. Give deaths for any of {listing(TARGET_GROUPS, 'or')}."
            )
        targets[group.label] = sum(deaths[band] for band in inside)
    return FileValues(targets, tuple(notes))


def read_weekly_doses(data: bytes, source: str = "The supply file") -> FileValues:
    """Doses delivered in each week. Weeks are numbers, dates or the order of the rows; those not listed have none."""
    table = read_table(data, source, expected=["doses", "week", *_DOSE_HEADERS, *_WEEK_HEADERS])
    headers = find_columns(table, {"doses": _DOSE_HEADERS, "week": _WEEK_HEADERS}, required=["doses"])
    notes = _remarks(table)
    if "week" in headers:
        table = _without_totals(table, headers["week"])
        weeks = _weeks(table[headers["week"]])
    else:
        weeks = np.arange(len(table))
        notes.append(f"{source} has no column of weeks, so each of its rows is one week.")
    column = table[headers["doses"]]
    doses = parse_numbers(column, counts=True)
    column.refuse(weeks >= WEEKS, f"arrives after the model's {WEEKS} weeks. Remove the later rows.")
    return FileValues(tuple(np.bincount(weeks, doses, minlength=WEEKS).tolist()), tuple(notes))


def _weeks(column: Column) -> Any:
    """Each row's week, from 0. A number of five or more digits is a date, as a spreadsheet stores it."""
    if not any(looks_numeric(text) and not text[:5].ljust(5).isdigit() for text in column.values):
        days = np.asarray(parse_dates(column), dtype="datetime64[D]")
        column.refuse(np.isnat(days), "needs a week or a date. Fill it in, or remove the row.")
        return (days - days.min()).astype(int) // 7
    numbers: Floats = parse_numbers(column, counts=True)
    column.refuse(numbers % 1 != 0, "is not a whole week. Number the weeks 1, 2, 3 and so on.")
    column.refuse(_repeated(numbers.tolist()), "is listed twice. Give one row for each week.")
    return (numbers - min(numbers.min(), 1)).astype(int)


def _by_age(
    data: bytes, source: str, name: str, synonyms: tuple[str, ...], allow_gaps: bool
) -> tuple[dict[AgeBand, float], Column, list[str]]:
    table = read_table(data, source, expected=[name, *synonyms, *AGE_HEADERS])
    headers = find_columns(table, {"age_group": AGE_HEADERS, name: synonyms}, required=["age_group", name])
    notes = _remarks(table)
    table = _without_totals(table, headers["age_group"])
    ages = table[headers["age_group"]]
    bands = parse_age_bands(ages)
    ages.refuse(ages.spread([text not in bands for text in ages.values], bool), "is not an age. Remove the row.")
    by_row = [bands[text] for text in ages.texts()]
    ages.refuse(_repeated(by_row), "is listed twice. Add up its rows, so that each age band has one.")
    check_age_bands(ages, bands, allow_gaps=allow_gaps)
    return dict(zip(by_row, parse_numbers(table[headers[name]], counts=True).tolist(), strict=True)), ages, notes


def _without_totals(table: TextTable, header: str) -> TextTable:
    rest = table.take(table[header].spread([not is_total(text) for text in table[header].values], bool))
    if not len(rest):
        raise InputError(f"{table.source} has only a total. Give the rows that make it up.")
    return rest


def _remarks(table: TextTable) -> list[str]:
    return [f"{table.source}: {remark}" for remark in table.remarks]


def _repeated(items: list[Any]) -> Any:
    first = {item: position for position, item in reversed(list(enumerate(items)))}
    return np.array([first[item] != position for position, item in enumerate(items)])


READERS: dict[str, Callable[[bytes, str], FileValues]] = {
    "population": read_population,
    "death_targets": read_death_targets,
    "weekly_doses": read_weekly_doses,
}
"""The scenario fields that a table can fill."""
