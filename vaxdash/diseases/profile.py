"""A disease as data. Each file in `profiles/` is one, named by its id."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from vaxdash.age_weights import at_ages
from vaxdash.ages import OLDEST_AGE
from vaxdash.arrays import Floats
from vaxdash.diseases.guidance import Guidance
from vaxdash.errors import InputError
from vaxdash.phrases import listing

YEARS = range(OLDEST_AGE + 1)
SEXES = ("female", "male")
DEFAULT_DISEASE = "flu-seasonal"
"""For a place with no deaths of its own."""

QUANTITIES = {
    "attack_rate": "Share infected over the horizon, with no new vaccination",
    "fatality": "Deaths per infection",
    "hospitalization": "Admissions per infection",
    "clinical_fraction": "Share of infections with symptoms",
    "efficacy_death": "Efficacy against death",
    "efficacy_admission": "Efficacy against admission",
    "efficacy_symptoms": "Efficacy against symptoms",
    "efficacy_infection": "Efficacy against infection",
    "waning_death": "Protection against death lost in 182 days",
    "waning_admission": "Protection against admission lost in 182 days",
    "waning_infection": "Protection against infection and symptoms lost in 182 days",
    "horizon_days": "Days over which the epidemic is counted",
    "doses_per_person": "Doses in a course",
    "minimum_age": "Youngest age vaccinated",
    "ratio_any_condition": "Risk of death and admission with a health condition, relative to none",
    "ratio_care_home": "Risk of death and admission in a care home, relative to others of that age",
    "ratio_care_home_infection": "Risk of infection in a care home, relative to others of that age",
    "ratio_health_worker": "Health workers' risk of infection, relative to others of their age",
    "ratio_pregnant_admission": "Risk of admission in pregnancy, relative to other women of that age",
    "ratio_pregnant_death": "Risk of death in pregnancy, relative to other women of that age",
    "hospital_days": "Days in hospital",
    "reproduction_number": "Published reproduction number",
    "susceptibility": "Relative susceptibility",
    "latent_days": "Days from infection to being infectious",
    "infectious_days": "Days of being infectious",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """A value and the ends of its plausible range, each as (year of age, female and male)."""

    value: Floats
    low: Floats
    high: Floats
    status: str = "assumed"
    source: str = "This project's choice"
    range_status: str = ""
    note: str = ""
    outside_care_homes: bool = False
    """Whether it is the risk of people outside care homes, rather than the mean with residents in it."""

    @classmethod
    def of(cls, value: Any, low: Any = None, high: Any = None, **about: Any) -> "Quantity":
        """Each is a number, an array, steps by the age at which they start, or such steps for each sex."""
        low, high = (_by_year(value if end is None else end) for end in (low, high))
        return cls(_by_year(value), low, high, **about)

    @property
    def single(self) -> float:
        """The value of a quantity that is the same for everyone."""
        return float(self.value[-1, 0])

    def moved_to(self, value: Floats, **about: Any) -> "Quantity":
        """Another value, with a range in the same proportion."""
        ends = (
            np.divide(end, self.value, out=np.ones_like(end), where=self.value > 0) for end in (self.low, self.high)
        )
        low, high = (value * end for end in ends)
        return replace(self, value=value, low=low, high=high, **about)


def _by_year(given: Any) -> Floats:
    if isinstance(given, Mapping) and SEXES[0] in given:
        return np.column_stack([_by_year(given[sex])[:, 0] for sex in SEXES])
    if isinstance(given, Mapping):
        given = at_ages({int(age): value for age, value in given.items()}, YEARS)[:, None]
    return np.broadcast_to(np.asarray(given, dtype=float), (len(YEARS), len(SEXES)))


@dataclass(frozen=True, eq=False)
class Profile:
    id: str
    name: str
    evidence: Literal["good", "fair", "scenario", "pattern only", "typed"]
    measured_in: str
    caution: str
    quantities: Mapping[str, Quantity]
    order: int = 0
    guidance: Guidance | None = None
    lends_age_pattern: bool = False
    """Whether a new pathogen may borrow its fatality by age."""
    leaves_immunity: bool = False
    """Whether those whom a past epidemic infected are spared in the next. An endemic disease's rates allow for that."""
    health_workers_first: bool = True
    """Whether the recommended list puts them first unless told otherwise."""
    age_tilt: tuple[float, float] | None = None
    """The range of the tilt of risk toward the old, where it does not depend on the place's income."""
    spreads_by_contact: bool = True
    """Whether the transmission model applies to it."""

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def single(self, name: str, otherwise: float) -> float:
        return self[name].single if name in self.quantities else otherwise


@cache
def _files() -> dict[str, Profile]:
    found = []
    for path in (Path(__file__).parent / "profiles").glob("*.toml"):
        fields = tomllib.loads(path.read_text(encoding="utf-8"))
        quantities = {name: Quantity.of(**each) for name, each in fields.pop("quantities").items()}
        guidance = Guidance.model_validate(fields.pop("guidance")) if "guidance" in fields else None
        found.append(Profile(id=path.stem, quantities=quantities, guidance=guidance, **fields))
    return {each.id: each for each in sorted(found, key=lambda each: each.order)}


def profiles() -> dict[str, Profile]:
    return {id: each for id, each in _files().items() if each.evidence != "pattern only"}


def age_patterns() -> dict[str, Profile]:
    return {id: each for id, each in _files().items() if each.lends_age_pattern}


def load_profile(id: str) -> Profile:
    if id not in profiles():
        raise InputError(f"There is no disease {id[:60]!r}. Use {listing(list(profiles()), 'or')}.", "disease")
    return profiles()[id]
