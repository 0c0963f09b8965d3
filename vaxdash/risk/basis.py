"""The choices that decide a place's risks, whatever the supply and the strategy."""

from dataclasses import dataclass, replace
from typing import Literal

from vaxdash.diseases.pathogen import DiseaseValues, Pathogen
from vaxdash.diseases.profile import DEFAULT_DISEASE
from vaxdash.errors import InputError
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.own_groups import OwnGroup


@dataclass(frozen=True)
class Basis:
    """Each but the last is the scenario's field of the same name."""

    disease: str | None = None
    pathogen: Pathogen | None = None
    disease_values: DiseaseValues | None = None
    keep_fitted_ratios: bool = False
    own_groups: tuple[OwnGroup, ...] = ()
    future_risk: Literal["past", "forecast"] | None = None
    life_table: Literal["own", "common"] | None = None
    already_infected: float | None = None
    admission_rates: tuple[tuple[str, float], ...] = ()
    horizon_days: int | None = None
    """Only with `admission_rates`, which are counted over it."""
    risk_by_region: tuple[tuple[str, float], ...] = ()
    needs_regions: bool = False
    """Whether a country must be divided into its regions, because something tells them apart."""

    @property
    def from_profile(self) -> bool:
        return self.disease is not None or self.pathogen is not None

    @property
    def uses_past_deaths(self) -> bool:
        return not self.from_profile or self.keep_fitted_ratios

    def settled(self, jurisdiction: Jurisdiction) -> "Basis":
        """With the jurisdiction's defaults. Published hazard ratios are kept as published."""
        fitted, name = jurisdiction.fitted, jurisdiction.place.name
        if fitted is None and self.keep_fitted_ratios:
            raise InputError(f"{name} has no deaths of its own, so no fitted ratios to keep.", "keep_fitted_ratios")
        if fitted is not None and not self.from_profile and self.disease_values is not None:
            given = self.disease_values.model_dump(exclude_defaults=True)
            if others := given.keys() - {"admissions_per_death", "hospital_days"}:
                message = f"{name}'s risks come from its own deaths, so {min(others)} cannot be set. Name a disease."
                raise InputError(message, "disease_values")
        if fitted is not None and not self.from_profile and self.admission_rates:
            message = (
                f"{name}'s risks come from its own deaths. Set its admissions per death instead, or name a disease."
            )
            raise InputError(message, "admission_rates")
        if self.risk_by_region and fitted is not None and self.uses_past_deaths:
            remedy = "Stop keeping those ratios" if self.from_profile else "Name a disease or a new pathogen"
            message = f"{name}'s own deaths already set its risks by region. {remedy} to give your own."
            raise InputError(message, "risk_by_region")
        keeps_past_rates = fitted is not None and (fitted.prior_deaths == 0 or jurisdiction.regional_risks_last)
        return replace(
            self,
            needs_regions=(self.needs_regions or bool(self.risk_by_region)) and jurisdiction.can_be_divided,
            disease=DEFAULT_DISEASE if fitted is None and not self.from_profile else self.disease,
            future_risk=self.future_risk or ("past" if keeps_past_rates else "forecast"),
            life_table=self.life_table or ("own" if jurisdiction.place.keeps_life_table else "common"),
        )
