"""A scenario read against a jurisdiction: defaults filled in, names checked, and settings laid out by stratum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable

WANING_PERIOD_DAYS = 182
_FROM_ASSUMPTIONS = ("efficacy", "minimum_age", "horizon_days", "waning_death", "waning_infection", "doses_per_person")


@dataclass(frozen=True, eq=False)
class Protection:
    """Initial efficacies and daily waning rates against death, infection and symptoms."""

    initial: Floats
    """(the three, age)."""
    rates: Floats

    def averaged(self, start_day: float, horizon_days: int) -> Floats:
        """v0 (1 - exp(-r max(T - s, 0))) / (r T), which tends to v0 max(T - s, 0) / T as r tends to 0."""
        days = max(horizon_days - start_day, 0)
        lasting = [-math.expm1(-rate * days) / rate if rate > 1e-12 else days for rate in self.rates]
        return np.asarray(self.initial * np.array(lasting)[:, None] / horizon_days)


@dataclass(frozen=True, eq=False)
class Terms:
    table: RiskTable
    scenario: Scenario
    """With the jurisdiction's defaults in place of None."""
    quota: int
    efficacy: float
    horizon_days: int
    doses_per_person: int
    vaccine: Protection
    past_infection: Protection
    eligible: Floats
    """By stratum: the share who are old enough."""
    willing: Floats
    """By stratum: the share who are old enough and accept."""
    first: Booleans
    """By stratum: whether it is in the first tier."""

    @property
    def people_eligible(self) -> float:
        return float(self.eligible @ self.table.stratum_people)

    @property
    def people_willing(self) -> float:
        return float(self.willing @ self.table.stratum_people)

    @property
    def first_tier_size(self) -> float:
        return float((self.willing * self.first) @ self.table.stratum_people)

    @property
    def people_vaccinated(self) -> float:
        return min(float(self.quota), self.people_willing)

    @property
    def doses_used(self) -> int:
        return round(self.people_vaccinated) * self.doses_per_person


def with_defaults(scenario: Scenario, jurisdiction: Jurisdiction) -> Scenario:
    """The scenario with the jurisdiction's value in place of each None that stands for one."""
    assumptions, groups = jurisdiction.assumptions, jurisdiction.place.population.groups
    defaults = {name: getattr(assumptions, name) for name in _FROM_ASSUMPTIONS} | {
        "quota": jurisdiction.place.default_quota,
        "first_groups": tuple(group for group in groups if group in assumptions.first_groups),
    }
    return scenario.model_copy(update={name: defaults[name] for name in defaults if getattr(scenario, name) is None})


def read_terms(table: RiskTable, scenario: Scenario) -> Terms:
    jurisdiction = table.jurisdiction
    assumptions, bands, age = jurisdiction.assumptions, jurisdiction.place.population.ages, table.position("age")
    scenario = with_defaults(scenario, jurisdiction)
    settings = dict(scenario)
    if scenario.delay_days >= settings["horizon_days"]:
        message = f"Protection would start after the horizon of {scenario.horizon_days} days ends. Shorten the delay."
        raise InputError(message, "delay_days")
    if scenario.reserve > 0 and jurisdiction.place.population.vulnerability is None:
        message = (
            f"{jurisdiction.place.name} has no vulnerability index, so it can have no reserve. Set the reserve to 0."
        )
        raise InputError(message, "reserve")
    check_levels(table, "group", settings["first_groups"], "first_groups")

    natural = np.full(len(bands), assumptions.past_infection_protection)
    eligible = _old_enough(assumptions, bands, settings["minimum_age"])
    return Terms(
        table=table,
        scenario=scenario,
        quota=settings["quota"],
        efficacy=settings["efficacy"],
        horizon_days=settings["horizon_days"],
        doses_per_person=settings["doses_per_person"],
        vaccine=vaccine_protection(jurisdiction, scenario),
        past_infection=_protection(assumptions, natural, assumptions.waning_death, assumptions.waning_infection),
        eligible=eligible[age],
        willing=(eligible * _by_age(bands, scenario.uptake, scenario.uptake_by_age, "uptake_by_age"))[age],
        first=table.strata_in("group", settings["first_groups"]),
    )


def vaccine_protection(jurisdiction: Jurisdiction, scenario: Scenario) -> Protection:
    """For a scenario whose defaults are filled in."""
    assumptions, bands, settings = jurisdiction.assumptions, jurisdiction.place.population.ages, dict(scenario)
    efficacy = _by_age(bands, settings["efficacy"], scenario.efficacy_by_age, "efficacy_by_age")
    vaccine = _protection(assumptions, efficacy, settings["waning_death"], settings["waning_infection"])
    for row, own in ((1, scenario.efficacy_infection), (2, scenario.efficacy_symptoms)):
        if own is not None:
            vaccine.initial[row] = own
    return vaccine


def _old_enough(assumptions: Assumptions, bands: Sequence[AgeBand], minimum_age: int) -> Floats:
    """The share of each band. A closed band is split evenly by year, and an open one by the standard population."""
    shares = np.array([band.share_within(AgeBand(minimum_age)) for band in bands])
    if bands[-1].high is None and minimum_age > bands[-1].low:
        shares[-1:] = assumptions.by_band({0: 0, minimum_age: 1}, bands[-1:])
    return shares


def _protection(assumptions: Assumptions, against_death: Floats, lost_death: float, lost_other: float) -> Protection:
    ratios = [1, assumptions.infection_efficacy_ratio, assumptions.symptom_efficacy_ratio]
    rates = -np.log1p(-np.array([lost_death, lost_other, lost_other])) / WANING_PERIOD_DAYS
    return Protection(np.outer(ratios, against_death), rates)


def _by_age(bands: Sequence[AgeBand], everyone: float, exceptions: Mapping[str, float], field: str) -> Floats:
    shares, taken = np.full(len(bands), float(everyone)), np.zeros(len(bands), dtype=bool)
    for label, share in exceptions.items():
        within = bands_within(bands, label, field)
        if (taken & within).any():
            raise InputError(f"Ages {label} overlap another range in {field}. Give each age once.", field)
        shares[within] = share
        taken |= within
    return shares


def bands_within(bands: Sequence[AgeBand], label: str, field: str) -> Booleans:
    """Which bands make up a range of ages. A limit that falls inside a band is refused."""
    ages = AgeBand.from_label(label)
    limits = [ages.low] if ages.high is None else [ages.low, ages.high + 1]
    for band in bands:
        if any(band.low < limit and (band.high is None or limit <= band.high) for limit in limits):
            known = listing([each.label for each in bands])
            message = f"Ages {label} cut the band {band.label} in two. Start and end where the bands do: {known}."
            raise InputError(message, field)
    return np.array([band.share_within(ages) == 1 for band in bands])


def check_levels(table: RiskTable, factor: str, names: Sequence[str], field: str) -> None:
    known = table.levels(factor)
    for name in names:
        if name not in known:
            choices = known if len(known) <= 12 else get_close_matches(name, known, cutoff=0)
            message = f"{table.jurisdiction.place.name} has no {factor} called {name!r}. Try {listing(choices, 'or')}."
            raise InputError(message, field)
