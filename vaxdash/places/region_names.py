"""Finding a region by a name or a code that somebody typed."""

import re
from collections.abc import Callable, Mapping

from vaxdash.tables.languages import key, words

_KIND_OF_REGION = re.compile(
    r"\b(county|province|provincia|state|region|regiao|department|departement|departamento|governorate|prefecture"
    r"|oblast|division)( (of|de|du|del|do|da))?\b"
)


def _bare(name: str) -> str:
    """The same for `Province du Nord-Kivu` and `nord kivu`."""
    return _KIND_OF_REGION.sub("", words(name)).replace(" ", "")


def region_matcher(spellings: Mapping[str, str]) -> Callable[[str], str | None]:
    """From each known name and code's region, a function that gives the one region that a text stands for.

    Case, accents, punctuation and words such as "county" are ignored only where no closer spelling matches.
    """
    folds: tuple[Callable[[str], str], ...] = (str.strip, str.casefold, key, _bare)
    indexes: list[dict[str, set[str]]] = [{} for _ in folds]
    for fold, index in zip(folds, indexes, strict=True):
        for spelling, region in spellings.items():
            index.setdefault(fold(spelling) or spelling, set()).add(region)

    def find(text: str) -> str | None:
        for fold, index in zip(folds, indexes, strict=True):
            if found := index.get(fold(text)):
                return next(iter(found)) if len(found) == 1 else None
        return None

    return find
