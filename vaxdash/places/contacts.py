"""Who meets whom, on a place's own age bands.

A source is kept as mixing rates R(i, j) = (C(i, j) / n(j) + C(j, i) / n(i)) / 2, for contacts C and population shares
n. With p(a, i) the share of our band a that lies in its band i, a person's daily contacts among our people N are

    C(a, b) = N(b) / sum(N) x sum over i and j of p(a, i) p(b, j) R(i, j)

So they are reciprocal: N(a) C(a, b) = N(b) C(b, a).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import orjson

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, ratio
from vaxdash.places.contact_table import ContactTable
from vaxdash.places.place import Place
from vaxdash.resources import PRECOMPUTED

FOLDER = PRECOMPUTED / "contacts"
SETTINGS = ("home", "work", "school", "other")
SOURCE_BANDS = (*(AgeBand(low, low + 4) for low in range(0, 80, 5)), AgeBand(80))
COUNTRY_BANDS = (*(AgeBand(low, low + 4) for low in range(0, 100, 5)), AgeBand(100))


@dataclass(frozen=True, eq=False)
class Contacts:
    by_setting: Floats
    """(setting, a person's band, the contact's band)."""
    borrowed_from: str | None = None
    """The name of the country whose matrix stands in."""
    looks_transposed: bool = False
    """Whether a user's matrix would be far more nearly reciprocal with its rows as columns."""

    @property
    def totals(self) -> Floats:
        return np.asarray(self.by_setting.sum(axis=(0, 2)))


@cache
def _built_in() -> tuple[dict[str, Any], dict[str, Floats]]:
    with np.load(FOLDER / "matrices.npz", allow_pickle=False) as stored:
        arrays = {name: stored[name].astype(float) for name in stored.files}
    return orjson.loads((FOLDER / "manifest.json").read_bytes()), arrays


def mixing_rates(contacts: Floats, shares: Floats) -> Floats:
    per_share = ratio(contacts, shares)
    return (per_share + per_share.swapaxes(-1, -2)) / 2


def _one_sided(contacts: Floats, shares: Floats) -> float:
    """The share of all meetings that the other band does not report."""
    meetings = shares[:, None] * contacts
    return float(ratio(np.abs(meetings - meetings.T).sum(), 2 * meetings.sum()))


def _overlap(bands: Sequence[AgeBand], others: Sequence[AgeBand]) -> Floats:
    """(band, other): the share of each other band's years that lie in the band."""
    return np.array([[other.share_within(band) for other in others] for band in bands])


def rebin(rates: Floats, shares: Floats, source: Sequence[AgeBand], bands: Sequence[AgeBand], people: Floats) -> Floats:
    inside = _overlap(bands, source)
    inside[~inside.any(axis=1), -1] = 1  # A band that starts above 100.
    parts = inside * np.maximum(shares, 1e-12)
    parts /= parts.sum(axis=1, keepdims=True)
    return np.asarray(parts @ rates @ parts.T * people / people.sum())


def contacts_of(place: Place, own: ContactTable | None = None) -> Contacts:
    """The user's matrix, or the place's, or else that of the country whose ages are nearest."""
    bands, people = place.population.ages, place.population.people.sum(axis=(0, 2, 3, 4))
    if own is not None:
        shares = _overlap(own.bands, bands) @ people / people.sum()
        given = np.array(own.contacts) * (shares * people.sum() if own.per_head else 1)
        rebinned = rebin(mixing_rates(given[None], shares), shares, own.bands, bands, people)
        return Contacts(rebinned, looks_transposed=_one_sided(given, shares) > 2 * _one_sided(given.T, shares) + 0.05)
    manifest, arrays = _built_in()
    key, borrowed = place.contacts, None
    if key not in manifest["places"]:
        theirs = arrays["country_ages"] @ _overlap(bands, COUNTRY_BANDS).T
        gaps = np.abs(ratio(theirs, theirs.sum(axis=1, keepdims=True)) - people / people.sum()).sum(axis=1)
        key = manifest["countries"][gaps.argmin()]
        borrowed = manifest["places"][key]
    index = list(manifest["places"]).index(key)
    return Contacts(rebin(arrays["rates"][index], arrays["shares"][index], SOURCE_BANDS, bands, people), borrowed)
