"""The population's levels, which every other table must be spelled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.cached import cached_property
from vaxdash.intake.labels.names import place_key, place_stem
from vaxdash.tables.age_bands import in_order
from vaxdash.tables.headers import MISSING
from vaxdash.tables.languages import key, unpunctuated


def _typed(label: str) -> str:
    """Without case or punctuation, and with its accents."""
    return unpunctuated(label.casefold()).replace(" ", "") or label


_FOLDS = (str, _typed, key, place_key)


@dataclass(frozen=True, eq=False)
class PopulationLevels:
    people: pd.DataFrame
    """The tidy population."""
    fips: Mapping[str, str] = field(default_factory=dict)
    """Each region's five-digit county code, where known."""
    place: str | None = None
    """The jurisdiction's name, where the file gives it."""

    spellings: Mapping[str, str] = field(default_factory=dict)
    """The region for each name and code that the population's file has for one."""
    scope: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By header: the values to which the population's rows are limited, such as one country."""
    settled: Mapping[str, tuple[str, Mapping[str, str]]] = field(default_factory=dict)
    """By factor: its column's header, and the levels that were stated or proposed for its labels."""

    def of(self, factor: str) -> list[str]:
        return self._levels.get(factor, [])

    @cached_property
    def _levels(self) -> dict[str, list[str]]:
        return {str(name): list(self.people[name].unique()) for name in self.people if name != "people"}

    @cached_property
    def ages(self) -> list[AgeBand]:
        return in_order(map(AgeBand.from_label, self.of("age")))

    def region(self, label: str) -> str | None:
        """The one region that a name or a code stands for. A looser match counts only where no closer one does."""
        if label.lower() in MISSING:  # NA is Naples only as the population writes it.
            return next(iter(self._spellings[0].get(label, ())), None)
        for fold, spellings in zip(_FOLDS, self._spellings, strict=True):
            if found := spellings.get(fold(label)):
                return next(iter(found)) if len(found) == 1 else None
        return None

    def is_written(self, label: str) -> bool:
        """Whether the population itself has this label, in any case."""
        return _typed(label) in self._written

    def namesakes(self, label: str) -> list[str]:
        """The regions that a label could be taken for, such as a county and a city of one name."""
        return self._stems.get(place_stem(label), [])

    @cached_property
    def _written(self) -> set[str]:
        return set(map(_typed, self.spellings or self.of("region")))

    @cached_property
    def _stems(self) -> dict[str, list[str]]:
        stems: dict[str, list[str]] = {}
        for region in self.of("region"):
            stems.setdefault(place_stem(region), []).append(region)
        return stems

    @cached_property
    def _spellings(self) -> list[dict[str, set[str]]]:
        names = [*((region, region) for region in self.of("region")), *self.spellings.items()]
        codes = [(spelling, region) for region, code in self.fips.items() for spelling in (code, code[2:])]
        tiers: list[dict[str, set[str]]] = [{} for _ in _FOLDS]
        for fold, tier in zip(_FOLDS, tiers, strict=True):
            for spelling, region in names + (codes if fold is place_key else []):
                tier.setdefault(fold(spelling) or spelling, set()).add(region)
        return tiers
