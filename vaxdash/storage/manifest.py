"""The readable part of a stored jurisdiction: everything but its arrays."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from vaxdash.places.place import Note
from vaxdash.places.population import NO_GROUP

FORMAT = "vaxdash jurisdiction"
FORMAT_VERSION = 1


def _distinct(levels: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(levels)) < len(levels):
        raise ValueError("a name is repeated.")
    return levels


Label = Annotated[str, Field(min_length=1, max_length=500)]
Sentence = Annotated[str, Field(max_length=20_000)]
Names = Annotated[tuple[Label, ...], AfterValidator(_distinct)]
Levels = Annotated[Names, Field(min_length=1)]


class Manifest(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    format: str = FORMAT
    version: int = FORMAT_VERSION
    name: Label
    people: float
    start: date
    end: date
    exposure_days: Annotated[int, Field(ge=1, le=4_000_000)]
    regions: Levels
    ages: Levels
    sexes: Levels
    races: Levels
    groups: Levels
    conditions: Names
    counties: dict[Label, tuple[Annotated[str, Field(max_length=20)], ...]]
    region_names: dict[Label, Label] = {}
    quota: Annotated[int, Field(ge=0, le=10**12)] | None
    prior_deaths: Annotated[float, Field(ge=0, le=1000)]
    unobserved_factors: tuple[Literal["region", "age", "sex", "race_ethnicity"], ...]
    overrides: dict[str, Any]
    notes: Annotated[tuple[Note, ...], Field(max_length=1000)]
    sources: Annotated[tuple[Sentence, ...], Field(max_length=1000)]
    command: Sentence | None = None
    """What made a built-in jurisdiction."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if NO_GROUP not in self.groups:
            raise ValueError(f"the groups lack {NO_GROUP!r}.")
        if self.end < self.start:
            raise ValueError("the window ends before it starts.")
        return self

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.regions), len(self.ages), len(self.sexes), len(self.races)


class StoredCheck(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    statement: Sentence
    columns: dict[str, Annotated[list[Label | float | None], Field(max_length=20_000)]] | None
