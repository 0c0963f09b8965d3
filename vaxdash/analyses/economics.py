"""Value for money in a jurisdiction, the same for the page, the command, the briefing and the API."""

from dataclasses import replace

import pandas as pd

from vaxdash.economics import Analysis, EconomicScenario, analyse
from vaxdash.economics.defaults import COST_ITEMS
from vaxdash.economics.own_population import population_of
from vaxdash.places.local_costs import UNITED_STATES, country_of
from vaxdash.storage.catalog import load_jurisdiction

LOCAL_PRICES = frozenset({"price", "administration_cost", "willingness_to_pay"})
"""With every one of `costs`, what a place outside the US must be given before it gets a verdict."""


def analyse_in(scenario: EconomicScenario, jurisdiction: str | None = None) -> Analysis:
    """A jurisdiction gives its people, in the age bands that the scenario leaves open."""
    if not jurisdiction:
        return analyse(scenario)
    found = load_jurisdiction(jurisdiction)
    analysis = analyse(scenario.replace(population=population_of(found) | scenario.population))
    has_own_prices = set(scenario.costs) >= set(COST_ITEMS) and scenario.model_fields_set >= LOCAL_PRICES
    return replace(
        analysis,
        people_from=found.place.name,
        own_bands=tuple(scenario.population),
        at_foreign_prices=country_of(found.place) != UNITED_STATES and not has_own_prices,
    )


def summary(scenario: EconomicScenario, jurisdiction: str | None = None) -> pd.DataFrame:
    return analyse_in(scenario, jurisdiction).summary()
