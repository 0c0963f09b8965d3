"""The other names by which people look for a built-in country."""

from functools import cache

from babel import Locale
from babel.core import get_global

from vaxdash.places.countries import countries

LANGUAGES = ("en", "ar", "bn", "de", "es", "fa", "fr", "hi", "id", "it", "ja", "ko", "pt", "ru", "sw", "tr", "vi", "zh")

_USUAL_FORMS = {
    "are": ("UAE", "Emirates"),
    "caf": ("CAR", "RCA", "Centrafrique"),
    "civ": ("Ivory Coast",),
    "cod": ("DRC", "DR Congo", "RDC", "RD Congo", "République démocratique du Congo", "Zaire"),
    "cog": ("Republic of the Congo",),
    "cpv": ("Cape Verde",),
    "cze": ("Czech Republic",),
    "gbr": ("UK", "Britain", "Great Britain"),
    "kor": ("Korea",),
    "mac": ("Macau",),
    "mkd": ("Macedonia",),
    "mmr": ("Burma",),
    "nld": ("Holland",),
    "prk": ("DPRK", "Korea"),
    "pse": ("Palestine",),
    "sau": ("KSA",),
    "swz": ("Swaziland",),
    "tls": ("East Timor",),
    "tur": ("Turkey",),
    "usa": ("America", "EEUU"),
    "vir": ("USVI", "US Virgin Islands"),
    "zaf": ("RSA",),
}
"""Short and former names that the Unicode locale data lack. A part of a country, such as Wales, is no name for it."""


def _two_letter_code(id: str) -> str:
    return str(get_global("territory_aliases")[id.upper()][0])


def short_names(id: str) -> list[str]:
    """A country's two-letter code, its usual short forms, and its names in the UN's lists."""
    return [_two_letter_code(id), *_USUAL_FORMS.get(id, ()), *countries()[id]["other_names"]]


@cache
def translated_names() -> dict[str, list[str]]:
    """By id: each country's distinct names in `LANGUAGES`."""
    by_language = [Locale(language).territories for language in LANGUAGES]
    codes = {id: _two_letter_code(id) for id in countries()}
    return {id: sorted({names[code] for names in by_language if code in names}) for id, code in codes.items()}
