"""Risks from a place's own deaths.

For a person with hazard H and mean efficacies vd, vi and vc over a horizon of T days:

    deaths     = 1 - exp(-H T (1 - vd))
    infections = deaths / IFR x (1 - vi) / (1 - vd)
    cases      = deaths / IFR x (1 - vc) / (1 - vd) x clinical fraction

Admissions are a multiple of deaths, and no more than infections.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.diseases.disease import STUDY_DISEASE, Event
from vaxdash.diseases.profile import load_profile
from vaxdash.risk.by_band import Bands
from vaxdash.risk.exposure import Exposure, risk_of_death
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.groups import RiskGroups
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.relative_risks import GroupHazards, group_hazards


@dataclass(frozen=True, eq=False)
class FittedRisks:
    regression: HazardModel
    hazard: Floats
    """(condition set, stratum): deaths per person-day."""
    already_infected: Floats
    """By stratum: the share infected before the first day."""
    infection_fatality_rate: Floats
    """By stratum: deaths per infection."""
    clinical_fraction: Floats
    """By stratum: the share of infections with symptoms."""
    admissions_per_death: Floats
    """By stratum: hospital admissions for each death."""

    def exposures(self, days: float, efficacy_against_death: Floats | float) -> list[Exposure]:
        """Over so many days of the epidemic as it was fitted."""
        return [Exposure(risk_of_death(self.hazard, days, efficacy_against_death), self.per_death)]

    @property
    def per_death(self) -> Mapping[Event, Floats | float]:
        infections = 1 / self.infection_fatality_rate
        cases, admissions = infections * self.clinical_fraction, np.minimum(self.admissions_per_death, infections)
        return {"death": 1.0, "infection": infections, "symptoms": cases, "admission": admissions}


def already_infected(jurisdiction: Jurisdiction, by_group: GroupHazards) -> Floats:
    """By age, sex and group: past deaths over the fatality rate, as a share of the people."""
    people = jurisdiction.place.population.people
    past_deaths = (by_group.hazard * people).sum(axis=(0, 3)) * jurisdiction.epidemic.window_days
    return np.minimum(ratio(past_deaths / by_group.infection_fatality_rate, people.sum(axis=(0, 3))), 1.0)


def fitted_risks(
    jurisdiction: Jurisdiction, groups: RiskGroups, regression: HazardModel, by_region: Floats
) -> FittedRisks:
    """A risk group's hazard is its stratum's, times its conditions' hazard ratios, over their mean in the stratum.

    `by_region` multiplies the hazards last, so past infection and residents' share still follow past deaths.
    """
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    region, age, sex, _, group = groups.positions
    by_group = group_hazards(jurisdiction, regression.daily_hazard)
    named = [assumptions.condition_hazard_ratios[name] for name in groups.named_conditions]
    ratios = np.array(
        [
            math.prod(each for bit, each in enumerate(named) if condition_set >> bit & 1)
            for condition_set in range(len(groups.people))
        ]
    )
    ratios = ratios * np.where(groups.condition_sets_with("any"), assumptions.any_condition_ratio, 1.0)
    profile = jurisdiction.fitted_profile or load_profile(STUDY_DISEASE)
    bands = Bands(jurisdiction)
    admissions = bands.mean(profile["hospitalization"].value) / bands.mean(profile["fatality"].value)
    if assumptions.admissions_per_death:
        admissions[:] = assumptions.by_band(assumptions.admissions_per_death, population.ages)[:, None]
    mean_ratio = ratios @ groups.people / groups.stratum_people
    return FittedRisks(
        regression=regression,
        hazard=np.outer(ratios, by_group.hazard[tuple(groups.positions)] / mean_ratio * by_region[region]),
        already_infected=already_infected(jurisdiction, by_group)[age, sex, group] * profile.leaves_immunity,
        infection_fatality_rate=by_group.infection_fatality_rate[age, sex, group],
        clinical_fraction=assumptions.by_band(assumptions.clinical_fraction, population.ages)[age],
        admissions_per_death=admissions[age, sex],
    )
