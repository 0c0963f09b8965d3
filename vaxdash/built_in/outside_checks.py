"""The profiles' results for the places and years of published estimates, beside those estimates."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.built_in.countries import people_by_band
from vaxdash.built_in.files import read_reference, write_manifest
from vaxdash.diseases.disease import STUDY_DISEASE
from vaxdash.diseases.profile import SEXES
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.countries import YEARS, countries
from vaxdash.places.place import Place
from vaxdash.places.population import EVERYONE, NO_GROUP, Population
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Scenario
from vaxdash.resources import PRECOMPUTED
from vaxdash.risk.basis import Basis
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import build_risk_table
from vaxdash.storage.countries import country
from vaxdash.storage.store import write_whole

FOLDER = PRECOMPUTED / "outside_checks"
US_COVERAGE_2023 = {0: 0.635 / 2, 1: 0.635, 5: 0.526, 18: 0.324, 50: 0.459, 65: 0.691}
"""Of influenza vaccine in 2023-24, from CDC. Vaccination starts at six months."""
SOURCES = {
    "cdc_flu_2023": "CDC, influenza burden and burden prevented, 2023-24",
    "iuliano2018": "Iuliano et al. (2018), doi:10.1016/S0140-6736(17)33293-2",
    "dawood2012": "Dawood et al. (2012), doi:10.1016/S1473-3099(12)70121-4; range not checked against the study",
    "viboud2016": "Viboud et al. (2016), doi:10.1093/infdis/jiv534",
    "murray2006": "Murray et al. (2006), doi:10.1016/S0140-6736(06)69895-4",
    "simonsen1998": "Simonsen et al. (1998), doi:10.1086/515616; not checked against the study",
    "havers2024": "Havers et al. (2024), doi:10.1001/jamanetworkopen.2024.44756; not checked against the study",
    "covid_hub": "Death certificates, from the COVID-19 Scenario Modeling Hub",
    "resp_net;nchs": "CDC COVID-NET and NCHS",
    "odriscoll2021": "O'Driscoll et al. (2021), doi:10.1038/s41586-020-2918-0",
}


def precompute_checks(reference: Path, out: Path) -> None:
    people = pd.concat(
        read_reference(reference, f"data/world/{name}.csv.gz") for name in ("population", "past_population")
    )

    @cache
    def run(place: str, year: int, disease: str) -> Result:
        if disease == STUDY_DISEASE and year in YEARS and countries().get(place.lower(), {}).get("care_beds_year"):
            return _run_with_residents(place.lower(), year)
        return _run(people[(people["iso3"] == place) & (people["year"] == year)], disease)

    checks = read_reference(reference, "published/world.csv")
    checks["ours"] = [_ours(run(row["place"], row["year"], row["disease"]), row) for row in checks.to_dict("records")]
    kept = checks.drop(columns=["ratio", "status", "note"]).assign(source=checks["source"].map(SOURCES))
    write_whole(out / "checks.csv", kept.to_csv(index=False, float_format="%.8g", lineterminator="\n").encode(), True)
    write_manifest(
        out, "Published estimates, each with our result for the same place and year.", list(SOURCES.values())
    )


def _run_with_residents(id: str, year: int) -> Result:
    """Care-home residents add to this disease's deaths, so they are counted wherever they are known."""
    place = country(id, year)
    return evaluate(
        build_risk_table(place, lambda: fit_hazards(place), Basis(STUDY_DISEASE)),
        Scenario(disease=STUDY_DISEASE),
        ["optimal"],
    )


def _run(rows: pd.DataFrame, disease: str) -> Result:
    """With the US's influenza coverage, which only the checks of what was averted use."""
    people = people_by_band(rows)[None, :, :, None, None]
    population = Population(
        (EVERYONE,), COUNTRY_BANDS, SEXES, (EVERYONE,), (NO_GROUP,), people, np.ones_like(people), {}
    )
    place = Jurisdiction("check", Place("The check's place", population))
    uptake = place.assumptions.by_band(US_COVERAGE_2023, COUNTRY_BANDS).tolist()
    scenario = Scenario().replace(
        disease=disease, quota=10**10, uptake_by_age=dict(zip(population.levels("age"), uptake, strict=True))
    )
    return evaluate(build_risk_table(place, lambda: fit_hazards(place), Basis(disease)), scenario, ["optimal"])


def _ours(result: Result, row: dict[Any, Any]) -> float:
    ages = AgeBand.from_label("0+" if row["ages"] == "all" else row["ages"])
    outcome, _, measure = row["quantity"].partition("_")
    inside = np.array([band.years.stop > ages.low and band.low < ages.years.stop for band in COUNTRY_BANDS])
    if row["quantity"] == "admissions_per_death":
        found = result.total_burden("admissions") / result.total_burden("deaths")
    elif row["quantity"] == "percent_of_deaths":
        found = (
            100 * result.table.total_by("age", result.burden["deaths"])[inside].sum() / result.total_burden("deaths")
        )
    elif measure.endswith("averted"):
        found = result.total(outcome) if measure == "averted" else 100 * result.share(outcome)
    else:
        found = result.table.total_by("age", result.burden[outcome])[inside].sum()
    return float(f"{found:.4g}")


def shipped_checks() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "checks.csv")
