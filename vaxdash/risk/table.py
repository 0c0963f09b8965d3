"""A place's risk groups under one disease: all that the models read, whatever the supply and the strategy."""

from dataclasses import dataclass

import numpy as np

from vaxdash.ages import at_ages
from vaxdash.arrays import Floats
from vaxdash.diseases.disease import Disease, study_disease
from vaxdash.risk.fitted import FittedRisks, fitted_risks
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.groups import RiskGroups, risk_groups
from vaxdash.risk.jurisdiction import Jurisdiction


@dataclass(frozen=True, eq=False)
class RiskTable(RiskGroups):
    jurisdiction: Jurisdiction
    disease: Disease
    risks: FittedRisks
    life_expectancy: Floats
    """By stratum, as is the next."""
    quality_adjusted_expectancy: Floats


def build_risk_table(jurisdiction: Jurisdiction, regression: HazardModel) -> RiskTable:
    place, assumptions = jurisdiction.place, jurisdiction.assumptions
    population = place.population
    named = tuple(name for name in population.prevalence if assumptions.condition_hazard_ratios.get(name, 1) != 1)
    groups = risk_groups(place, named)
    years_left = np.asarray(population.life_expectancy[tuple(groups.positions)], dtype=float)
    midpoints = np.array([band.midpoint for band in population.ages])[groups.position("age")]
    years = np.arange(int((midpoints + years_left).max()) + 2)
    quality_lived = np.cumsum([0, *at_ages(assumptions.quality_of_life, years[:-1].tolist())])
    before, by_death = (np.interp(ages, years, quality_lived) for ages in (midpoints, midpoints + years_left))
    return RiskTable(
        place=place,
        positions=groups.positions,
        people=groups.people,
        named_conditions=named,
        jurisdiction=jurisdiction,
        disease=study_disease(assumptions, population.ages),
        risks=fitted_risks(jurisdiction, groups, regression),
        life_expectancy=years_left,
        quality_adjusted_expectancy=by_death - before,
    )
