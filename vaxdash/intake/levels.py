"""The population's levels, which every other table must be spelled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.intake.vocabulary import place_key
from vaxdash.tables.age_bands import in_order
from vaxdash.tables.headers import key


@dataclass(frozen=True, eq=False)
class Levels:
    people: pd.DataFrame
    """The tidy population."""
    fips: Mapping[str, str] = field(default_factory=dict)
    """Each region's five-digit county code, where known."""
    place: str | None = None
    """The jurisdiction's name, where the file gives it."""

    def of(self, factor: str) -> list[str]:
        return list(self.people[factor].unique()) if factor in self.people else []

    @cached_property
    def ages(self) -> list[AgeBand]:
        return in_order(map(AgeBand.from_label, self.of("age")))

    def region(self, label: str) -> str | None:
        """The one region that a name or a county code stands for."""
        exact, loose = self._spellings
        found = exact.get(key(label) or label) or loose.get(place_key(label), set())
        return next(iter(found)) if len(found) == 1 else None

    @cached_property
    def _spellings(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        exact: dict[str, set[str]] = {}
        loose: dict[str, set[str]] = {}
        for region in self.of("region"):
            exact.setdefault(key(region) or region, set()).add(region)
            code = self.fips.get(region)
            for spelling in (region, code, code[2:]) if code else (region,):
                loose.setdefault(place_key(spelling), set()).add(region)
        return exact, loose
