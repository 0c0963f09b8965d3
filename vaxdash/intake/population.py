"""The population table, which decides the levels of every factor."""

import re

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.errors import InputError
from vaxdash.intake import margins
from vaxdash.intake.census import from_census, is_census
from vaxdash.intake.corrections import SPECIAL_LEVELS, UNKNOWN
from vaxdash.intake.labels import label_rows
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import Source
from vaxdash.intake.reshape import reshape
from vaxdash.intake.roles import FACTOR_ROLES, require
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import ChoiceError, quoted


def read_population(source: Source) -> Levels:
    place = from_census(source) if is_census(source) else None
    if place is None:
        reshape(source, None)
    require(source, "age", "people")
    frame = label_rows(source, None)
    add_people(source, frame)
    unknown = frame.isin([UNKNOWN])  # Such rows get a message of their own, unless the whole column is empty.
    margins.refuse_duplicates(source, frame[~unknown.loc[:, ~unknown.all()].any(axis=1)], None)
    detailed, sums = margins.split_margins(frame)
    if len(detailed) > 1 or "age" not in detailed[0].factors:
        raise InputError(
            f"{source.name}: the population needs a row for each combination of age and its other factors, not only "
            "totals. Give the full table, or keep only the rows by age.",
            "keep",
        )
    margin = detailed[0]
    margin.rows = _without_unknown(source, margin)
    margins.settle_ages(source, margin, allow_gaps=False)
    margins.warn_of_totals(source, margin, sums)
    factors = list(margin.factors)
    people = margins.tidy(margin, factors, ["people"]).astype(dict.fromkeys(factors, str))
    if not people["people"].sum() > 0:
        raise InputError(f"{source.name}: the people add up to 0. Check which column holds them.", "columns")
    if absent := int(np.prod([people[factor].nunique() for factor in factors], dtype=float)) - len(people):
        source.note("warning", f"combinations of levels that have no row ({absent:,}) are taken to have no people.")
    if "sex" in factors and not {"female", "male"} & set(people["sex"]):
        source.note("warning", "its sexes are not known as female and male, so all share one fatality rate.")
    fips = county_codes(source, margin.rows) if "region" in factors else {}
    if source.roles.get("region") == source.roles.get("fips") and fips:
        people["region"] = people["region"].map(lambda region: fips.get(region, region))
        fips = {code: code for code in fips.values()}
    source.reading.summary = f"{people['people'].sum():,.0f} people, {described(people, factors)}."
    return Levels(people, fips, place)


def add_people(source: Source, frame: pd.DataFrame) -> None:
    """Add `people`, `low` and `high`. A suppressed count of people is too small to matter, and takes its middle."""
    column = source["people"]
    counts = parse_counts(column, decimal=source.corrections.decimal)
    column.refuse(np.isnan(counts.printed), "needs a number of people. Fill it in, with 0 if there are none.")
    column.refuse(counts.printed < 0, "is negative. Correct the number of people.")
    frame["low"], frame["high"] = counts.printed + counts.hidden_low, counts.printed + counts.hidden_high
    if re.search(r"(?i)thousands|\b000s\b", column.header):
        frame[["low", "high"]] *= 1000
        source.note("measured", f"{quoted(column.header)} is read as thousands of people.")
    frame["people"] = (frame["low"] + frame["high"]) / 2
    if hidden := int((counts.hidden_high > 0).sum()):
        source.note("estimated", f"suppressed numbers of people ({hidden:,} rows) take the middle of their range.")


def county_codes(source: Source, rows: pd.DataFrame) -> dict[str, str]:
    """Each region's FIPS code, with its leading zero, where it has exactly one."""
    if "fips" not in source.roles:
        return {}
    column = source["fips"]
    codes = [
        found[1].zfill(5) if (found := re.fullmatch(r"([0-9]{4,5})(\.0)?", text)) else None for text in column.values
    ]
    pairs = pd.DataFrame({"region": rows["region"].astype(str), "code": column.spread(codes)[rows.index]})
    pairs = (
        pairs[~pairs["region"].isin(SPECIAL_LEVELS)].dropna().drop_duplicates().drop_duplicates("region", keep=False)
    )
    return dict(zip(pairs["region"], pairs["code"], strict=True))


def described(frame: pd.DataFrame, factors: list[str]) -> str:
    plurals = {"region": "regions", "age": "age groups", "sex": "sexes", "race_ethnicity": "races or ethnicities"}
    sizes = {factor: frame[factor].nunique() for factor in factors}
    parts = [f"{size:,} {plurals[factor]}" for factor, size in sizes.items() if size > 1]
    return f"by {phrases.listing(parts)}" if parts else "in total"


def _without_unknown(source: Source, margin: margins.Margin) -> pd.DataFrame:
    rows = margin.rows
    for role in FACTOR_ROLES:
        if role in margin.factors and (unknown := rows[role] == UNKNOWN).any():
            if unknown.all() and role != "age":
                margin.factors = tuple(factor for factor in margin.factors if factor != role)
                continue
            for position in rows.index[unknown & (rows["people"] > 0)][:1]:
                column = source[role]
                problem = "is no level, and the population must place everyone. Fill it in, or leave those rows out."
                example = f"{role}.{column.values[column.codes[position]]}=leave-out"
                raise ChoiceError(column.about_row(position, problem), "labels", example)
            rows = rows[~unknown]
    return rows
