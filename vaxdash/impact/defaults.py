"""The models' parameters, and the names that every part of them shares."""

from typing import Any, Literal

from vaxdash.parameters import load_parameters

ImpactModel = Literal["primary", "alternative"]
ImpactOutcome = Literal["cases", "hospitalizations", "deaths"]
Intervals = Literal["published", "draws", "bootstrap"]

MODELS: tuple[ImpactModel, ...] = ("primary", "alternative")
OUTCOMES: tuple[ImpactOutcome, ...] = ("cases", "hospitalizations", "deaths")
INTERVALS: tuple[Intervals, ...] = ("published", "draws", "bootstrap")

MAX_WEEKS = 520
MAX_GROUPS = 30
MAX_PRODUCTS = 12
MAX_DRAWS = 10_000
MAX_SIMULATED_VALUES = 6_000_000
"""Age groups times weeks times draws, which is the size of the largest array."""


def default(name: str) -> Any:
    return load_parameters("impact")[name].value
