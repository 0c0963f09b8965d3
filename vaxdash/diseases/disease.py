"""A disease's vaccine and time scale, on one place's age bands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.diseases.assumptions import Assumptions

Event = Literal["death", "infection", "symptoms"]
"""What can happen to a person. A vaccine has an efficacy against each."""


@dataclass(frozen=True, eq=False)
class Disease:
    efficacy: Floats
    """Initial efficacy against death, by age."""
    efficacy_ratios: Mapping[Event, Floats | float]
    """Efficacy against each event over that against death."""
    waning: Mapping[Event, float]
    """The share of protection lost in 182 days."""
    horizon_days: int
    minimum_age: int
    doses_per_person: int


def study_disease(assumptions: Assumptions, bands: Sequence[AgeBand]) -> Disease:
    """The study's COVID-19, with whatever a jurisdiction overrides."""
    other = assumptions.waning_infection
    return Disease(
        efficacy=np.full(len(bands), assumptions.efficacy),
        efficacy_ratios={
            "death": 1.0,
            "infection": assumptions.infection_efficacy_ratio,
            "symptoms": assumptions.symptom_efficacy_ratio,
        },
        waning={"death": assumptions.waning_death, "infection": other, "symptoms": other},
        horizon_days=assumptions.horizon_days,
        minimum_age=assumptions.minimum_age,
        doses_per_person=assumptions.doses_per_person,
    )
