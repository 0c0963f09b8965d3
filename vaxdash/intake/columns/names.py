"""The English headers that name a role outright, best first. Other headers need their values to bear them out."""

import re
from collections.abc import Mapping

from vaxdash.intake.kinds import Role
from vaxdash.tables.headers import AGE_HEADERS
from vaxdash.tables.languages import mentions, words


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


COUNT_HEADERS = _names("count, counts, n, number, value, frequency, freq, total, obs value")
"""They may head a count of anything, or the rows' own numbers."""
DEATH_DATE_HEADERS = _names(
    "date of death, death date, dod, date died, died on, deceased date, death dt, date death, fecha de defuncion"
)
STATE_HEADERS = _names("state, state name, stname, jurisdiction, country, location, place, name")
"""The regions in some files; in others, the choice of a jurisdiction, or something else again."""

HEADERS: Mapping[Role, tuple[str, ...]] = {
    "region": _names(
        "region, county, county name, ctyname, county of residence, residence county, res county, region name, area, "
        "area name, district, health district, health region, province, parish, borough, municipality, "
        "local authority, canton, department, locality, geographic area name, geography, city, town, zone"
    ),
    "age": AGE_HEADERS,
    "sex": _names("sex, gender, sex at birth, birth sex, sex label, sexo, sexe, geschlecht"),
    "race_ethnicity": _names(
        "race ethnicity, race and ethnicity, race or ethnicity, race eth, race and hispanic origin group, "
        "race and hispanic origin, race hispanic origin, race ethnicity combined, race ethnicity group, race, "
        "race group, single race 6, ethnicity, ethnic group"
    ),
    "hispanic_origin": _names("hispanic origin, hispanic ethnicity, hispanic or latino, ethnicity, hispanic"),
    "fips": _names("fips, fips code, county fips, county fips code, fips county code, geoid, county code"),
    "category": _names("demographic category, category, factor, demographic, breakdown, dimension, variable"),
    "level": _names("demographic value, level, subcategory, category value, subgroup, label, value"),
    "people": (
        *_names(
            "people, population, pop, total population, tot pop, persons, population estimate, pop estimate, "
            "number of people, residents, inhabitants, estimate, size, members, headcount, poblacion"
        ),
        *COUNT_HEADERS,
    ),
    "deaths": (
        *_names(
            "covid 19 deaths, covid deaths, deaths, new deaths, daily deaths, weekly deaths, death count, "
            "number of deaths, n deaths, fatalities, total deaths, defunciones, deces"
        ),
        *COUNT_HEADERS,
    ),
    "date": (
        *DEATH_DATE_HEADERS,
        *_names(
            "date, end date, period end, week ending, week ending date, week end, report date, date reported, "
            "reporting date, fecha, datum, data as of, as of date, as of"
        ),
    ),
    "period_start": _names("period start, start date, week start, week starting, week beginning, week of"),
    "cases": _names("cases, new cases, confirmed cases, case count, reported cases, number of cases, n cases, casos"),
    "hospitalizations": _names(
        "hospitalizations, hospitalisations, new hospitalizations, admissions, hospital admissions, hospitalized"
    ),
    "first_doses": _names("first doses, first dose, 1st doses, 1st dose, dose 1, newly vaccinated"),
    "product": _names("product, vaccine, vaccine product, manufacturer, brand"),
    "doses": _names("doses, weekly doses, doses delivered, deliveries, delivered, supply"),
    "contact_age": _names(
        "contact age, contact age group, age contact, age of contact, contactee, age contactee, age cotactee, cnt age, "
        "to"
    ),
    "contacts": _names("contacts, all, mean contacts, mean number of contacts, daily contacts, total, value"),
    "group": _names("group, special population, population group, group name, risk group, occupation"),
    "condition": _names("condition, comorbidity, condition name, health condition, disease, measure"),
    "prevalence": _names(
        "prevalence, prevalence percent, prevalence pct, percent, percentage, share, proportion, data value, value"
    ),
    "hazard_ratio": _names("hazard ratio, hr, relative risk, risk ratio, rr"),
    "vulnerability": _names(
        "vulnerability, vulnerability index, social vulnerability, social vulnerability index, svi, rpl themes, "
        "deprivation, deprivation index"
    ),
    "pooled_region": _names("pooled region, pooled, pool, pooled into, region group, study region"),
    "life_expectancy": _names("life expectancy, years left, years of life left, expectation of life, ex"),
}

_NOT_A_COUNT = re.compile(r"%|\b(percent(age)?|pct|rate|share|per|date|cause|place|age|year|id)\b")


def is_rate(header: str) -> bool:
    return "%" in header or mentions(header, "rate", "summary")


def could_count(header: str) -> bool:
    """Whether a header leaves it open that its column counts people."""
    return "%" not in header and not _NOT_A_COUNT.search(words(header))
