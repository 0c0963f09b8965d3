"""A disease's vaccine and time scale, on one place's age bands."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, ratio
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.diseases.profile import YEARS, Profile, load_profile

Event = Literal["death", "infection", "symptoms", "admission"]
"""What can happen to a person. A vaccine has an efficacy against each."""
EVENTS: tuple[Event, ...] = get_args(Event)
STUDY_DISEASE = "covid-2020"


@dataclass(frozen=True, eq=False)
class Disease:
    profile: Profile | None
    """None for the study's COVID-19."""
    efficacy: Floats
    """Initial efficacy against death, by age."""
    efficacy_ratios: Mapping[Event, Floats | float]
    """Efficacy against each event over that against death."""
    waning: Mapping[Event, float]
    """The share of protection lost in 182 days."""
    horizon_days: int
    minimum_age: float
    doses_per_person: int
    hospital_days: float

    @property
    def spreads_by_contact(self) -> bool:
        return self.profile is None or self.profile.spreads_by_contact


def profile_disease(profile: Profile, bands: Sequence[AgeBand], age_weights: AgeWeights) -> Disease:
    shares = age_weights.shares(bands, len(YEARS))
    efficacy = {event: (shares @ profile[f"efficacy_{event}"].value[:, 0]).round(12) for event in EVENTS}
    return Disease(
        profile=profile,
        efficacy=efficacy["death"],
        efficacy_ratios={event: ratio(each, efficacy["death"], otherwise=1.0) for event, each in efficacy.items()},
        waning={event: profile[f"waning_{'infection' if event == 'symptoms' else event}"].single for event in EVENTS},
        horizon_days=round(profile["horizon_days"].single),
        minimum_age=profile["minimum_age"].single,
        doses_per_person=round(profile["doses_per_person"].single),
        hospital_days=profile["hospital_days"].single,
    )


def fitted_disease(
    assumptions: Assumptions, bands: Sequence[AgeBand], named: Profile | None, overridden: Collection[str]
) -> Disease:
    """The study's COVID-19, or the disease that a fit named, with whatever the jurisdiction overrides."""
    death, other = assumptions.waning_death, assumptions.waning_infection
    study = Disease(
        profile=None,
        efficacy=np.full(len(bands), assumptions.efficacy),
        efficacy_ratios={
            "death": 1.0,
            "infection": assumptions.infection_efficacy_ratio,
            "symptoms": assumptions.symptom_efficacy_ratio,
            "admission": 1.0,
        },
        waning={"death": death, "infection": other, "symptoms": other, "admission": death},
        horizon_days=assumptions.horizon_days,
        minimum_age=assumptions.minimum_age,
        doses_per_person=assumptions.doses_per_person,
        hospital_days=(named or load_profile(STUDY_DISEASE))["hospital_days"].single,
    )
    if named is None:
        return study
    own = profile_disease(named, bands, assumptions.age_weights)
    parameters: dict[Event, str] = {"infection": "infection_efficacy_ratio", "symptoms": "symptom_efficacy_ratio"}
    ratios = {event: (study if parameters.get(event) in overridden else own).efficacy_ratios[event] for event in EVENTS}
    return replace(
        study,
        profile=own.profile,
        efficacy=study.efficacy if "efficacy" in overridden else own.efficacy,
        efficacy_ratios=ratios,
        waning={**study.waning, "admission": own.waning["admission"]},
    )
