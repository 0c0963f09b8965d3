"""Risks from a place's own deaths.

For a person with hazard H and mean efficacies vd, vi and vc over a horizon of T days:

    deaths     = 1 - exp(-H T (1 - vd))
    infections = deaths / IFR x (1 - vi) / (1 - vd)
    cases      = deaths / IFR x (1 - vc) / (1 - vd) x clinical fraction
"""

import math
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.risk.exposure import Exposure, risk_of_death
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.groups import RiskGroups
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.relative_risks import group_hazards


@dataclass(frozen=True, eq=False)
class FittedRisks:
    regression: HazardModel
    hazard: Floats
    """(state, stratum): deaths per person-day."""
    already_infected: Floats
    """By stratum, as are the rest."""
    infection_fatality_rate: Floats
    clinical_fraction: Floats

    def exposures(self, days: float, efficacy_against_death: Floats | float) -> list[Exposure]:
        """Over so many days of the epidemic as it was fitted."""
        infections = 1 / self.infection_fatality_rate
        risk = risk_of_death(self.hazard, days, efficacy_against_death)
        return [
            Exposure(risk, {"death": 1.0, "infection": infections, "symptoms": infections * self.clinical_fraction})
        ]


def fitted_risks(jurisdiction: Jurisdiction, groups: RiskGroups, regression: HazardModel) -> FittedRisks:
    """A risk group's hazard is its stratum's, times its conditions' hazard ratios, over their mean in the stratum."""
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    _, age, sex, _, group = groups.positions
    by_group = group_hazards(jurisdiction, regression.daily_hazard)
    past_deaths = (by_group.hazard * population.people).sum(axis=(0, 3)) * jurisdiction.epidemic.window_days
    infected = ratio(past_deaths / by_group.infection_fatality_rate, population.people.sum(axis=(0, 3)))
    named = [assumptions.condition_hazard_ratios[name] for name in groups.named_conditions]
    ratios = np.array(
        [math.prod(each for bit, each in enumerate(named) if state >> bit & 1) for state in range(len(groups.people))]
    )
    mean_ratio = ratios @ groups.people / groups.stratum_people
    return FittedRisks(
        regression=regression,
        hazard=np.outer(ratios, by_group.hazard[tuple(groups.positions)] / mean_ratio),
        already_infected=np.minimum(infected, 1.0)[age, sex, group],
        infection_fatality_rate=by_group.infection_fatality_rate[age, sex, group],
        clinical_fraction=assumptions.by_band(assumptions.clinical_fraction, population.ages)[age],
    )
