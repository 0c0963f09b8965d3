"""Where deaths will fall next. Past death rates by region mostly do not persist, so they are given little weight.

A region's share of future deaths is in proportion to

    w = A x exp(0.5 v) x ((d + 10) / (e + 10))^0.15

A is its deaths at the whole place's rates by age and sex, v its place among the people in order of vulnerability, d its
recent deaths, and e its share of all recent deaths according to A.
"""

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.risk.jurisdiction import Jurisdiction


def expected_by_demography(jurisdiction: Jurisdiction) -> Floats:
    """A. Race is left out."""
    people = jurisdiction.place.population.people.sum(axis=(3, 4))
    rates = ratio(jurisdiction.epidemic.deaths.sum(axis=(0, 3)), people.sum(axis=0))
    return np.asarray((people * rates).sum(axis=(1, 2)))


def vulnerability_position(jurisdiction: Jurisdiction) -> Floats:
    """v: the share of people in less vulnerable regions, plus half the share in equally vulnerable ones."""
    population = jurisdiction.place.population
    people = population.people.sum(axis=(1, 2, 3, 4))
    index = np.zeros(len(people)) if population.vulnerability is None else population.vulnerability
    rank = np.unique(index, return_inverse=True)[1]
    shares = np.bincount(rank, people) / people.sum()
    return np.asarray((shares.cumsum() - shares / 2)[rank])


def recent_ratio(jurisdiction: Jurisdiction, recent_deaths: Floats) -> Floats:
    """(d + 10) / (e + 10)."""
    expected, prior = expected_by_demography(jurisdiction), jurisdiction.assumptions.forecast_prior_deaths
    if "region" in jurisdiction.epidemic.unobserved_factors:
        return np.ones_like(expected)
    return np.asarray((recent_deaths + prior) / (expected * recent_deaths.sum() / expected.sum() + prior))


def forecast_shares(jurisdiction: Jurisdiction, ratios: Floats | None = None) -> Floats:
    """Each region's share of w. A jurisdiction that was stored without its recent deaths uses all that were fitted."""
    epidemic, assumptions = jurisdiction.epidemic, jurisdiction.assumptions
    ratios = epidemic.recent_ratio if ratios is None else ratios
    if ratios is None:
        ratios = recent_ratio(jurisdiction, epidemic.deaths.sum(axis=(1, 2, 3)))
    weights = expected_by_demography(jurisdiction) * ratios**assumptions.forecast_persistence
    weights *= np.exp(assumptions.forecast_vulnerability * vulnerability_position(jurisdiction))
    return np.asarray(weights / weights.sum())


def forecast_multipliers(jurisdiction: Jurisdiction, daily_hazard: Floats) -> Floats:
    """What each region's hazards are multiplied by. The total hazard is unchanged, as are ratios within a region."""
    past = (jurisdiction.place.population.people.sum(axis=-1) * daily_hazard).sum(axis=(1, 2, 3))
    return ratio(forecast_shares(jurisdiction), past / past.sum(), otherwise=1.0)
