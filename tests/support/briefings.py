"""Scenarios and places that strain a briefing, and ways to read one back."""

import io

import pandas as pd
from pypdf import PdfReader

from tests.support import tidy_tables
from tests.support.small_places import changed
from vaxdash import Filter, Scenario, Tier
from vaxdash.storage.store import save_listed

AWKWARD_NAME = "Région autonome de São Tomé & <Príncipe> $x^2$ Ελλάδα Україна, with a name that runs on and on"
AWKWARD_REGIONS = {
    "North": "=SUM(1+1) $\\alpha$ & <b>Ñandú</b>, the longest-named district of the northern highlands and islands",
    "Centre": "القاهرة",
    "South": "東京都",
}

EVERY_OPTION = Scenario(
    quota=36_000_000,
    efficacy=0.9,
    strategy="tiers",
    objective="deaths",
    draws=100,
    seed=7,
    factors=("age", "sex"),
    tiers=(
        Tier(name="Elders, \"75+\" & $5 'carers' — año", any_of=(Filter(age="70+"), Filter(group=("homeless",)))),
        Tier(any_of=(Filter(age="50+", region=("Imperial", "Los Angeles"), condition=("any",)),)),
    ),
    first_groups=("health_worker",),
    minimum_age=10,
    reserve=0.2,
    rule_floor=False,
    uptake=0.8,
    uptake_by_age={"70+": 0.9, "20-39": 0.6},
    per_week=900_000,
    delay_days=14,
    horizon_days=150,
    epidemic_size=12,
    efficacy_by_age={"80+": 0.8},
    efficacy_infection=0.6,
    efficacy_symptoms=0.7,
    waning_death=0.1,
    waning_infection=0.3,
    doses_per_person=3,
    price=20,
    administration_cost=10,
)


def _stored(jurisdiction, identifier, name):
    save_listed(changed(jurisdiction, id=identifier, name=name), overwrite=True)
    return identifier


def age_only():
    people, deaths = (
        tidy_tables.summed(each, "age") for each in (tidy_tables.population(), tidy_tables.expected_deaths())
    )
    return _stored(tidy_tables.build(deaths, people=people), "ages", "Agesland")


def awkward():
    people, deaths = (
        each.assign(region=each["region"].map(AWKWARD_REGIONS))
        for each in (tidy_tables.population(), tidy_tables.expected_deaths())
    )
    return _stored(tidy_tables.build(deaths, people=people), "awkward", AWKWARD_NAME)


def page_texts(pdf):
    """Each page's words, on one line."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def read_csv(content):
    return pd.read_csv(io.BytesIO(content), encoding="utf-8-sig")
