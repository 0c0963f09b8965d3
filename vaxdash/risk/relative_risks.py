"""Sharing each cell's hazard of death among its special-population groups."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Booleans, Floats, bisect, ratio
from vaxdash.places.population import NO_GROUP
from vaxdash.risk.jurisdiction import Jurisdiction


@dataclass(frozen=True, eq=False)
class GroupHazards:
    hazard: Floats
    """Deaths per person-day, by cell and group. Each cell's people-weighted mean is the regression's hazard."""
    infection_fatality_rate: Floats
    """By age, sex and group, with frailty in long-term care."""
    long_term_care: Booleans
    """By group: whether its people live in long-term care."""


def group_hazards(jurisdiction: Jurisdiction, daily_hazard: Floats) -> GroupHazards:
    """A group's hazard is the cell's, times its relative risk, over the cell's mean relative risk."""
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    people = population.people
    in_care = np.array([group in assumptions.long_term_care_groups for group in population.groups])
    fatality = assumptions.infection_fatality_rate(population.ages, population.sexes)

    by_age_and_sex = people.sum(axis=(0, 3))
    mean_fatality = ratio(np.einsum("asg,as->g", by_age_and_sex, fatality), by_age_and_sex.sum(axis=(0, 1)))
    risk = np.ones((len(population.ages), 1, 1, len(population.groups)))
    risk[...] = _relative_risks(jurisdiction, dict(zip(population.groups, mean_fatality, strict=True)))
    if assumptions.long_term_care_death_share is None:
        risk[..., in_care] = assumptions.long_term_care_frailty
    else:
        shape = assumptions.by_band(assumptions.long_term_care_risk_shape, population.ages)
        risk[..., in_care] = shape.reshape(-1, 1, 1, 1)
        weighted = people * risk
        risk[..., in_care] *= _long_term_care_scale(
            deaths=daily_hazard * people.sum(axis=-1),
            residents=weighted[..., in_care].sum(axis=-1),
            others=weighted[..., ~in_care].sum(axis=-1),
            share=assumptions.long_term_care_death_share,
        )
    mean_risk = ratio((people * risk).sum(axis=-1), people.sum(axis=-1), otherwise=1.0)
    frailty = np.where(in_care, assumptions.long_term_care_frailty, 1.0)
    return GroupHazards(
        hazard=(daily_hazard / mean_risk)[..., None] * risk,
        infection_fatality_rate=np.minimum(fatality[..., None] * frailty, 1.0),
        long_term_care=in_care,
    )


def _relative_risks(jurisdiction: Jurisdiction, mean_fatality: Mapping[str, float]) -> Floats:
    """By group. A relative risk of infection becomes one of death through the group's mean fatality rate."""
    risks = []
    for group in jurisdiction.place.population.groups:
        given = jurisdiction.assumptions.group_relative_risks.get(group)
        if given is None:
            risks.append(1.0)
        elif given.of == "infection" and mean_fatality[group] > 0 and mean_fatality[NO_GROUP] > 0:
            risks.append(given.mean * mean_fatality[group] / mean_fatality[NO_GROUP])
        else:
            risks.append(given.mean)
    return np.array(risks)


def _long_term_care_scale(deaths: Floats, residents: Floats, others: Floats, share: float) -> float:
    """The f at which residents have `share` of the deaths: sum(deaths x f residents / (f residents + others)).

    The sum rises with f, so bisection finds it. A share that cannot be reached gives the nearer end of the range.
    """
    target = share * deaths.sum()
    deaths, others, residents = (array[residents > 0] for array in (deaths, others, residents))

    def excess(log_scale: float) -> float:
        scaled = np.exp(log_scale) * residents
        return float(deaths @ (scaled / (scaled + others)) - target)

    return float(np.exp(bisect(excess, -10, 10)))
