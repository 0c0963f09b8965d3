"""A jurisdiction: what is stored under one id. It is a place, and any epidemic that was fitted there."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.cached import cached_property
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.diseases.pathogen import Pathogen
from vaxdash.diseases.profile import Profile, load_profile
from vaxdash.diseases.typed import new_profile
from vaxdash.errors import InputError
from vaxdash.places.country_regions import divided
from vaxdash.places.place import Place
from vaxdash.risk.by_band import Bands


@dataclass(frozen=True, eq=False)
class Check:
    """One test of the model against data: what it found, or why it could not be run."""

    statement: str
    table: pd.DataFrame | None = None
    """Aggregates only. Absent when the check is not available."""


@dataclass(frozen=True, eq=False)
class Epidemic:
    """The deaths that a place had over one window of time."""

    deaths: Floats
    """By cell: what the regression is fitted to."""
    start: date
    end: date
    exposure_days: int | None = None
    """The days at risk behind `deaths`, where they are not `end` less `start`."""
    prior_deaths: float = 2.0
    """The weight, in deaths, of the prior that `deaths` were shrunk with. Zero for published hazard ratios."""
    unobserved_factors: tuple[str, ...] = ()
    """Factors of the population that no deaths table had. Their hazard ratios are assumed, not estimated."""
    checks: Mapping[str, Check] = field(default_factory=dict)
    recent_ratio: Floats | None = None
    """By region: recent deaths over those expected from its ages and sexes, smoothed. See `forecast`."""
    disease: str | None = None
    """The profile that the deaths are from. With none, they are taken for the study's COVID-19."""
    pathogen: Pathogen | None = None
    """In place of `disease`: one that the user described."""

    @property
    def window_days(self) -> int:
        return (self.end - self.start).days if self.exposure_days is None else self.exposure_days


@dataclass(frozen=True, eq=False)
class Jurisdiction:
    id: str
    place: Place
    fitted: Epidemic | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """Parameters of `prioritization.toml` that differ here, as JSON values."""
    fit_settings: Mapping[str, Any] | None = None
    """The settings file that it was fitted with, which holds each file's whole reading."""
    year: int | None = None
    """Of a built-in country's people."""
    country: str | None = None
    """The id of a built-in country whose regions are known. It has them only once it is `in_regions`."""

    @property
    def can_be_divided(self) -> bool:
        return self.country is not None and len(self.place.population.regions) == 1

    @property
    def in_regions(self) -> "Jurisdiction":
        """A country with its regions, or else the jurisdiction as it is."""
        return self._divided if self.can_be_divided else self

    @cached_property
    def _divided(self) -> "Jurisdiction":
        return replace(self, place=divided(self.place, str(self.country)))

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions.with_overrides(self.overrides, self.fitted_profile)

    @cached_property
    def fitted_profile(self) -> Profile | None:
        """That of the disease which the fit named. A pathogen's overall fatality is met on this place's ages."""
        if self.fitted is None or self.fitted.pathogen is None:
            return load_profile(self.fitted.disease) if self.fitted and self.fitted.disease else None
        return new_profile(self.fitted.pathogen, Bands(replace(self, fitted=None)).people_by_year)

    @property
    def regional_risks_last(self) -> bool:
        """Whether its deaths are of a disease tied to places. The forecast was learned from COVID-19."""
        return self.fitted_profile is not None and not self.fitted_profile.spreads_by_contact

    @property
    def epidemic(self) -> Epidemic:
        if self.fitted is None:
            raise InputError(
                f"{self.place.name} has no deaths of its own, so nothing was fitted. Add them with `vaxdash fit`, or "
                "on the Data page.",
                "jurisdiction",
            )
        return self.fitted

    if not TYPE_CHECKING:  # Hidden from mypy, which so keeps our own code to `place` and `epidemic`.

        def __getattr__(self, name: str) -> Any:
            """Users' programs read the place's and the epidemic's attributes from the jurisdiction itself."""
            place = object.__getattribute__(self, "place")
            return getattr(place if hasattr(place, name) else self.fitted, name)
