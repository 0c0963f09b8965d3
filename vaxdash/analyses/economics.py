"""Value for money in a jurisdiction, the same for the page, the command, the briefing and the API."""

from dataclasses import replace

import pandas as pd

from vaxdash.economics import Analysis, EconomicScenario, analyse
from vaxdash.economics.own_population import population_of
from vaxdash.storage.catalog import load_jurisdiction


def analyse_in(scenario: EconomicScenario, jurisdiction: str | None = None) -> Analysis:
    """A jurisdiction gives its people, in the age bands that the scenario leaves open."""
    if not jurisdiction:
        return analyse(scenario)
    found = load_jurisdiction(jurisdiction)
    analysis = analyse(scenario.replace(population=population_of(found) | scenario.population))
    return replace(analysis, people_from=found.place.name, own_bands=tuple(scenario.population))


def summary(scenario: EconomicScenario, jurisdiction: str | None = None) -> pd.DataFrame:
    return analyse_in(scenario, jurisdiction).summary()
