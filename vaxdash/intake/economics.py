"""A user's own scenario, population, death targets and weekly supply, read from files."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.ages import OLDEST_AGE, AgeBand
from vaxdash.arrays import Floats
from vaxdash.economics.defaults import TARGET_GROUPS, WEEKS
from vaxdash.economics.own_population import MODEL_BANDS, in_model_bands
from vaxdash.economics.scenario import EconomicScenario
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.columns.choosing import require
from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.counts.margins import bands_by_level
from vaxdash.intake.counts.periods import read_dates
from vaxdash.intake.counts.repeats import without_repeats
from vaxdash.intake.counts.running_totals import ask_if_running
from vaxdash.intake.counts.units import unit_of
from vaxdash.intake.fit.deaths import read_deaths
from vaxdash.intake.fit.population import read_population
from vaxdash.intake.kinds import Kind, Role
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile
from vaxdash.intake.source import Context, Source
from vaxdash.phrases import listing
from vaxdash.tables.age_bands import overlap
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.headers import is_total
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import looks_numeric, parse_numbers
from vaxdash.tables.table import quoted

_WEEK_ROLES: tuple[Role, ...] = ("week", "period_start", "date")
_DAYS_IN_53_WEEKS = 371


@dataclass(frozen=True)
class FileValues:
    values: Any
    """For the scenario field that the file's kind is named after."""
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


def read_tables(files: Sequence[InputFile], reader: Reader | None = None) -> dict[str, FileValues]:
    """By the scenario field that each file's kind is named after. Every file's questions are raised together."""
    outcomes = [(reader or Reader()).read(file, Context(), _INTERPRETERS[file.kind]) for file in files]
    if any(outcome.reading.error for outcome in outcomes):
        raise UnsettledError(outcome.reading for outcome in outcomes)
    return {
        outcome.reading.kind: FileValues(outcome.result, tuple(outcome.reading.sentences())) for outcome in outcomes
    }


def _population(source: Source) -> dict[str, int]:
    """People by age, in any bands. A band that spans several of the model's is split by the US age mix."""
    by_age = read_population(source).people.groupby("age", sort=False)["people"].sum()
    people = {AgeBand.from_label(str(label)): count for label, count in by_age.items()}
    if split := [given.label for given in people if sum(overlap(band, given) for band in MODEL_BANDS) > 1]:
        source.note("assumed", f"ages {listing(split)} were split between the model's bands by the US age mix.")
    if absent := [band.label for band in MODEL_BANDS if not any(overlap(band, given) for given in people)]:
        source.note("warning", f"it has no row for ages {listing(absent)}, so nobody is of that age.")
    return in_model_bands(people)


def _death_targets(source: Source) -> dict[str, float]:
    """Deaths in a year without a vaccine, in the model's age groups or in bands that add up to them."""
    found = read_deaths(source, allow_gaps=True)
    rows = next((margin.rows for margin in found.margins if "age" in margin.factors), None)
    if rows is None:
        raise InputError(f"{source.name} has only a total. Give the deaths by age.")
    if source.reading.period:
        _require_one_year(source, *source.reading.period)
    by_age = ((rows["low"] + rows["high"]) / 2).groupby(rows["age"].astype(str)).sum()
    if (rows["high"] > rows["low"]).any():
        source.note("estimated", "suppressed counts take the middle of their range.")
    if unknown := by_age.get(UNKNOWN):
        source.note("warning", f"{unknown:,.0f} deaths of unknown age are left out.")
    deaths = {band: float(by_age[level]) for level, band in bands_by_level(rows).items()}
    targets = {}
    for group in map(AgeBand.from_label, TARGET_GROUPS):
        inside = [band for band in deaths if overlap(band, group)]
        years = {min(year, OLDEST_AGE) for band in inside for year in band.years}
        if not (years <= set(group.years) if found.line_list else years in (set(), set(group.years))):
            ages = listing([band.label for band in inside][:8])
            raise InputError(
                f"{source.name}, column {quoted(source['age'].header)}: ages {ages} do not make up the model's group "
                f"{group.label}. Give deaths for any of {listing(TARGET_GROUPS, 'or')}."
            )
        if inside:
            targets[group.label] = sum(deaths[band] for band in inside)
    return targets


def _require_one_year(source: Source, first: date, last: date) -> None:
    if (last - first).days > _DAYS_IN_53_WEEKS:
        raise InputError(f"{source.name} runs from {first} to {last}, but the targets are for a year. Keep one year.")
    source.note("assumed", f"its deaths from {first} to {last} are taken as a whole year's.")


def _weekly_doses(source: Source) -> tuple[float, ...]:
    """Doses delivered in each week. Weeks are numbers, dates or the order of the rows; those not listed have none."""
    require(source, "doses")
    role = next((role for role in _WEEK_ROLES if role in source.roles), None)
    if role is None:
        weeks = np.arange(len(source.table))
        source.note("assumed", "it has no column of weeks, so each of its rows is one week.")
    else:
        source.leave_out(source[role].where(is_total), "Totals of other rows")
        if not len(source.table):
            raise InputError(f"{source.name} has only a total. Give the rows that make it up.")
        weeks = _weeks(source, role)
    column, said = source["doses"], source.corrections
    doses = parse_numbers(column, counts=True, decimal=said.decimal) * unit_of(source, "doses")
    column.refuse(weeks >= WEEKS, f"arrives after the model's {WEEKS} weeks. Remove the later rows.")
    steps = pd.Series(doses).iloc[np.argsort(weeks, kind="stable")].diff().sort_index()
    if said.running_totals is None and mentions(column.header, "running"):
        ask_if_running(source, column.header, steps)
    if said.running_totals:
        doses = np.where(steps.isna(), doses, steps)
        column.refuse(doses < 0, "is less than the running total before it. Correct it.")
    return tuple(np.bincount(weeks, doses, minlength=WEEKS).tolist())


def _weeks(source: Source, role: Role) -> Any:
    """Each row's week, from 0. A number of five or more digits is a date, as a spreadsheet stores it."""
    column = source[role]
    if not any(looks_numeric(text) and not text[:5].ljust(5).isdigit() for text in column.values):
        days = read_dates(source, role)
        column.refuse(np.isnat(days), "needs a week or a date. Fill it in, or remove the row.")
        return (days - days.min()).astype(int) // 7
    numbers: Floats = parse_numbers(column, counts=True)
    column.refuse(numbers % 1 != 0, "is not a whole week. Number the weeks 1, 2, 3 and so on.")
    without_repeats(source, pd.DataFrame({"key week": numbers}))
    return (numbers - min(numbers.min(), 1)).astype(int)


_INTERPRETERS: dict[Kind, Callable[[Source], Any]] = {
    "population": _population,
    "death_targets": _death_targets,
    "weekly_doses": _weekly_doses,
}
TABLE_FIELDS = tuple(_INTERPRETERS)
"""The scenario fields that a table can fill."""
