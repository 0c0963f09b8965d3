"""What people call columns and levels. Headers are listed best first, and matched whatever their case and spacing."""

import re
from collections.abc import Mapping

from vaxdash.intake.corrections import Role
from vaxdash.tables.headers import AGE_HEADERS, key, words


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
        "local authority, canton, department, locality, geography, city, town, zone"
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

NOT_A_COUNT = re.compile(r"%|\b(percent(age)?|pct|rate|share|per|date|cause|place|age|year|id)\b")

_SEXES = {
    "female": "f|females?|wom[ae]n|w|fem|mujer(es)?|femenino|femmes?|weiblich",
    "male": "m|males?|m[ae]n|hombres?|masculino|hommes?|mannlich",
}
_RACES = {
    "multiple": r"multi|more than one|two or more|mixed",
    "white": r"\b(white|caucasian|nhw)\b",
    "black": r"\b(black|african american|nhb)\b",
    "asian": r"\basian\b",
    "native": r"american indian|alaskan? native|native american|\bai ?an\b",
    "pacific": r"hawaiian|pacific|\bnho?pi\b",
    "other": r"\bothers?\b",
}
_NOT_HISPANIC = re.compile(r"\b(non|not) ?(hispanic|latin[oax]+)( or latin[oax]+| latin[oax]+)?")

USUAL_NAMES: Mapping[str, Mapping[str, str]] = {
    "group": {
        "health_worker": "health(care)?(worker|personnel|staff)s?|hcws?",
        "prisoner": "prisoners?|inmates?|incarcerated(people|persons|adults)?",
        "education_worker": "education(worker|staff)s?|teachers?|schoolstaff",
        "homeless": "homeless(people|persons)?|(people|persons)experiencinghomelessness",
        "frontline_worker": "frontline(essential)?workers?",
        "other_essential_worker": "(other|nonfrontline)essentialworkers?",
        "nursing_resident": "(skilled)?nursing(home|facility)?residents?|snfresidents?",
        "assisted_living_resident": "assistedliving(facility)?(residents?)?",
        "none": "none|nogroup",
    },
    "condition": {
        "diabetes": "diabetes(mellitus)?",
        "heart_disease": "(coronary)?heartdisease|chd",
        "heart_failure": "(congestive)?heartfailure|chf",
        "obesity": "obesity|obese",
        "asthma": "(current)?asthma",
        "hypertension": "hypertension|highbloodpressure",
        "smoking": "(current)?smok(ing|ers?)",
    },
}


def usual_name(role: str, label: str) -> str | None:
    """The name under which the default parameters know a group or condition."""
    return next((name for name, pattern in USUAL_NAMES[role].items() if re.fullmatch(pattern, key(label))), None)


def sex_of(label: str) -> str | None:
    return next((sex for sex, pattern in _SEXES.items() if re.fullmatch(pattern, key(label))), None)


def race_of(label: str) -> str | None:
    """The US category that a label names. Hispanic origin comes before race, as in the study."""
    text = _NOT_HISPANIC.sub("", words(label))
    if re.search(r"\b(hispanic|latin[oaxe])", text):
        return "hispanic"
    if re.search(r"\b(non|not) ?(white|black|asian)", text):
        return "other"
    return next((race for race, pattern in _RACES.items() if re.search(pattern, text)), None)


def says_hispanic(label: str) -> bool:
    return race_of(label) == "hispanic" or key(label) in ("yes", "y", "true", "1", "h")


def place_key(label: str) -> str:
    """The same for `St. Mary's County, MD` and `Saint Marys`; and for FIPS codes with or without their leading zero."""
    if code := re.fullmatch(r"0*([0-9]+)(\.0)?", label):
        return code[1]
    text = words(re.sub(r"(?i)( county| parish),.*|, [a-z]{2}$", "", label))
    return re.sub(r"^county of | (county|parish|borough|census area|co)$| ", "", re.sub(r"^st\b", "saint", text))
