"""Arrays along the age bands."""

from collections.abc import Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.economics.defaults import BANDS, TARGET_GROUPS

GROUP_OF_BAND = np.array([TARGET_GROUPS.index(band if band in TARGET_GROUPS else "60-69") for band in BANDS])


def by_band(values: Mapping[str, float]) -> Floats:
    """One value for each age band, and zero where there is none."""
    return np.array([values.get(band, 0.0) for band in BANDS], dtype=float)
