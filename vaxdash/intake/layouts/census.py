"""The US Census Bureau's county characteristics file (cc-est…-alldata), as it is published."""

import re
from dataclasses import replace

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.kinds import Role
from vaxdash.intake.source import Source
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import some

_SEXES = ("female", "male")
_RACES = {"hispanic": "H", "white": "NHWA", "black": "NHBA"}
"""Hispanic of any race, then non-Hispanic of one race alone. Everyone else is `other`."""
_COUNTS = [f"{race}_{sex.upper()}" for sex in _SEXES for race in ("TOT", *_RACES.values())]
_LABELS = ("STATE", "COUNTY", "STNAME", "CTYNAME", "YEAR", "AGEGRP")
_AGES = {"0": "Total", **{str(code + 1): f"{5 * code}-{5 * code + 4}" for code in range(17)}, "18": "85+"}


def is_census(source: Source) -> bool:
    headers = {header.upper() for header in source.table.headers}
    return source.reading.kind == "population" and source.may_have("census") and {*_COUNTS, *_LABELS} <= headers


def from_census(source: Source) -> None:
    """Reshape one state's estimates for one year into an ordinary table."""
    source.decide_on_layout("census")
    if source.corrections.columns and source.proposing:
        raise InputError(f"{source.name} is a Census county file, whose columns are fixed. Choose only its rows.")
    headers = {header.upper(): header for header in source.table.headers}
    roles: dict[str, Role] = {"CTYNAME": "region", "COUNTY": "fips", "STATE": "fips", "AGEGRP": "age"}
    roles |= dict.fromkeys(_COUNTS, "people")
    source.reading.columns = {header: roles.get(header.upper(), "ignore") for header in source.table.headers}
    states = source.table[headers["STNAME"]].values
    if len(states) > 1:
        problem = f"the file holds {some(states, 5)}. Choose the rows of one state."
        raise which_rows(source, headers["STNAME"], problem)
    _keep_one_year(source, headers["YEAR"])

    table = source.table
    counts = {name: parse_numbers(table[headers[name]], counts=True) for name in _COUNTS}
    people, sexes, races = [], [], []
    for sex in _SEXES:
        named = {race: counts[f"{code}_{sex.upper()}"] for race, code in _RACES.items()}
        for race, numbers in {**named, "other": counts[f"TOT_{sex.upper()}"] - sum(named.values())}.items():
            people.append(numbers)
            sexes.append(sex)
            races.append(race)
    long = table.take(np.tile(np.arange(len(table)), len(people)))
    ages, block = long[headers["AGEGRP"]], np.repeat(np.arange(len(people)), len(table))
    ages.refuse(~np.isin(ages.texts(), list(_AGES)), "is not a Census age code from 0 to 18. Use the file unedited.")
    codes = [
        f"{state:0>2}{county:0>3}"
        for state, county in zip(*(long[headers[name]].texts() for name in _LABELS[:2]), strict=True)
    ]
    every = np.arange(len(long))
    columns = {
        "age": ages.recoded([_AGES[code] for code in ages.values], ages.codes),
        "sex": ages.recoded(sexes, block),
        "race_ethnicity": ages.recoded(races, block),
        "fips": ages.recoded(codes, every),
        "people": replace(ages, header="TOT_POP").recoded([f"{count:.0f}" for count in np.concatenate(people)], every),
    }
    source.table = long.with_columns({f"\0{role}": column for role, column in columns.items()})
    source.roles = {"region": headers["CTYNAME"]}
    for role in ("age", "sex", "race_ethnicity", "fips", "people"):
        source.roles[role] = f"\0{role}"
    counties = table[headers["CTYNAME"]].values
    source.spread_over = [headers[f"TOT_{sex.upper()}"] for sex in _SEXES]
    source.reading.place = states[0] if len(counties) > 1 else counties[0]


def _keep_one_year(source: Source, header: str) -> None:
    """The file repeats everyone for each YEAR, a code whose highest value is the latest estimate."""
    source.offer(header)
    years = parse_numbers(source.table[header], counts=True)
    if years.min() < years.max() and header in source.summed_over:
        raise InputError(f'{source.name}, column "YEAR": each year repeats everyone. Keep one year only.', "keep")
    source.leave_out(years < years.max(), "Earlier years")
    code, vintage = int(years.max()), re.search(r"est(20[12])\d", source.name.lower())
    base = {"201": 2007, "202": 2018}[vintage[1]] if vintage and "est2020" not in source.name.lower() else None
    when = f" (July {base + code})" if base and (base + code) // 10 == int(vintage[1] if vintage else 0) else ""
    latest = ", the latest in the file" if years.min() < years.max() else ""
    source.note("measured", f"Census Bureau county estimates for YEAR {code}{when}{latest}.")
