"""The built-in jurisdictions' tables and settings, from a folder of reference data."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from vaxdash import phrases
from vaxdash.ages import AgeBand
from vaxdash.built_in import united_states_notes as credits
from vaxdash.built_in.files import read_reference
from vaxdash.cached import cached_property
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.parameters import load_parameters
from vaxdash.places.place import Note
from vaxdash.places.tidy import DeathsTable, FitSettings, Tables, TidyTable

START, SPLIT, END = date(2020, 2, 5), date(2020, 9, 30), date(2020, 12, 30)
STUDY_BANDS = (*(AgeBand(low, low + 9) for low in range(0, 80, 10)), AgeBand(80))
STATE_BANDS = (
    AgeBand(0, 14),
    AgeBand(15, 19),
    AgeBand(20, 24),
    *(AgeBand(low, low + 9) for low in range(25, 85, 10)),
    AgeBand(85),
)
CONDITIONS_BY_COUNTY = ("asthma", "diabetes", "heart_disease", "hypertension", "obesity", "smoking")
COUNTY_SHARES = {
    "health_worker": "health_industry_workers",
    "prisoner": "prisoners",
    "education_worker": "education_industry_workers",
    "homeless": "homeless",
    "frontline_worker": "workers",
    "other_essential_worker": "workers",
    "nursing_resident": "nursing_residents",
    "assisted_living_resident": "aged_75_and_over",
}
"""The column of the counties that each group follows."""
COMPLETE_ENOUGH = 0.95
REPORTS_BY_DISTRICT = "UT"


def _parameter(name: str) -> Any:
    return load_parameters("united_states")[name].value


class ReferenceData:
    """A folder that holds `data/us/` and `published/`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._frames: dict[str, pd.DataFrame] = {}

    def _read(self, name: str, subfolder: str = "data/us") -> pd.DataFrame:
        if name not in self._frames:
            self._frames[name] = read_reference(self._folder, f"{subfolder}/{name}")
        return self._frames[name]

    @cached_property
    def states(self) -> pd.DataFrame:
        return self._read("states.csv").set_index("state")

    @cached_property
    def _people_by_state(self) -> dict[Any, pd.DataFrame]:
        counties = self._read("counties.csv").rename(columns={"county": "region"})[["fips", "state", "region"]]
        return dict(iter(self._read("population.csv.gz").merge(counties).drop(columns="fips").groupby("state")))

    def published_hazard_ratios(self) -> pd.DataFrame:
        return self._read("hazard_ratios.csv", "published")

    def confirmed_cases(self, code: str) -> float:
        return float(self._read("confirmed_cases.csv").set_index("state")["confirmed_to_2020_11_30"][code])

    def state(self, code: str) -> tuple[Tables, FitSettings]:
        """A state by county, fitted to public counts of deaths."""
        state, counties = self.states.loc[code].to_dict(), self._counties(code)
        sizes = {group: counties[column].sum() for group, column in COUNTY_SHARES.items()}
        sizes |= {group: share * sizes[group] for group, share in _parameter("essential_worker_shares").items()}
        sizes |= {group: state[f"{group}s"] for group in ("health_worker", "education_worker")}
        sizes["assisted_living_resident"] *= _parameter("assisted_living_share")
        deaths, county_notes = self._deaths(code, counties)
        reported = state["long_term_care_deaths"] / state["deaths_to_2020_12_30"]
        least, most = _parameter("believable_long_term_care_share")
        believable = least <= reported <= most
        settings = FitSettings(
            name=state["name"] + " (all counties, public data)" * (code == "CA"),
            start=START,
            end=END,
            exposure_days=(END - START).days,
            total_deaths=float(state["deaths_to_2020_12_30"]),
            long_term_care_death_share=float(reported) if believable else None,
            age_bands=STATE_BANDS,
            back_test_split=SPLIT,
            notes=(*county_notes, credits.long_term_care(reported, believable), *credits.state_notes(code)),
            sources=credits.STATE_SOURCES,
        )
        return replace(self._population_tables(code, counties, sizes), deaths=deaths), settings

    def california_from_margins(self) -> tuple[Tables, FitSettings]:
        """The study's population, regions and bands, fitted to public counts of deaths."""
        counties = self._counties("CA")
        public, settings = self.state("CA")
        tables = self._population_tables("CA", counties, _parameter("california_group_sizes"), pooled=True)
        settings = replace(
            settings,
            name="California",
            age_bands=STUDY_BANDS,
            quota=_parameter("california_quota"),
        )
        return replace(tables, deaths=public.deaths), settings

    def california(self) -> tuple[Tables, FitSettings]:
        """The study's California, from its published hazard ratios."""
        tables, settings = self.california_from_margins()
        published = self.published_hazard_ratios()
        assumed = pd.DataFrame(
            [{"factor": "age", "level": "10-19", "value": _parameter("california_hazard_ratio_10_19")}]
        )
        ratios = pd.concat([published[published["window_start"] == START.isoformat()], assumed])
        settings = replace(
            settings,
            total_deaths=_parameter("california_deaths"),
            confirmed_cases=_parameter("california_confirmed_cases"),
            deaths_among_confirmed=_parameter("california_deaths_among_confirmed"),
            seroprevalence=_parameter("california_seroprevalence"),
            overrides={"ifr_multiplier": load_parameters("prioritization")["ifr_multiplier"].value},
            sources=credits.CALIFORNIA_SOURCES,
        )
        settings = replace(settings, notes=credits.california_notes(settings))
        return replace(tables, deaths=(), hazard_ratios=TidyTable(ratios, "The study's hazard ratios")), settings

    def _counties(self, code: str) -> pd.DataFrame:
        counties = self._read("counties.csv").rename(columns={"county": "region"})
        counties = counties[counties["state"] == code].set_index("region", drop=False).rename_axis(None)
        people = self._people_by_state[code]
        everyone = people.groupby("region")["people"].sum()
        for column in ("workers", "health_industry_workers", "education_industry_workers"):
            known = counties[column].dropna()
            counties[column] = counties[column].fillna(everyone * known.sum() / everyone[known.index].sum())
        oldest = people[people["age"].isin(["75-79", "80-84", "85+"])].groupby("region")["people"].sum()
        return counties.assign(aged_75_and_over=oldest).fillna({"prisoners": 0, "homeless": 0})

    def _population_tables(
        self, code: str, counties: pd.DataFrame, sizes: dict[str, float], pooled: bool = False
    ) -> Tables:
        state = self.states.loc[code].to_dict()
        men = {group: state[f"{group}s_male"] / state[f"{group}s"] for group in ("health_worker", "education_worker")}
        men["homeless"] = _parameter("homeless_male_share")
        by_sex = [
            (group, sex, share) for group, male in men.items() for sex, share in (("male", male), ("female", 1 - male))
        ]
        by_county = [
            counties[["region"]].assign(group=group, people=counties[column]) for group, column in COUNTY_SHARES.items()
        ]
        groups = (
            TidyTable(pd.DataFrame(sizes.items(), columns=["group", "people"]), "Group sizes"),
            TidyTable(self._read("group_age_shares.csv").rename(columns={"share": "people"}), "Groups by age"),
            TidyTable(pd.DataFrame(by_sex, columns=["group", "sex", "people"]), "Groups by sex"),
            TidyTable(pd.concat(by_county), "Groups by county"),
        )
        adults = counties.melt("region", list(CONDITIONS_BY_COUNTY), "condition", "prevalence")
        regions = counties[["region", "vulnerability", "fips"]]
        return Tables(
            population=TidyTable(self._people_by_state[code].drop(columns="state"), "Census population"),
            groups=groups,
            group_affinities=TidyTable(self._read("group_race_ratios.csv"), "Groups by race"),
            conditions=(
                TidyTable(self._read("prevalence.csv"), "National prevalence"),
                TidyTable(adults, "County prevalence"),
            ),
            regions=TidyTable(
                regions.assign(pooled_region=counties["study_region"]) if pooled else regions, "Counties"
            ),
            life_expectancy=TidyTable(self._read("life_expectancy.csv").astype({"age": str}), "US life tables"),
        )

    def _deaths(self, code: str, counties: pd.DataFrame) -> tuple[tuple[DeathsTable, ...], list[Note]]:
        late = counties["deaths_to_2020_12_30"].astype(float)
        early = counties["deaths_to_2020_09_30"].clip(upper=late)
        total = self.states["deaths_to_2020_12_30"][code]
        periods = [
            counties[["region"]].assign(date=pd.Timestamp(day), deaths=n)
            for day, n in ((SPLIT, early), (END, late - early))
        ]
        by_county, notes = pd.concat(periods), []
        if late.sum() < COMPLETE_ENOUGH * total:
            text = f"Counties account for only {phrases.percent(late.sum() / total)} of the state's deaths. "
            if code == REPORTS_BY_DISTRICT:
                weights = self._expected_by_demography(code)[late.index] * (late == 0)
                shared = (total - late.sum()) * weights / weights.sum()
                # Entered as narrowly suppressed counts, so that no check shows them as observed.
                by_county = counties[["region"]].assign(deaths=late, hidden_low=shared, hidden_high=shared * 1.0001)
                text += "It reports by health district, so the counties with none share the rest by their demography."
            else:
                text += "The rest are shared among them in proportion."
            notes.append(Note("warning", text))
        tables = []
        for factor in ("race", "sex"):
            frame = self._read(f"deaths_by_age_{factor}.csv")
            frame = frame[frame["state"] == code]
            hidden = frame["suppressed_cells"]
            tables.append(
                DeathsTable(frame.assign(hidden_low=hidden, hidden_high=9 * hidden), f"NCHS deaths by age and {factor}")
            )
        return (*tables, DeathsTable(by_county, "Johns Hopkins deaths by county")), notes

    def _expected_by_demography(self, code: str) -> "pd.Series[float]":
        people = self._people_by_state[code]
        (ages, labels), (sexes, names) = pd.factorize(people["age"]), pd.factorize(people["sex"])
        rates = Assumptions.with_overrides().infection_fatality_rate([*map(AgeBand.from_label, labels)], list(names))
        return people["people"].mul(rates[ages, sexes]).groupby(people["region"]).sum()
