"""Exact ages, for limits that need not be whole years."""

import math
from dataclasses import dataclass

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats

IN_MONTHS_UNDER = 2


@dataclass(frozen=True)
class AgeSpan:
    """From the exact age `start` up to, but not including, `end`. Six months to the fifth birthday is (0.5, 5)."""

    start: float = 0
    end: float = math.inf

    @classmethod
    def of_band(cls, band: AgeBand) -> "AgeSpan":
        return cls(band.low, math.inf if band.high is None else band.high + 1)

    def __and__(self, other: "AgeSpan") -> "AgeSpan":
        return AgeSpan(max(self.start, other.start), min(self.end, other.end))

    @property
    def is_empty(self) -> bool:
        return self.end <= self.start

    @property
    def whole_years(self) -> AgeBand:
        """Every year of age that it touches."""
        return AgeBand(math.floor(self.start), None if self.end == math.inf else math.ceil(self.end) - 1)

    def share_of_years(self, years: int) -> Floats:
        """By year of age, from 0: the share of that year which lies in the span."""
        birthdays = np.arange(years, dtype=float)
        return np.asarray((np.minimum(birthdays + 1, self.end) - np.maximum(birthdays, self.start)).clip(0, 1))

    @property
    def words(self) -> str:
        """What follows "aged": 65 and over, under 5, 5 to 14, 6 months to 4 years."""
        start, end = age_words(self.start), self.end
        if end == math.inf:
            return f"{start} and over"
        if self.start == 0:
            return f"under {age_words(end)}"
        if end % 1 or end - self.start < 1:
            return f"{start} to under {age_words(end)}"
        if self.start % 1:
            return f"{start} to {end - 1:g} year{'s' * (end != 2)}"
        return start if end == self.start + 1 else f"{start} to {end - 1:g}"


def in_months(age: float) -> float | None:
    """An infant's age in months, unless it is a whole number of years."""
    return round(12 * age, 1) if age % 1 and age < IN_MONTHS_UNDER else None


def age_words(age: float) -> str:
    months = in_months(age)
    return f"{age:g}" if months is None else f"{months:g} month{'s' * (months != 1)}"
