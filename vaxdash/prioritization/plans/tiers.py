"""Tiers that a department writes itself."""

import json
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from vaxdash.ages import AgeBand


def _one_or_more(value: object) -> object:
    return [value] if isinstance(value, str) else value


Name = Annotated[str, Field(max_length=200)]
AgeRange = Annotated[str, AfterValidator(lambda label: AgeBand.from_label(label).label)]
Levels = Annotated[tuple[Name, ...], BeforeValidator(_one_or_more), Field(max_length=5000)]


class Filter(BaseModel):
    """People who fit every factor that is given, at any of its listed levels. With none given, everyone."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    age: AgeRange | None = Field(None, description="Such as 65-74 or 75+. Its limits must be limits of age bands.")
    region: Levels = ()
    sex: Levels = ()
    race_ethnicity: Levels = ()
    group: Levels = ()
    condition: Levels = Field((), description="`any`, `none`, or conditions that raise the risk of death.")


class Tier(BaseModel):
    """People who fit any of the filters and no earlier tier."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Name = ""
    any_of: tuple[Filter, ...] = Field(min_length=1, max_length=20)
    order: Literal["together", "oldest_first", "by_region"] = Field(
        "together", description="Within the tier: all at once, from the oldest down, or a region at a time as named."
    )

    @property
    def regions(self) -> tuple[str, ...]:
        """In the order named."""
        return tuple(dict.fromkeys(region for part in self.any_of for region in part.region))


MOST_TIERS = 100
Tiers = Annotated[tuple[Tier, ...], Field(min_length=1, max_length=MOST_TIERS)]
EVERYONE_FROM_THE_OLDEST = Tier(any_of=(Filter(),), order="oldest_first")


def group_tier(*groups: str) -> Tier:
    return Tier(any_of=(Filter(group=groups),))


def tiers_as_json(tiers: tuple[Tier, ...]) -> list[dict[str, object]]:
    """As a link or a scenario file holds them."""
    return [tier.model_dump(mode="json", exclude_defaults=True) for tier in tiers]


class TierFile(BaseModel):
    """The JSON file that `--tiers` reads and the page saves."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    tiers: Tiers

    def to_json(self) -> str:
        values = {"version": self.version} | self.model_dump(mode="json", exclude_defaults=True)
        return json.dumps(values, indent=2, ensure_ascii=False) + "\n"


ACIP_TIERS = (
    Tier(name="Phase 1b", any_of=(Filter(age="75+"), Filter(group=("frontline_worker", "education_worker")))),
    Tier(
        name="Phase 1c",
        any_of=(Filter(age="65-74"), Filter(age="20+", condition=("any",)), Filter(group=("other_essential_worker",))),
    ),
)
"""The US Advisory Committee on Immunization Practices' phases of December 2020. Phase 1a is the default first tier."""
