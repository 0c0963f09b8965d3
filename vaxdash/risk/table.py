"""A place's risk groups under one disease: all that the models read, whatever the supply and the strategy."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.age_weights import at_ages
from vaxdash.arrays import Floats, bisect, ratio
from vaxdash.cached import cached_property
from vaxdash.diseases.disease import Disease, fitted_disease, profile_disease
from vaxdash.diseases.pathogen import DiseaseValues
from vaxdash.diseases.profile import load_profile
from vaxdash.diseases.typed import new_profile, with_values
from vaxdash.places.grid import along
from vaxdash.risk.added_groups import with_added_groups
from vaxdash.risk.basis import Basis
from vaxdash.risk.by_band import Bands
from vaxdash.risk.fitted import FittedRisks, fitted_risks
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.forecast import forecast_multipliers
from vaxdash.risk.groups import RiskGroups, risk_groups
from vaxdash.risk.hot_spots import HotSpots, with_hot_spots
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.own_rates import with_admission_rates
from vaxdash.risk.profiled import ProfileRisks, profile_risks

Risks = FittedRisks | ProfileRisks
HazardLoader = Callable[[], HazardModel]
"""Gives the fitted hazards. It is called only if they are needed."""


@dataclass(frozen=True, eq=False)
class RiskTable(RiskGroups):
    jurisdiction: Jurisdiction
    regression: HazardLoader
    basis: Basis
    disease: Disease
    risks: Risks
    life_expectancy: Floats
    """By stratum: the years of life that a death takes."""
    quality_adjusted_expectancy: Floats
    """By stratum: the same in QALYs."""
    hot_spots: HotSpots | None = None

    def under(self, basis: Basis) -> "RiskTable":
        """The same place on another basis. A country that is divided stays so, and so keeps its strata."""
        same = basis.settled(self.jurisdiction) == self.basis
        return self if same else build_risk_table(self.jurisdiction, self.regression, basis)

    @property
    def in_regions(self) -> "RiskTable":
        return self._divided if self.jurisdiction.can_be_divided else self

    @cached_property
    def _divided(self) -> "RiskTable":
        return self.under(replace(self.basis, needs_regions=True))

    @property
    def regions_only_share_people(self) -> bool:
        """Whether ranking regions could only repeat the ranking of ages, as in a country with no risks by region."""
        return len(self.levels("region")) == 1 or (self.jurisdiction.country is not None and not self.hot_spots)

    @property
    def has_regional_shock(self) -> bool:
        return self.basis.uses_past_deaths and self.basis.future_risk == "forecast" and len(self.levels("region")) > 1


def build_risk_table(jurisdiction: Jurisdiction, regression: HazardLoader, basis: Basis | None = None) -> RiskTable:
    if basis and basis.settled(jurisdiction).needs_regions:
        jurisdiction = jurisdiction.in_regions
    place, assumptions, basis = jurisdiction.place, jurisdiction.assumptions, (basis or Basis()).settled(jurisdiction)
    groups, disease, risks = (_from_profile if basis.from_profile else _from_deaths)(jurisdiction, regression, basis)
    hot_spots = None
    if basis.risk_by_region and isinstance(risks, ProfileRisks):
        risks, hot_spots = with_hot_spots(jurisdiction, groups, risks, dict(basis.risk_by_region))
    if basis.already_infected is not None:
        risks = replace(risks, already_infected=_with_mean(risks.already_infected, groups, basis.already_infected))
    years_left = np.asarray(place.population.life_expectancy[tuple(groups.positions)], dtype=float)
    if basis.life_table == "common":
        years_left = _for_all_races(years_left, groups)
    midpoints = np.array([band.midpoint for band in place.population.ages])[groups.position("age")]
    years = np.arange(int((midpoints + years_left).max()) + 2)
    quality_lived = np.cumsum([0, *at_ages(assumptions.quality_of_life, years[:-1].tolist())])
    before, by_death = (np.interp(ages, years, quality_lived) for ages in (midpoints, midpoints + years_left))
    table = RiskTable(
        place=place,
        positions=groups.positions,
        people=groups.people,
        named_conditions=groups.named_conditions,
        jurisdiction=jurisdiction,
        regression=regression,
        basis=basis,
        disease=disease,
        risks=risks,
        life_expectancy=years_left,
        quality_adjusted_expectancy=by_death - before,
        hot_spots=hot_spots,
    )
    return with_added_groups(table)


def _by_region(jurisdiction: Jurisdiction, regression: HazardModel, basis: Basis) -> Floats:
    if basis.future_risk == "past":
        return np.ones(len(regression.daily_hazard))
    return forecast_multipliers(jurisdiction, regression.daily_hazard)


def _from_deaths(
    jurisdiction: Jurisdiction, regression: HazardLoader, basis: Basis
) -> tuple[RiskGroups, Disease, Risks]:
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    named = tuple(name for name in population.prevalence if assumptions.condition_hazard_ratios.get(name, 1) != 1)
    groups, given = risk_groups(jurisdiction.place, named), basis.disease_values or DiseaseValues()
    disease = fitted_disease(assumptions, population.ages, jurisdiction.fitted_profile, jurisdiction.overrides)
    risks = fitted_risks(jurisdiction, groups, regression(), _by_region(jurisdiction, regression(), basis))
    if given.admissions_per_death is not None:
        risks = replace(risks, admissions_per_death=np.full(len(groups.stratum_people), given.admissions_per_death))
    return groups, replace(disease, hospital_days=given.hospital_days or disease.hospital_days), risks


def _from_profile(
    jurisdiction: Jurisdiction, regression: HazardLoader, basis: Basis
) -> tuple[RiskGroups, Disease, Risks]:
    people = Bands(jurisdiction).people_by_year
    profile = new_profile(basis.pathogen, people) if basis.pathogen else load_profile(str(basis.disease))
    if basis.disease_values is not None:
        profile = with_values(profile, basis.disease_values, people, "disease_values")
    groups, kept = risk_groups(jurisdiction.place, ()), None
    if basis.keep_fitted_ratios:
        kept = regression().daily_hazard * along(0, _by_region(jurisdiction, regression(), basis))
    disease = profile_disease(profile, jurisdiction.place.population.ages, jurisdiction.assumptions.age_weights)
    risks = profile_risks(jurisdiction, groups, profile, kept)
    if basis.admission_rates:
        risks = with_admission_rates(risks, groups, basis.admission_rates, basis.horizon_days or disease.horizon_days)
    return groups, disease, risks


def _for_all_races(years_left: Floats, groups: RiskGroups) -> Floats:
    """The mean over people of each age, sex and group."""
    _, age, sex, _, group = groups.positions
    alike = np.ravel_multi_index((age, sex, group), [len(groups.levels(each)) for each in ("age", "sex", "group")])
    people = groups.stratum_people
    return np.asarray(ratio(np.bincount(alike, people * years_left), np.bincount(alike, people))[alike])


def _with_mean(shares: Floats, groups: RiskGroups, mean: float) -> Floats:
    """Shares whose odds are multiplied alike. Where nobody was infected, everyone gets the mean."""
    if mean == 0 or not shares.any():
        return np.full_like(shares, mean)
    shares = shares.clip(1e-9, 1 - 1e-9)

    def at(log_scale: float) -> Floats:
        return np.asarray(1 / (1 + (1 - shares) / shares * np.exp(-log_scale)))

    return at(bisect(lambda log_scale: float(np.average(at(log_scale), weights=groups.stratum_people)) - mean, -50, 50))
