"""Age bands in whole years."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.errors import InputError

OLDEST_AGE = 100
"""The last year of age that an open band is taken to hold."""


@dataclass(frozen=True)
class AgeBand:
    """Ages `low` to `high`, both included. An open band such as 80+ has no `high`."""

    low: int
    high: int | None = None

    @classmethod
    def from_label(cls, label: str) -> "AgeBand":
        """Read a band as the project writes it: `20-29`, `80+` or `7`."""
        match = re.fullmatch(r"([0-9]{1,3})(?:(\+)|[-–]([0-9]{1,3}))?", label.strip())
        if match is None or int(match[3] or match[1]) < int(match[1]):
            raise InputError(f"{label[:40]!r} is not an age band. Write it like 20-29 or 80+.")
        return cls(int(match[1]), None if match[2] else int(match[3] or match[1]))

    @property
    def label(self) -> str:
        if self.high is None:
            return f"{self.low}+"
        return str(self.low) if self.high == self.low else f"{self.low}-{self.high}"

    @property
    def years(self) -> range:
        return range(self.low, (max(OLDEST_AGE, self.low) if self.high is None else self.high) + 1)

    @property
    def midpoint(self) -> float:
        """The middle of the band; five years into an open one."""
        return self.low + 5 if self.high is None else (self.low + self.high + 1) / 2

    def share_within(self, other: "AgeBand") -> float:
        """The share of this band's years that `other` also holds."""
        if other.high is None and self.low >= other.low:
            return 1.0
        shared = range(max(self.low, other.low), min(self.years.stop, other.years.stop))
        return len(shared) / len(self.years)


def at_ages(steps: Mapping[int, float], ages: Sequence[int]) -> Floats:
    """A step function's value at each age. Its keys are the ages at which the steps start, ascending."""
    values: Floats = np.array(list(steps.values()), dtype=float)
    return values[np.searchsorted(list(steps), ages, side="right") - 1]


@dataclass(frozen=True)
class AgeWeights:
    """How to average a step function of age over a band."""

    standard_population: Mapping[int, float]
    """People by the age at which each step starts."""

    def by_band(self, steps: Mapping[int, float], bands: Sequence[AgeBand]) -> Floats:
        """A band of up to ten years takes the mean over its years. A wider or open one weights them by people."""
        starts = list(self.standard_population)
        widths = np.diff([*starts, AgeBand(starts[-1]).years.stop])
        people_per_year = dict(zip(starts, np.array(list(self.standard_population.values())) / widths, strict=True))
        means = []
        for band in bands:
            narrow = band.high is not None and len(band.years) <= 10
            weights = None if narrow else at_ages(people_per_year, band.years)
            means.append(np.average(at_ages(steps, band.years), weights=weights))
        return np.array(means)
