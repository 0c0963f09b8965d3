"""What a vaccine, or a past infection, does against each event, and how that wanes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from vaxdash.arrays import Floats
from vaxdash.diseases.disease import Event


@dataclass(frozen=True, eq=False)
class Protection:
    """Against each event: the initial efficacy by age, and the daily rate at which it wanes."""

    initial: Mapping[Event, Floats]
    rates: Mapping[Event, float]
    onward_share: float = 1.0
    """How much of the scenario's efficacy against passing it on it keeps."""

    @property
    def works(self) -> bool:
        return any(efficacy.any() for efficacy in self.initial.values())

    def times(self, relative_efficacy: float) -> "Protection":
        return Protection(
            {event: relative_efficacy * efficacy for event, efficacy in self.initial.items()},
            self.rates,
            relative_efficacy * self.onward_share,
        )

    def averaged(self, start_day: float, horizon_days: int) -> dict[Event, Floats]:
        """v0 (1 - exp(-r max(T - s, 0))) / (r T), which tends to v0 max(T - s, 0) / T as r tends to 0."""
        days = max(horizon_days - start_day, 0)
        return {
            event: self.initial[event] * (-math.expm1(-rate * days) / rate if rate > 1e-12 else days) / horizon_days
            for event, rate in self.rates.items()
        }
