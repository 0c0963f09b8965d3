"""Which disease some deaths are from: one of the user's own, and when COVID-19 cannot be assumed."""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from vaxdash.arrays import ratio
from vaxdash.diseases.pathogen import Pathogen
from vaxdash.diseases.typed import FLAT
from vaxdash.errors import InputError
from vaxdash.phrases import listing, percent
from vaxdash.risk.jurisdiction import Jurisdiction

CHILDREN_UNDER, OLD_FROM_AGE = 20, 60
CHANCE_IN_STANDARD_DEVIATIONS = 4
MOST_INFECTED_CHILDREN = 20
"""COVID-19 infected children about as often as old people. So many times as often makes no sense."""
NOTABLE_SHARE_OF_DEATHS = 0.25
_UNUSED_SIZE = 0.2


def _with_what_deaths_tell(given: object) -> object:
    """The deaths give the epidemic's size and who dies, so those two answers may be left out."""
    if not isinstance(given, dict):
        return given
    size = {} if given.get("reproduction_number") is not None else {"infected": _UNUSED_SIZE}
    return {"age_pattern": FLAT} | size | given


def _deadly_at_every_age(pathogen: Pathogen) -> Pathogen:
    by_age = pathogen.age_pattern.values() if isinstance(pathogen.age_pattern, dict) else ()
    if not all([pathogen.fatality, *by_age]):
        raise ValueError("a fit divides deaths by the fatality, so that must be above 0 at every age.")
    return pathogen


FittedPathogen = Annotated[Pathogen, BeforeValidator(_with_what_deaths_tell), AfterValidator(_deadly_at_every_age)]


def ask_unless_covid_fits(jurisdiction: Jurisdiction) -> None:
    """Deaths are taken for COVID-19's only if its fatality makes sense of them, allowing for chance."""
    own_fatality = {"ifr_percent_female", "ifr_percent_male"} & jurisdiction.overrides.keys()
    if jurisdiction.fitted is None or jurisdiction.fitted_profile is not None or own_fatality:
        return
    if doubt := _doubt(jurisdiction):
        raise InputError(
            f"Which disease are these deaths from? They do not look like COVID-19: {doubt}. Name the disease, or "
            "describe your own. In a command, that is --disease ID, or --pathogen name=NAME,fatality=0.01 with its "
            "deaths per infection. If it is COVID-19, name covid-2020.",
            "disease",
        )


def _doubt(jurisdiction: Jurisdiction) -> str | None:
    population, deaths = jurisdiction.place.population, jurisdiction.epidemic.deaths.sum(axis=(0, 2, 3))
    fatality = jurisdiction.assumptions.infection_fatality_rate(population.ages, population.sexes)
    if_all_were_infected = (population.people.sum(axis=(0, 3, 4)) * fatality).sum(axis=1)
    at_least = np.maximum(deaths - CHANCE_IN_STANDARD_DEVIATIONS * np.sqrt(deaths), 0)
    if crowded := [
        band.label for band, over in zip(population.ages, at_least > if_all_were_infected, strict=True) if over
    ]:
        ages = listing(crowded) if len(crowded) <= 4 else f"{crowded[0]} and {len(crowded) - 1} other bands"
        return f"at ages {ages}, its fatality would need more infections than there are people"
    young = np.array([band.high is not None and band.high < CHILDREN_UNDER for band in population.ages])
    old = np.array([band.low >= OLD_FROM_AGE for band in population.ages])
    among_young, share = deaths[young].sum(), deaths[young].sum() / deaths.sum()
    infected_young = ratio(
        among_young - CHANCE_IN_STANDARD_DEVIATIONS * among_young**0.5, if_all_were_infected[young].sum()
    )
    infected_old = ratio(deaths[old].sum(), if_all_were_infected[old].sum())
    if share > NOTABLE_SHARE_OF_DEATHS and infected_young > MOST_INFECTED_CHILDREN * infected_old:
        return f"{percent(share)} of them are of people under {CHILDREN_UNDER}"
    return None
