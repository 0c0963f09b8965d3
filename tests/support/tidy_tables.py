"""An invented place as tidy tables, with deaths simulated from known hazard ratios."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from vaxdash.places.tidy import DeathsTable, FitSettings, Tables, TidyTable
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.hazards import fit_hazards, hazard_ratios

SETTINGS = FitSettings(name="Inventia (invented)", start=date(2021, 1, 1), end=date(2021, 4, 10))
DAYS = 100
RATIOS = {
    "region": {"North": 1.0, "Centre": 2.0, "South": 0.6},
    "age": {"0-19": 1.0, "20-39": 8.0, "40-59": 60.0, "60-79": 500.0, "80+": 2500.0},
    "sex": {"female": 1.0, "male": 1.7},
    "race_ethnicity": {"hill": 1.0, "coast": 0.5},
}
FACTORS = list(RATIOS)
BASELINE = 2e-8


def population():
    """About 4 million people. The South is older and the coast younger, so crude rates mislead."""
    frame = pd.MultiIndex.from_product([list(levels) for levels in RATIOS.values()], names=FACTORS).to_frame(
        index=False
    )
    people = frame["age"].map({"0-19": 80e3, "20-39": 90e3, "40-59": 80e3, "60-79": 60e3, "80+": 15e3})
    old = frame["age"].isin(["60-79", "80+"])
    people *= np.where(old & (frame["region"] == "South"), 2, 1) * np.where(
        old & (frame["race_ethnicity"] == "coast"), 0.5, 1
    )
    return frame.assign(people=people)


def expected_deaths(ratios=RATIOS, scale=1.0):
    frame = population()
    hazard = BASELINE * scale * np.prod([frame[factor].map(levels) for factor, levels in ratios.items()], axis=0)
    return frame[FACTORS].assign(deaths=frame["people"] * hazard * DAYS)


def simulated_deaths(seed=0, ratios=RATIOS, scale=1.0):
    frame = expected_deaths(ratios, scale)
    return frame.assign(deaths=np.random.default_rng(seed).poisson(frame["deaths"]))


def line_list(seed=0, ratios=RATIOS, days=range(DAYS), scale=1.0):
    """A row for each death, on one of `days` of the window."""
    counts = simulated_deaths(seed, ratios, scale)
    rows = counts.loc[counts.index.repeat(counts["deaths"])].assign(deaths=1).reset_index(drop=True)
    offsets = np.random.default_rng(seed).choice(days, len(rows))
    return rows.assign(date=pd.Timestamp(SETTINGS.start) + pd.to_timedelta(offsets, unit="D"))


def summed(frame, *factors):
    return frame.groupby(list(factors), sort=False, as_index=False, dropna=False)[frame.columns[-1]].sum()


def table(columns, *rows):
    return TidyTable(pd.DataFrame(rows, columns=columns.split()), "table.csv")


def build(*deaths, people=None, settings=None, **tables):
    """Build from frames of deaths, the invented population by default, and changes to the settings."""
    deaths = deaths or (expected_deaths(),)
    tidy = Tables(
        TidyTable(population() if people is None else people, "population.csv"),
        tuple(each if isinstance(each, DeathsTable) else DeathsTable(each, "deaths.csv") for each in deaths),
        **tables,
    )
    return build_jurisdiction("inventia", tidy, replace(SETTINGS, **(settings or {})))


def with_everything():
    """The invented place with dated deaths, groups, conditions, regions, cases and a survey."""
    return build(
        DeathsTable(line_list(), "deaths.csv", line_list=True),
        groups=(table("group people", ("health_worker", 90_000), ("nursing_resident", 20_000)),),
        conditions=(table("condition age prevalence", ("diabetes", "20-59", 0.05), ("diabetes", "60+", 0.2)),),
        regions=table("region vulnerability", ("North", 3), ("Centre", 9), ("South", 5)),
        settings={"confirmed_cases": 60_000, "seroprevalence": {"0-39": 0.04, "40+": 0.03}},
    )


def ratios_of(jurisdiction, references=None):
    return hazard_ratios(jurisdiction, fit_hazards(jurisdiction), references).set_index(["factor", "level"])


def said(jurisdiction, status):
    return " ".join(note.text for note in jurisdiction.notes if note.status == status)
