"""The built-in countries and areas. Each is put together on demand, as one region until its own are needed."""

from typing import Any

import numpy as np

from vaxdash.diseases.assumptions import HEALTH_WORKERS
from vaxdash.diseases.profile import SEXES
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.countries import YEARS, age_shares, countries, manifest, of_country, within
from vaxdash.places.country_regions import described, how_shared
from vaxdash.places.place import Note, Place
from vaxdash.places.population import EVERYONE, NO_GROUP, Population
from vaxdash.risk.jurisdiction import Jurisdiction

GROUPS = (HEALTH_WORKERS, "nursing_resident", NO_GROUP)
ANY_CONDITION = {0: 0.04, 20: 0.11, 30: 0.19, 40: 0.29, 50: 0.37, 55: 0.44, 60: 0.52, 65: 0.6, 70: 0.73}
"""The world's share with any of 11 conditions: Clark et al. (2020), doi:10.1016/S2214-109X(20)30264-3, Table 2."""


def country(id: str, year: int = YEARS[0]) -> Jurisdiction:
    about, people = countries()[id], of_country("people", id, year)
    present = np.asarray(people.any(axis=(0, 1)))
    people = people[None, :, :, None, present]
    starts = [band.low for band in COUNTRY_BANDS]
    with_condition = np.array([ANY_CONDITION[max(age for age in ANY_CONDITION if age <= low)] for low in starts])
    population = Population(
        regions=(EVERYONE,),
        ages=COUNTRY_BANDS,
        sexes=SEXES,
        races=(EVERYONE,),
        groups=tuple(group for group, has_people in zip(GROUPS, present, strict=True) if has_people),
        people=people,
        life_expectancy=np.broadcast_to(of_country("years_left", id, year)[None, :, :, None, None], people.shape),
        prevalence={"any_condition": np.broadcast_to(with_condition[None, :, None, None], people.shape[:-1])},
    )
    beds, has_regions = about["hospital_beds_per_1000"], id in described()
    place = Place(
        name=about["name"],
        population=population,
        hospital_beds=None if beds is None else round(beds * people.sum() / 1000),
        notes=(*_notes(about, year), *([Note("estimated", how_shared(id))] if has_regions else [])),
        sources=tuple(manifest()["sources"]),
    )
    overrides = {"standard_population": age_shares(id, year)}
    return Jurisdiction(id, within(place, id), overrides=overrides, year=year, country=id if has_regions else None)


def _notes(about: dict[str, Any], year: int) -> tuple[Note, ...]:
    ages = " Its ages follow the UN's revision of 2019." if about["ages_from_2019"] else ""
    staff = "Health workers are doctors, nurses and midwives, with US workers' ages. Other staff are left out."
    if about["staff_year"] is None:
        workers = Note("assumed", f"{staff} Their number is the median of countries with a similar income.")
    else:
        workers = Note("estimated", f"{staff} Their number per head is the WHO's for {about['staff_year']}.")
    if about["care_beds_year"] is None:
        residents = Note("assumed", "Care-home residents are unknown here, so they are not a group.")
    else:
        residents = Note(
            "estimated", f"Care-home residents equal beds ({about['care_beds_year']}), with US residents' ages."
        )
    return (
        Note("estimated", f"People and life expectancy are from the UN's figures for {year}.{ages}"),
        workers,
        residents,
        Note("assumed", "The share with a health condition at each age is the world's, not this place's own."),
    )
