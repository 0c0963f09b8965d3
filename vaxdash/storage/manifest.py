"""The readable part of a stored jurisdiction: everything but its arrays."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from vaxdash.diseases.pathogen import Pathogen
from vaxdash.places.place import Note
from vaxdash.places.population import NO_GROUP

FORMAT = "vaxdash jurisdiction"
FORMAT_VERSION = 2
"""Version 1 always has deaths, and lacks the fields with defaults below."""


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
    start: date | None
    """None, as are the next two, for a place with no deaths."""
    end: date | None
    exposure_days: Annotated[int, Field(ge=1, le=4_000_000)] | None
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
    disease: Label | None = None
    keeps_life_table: bool = False
    income_group: Literal["low", "lower_middle", "upper_middle", "high"] | None = None
    hospital_beds: Annotated[float, Field(ge=0, le=1e10)] | None = None
    contacts: Label | None = None
    command: Sentence | None = None
    """What made a built-in jurisdiction."""
    pathogen: Pathogen | None = None
    """Left out of the file where there is none, so that earlier versions can still open it."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if NO_GROUP not in self.groups:
            raise ValueError(f"the groups lack {NO_GROUP!r}.")
        if len({each is None for each in (self.start, self.end, self.exposure_days)}) > 1:
            raise ValueError("the window is given only in part.")
        if self.start and self.end and self.end < self.start:
            raise ValueError("the window ends before it starts.")
        return self

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.regions), len(self.ages), len(self.sexes), len(self.races)


def from_version_1(manifest: Manifest) -> Manifest:
    """Only its notes say whether the life table was the user's own. Published hazard ratios keep the study's."""
    ours = ("Life expectancy is that of the United States", "Life expectancy comes from the national life tables")
    from_us_tables = any(note.text.startswith(ours) for note in manifest.notes)
    return manifest.model_copy(update={"keeps_life_table": manifest.prior_deaths == 0 or not from_us_tables})


class StoredCheck(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    statement: Sentence
    columns: dict[str, Annotated[list[Label | float | None], Field(max_length=20_000)]] | None
