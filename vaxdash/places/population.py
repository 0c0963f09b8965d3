"""A synthetic population: who lives where, in which special group, with what health."""

from collections.abc import Mapping
from dataclasses import dataclass

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats

CELL_FACTORS = ("region", "age", "sex", "race_ethnicity")
"""The factors that make a cell, in the order of every array's axes."""

EVERYONE = "all"
"""The single level of a factor that the jurisdiction's data do not have."""

NO_GROUP = "none"
"""The group of people who are in no special population."""


@dataclass(frozen=True, eq=False)
class Population:
    """Expected counts, not whole people. A cell is (region, age, sex, race_ethnicity)."""

    regions: tuple[str, ...]
    ages: tuple[AgeBand, ...]
    """Youngest first, with no gap or overlap."""
    sexes: tuple[str, ...]
    races: tuple[str, ...]
    groups: tuple[str, ...]
    """Always holds `NO_GROUP`."""
    people: Floats
    """(region, age, sex, race_ethnicity, group): people."""
    life_expectancy: Floats
    """Years left, by cell and group. Finite everywhere."""
    prevalence: Mapping[str, Floats]
    """Each condition's prevalence by cell. Conditions are independent within a cell."""
    vulnerability: Floats | None = None
    """Each region's rank within the jurisdiction, from 0 to 1 (the most vulnerable). Finite everywhere."""

    def levels(self, factor: str) -> tuple[str, ...]:
        """The labels along the axis of a cell factor, or of `group`."""
        if factor == "age":
            return tuple(band.label for band in self.ages)
        return {"region": self.regions, "sex": self.sexes, "race_ethnicity": self.races, "group": self.groups}[factor]
