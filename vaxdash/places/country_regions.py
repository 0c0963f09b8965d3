"""The first-level regions of the built-in countries, from `precomputed/regions/`. Each country is read on its own.

A region's key is its name, which is unique within its country. Its code is the source's, such as KE047.
"""

import zipfile
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import orjson

from vaxdash.arrays import Floats
from vaxdash.places.place import Place
from vaxdash.places.population import EVERYONE
from vaxdash.resources import PRECOMPUTED

FOLDER = PRECOMPUTED / "regions"
ARCHIVE = "regions.zip"


@dataclass(frozen=True, eq=False)
class CountryRegions:
    names: tuple[str, ...]
    codes: tuple[str, ...]
    shares: Floats
    """(region, age, sex): the region's share of the country's people in each five-year band and sex."""


@cache
def manifest() -> dict[str, Any]:
    return dict(orjson.loads((FOLDER / "manifest.json").read_bytes()))


def described() -> dict[str, dict[str, Any]]:
    """By the id of each country that has regions: their number, source and year, and how much is known of them."""
    return dict(manifest()["countries"])


def read_member(name: str) -> Any:
    with zipfile.ZipFile(FOLDER / ARCHIVE) as archive:
        return orjson.loads(archive.read(f"{name}.json"))


@lru_cache(maxsize=32)
def regions_of(country: str) -> CountryRegions:
    stored = read_member(country)
    shares = np.array(stored["shares"], dtype=float)
    return CountryRegions(tuple(stored["names"]), tuple(stored["codes"]), shares / shares.sum(axis=0))


def divided(place: Place, country: str) -> Place:
    """A country of one region, shared among its own. Groups, conditions and years of life are the same in each."""
    regions, population = regions_of(country), place.population
    people = population.people * regions.shares[..., None, None]
    population = replace(
        population,
        regions=regions.names,
        people=people,
        life_expectancy=np.broadcast_to(population.life_expectancy, people.shape),
        prevalence={name: np.broadcast_to(share, people.shape[:-1]) for name, share in population.prevalence.items()},
    )
    return replace(place, population=population, region_names={EVERYONE: place.name})


def how_shared(country: str) -> str:
    """Where the regions' people come from, and what is assumed of them."""
    about = described()[country]
    dated = f", for {about['year']}" if about["year"] else ""
    source = f"Regions' shares of the people are from {manifest()['publishers'][about['source']]}{dated}."
    if about["ages_differ"]:
        alike = "Health workers, care-home residents and conditions are the same share of each age and sex everywhere."
    else:
        known = "Only their totals are known" if about["only_totals"] else "The source gives them all the same ages"
        alike = f"{known}, so regions get doses almost by head count, unless you give their risks."
    return " ".join(filter(None, [source, about["caveat"], alike]))
