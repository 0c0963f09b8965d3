"""The settings under which the reference values for countries were worked out."""

from dataclasses import replace

from vaxdash import Scenario
from vaxdash.risk.basis import Basis
from vaxdash.risk.table import build_risk_table
from vaxdash.storage import countries

KENYAS_PATHOGEN = {"name": "X", "fatality": 0.01, "infected": 0.2, "age_pattern": "sars-2003"}


def without_groups(id, disease, **settings):
    """A country's table and scenario: supply for a tenth of the people, no groups, and ranked by deaths."""
    country = countries.country(id.lower())
    population = country.population
    population = replace(
        population,
        groups=("none",),
        people=population.people.sum(axis=-1, keepdims=True),
        life_expectancy=population.life_expectancy[..., :1],
    )
    which = {"pathogen": KENYAS_PATHOGEN} if disease.startswith("new") else {"disease": disease}
    which |= {"minimum_age": 0} if disease.startswith(("flu", "covid-endemic")) else {}
    scenario = Scenario(quota=round(0.1 * country.people), objective="deaths", **which | settings)
    plain = replace(country, place=replace(country.place, population=population))
    return build_risk_table(plain, None, Basis(disease=scenario.disease, pathogen=scenario.pathogen)), scenario
