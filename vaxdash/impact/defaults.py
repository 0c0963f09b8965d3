"""The models' parameters, and the names that every part of them shares."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.parameters import load_parameters

Model = Literal["primary", "alternative"]
Outcome = Literal["cases", "hospitalizations", "deaths"]
Intervals = Literal["published", "draws", "bootstrap"]

MODELS: tuple[Model, ...] = ("primary", "alternative")
OUTCOMES: tuple[Outcome, ...] = ("cases", "hospitalizations", "deaths")
INTERVALS: tuple[Intervals, ...] = ("published", "draws", "bootstrap")

MAX_WEEKS = 520
MAX_GROUPS = 30
MAX_PRODUCTS = 12
MAX_DRAWS = 10_000
MAX_SIMULATED_VALUES = 6_000_000
"""Age groups times weeks times draws, which is the size of the largest array."""


def default(name: str) -> Any:
    return load_parameters("impact")[name].value


def age_weights(band: AgeBand, labels: Iterable[str]) -> Floats:
    """How `band` divides among a parameter's age bands, by years of age. Younger ages count with the first of them."""
    weights = np.array([band.share_within(AgeBand.from_label(label)) for label in labels])
    weights[0] += 1 - weights.sum()
    return weights


def bounds(draws: Floats) -> Floats:
    """The 2.5% and 97.5% quantiles, in place of the last axis."""
    # Sorting first is several times quicker than the selection that `quantile` does by itself.
    return np.moveaxis(np.quantile(np.sort(draws), [0.025, 0.975], axis=-1, overwrite_input=True), 0, -1)


def mean_and_bounds(draws: Floats) -> Floats:
    return np.concatenate([draws.mean(axis=-1, keepdims=True), bounds(draws)], axis=-1)
