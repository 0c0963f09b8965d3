"""The optional tables: groups, conditions, regions and life expectancy."""

import re
from collections.abc import Collection
from typing import Literal

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import require
from vaxdash.intake.corrections import SPECIAL_LEVELS, TOTAL, UNKNOWN
from vaxdash.intake.counts import margins
from vaxdash.intake.counts.age_schemes import settle_ages
from vaxdash.intake.counts.own_totals import check_totals
from vaxdash.intake.counts.repeats import without_repeats
from vaxdash.intake.fit.population import add_people, county_codes, described
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.spelling import label_rows
from vaxdash.intake.source import Source
from vaxdash.places.tidy import TidyTable
from vaxdash.tables.headers import MISSING
from vaxdash.tables.languages import key
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import quoted

_OLD = 60
_NO_INDEX = -999
"""How the CDC's Social Vulnerability Index marks a missing value."""


def read_groups(source: Source, levels: PopulationLevels, names: Collection[str]) -> list[TidyTable]:
    require(source, "group", "people")
    frame = label_rows(source, names)
    add_people(source, frame)
    tables = _by_name(source, frame, levels, "group", "people")
    sizes: dict[str, float] = {}
    for table in tables:
        sizes.setdefault(table.frame["group"].iloc[0], table.frame["people"].sum())
    source.reading.summary = f"{phrases.listing([f'{_spoken(name)} ({size:,.0f})' for name, size in sizes.items()])}."
    return tables


def read_conditions(
    source: Source, levels: PopulationLevels, names: Collection[str]
) -> tuple[list[TidyTable], dict[str, float]]:
    """The prevalences, and any hazard ratios."""
    require(source, "condition", "prevalence")
    frame = label_rows(source, names)
    frame["prevalence"] = _prevalences(source)
    tables, ratios = _by_name(source, frame, levels, "condition", "prevalence"), {}
    if "hazard_ratio" in source.roles:
        column = source["hazard_ratio"]
        given = pd.Series(parse_numbers(column, allow_empty=True, decimal=source.corrections.decimal))
        column.refuse((given == 0).to_numpy(), "is no hazard ratio. Give one above 0, or leave the cell empty.")
        first = given.groupby(frame["condition"], observed=True).transform("first")
        problem = "differs from this condition's earlier hazard ratio. Give each condition one ratio."
        column.refuse((given.notna() & (given != first)).to_numpy(), problem)
        pairs = zip(frame["condition"], given, strict=True)
        ratios = {name: ratio for name, ratio in pairs if ratio > 0 and name not in SPECIAL_LEVELS}
    found = dict.fromkeys(table.frame["condition"].iloc[0] for table in tables)
    spoken = [_spoken(name) + (f" (hazard ratio {ratios[name]:g})" if name in ratios else "") for name in found]
    source.reading.summary = f"Prevalence of {phrases.listing(spoken)}."
    return tables, ratios


def read_regions(source: Source, levels: PopulationLevels) -> TidyTable:
    require(source, "region")
    if not levels.of("region"):
        raise InputError(f"{source.name}: the population has no regions. Add them to it, or leave this table out.")
    if not {"vulnerability", "pooled_region", "fips"} & source.roles.keys():
        require(source, "vulnerability")
    frame = label_rows(source)
    if "vulnerability" in source.roles:
        index = parse_numbers(
            source["vulnerability"], allow_empty=True, allow_negative=True, decimal=source.corrections.decimal
        )
        frame["vulnerability"] = np.where(index == _NO_INDEX, np.nan, index)
    if "pooled_region" in source.roles:
        column, first = source["pooled_region"], {key(region): region for region in levels.of("region")}
        pools = [
            None if text.lower() in MISSING else first.setdefault(key(text) or text, text) for text in column.values
        ]
        frame["pooled_region"] = column.spread(pools)
    frame = frame[~frame["region"].isin(SPECIAL_LEVELS)]
    if frame.empty:
        raise InputError(f"{source.name} names none of the population's regions. Check which column holds them.")
    frame = without_repeats(source, frame)
    frame = frame.drop(columns=margins.key_columns(frame)).astype({"region": str})
    if codes := county_codes(source, frame):
        frame["fips"] = frame["region"].map(codes)
    given = phrases.listing([_spoken(str(name)) for name in frame if name != "region"])
    source.reading.summary = f"{len(frame):,} regions, with {given or 'nothing more'}."
    if "vulnerability" in frame and frame["vulnerability"].nunique() > 1:
        _say_who_is_most_vulnerable(source, frame)
    return TidyTable(frame.reset_index(drop=True), source.name)


def _say_who_is_most_vulnerable(source: Source, frame: pd.DataFrame) -> None:
    """Ranks and deciles of deprivation often start from the most deprived."""
    header, most = source["vulnerability"].header, frame.nlargest(1, "vulnerability")["region"].item()
    text = f"{quoted(most)} has the highest {quoted(header)}, and is taken to be the most vulnerable."
    if re.search(r"(?i)rank|decile|quintile|hdi|wealth|income|development", header):
        source.note("warning", f"{text} If a low number means more vulnerable, put a minus before each.")
    else:
        source.reading.remarks.append(text)


def read_life_expectancy(source: Source, levels: PopulationLevels) -> TidyTable:
    require(source, "age", "life_expectancy")
    frame = label_rows(source)
    frame["life_expectancy"] = years = parse_numbers(source["life_expectancy"], decimal=source.corrections.decimal)
    too_long = (years > 130) & (frame["age"] != TOTAL).to_numpy()
    source["life_expectancy"].refuse(too_long, "is too long a life. Give the years left at each age.")
    frame = without_repeats(source, frame)
    margin = margins.split_margins(frame)[0][0]
    factors = margins.shared_factors(source, margin, levels)
    table = _known(margins.tidy(margin, factors, ["life_expectancy"], mean=True), factors).dropna()
    _refuse_ages_at_death(source, table)
    source.reading.summary = f"Years of life left, {described(table, factors)}."
    return TidyTable(table, source.name)


def _refuse_ages_at_death(source: Source, table: pd.DataFrame) -> None:
    if "age" not in table:
        return
    by_age = table["life_expectancy"].groupby(table["age"].map(lambda label: AgeBand.from_label(label).low)).mean()
    if by_age.index[-1] >= _OLD and by_age.iloc[-1] > by_age.index[-1]:
        raise InputError(
            f"{source.name}, column {quoted(source['life_expectancy'].header)}: people aged {by_age.index[-1]} would "
            f"live {by_age.iloc[-1]:.0f} more years. If that is their age at death, take their present age off it."
        )


def _by_name(
    source: Source, frame: pd.DataFrame, levels: PopulationLevels, role: Literal["group", "condition"], value: str
) -> list[TidyTable]:
    """A table for each margin of each group or condition."""
    source[role].refuse((frame[role] == UNKNOWN).to_numpy(), f"names no {role}. Fill it in, or remove the row.")
    frame = frame[frame[role] != TOTAL]
    if frame.empty:
        raise InputError(f"{source.name} has only totals. Give a row for each {role}.")
    frame = without_repeats(source, frame)
    tables = []
    for name, rows in frame.groupby(role, observed=True, sort=False):
        detailed, sums = margins.split_margins(rows)
        if role == "group":
            check_totals(source, detailed[0], sums)
        if role == "condition":  # The first table gives the pattern, which ages decide.
            detailed.sort(key=lambda margin: "age" not in margin.factors)
        for margin in detailed:
            settle_ages(source, margin, allow_gaps=role == "group")
            factors = margins.shared_factors(source, margin, levels)
            table = _known(margins.tidy(margin, factors, [value], mean=role == "condition"), factors)
            if role == "condition" and len(table) < len(margin.rows):
                source.note("assumed", "rows that fall into one level of the population are averaged.")
            tables.append(TidyTable(table.assign(**{role: str(name)}), source.name))
    return tables


def _known(frame: pd.DataFrame, factors: list[str]) -> pd.DataFrame:
    frame = frame.astype(dict.fromkeys(factors, str))
    return frame.assign(**{factor: frame[factor].where(frame[factor] != UNKNOWN) for factor in factors})


def _prevalences(source: Source) -> np.ndarray:
    """Shares, from shares or percentages."""
    column = source["prevalence"]
    values = parse_numbers(column, decimal=source.corrections.decimal)
    bare = column.spread(["%" not in text for text in column.values], bool)
    said = re.search(r"(?i)%|percent|pct", column.header) is not None
    if bare.any() and (said or (values[bare] > 1).mean() > 0.5):
        values = np.where(bare, values / 100, values)
        source.note("measured" if said else "assumed", f"{quoted(column.header)} is read as percentages.")
    column.refuse(values > 1, "is more than everyone. Write 12% as 0.12, or with its percent sign.")
    return values


def _spoken(name: str) -> str:
    return name.replace("_", " ")
