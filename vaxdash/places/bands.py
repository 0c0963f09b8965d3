"""Reconciling the age bands of several tables."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers
from vaxdash.errors import InputError

MOST_BANDS_KEPT = 22
"""A population with more bands than this is taken to be in single years."""


def bands_in(frame: pd.DataFrame) -> list[AgeBand]:
    """A table's distinct bands, youngest first."""
    labels = frame["age"].dropna().unique() if "age" in frame else ()
    return sorted({AgeBand.from_label(str(label)) for label in labels}, key=lambda band: (band.low, band.years.stop))


def check_bands(bands: Sequence[AgeBand], source: str, *, gaps_allowed: bool) -> None:
    for younger, older in pairwise(bands):
        if younger.high is None or younger.high >= older.low:
            raise InputError(
                f"{source}: the age bands {younger.label} and {older.label} overlap. Keep one set of bands."
            )
        if not gaps_allowed and younger.high + 1 < older.low:
            raise InputError(
                f"{source}: no age band lies between {younger.label} and {older.label}. Add the missing one."
            )


def model_bands(population: Sequence[AgeBand], chosen: Sequence[AgeBand] | None) -> tuple[AgeBand, ...]:
    """The chosen bands, or else the population's, with single years joined into five-year bands up to 85+."""
    first, last = population[0], population[-1]
    if chosen:
        ordered = sorted(chosen, key=lambda band: band.low)
        check_bands(ordered, "The age bands setting", gaps_allowed=False)
        if ordered[0].low > first.low or (ordered[-1].high is not None and ordered[-1].high < last.years[-1]):
            whole = AgeBand(first.low, last.high).label
            raise InputError(f"The age bands must cover the population's ages, {whole}. Widen them.", "age_bands")
        return tuple(band for band in ordered if band.years.stop > first.low and band.low < last.years.stop)
    if len(population) <= MOST_BANDS_KEPT:
        return tuple(population)
    starts = {first.low} | {band.low for band in population if band.low % 5 == 0 and band.low <= 85}
    return _between(starts, None if last.high is None or last.high >= 89 else last.high)


def _between(starts: Iterable[int], high: int | None) -> tuple[AgeBand, ...]:
    ordered = sorted(starts)
    return (*(AgeBand(low, stop - 1) for low, stop in pairwise(ordered)), AgeBand(ordered[-1], high))


def cut(bands: Sequence[AgeBand], others: Iterable[AgeBand]) -> tuple[AgeBand, ...]:
    """Split bands at the limits of others."""
    limits = {age for band in others for age in (band.low, None if band.high is None else band.high + 1) if age}
    inside = {age for age in limits if bands[0].low < age < bands[-1].years.stop}
    return _between({band.low for band in bands} | inside, bands[-1].high)


def straddling(bands: Sequence[AgeBand], others: Iterable[AgeBand]) -> list[AgeBand]:
    """Those of `others` that lie in more than one band. The rest can be added up without splitting anything."""
    return [other for other in others if any(other.low < band.low < other.years.stop for band in bands)]


def containing(bands: Sequence[AgeBand], ages: Sequence[int]) -> Integers:
    """The index of the band that holds each age. Ages beyond the last band fall into it."""
    return np.maximum(np.searchsorted([band.low for band in bands], ages, side="right") - 1, 0)


def shares_of_parent(parts: Sequence[AgeBand], parents: Sequence[AgeBand], age_weights: AgeWeights) -> Floats:
    """Each part's share of its parent band's people: even by year, or by the standard population in a wide band."""
    shares = np.ones(len(parts))
    for position, (part, index) in enumerate(
        zip(parts, containing(parents, [part.low for part in parts]), strict=True)
    ):
        if part != parents[index]:
            inside = {0: 0.0, part.low: 1.0, part.years.stop: 0.0}
            shares[position] = age_weights.by_band(inside, [parents[index]])[0]
    return shares
