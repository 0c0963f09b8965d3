"""Building `precomputed/countries/` from the reference data."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.age_weights import at_ages
from vaxdash.ages import OLDEST_AGE
from vaxdash.arrays import Floats
from vaxdash.built_in.files import read_reference, write_arrays, write_manifest
from vaxdash.diseases.profile import SEXES
from vaxdash.parameters import load_parameters
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.countries import YEARS

SOURCES = (
    "People and life tables: United Nations, World Population Prospects 2024 and 2019 (CC BY 3.0 IGO), from public "
    "copies",
    "Doctors, nurses and midwives: WHO Global Health Observatory, 2022 release",
    "Hospital beds: World Bank (CC BY 4.0), as held by DAEDALUS, Jameel Institute",
    "Care beds: OECD Health Statistics",
    "Conditions: Clark et al. (2020), doi:10.1016/S2214-109X(20)30264-3",
)
_STARTS = [band.low for band in COUNTRY_BANDS]


def people_by_band(rows: pd.DataFrame) -> Floats:
    """(age, sex)."""
    return rows.pivot_table("people", "age", "sex").reindex(_STARTS).fillna(0)[list(SEXES)].to_numpy(dtype=float)


def _years_left(rows: pd.DataFrame) -> Floats:
    """(age, sex): interpolated to the middle of each year of age, and averaged over the band."""
    table, middles = rows.pivot_table("years_left", "age", "sex"), np.arange(OLDEST_AGE) + 0.5
    by_year = np.column_stack([np.interp(middles, table.index, table[sex]) for sex in SEXES])
    return np.vstack([by_year.reshape(-1, 5, len(SEXES)).mean(axis=1), table[list(SEXES)].iloc[-1]])


def _groups(people: Floats, resources: dict[str, float]) -> Floats:
    """(age, sex, group). Each group follows its usual ages."""
    parameters = load_parameters("fitting")
    staff = resources["doctors_per_10000"] + resources["nurses_midwives_per_10000"]
    beds = resources.get("care_beds_per_1000_aged_65", 0) / 1000 * people[_STARTS.index(65) :].sum()
    members = []
    for size, profile in (
        (staff / 10_000 * people.sum(), parameters["working_age_profile"].value),
        (beds, parameters["group_age_profiles"].value["nursing_resident"]),
    ):
        chances = people * at_ages({int(age): chance for age, chance in profile.items()}, _STARTS)[:, None]
        members.append(size * chances / chances.sum())
    return np.stack([*members, people - members[0] - members[1]], axis=-1)


def precompute_countries(reference: Path, out: Path) -> None:
    names = ("countries", "population", "life_expectancy", "resources")
    listed, population, life, resources = (read_reference(reference, f"data/world/{name}.csv.gz") for name in names)
    populations, lives = (dict(iter(each.groupby(["iso3", "year"]))) for each in (population, life))
    people, years_left, about = [], [], {}
    for row in listed.astype(object).where(listed.notna(), None).to_dict("records"):
        code, own = row["iso3"], resources[resources["iso3"] == row["iso3"]].set_index("quantity")
        values: dict[Any, float] = own["value"].to_dict()
        dates = own["year"].dropna().astype(int).to_dict()
        people.append([_groups(people_by_band(populations[code, year]), values) for year in YEARS])
        years_left.append([_years_left(lives[code, year]) for year in YEARS])
        plain = row["other_name"] if row["other_name"] and "," not in row["other_name"] else row["name"]
        about[code.lower()] = {
            "name": plain,
            "other_names": [name for name in (row["name"], row["other_name"]) if name and name != plain],
            "income_group": row["income_group"],
            "hospital_beds_per_1000": values.get("hospital_beds_per_1000"),
            "staff_year": dates.get("doctors_per_10000"),
            "care_beds_year": dates.get("care_beds_per_1000_aged_65"),
            "ages_from_2019": bool((populations[code, YEARS[0]]["source"] == "wpp2019_scaled").any()),
        }
    write_arrays(out / "populations.npz", people=np.array(people), years_left=np.array(years_left))
    description = "Each country's synthetic population by age, sex and group, and its mean years of life left by band."
    write_manifest(out, description, SOURCES, countries=about)
