"""The form in which every kind of risk table gives its risks to a model."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.diseases.disease import Event


class Exposure(NamedTuple):
    """A risk group's chance of an event is `risk` x the event's scale x (1 - efficacy against it)."""

    risk: Floats
    """(condition set, stratum)."""
    scales: Mapping[Event, Floats | float]
    """By stratum. Events that rise and fall together share one exposure, which saves most of the arithmetic."""


def risk_of_death(hazard: Floats, days: float, efficacy: Floats | float) -> Floats:
    """(1 - exp(-H T (1 - v))) / (1 - v), for daily hazard H and mean efficacy v. At v = 1 that is H T."""
    left = np.maximum(1 - efficacy, 1e-100)
    risk: Floats = hazard * (-days * left)
    np.expm1(risk, out=risk)
    risk /= -left
    return risk
