"""What is known of each built-in country, from `precomputed/countries/`. A place within one can borrow it."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import orjson

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.place import Place
from vaxdash.resources import PRECOMPUTED

FOLDER = PRECOMPUTED / "countries"
YEARS = (2025, 2020)
_CONTACT_KEYS = {"pri": "US-PR"}


@cache
def manifest() -> dict[str, Any]:
    return dict(orjson.loads((FOLDER / "manifest.json").read_bytes()))


def countries() -> dict[str, dict[str, Any]]:
    """By id, in the order of the arrays."""
    return dict(manifest()["countries"])


@cache
def arrays() -> dict[str, Floats]:
    """`people` as (country, year, age, sex, group), and `years_left` as (country, year, age, sex)."""
    with np.load(FOLDER / "populations.npz", allow_pickle=False) as stored:
        return {name: stored[name].astype(float) for name in stored.files}


def country_id(text: str) -> str:
    """From an id or a name, in any case."""
    for id, about in countries().items():
        if text.strip().casefold() in (id, about["name"].casefold()):
            return id
    raise InputError(f"There is no country {text[:40]!r}. Give its three-letter code, such as ken.", "country")


def of_country(array: str, id: str, year: int = YEARS[0]) -> Floats:
    return np.asarray(arrays()[array][list(countries()).index(id), YEARS.index(year)])


def age_shares(id: str, year: int = YEARS[0]) -> dict[str, float]:
    """By each band's first age, as the parameter `standard_population` takes them."""
    people = of_country("people", id, year).sum(axis=(1, 2))
    shares = np.maximum(people / people.sum(), 1e-9).tolist()
    return {str(band.low): share for band, share in zip(COUNTRY_BANDS, shares, strict=True)}


def life_tables(id: str) -> dict[str, dict[int, float]]:
    """The fit's parameters for each sex: the years left in the middle of each band."""
    middles = [band.low + 2 for band in COUNTRY_BANDS]
    return {
        f"life_expectancy_{sex}": {0: years[0]} | dict(zip(middles, years, strict=True))
        for sex, years in zip(("female", "male"), of_country("years_left", id).T.tolist(), strict=True)
    }


def within(place: Place, id: str) -> Place:
    """With the country's income group and contacts."""
    return replace(place, income_group=countries()[id]["income_group"], contacts=_CONTACT_KEYS.get(id, id.upper()))
