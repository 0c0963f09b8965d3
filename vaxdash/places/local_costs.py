"""What care and vaccination are estimated to cost in a place, from `precomputed/prices/`. Amounts are US dollars."""

from functools import cache
from typing import Any, NamedTuple

import orjson

from vaxdash.parameters import load_parameters
from vaxdash.places.place import Place
from vaxdash.resources import PRECOMPUTED

UNITED_STATES = "usa"


class LocalCosts(NamedTuple):
    year: int
    """Of the GDP per head that they follow."""
    limit_per_daly: float
    hospital_day: float
    giving_a_dose: float


@cache
def _by_country() -> dict[str, dict[str, Any]]:
    return dict(orjson.loads((PRECOMPUTED / "prices" / "manifest.json").read_bytes())["countries"])


def country_of(place: Place) -> str | None:
    """The id of the country that a place is, or is in. Its key for contacts says which."""
    if place.contacts is None:
        return UNITED_STATES if place.counties else None
    if place.contacts == "US-PR":
        return "pri"
    return UNITED_STATES if place.contacts.startswith("US-") else place.contacts.lower()


def local_costs(place: Place) -> LocalCosts | None:
    """None in the US, which has published values, and where the GDP or the income group is unknown."""
    country = country_of(place)
    if country in (None, UNITED_STATES) or country not in _by_country():
        return None
    known = _by_country()[str(country)]
    giving = known["giving_a_dose"] or _giving_in_the_us()
    return LocalCosts(known["year"], known["limit_per_daly"], known["hospital_day"], giving)


def usual_cost_of_giving(place: Place) -> float:
    known = local_costs(place)
    return known.giving_a_dose if known else _giving_in_the_us()


def _giving_in_the_us() -> float:
    return float(load_parameters("economics")["administration_cost"].value)
