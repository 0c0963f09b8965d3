"""A profile with a user's values in it. Overall shares are met on one place's ages."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, bisect, ratio
from vaxdash.diseases.pathogen import NEW_PATHOGEN, DiseaseValues, Pathogen
from vaxdash.diseases.profile import Profile, Quantity, age_patterns
from vaxdash.errors import InputError
from vaxdash.parameters import load_parameters
from vaxdash.phrases import listing, percent

MOST_RISK = 0.95
FLAT = "flat"
EFFICACIES = ("efficacy_death", "efficacy_admission", "efficacy_symptoms", "efficacy_infection")
_TYPED: dict[str, object] = {
    "status": "typed",
    "source": "Set in this scenario",
    "note": "",
    "outside_care_homes": False,
}
_SINGLE = ("horizon_days", "minimum_age", "doses_per_person", "hospital_days")
_RATIOS = ("ratio_any_condition", "ratio_care_home", "ratio_health_worker")


def new_profile(pathogen: Pathogen, people: Floats) -> Profile:
    """`people` is (year of age, sex)."""
    usual, ranges = (load_parameters("diseases")[name].value for name in ("new_pathogen", "new_pathogen_ranges"))
    values = usual | pathogen.model_dump(exclude_none=True)
    infected = final_size(values["reproduction_number"]) if pathogen.infected is None else pathogen.infected

    def within(value: float, factor: float) -> Quantity:
        return Quantity.of(value, value / factor, value * factor, range_status="assumed")

    efficacy, margin = values["efficacy"], ranges["efficacy"]
    protection = Quantity.of(efficacy, max(efficacy - margin, 0), min(efficacy + margin, 1), range_status="assumed")
    quantities = {
        "attack_rate": within(infected, ranges["infected"]),
        "fatality": within(1, ranges["fatality"]),
        "hospitalization": within(usual["admissions_per_death"], ranges["fatality"]),
        "clinical_fraction": Quantity.of(usual["symptomatic"]),
        **dict.fromkeys(EFFICACIES, protection),
        **dict.fromkeys(("waning_death", "waning_admission", "waning_infection"), Quantity.of(0)),
        **{name: Quantity.of(usual[name]) for name in (*_SINGLE, *_RATIOS)},
    }
    blank = Profile(
        id=NEW_PATHOGEN,
        name=pathogen.name,
        evidence="typed",
        measured_in="",
        caution="Early estimates of fatality are often out threefold, and its age pattern decides the order.",
        quantities=quantities,
        age_tilt=(1 / ranges["age_tilt"], ranges["age_tilt"]),
        spreads_by_contact=pathogen.spreads_by_contact,
    )
    return with_values(blank, pathogen, people, "pathogen")


def final_size(reproduction_number: float) -> float:
    """The share z whom an unchecked epidemic infects if everyone mixes alike: z = 1 - exp(-R z)."""
    return bisect(lambda share: share - 1 + math.exp(-reproduction_number * share), 1e-9, MOST_RISK)


def with_values(profile: Profile, given: DiseaseValues, people: Floats, field: str) -> Profile:
    """Admissions keep their ratio to deaths at each age, unless that is given too."""
    changed: dict[str, Floats] = {}
    attack, fatality = profile["attack_rate"].value, profile["fatality"].value
    if given.infected is not None:
        attack = changed["attack_rate"] = _scaled(attack, people, given.infected, "share infected", field)
    if given.infected_by_age:
        attack = changed["attack_rate"] = _at_ages(attack, given.infected_by_age)
    infections = people * attack
    if given.fatality is not None or given.age_pattern is not None:
        usual = float(ratio(np.vdot(fatality, infections), infections.sum()))
        wanted = usual if given.fatality is None else given.fatality * given.confirmed_share
        pattern = fatality if given.age_pattern is None else _pattern(given.age_pattern, field)
        changed["fatality"] = _scaled(pattern, infections if infections.any() else people, wanted, "fatality", field)
    if given.fatality_by_age:
        changed["fatality"] = _at_ages(fatality, given.fatality_by_age)
    follows = {}
    if "fatality" in changed or given.admissions_per_death is not None:
        usual_ratio = ratio(profile["hospitalization"].value, fatality)
        per_death = usual_ratio if given.admissions_per_death is None else given.admissions_per_death
        changed["hospitalization"] = np.minimum(changed.get("fatality", fatality) * per_death, 1)
        if given.admissions_per_death is None:
            follows = {"status": "assumed", "note": "Deaths, times the usual admissions per death."}
    everyone = {name: getattr(given, name) for name in (*_SINGLE, *_RATIOS)}
    everyone |= {"clinical_fraction": given.symptomatic, **dict.fromkeys(EFFICACIES, given.efficacy)}
    changed |= {name: np.full_like(attack, value) for name, value in everyone.items() if value is not None}
    moved = {
        name: profile[name].moved_to(value, **_TYPED | (follows if name == "hospitalization" else {}))
        for name, value in changed.items()
    }
    return replace(profile, quantities={**profile.quantities, **moved})


def _pattern(given: str | Mapping[str, float], field: str) -> Floats:
    flat = Quantity.of(1).value
    if not isinstance(given, str):
        return _at_ages(flat, given)
    if given != FLAT and given not in age_patterns():
        known = listing([FLAT, *age_patterns()], "or")
        raise InputError(
            f"There is no age pattern {given[:40]!r}. Use {known}, or type one like 0-59=1, 60+=10.", field
        )
    return flat if given == FLAT else age_patterns()[given]["fatality"].value


def _at_ages(values: Floats, replacements: Mapping[str, float]) -> Floats:
    values = values.copy()
    for label, value in replacements.items():
        years = AgeBand.from_label(label).years
        values[years.start : years.stop] = value
    return values


def _scaled(pattern: Floats, weights: Floats, mean: float, what: str, field: str) -> Floats:
    """The pattern times whatever gives it that mean, with each age capped."""
    most = MOST_RISK * float(weights[pattern > 0].sum() / weights.sum())
    if mean > most * (1 + 1e-9):
        raise InputError(
            f"With this age pattern the {what} here cannot be above {percent(most, 1)}. Lower it, or choose a pattern "
            "that reaches more ages.",
            field,
        )
    if mean == 0:
        return np.zeros_like(pattern)

    def at(log_scale: float) -> Floats:
        return np.asarray(np.minimum(pattern / pattern.max() * math.exp(log_scale), MOST_RISK))

    return at(bisect(lambda log_scale: float(np.average(at(log_scale), weights=weights)) - mean, -40, 40))
