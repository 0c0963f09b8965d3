"""A place: who lives there, and where that knowledge came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from vaxdash.places.population import EVERYONE, Population

DEFAULT_QUOTA_SHARE = 0.128
"""The study's 5 million people as a share of California."""


@dataclass(frozen=True)
class Note:
    """One statement about where an input came from, shown beside the results."""

    status: Literal["measured", "estimated", "assumed", "warning"]
    text: str


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    population: Population
    quota: int | None = None
    """The quota that scenarios start from, where it is not the usual share of the people."""
    counties: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The five-digit FIPS codes of the US counties in each region, where known, for the map."""
    region_names: Mapping[str, str] = field(default_factory=dict)
    """What readers see, by the region's key, where that is not the key itself. Tiers and exports use the keys."""
    keeps_life_table: bool = False
    """Whether years of life stay as given by default, rather than being made the same for all races."""
    income_group: str | None = None
    """The World Bank's: `low`, `lower_middle`, `upper_middle` or `high`."""
    hospital_beds: float | None = None
    contacts: str | None = None
    """The key of its own contact matrix, where one is built in."""
    notes: tuple[Note, ...] = ()
    sources: tuple[str, ...] = ()
    """Credits for the data."""

    @property
    def people(self) -> float:
        return float(self.population.people.sum())

    @property
    def default_quota(self) -> int:
        return round(DEFAULT_QUOTA_SHARE * self.people) if self.quota is None else self.quota

    def region_name(self, key: str) -> str:
        return self.name if self.population.regions == (EVERYONE,) else self.region_names.get(key, key)
