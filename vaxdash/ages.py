"""Age bands in whole years."""

import re
from dataclasses import dataclass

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
