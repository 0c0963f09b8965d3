"""A jurisdiction: everything that the engine needs to know about a place and its epidemic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.jurisdiction.population import Population
from vaxdash.parameters.assumptions import Assumptions

DEFAULT_QUOTA_SHARE = 0.128
"""The study's 5 million people as a share of California."""


@dataclass(frozen=True)
class Note:
    """One statement about where an input came from, shown beside the results."""

    status: Literal["measured", "estimated", "assumed", "warning"]
    text: str


@dataclass(frozen=True, eq=False)
class Check:
    """One test of the model against data: what it found, or why it could not be run."""

    statement: str
    table: pd.DataFrame | None = None
    """Aggregates only. Absent when the check is not available."""


@dataclass(frozen=True, eq=False)
class Jurisdiction:
    id: str
    name: str
    population: Population
    deaths: Floats
    """By cell: the deaths in the window that the regression is fitted to."""
    start: date
    end: date
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """Parameters of `prioritization.toml` that differ here, as JSON values."""
    notes: tuple[Note, ...] = ()
    quota: int | None = None
    """The quota that scenarios start from, where it is not the usual share of the people."""
    counties: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The five-digit FIPS codes of the US counties in each region, where known, for the map."""
    exposure_days: int | None = None
    """The days at risk behind `deaths`, where they are not `end` less `start`."""
    prior_deaths: float = 2.0
    """The weight, in deaths, of the prior that `deaths` were shrunk with. Zero for published hazard ratios."""
    unobserved_factors: tuple[str, ...] = ()
    """Factors of the population that no deaths table had. Their hazard ratios are assumed, not estimated."""
    checks: Mapping[str, Check] = field(default_factory=dict)
    sources: tuple[str, ...] = ()
    """Credits for the data."""

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions.with_overrides(self.overrides)

    @property
    def window_days(self) -> int:
        """The days of exposure behind `deaths`."""
        return (self.end - self.start).days if self.exposure_days is None else self.exposure_days

    @property
    def people(self) -> float:
        return float(self.population.people.sum())

    @property
    def default_quota(self) -> int:
        return round(DEFAULT_QUOTA_SHARE * self.people) if self.quota is None else self.quota
