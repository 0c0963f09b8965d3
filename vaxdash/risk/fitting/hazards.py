"""The Poisson regression of deaths on region, age, sex and race, with person-days as exposure."""

import warnings
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.arrays import Booleans, Floats
from vaxdash.errors import InputError
from vaxdash.places.grid import FACTOR_NAMES, along, margin
from vaxdash.places.population import CELL_FACTORS, EVERYONE
from vaxdash.places.raking import main_effects
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.jurisdiction import Jurisdiction

Z_95 = 1.959964
BASELINE = ("baseline", "deaths per million person-days")
_LEAST_HAZARD = 1e-18
"""Added to every cell, so that a level with no deaths has a finite coefficient."""


def fit_hazards(jurisdiction: Jurisdiction) -> HazardModel:
    """Fit by maximum likelihood. Each factor's first level with people is its reference.

    Two methods solve the same likelihood equations. Proportional fitting gives the regions' effects, because a design
    matrix with a column for each of hundreds of regions is slow and large. With those in the exposure, statsmodels'
    GLM then estimates the intercept, age, sex and race from nothing but the deaths.
    """
    exposure = _exposure(jurisdiction)
    deaths = (jurisdiction.epidemic.deaths + _LEAST_HAZARD * exposure) * (exposure > 0)
    regions = main_effects(exposure, {axis: margin(deaths, axis) for axis in range(4)})[1][0]
    shape = exposure.shape[1:]
    levels = np.indices(shape).reshape(3, -1)
    design = np.hstack(
        [np.ones((levels.shape[1], 1)), *(np.eye(size)[row] for size, row in zip(shape, levels, strict=True))]
    )
    effects = _poisson_regression(
        deaths.sum(axis=0).ravel(), design, (exposure * along(0, regions)).sum(axis=0).ravel()
    )
    coefficients = np.concatenate([effects[:1], np.log(regions), effects[1:]])
    for axis, terms in enumerate(_terms(exposure)):
        inhabited = margin(exposure, axis) > 0
        reference = coefficients[terms][inhabited][0]
        coefficients[0] += reference
        coefficients[terms] = (coefficients[terms] - reference) * inhabited
    return hazard_model(jurisdiction, coefficients)


def _poisson_regression(deaths: Floats, design: Floats, exposure: Floats) -> Floats:
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    rows = exposure > 0
    with warnings.catch_warnings():
        # Smoothed deaths fit perfectly and every level has a column, both of which statsmodels would warn about.
        warnings.simplefilter("ignore")
        model = GLM(deaths[rows], design[rows], family=Poisson(), exposure=exposure[rows])
        return np.asarray(model.fit(tol=1e-10, tol_criterion="params").params, dtype=float)


def hazard_model(jurisdiction: Jurisdiction, coefficients: Floats) -> HazardModel:
    """The hazards and covariance that go with fitted coefficients."""
    exposure = _exposure(jurisdiction)
    terms = _terms(exposure)
    hazard = np.exp(coefficients[0] + sum(along(axis, coefficients[terms[axis]]) for axis in range(4)))
    covariance = _covariance(jurisdiction, hazard * exposure)
    return HazardModel(hazard, coefficients, covariance)


def _exposure(jurisdiction: Jurisdiction) -> Floats:
    person_days: Floats = jurisdiction.place.population.people.sum(axis=-1) * jurisdiction.epidemic.window_days
    return person_days


def _terms(cells: Floats) -> list[slice]:
    """Where each factor's levels lie among the coefficients."""
    stops = 1 + np.cumsum(cells.shape)
    return [slice(int(stop) - size, int(stop)) for stop, size in zip(stops, cells.shape, strict=True)]


def _covariance(jurisdiction: Jurisdiction, expected: Floats) -> Floats:
    """Invert the information X'WX, after adding the prior's k (I - 11'/n) for each factor's n levels."""
    terms = _terms(expected)
    information = np.zeros((terms[-1].stop,) * 2)
    information[0, 0] = expected.sum()
    estimated: Booleans = np.ones(len(information), dtype=bool)
    for axis, factor in enumerate(CELL_FACTORS):
        sums = margin(expected, axis)
        inhabited = sums > 0
        prior = np.diag(inhabited) - np.outer(inhabited, inhabited) / inhabited.sum()
        information[0, terms[axis]] = information[terms[axis], 0] = sums
        information[terms[axis], terms[axis]] = np.diag(sums) + jurisdiction.epidemic.prior_deaths * prior
        estimated[terms[axis]] = (
            inhabited & (np.cumsum(inhabited) > 1) & (factor not in jurisdiction.epidemic.unobserved_factors)
        )
    for first, second in product(range(4), repeat=2):
        if first < second:
            information[terms[first], terms[second]] = margin(expected, first, second)
            information[terms[second], terms[first]] = information[terms[first], terms[second]].T
    kept = np.ix_(estimated, estimated)
    covariance = np.zeros_like(information)
    covariance[kept] = np.linalg.inv(information[kept] + 1e-9 * np.eye(estimated.sum()))
    return np.asarray((covariance + covariance.T) / 2)


def commonest_levels(jurisdiction: Jurisdiction) -> dict[str, str]:
    """Each factor's level with the most deaths: the reference that gives the narrowest intervals."""
    deaths = jurisdiction.epidemic.deaths * (_exposure(jurisdiction) > 0)
    levels = jurisdiction.place.population.levels
    return {factor: levels(factor)[margin(deaths, axis).argmax()] for axis, factor in enumerate(CELL_FACTORS)}


def hazard_ratios(
    jurisdiction: Jurisdiction, model: HazardModel, references: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """`factor, level, value, low, high`: the baseline hazard, then each level's ratio with its 95% interval.

    Ratios are to each factor's first level, unless `references` names another. A reference has no interval, and
    neither has a ratio that was assumed because no deaths table had its factor.
    """
    references = references or {}
    for factor in references.keys() - set(CELL_FACTORS):
        raise InputError(f"{factor[:40]!r} is not a factor. Use {phrases.listing(CELL_FACTORS, 'or')}.", "reference")
    exposure, covariance = _exposure(jurisdiction), model.covariance
    baseline, rows = [0], []
    for axis, (factor, terms) in enumerate(zip(CELL_FACTORS, _terms(exposure), strict=True)):
        levels = jurisdiction.place.population.levels(factor)
        places = {levels[index]: terms.start + int(index) for index in np.flatnonzero(margin(exposure, axis) > 0)}
        reference = references.get(factor, next(iter(places)))
        if reference not in places:
            known = phrases.listing(list(places)[:12], "or")
            raise InputError(
                f"There is no {FACTOR_NAMES[factor]} {reference[:40]!r}. Use one such as {known}.", "reference"
            )
        base = places[reference]
        baseline.append(base)
        for level, place in places.items() if levels != (EVERYONE,) else ():
            variance = covariance[place, place] + covariance[base, base] - 2 * covariance[place, base]
            rows.append((factor, level, model.coefficients[place] - model.coefficients[base], variance))
    rows.insert(
        0, (*BASELINE, model.coefficients[baseline].sum() + np.log(1e6), covariance[np.ix_(baseline, baseline)].sum())
    )
    frame = pd.DataFrame(rows, columns=["factor", "level", "log", "variance"])
    logs, spread = frame.pop("log"), Z_95 * np.sqrt(frame.pop("variance").where(lambda variance: variance > 0))
    with np.errstate(over="ignore"):
        return frame.assign(value=np.exp(logs), low=np.exp(logs - spread), high=np.exp(logs + spread))
