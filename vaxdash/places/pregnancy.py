"""The share of each country's women who are pregnant on any one day, from `precomputed/pregnancy/`."""

from functools import cache

import orjson

from vaxdash.places.countries import YEARS
from vaxdash.places.local_costs import country_of
from vaxdash.places.place import Place
from vaxdash.resources import PRECOMPUTED

PREGNANT = "pregnant"
SOURCE = "Pregnancies: births by mother's age from United Nations, World Population Prospects 2024 (CC BY 3.0 IGO)"


@cache
def _shares() -> dict[str, dict[str, dict[str, float]]]:
    return dict(orjson.loads((PRECOMPUTED / "pregnancy" / "shares.json").read_bytes()))


def share_pregnant(place: Place, year: int | None) -> dict[int, float] | None:
    """By the age at which each step starts. None unless the place has sexes and lies in a known country."""
    country = country_of(place) if place.contacts else None
    if country is None or country not in _shares() or "female" not in place.population.sexes:
        return None
    return {0: 0.0} | {int(age): share for age, share in _shares()[country][str(year or YEARS[0])].items()}
