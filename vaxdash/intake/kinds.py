"""The kinds of table that can be read, and the roles that their columns can have."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

FitKind = Literal["population", "deaths", "groups", "conditions", "regions", "life_expectancy"]
Kind = Literal[FitKind, "surveillance", "death_targets", "weekly_doses", "contacts"]
Role = Literal[
    "region", "age", "sex", "race_ethnicity", "hispanic_origin", "fips", "category", "level", "people", "deaths",
    "date", "period_start", "birth_date", "year", "month", "week", "day", "group", "condition", "prevalence",
    "hazard_ratio", "vulnerability", "pooled_region", "life_expectancy", "cases", "hospitalizations", "first_doses",
    "product", "doses", "contact_age", "contacts", "age_unit", "ignore",
]  # fmt: skip

FACTOR_ROLES: tuple[Role, ...] = ("region", "age", "sex", "race_ethnicity")
COUNTED_ROLES: tuple[Role, ...] = ("cases", "hospitalizations", "deaths", "people")
DATE_PARTS: tuple[Role, ...] = ("year", "month", "week", "day")
_PLACES: tuple[Role, ...] = (*FACTOR_ROLES, "hispanic_origin", "fips", "age_unit")
DATE_ROLES: tuple[Role, ...] = ("date", "period_start", *DATE_PARTS)
_OF_DEATHS: tuple[Role, ...] = ("deaths", *DATE_ROLES, "birth_date", *_PLACES, "category", "level")


@dataclass(frozen=True)
class TableKind:
    roles: tuple[Role, ...]
    """Where two roles answer to one header, the earlier takes it."""
    value: Role | None = None
    """The role of its numbers, which a wide table spreads over several columns."""
    more_headers: Mapping[Role, tuple[str, ...]] = field(default_factory=dict)
    """Headers that name a role in this kind of table alone."""


KINDS: Mapping[Kind, TableKind] = {
    "population": TableKind(("people", *_PLACES), "people"),
    "deaths": TableKind(_OF_DEATHS, "deaths"),
    "groups": TableKind(("group", "people", *_PLACES, "category", "level"), "people"),
    "conditions": TableKind(("condition", "prevalence", "hazard_ratio", *_PLACES, "category", "level"), "prevalence"),
    "regions": TableKind(("pooled_region", "region", "fips", "vulnerability")),
    "life_expectancy": TableKind(("life_expectancy", *_PLACES), "life_expectancy"),
    "surveillance": TableKind(
        (
            "cases",
            "hospitalizations",
            "deaths",
            "first_doses",
            "people",
            "product",
            *DATE_ROLES,
            "age",
            "sex",
            "region",
            "age_unit",
        ),
        more_headers={
            "deaths": ("died", "muertes"),
            "people": ("population size",),
            "period_start": ("week commencing", "week start date"),
            "date": (
                *("week end date", "episode date", "onset date", "specimen date", "administered date"),
                "vaccination date",
            ),
        },
    ),
    "death_targets": TableKind(
        _OF_DEATHS, "deaths", {"deaths": ("death target", "death targets", "target", "expected deaths")}
    ),
    "weekly_doses": TableKind(
        ("doses", "week", "date", "period_start"), more_headers={"week": ("week", "week number")}
    ),
    "contacts": TableKind(("age", "contact_age", "contacts"), "contacts"),
}

ROLE_NAMES: Mapping[Role, str] = {
    "region": "region",
    "age": "age",
    "sex": "sex",
    "race_ethnicity": "race or ethnicity",
    "hispanic_origin": "Hispanic origin",
    "fips": "county FIPS code",
    "category": "name of a factor",
    "level": "level of that factor",
    "people": "number of people",
    "deaths": "number of deaths",
    "date": "date, or end of period",
    "period_start": "start of period",
    "birth_date": "date of birth",
    "year": "year",
    "month": "month",
    "week": "week",
    "day": "day of the month",
    "group": "group",
    "condition": "condition",
    "prevalence": "prevalence",
    "hazard_ratio": "hazard ratio",
    "vulnerability": "vulnerability",
    "pooled_region": "pooled region",
    "life_expectancy": "years of life left",
    "cases": "number of cases",
    "hospitalizations": "number of hospitalizations",
    "first_doses": "number of first doses",
    "product": "vaccine product",
    "doses": "number of doses",
    "contact_age": "age of the people met",
    "contacts": "number of contacts",
    "age_unit": "unit of the age",
    "ignore": "not used",
}
