"""Which country's outlines fit a jurisdiction: a built-in country's own, or those that an upload's regions match."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from vaxdash.places.countries import countries
from vaxdash.places.country_regions import described, manifest, read_member
from vaxdash.places.region_names import region_matcher
from vaxdash.risk.jurisdiction import Jurisdiction

Ring = list[tuple[float, float]]
FEWEST_TELLING_NAMES = 5
"""Fewer, such as North and South, could be anywhere. They get a map only if the place names its country."""


class RegionMap(NamedTuple):
    outlines: Mapping[str, list[Ring]]
    """By the jurisdiction's own key of each region, in kilometres east and north of the centre."""
    credit: str = ""


def country_map(jurisdiction: Jurisdiction) -> RegionMap | None:
    place = jurisdiction.in_regions.place
    if place.counties or len(place.population.regions) < 2:
        return None
    named = jurisdiction.country or (place.contacts or "").lower()
    named = named or next((id for id, about in countries().items() if about["name"] == place.name), "")
    return _matched(place.population.regions, named)


@lru_cache(maxsize=8)
def _matched(regions: tuple[str, ...], named: str) -> RegionMap | None:
    """Every region must be a different one of the same country's, and no other country may fit."""
    if not named and len(regions) < FEWEST_TELLING_NAMES:
        return None
    fitting = {}
    for country, name_by_code in _mapped().items():
        if named in ("", country) and len(name_by_code) >= len(regions):
            find = region_matcher({name: name for name in name_by_code.values()} | name_by_code)
            if find(regions[0]) and len(set(found := [find(region) for region in regions]) - {None}) == len(regions):
                fitting[country] = found
    if len(fitting) != 1:
        return None
    ((country, names),) = fitting.items()
    outlines, source = read_member(f"{country}-outlines"), manifest()["map_credits"][described()[country]["map"]]
    credit = f"Outlines ({countries()[country]['name']}): {source}. Borders imply no view on any territory's status."
    return RegionMap({region: outlines[name] for region, name in zip(regions, names, strict=True)}, credit)


@cache
def _mapped() -> dict[str, dict[str, str]]:
    """For each country with a map: its regions' names by their codes."""
    return dict(read_member("mapped"))
