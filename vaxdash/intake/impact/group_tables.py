"""Reading the small tables: people, the mix of mRNA doses, subgroups, and ready-made draws."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_DRAWS
from vaxdash.impact.products import subclinical_shares
from vaxdash.intake.counts.repeats import without_repeats
from vaxdash.intake.counts.units import unit_of
from vaxdash.intake.impact.dose_tables import shares
from vaxdash.intake.impact.weekly_tables import positions, with_known_ages
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import check_age_bands
from vaxdash.tables.dates import parse_dates
from vaxdash.tables.headers import find_columns
from vaxdash.tables.languages import key
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import CellTable, Column

ELIGIBILITY_COLUMNS = {"eligible_from": ("eligible", "eligibility", "eligibility date", "eligible date")}
MIX_COLUMNS = {"doses_pfizer": ("pfizer doses",), "doses_moderna": ("moderna doses",), "period_start": ()}
SUBGROUP_COLUMNS: dict[str, tuple[str, ...]] = {"share_of_cases": (), "subclinical_band": ()}
_DRAW_NAME = re.compile(r"sub_\w+|(case|delta|hosp|death)_[PMJ][123]|e[12]")


@dataclass(frozen=True, eq=False)
class PopulationRows:
    """By row of a population."""

    ages: Column
    bands: list[AgeBand]
    people: Floats
    eligible_from: NDArray[np.datetime64] | None

    @classmethod
    def read(cls, source: Source, notes: list[str]) -> "PopulationRows":
        eligibility = find_columns(source.table, ELIGIBILITY_COLUMNS).get("eligible_from")
        for role in ("date", "period_start"):  # Here a date is of eligibility, or tells copies of the table apart.
            if header := source.roles.pop(role, None):
                source.reading.columns[header] = "ignore"
        if eligibility:
            source.reading.columns[eligibility] = "date"
        source.reading.notes = [note for note in source.reading.notes if "are dated by" not in note.text]
        frame, bands = with_known_ages(source, notes)
        check_age_bands(source["age"], dict(zip(source["age"].texts(), bands, strict=True)), allow_gaps=True)
        without_repeats(source, frame)
        said = source.corrections
        people = parse_numbers(source["people"], counts=True, decimal=said.decimal) * unit_of(source, "people")
        days = (
            parse_dates(source.table[eligibility], day_first=said.day_first, allow_empty=True) if eligibility else None
        )
        return cls(source["age"], bands, people, days)

    def by_group(self, groups: Sequence[AgeBand]) -> tuple[Floats, dict[int, date]]:
        """People by group, and when the first of each group became eligible."""
        group_of, days = positions(self.ages, self.bands, groups), self.eligible_from
        population, eligible = np.full(len(groups), np.nan), {}
        for group in np.unique(group_of[group_of >= 0]).tolist():
            rows = group_of == group
            years = {year for row in np.flatnonzero(rows) for year in self.bands[row].years}
            if missing := set(groups[group].years) - years:
                part = f"age {min(missing)}, part of {groups[group].label}"
                raise InputError(f"{self.ages.source} has no row for {part}. Add it.")
            population[group] = self.people[rows].sum()
            if days is not None and len(known := days[rows & ~np.isnat(days)]):
                eligible[group] = known.min().item()
        return population, eligible


def read_pfizer_shares(source: Source, groups: Sequence[AgeBand], notes: list[str]) -> dict[int, dict[date, float]]:
    bands = with_known_ages(source, notes)[1]
    table, ages = source.table, source["age"]
    headers = find_columns(table, MIX_COLUMNS, ["doses_pfizer", "doses_moderna"])
    pfizer, moderna = (parse_numbers(table[headers[name]], counts=True) for name in ("doses_pfizer", "doses_moderna"))
    days = (
        parse_dates(table[headers["period_start"]], day_first=source.corrections.day_first).tolist()
        if "period_start" in headers
        else [date.min] * len(table)
    )
    doses: dict[int, dict[date, Floats]] = {}
    for group, day, *given in zip(positions(ages, bands, groups).tolist(), days, pfizer, moderna, strict=True):
        if group >= 0 and sum(given):
            periods = doses.setdefault(group, {})
            periods[day] = periods.get(day, 0) + np.array(given)
    return {group: {day: both[0] / both.sum() for day, both in periods.items()} for group, periods in doses.items()}


def read_subgroups(source: Source, groups: Sequence[AgeBand], notes: list[str]) -> dict[int, Floats]:
    bands = with_known_ages(source, notes)[1]
    table, ages = source.table, source["age"]
    headers = find_columns(table, SUBGROUP_COLUMNS, list(SUBGROUP_COLUMNS))
    names = list(subclinical_shares())

    def position(text: str) -> int:
        if key(text) not in (keys := [key(name) for name in names]):
            raise ValueError(f"is not a subclinical band. Write one of {', '.join(names)}.")
        return keys.index(key(text))

    column, group_of = table[headers["subclinical_band"]], positions(ages, bands, groups)
    weights = np.zeros((len(groups) + 1, len(names)))  # The last row takes the ages outside every group.
    np.add.at(weights, (group_of, column.spread(column.parse(position), int)), shares(table[headers["share_of_cases"]]))
    problem = "has shares of cases that do not add up to 1. Correct them."
    ages.refuse((np.abs(weights.sum(axis=1) - 1) > 0.011)[group_of] & (group_of >= 0), problem)
    return {group: weights[group] / weights[group].sum() for group in set(group_of.tolist()) - {-1}}


def draw_columns(table: CellTable) -> list[str]:
    return [header for header in table.headers if _DRAW_NAME.fullmatch(header)]


def read_draws(table: CellTable) -> dict[str, Floats]:
    table = table.take(np.arange(min(len(table), MAX_DRAWS)))
    draws = {header: shares(table[header]) for header in draw_columns(table)}
    for name in draws.keys() & subclinical_shares().keys():
        table[name].refuse(draws[name] == 1, "would mean that no infection is ever reported. Correct it.")
    return draws
