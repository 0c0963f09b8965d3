"""An official order of priority, as a profile's file states it."""

from pydantic import BaseModel, ConfigDict


class Named(BaseModel):
    """People whom the guidance names: those who fit all that is given."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    ages: str = "0+"
    with_condition: bool = False
    group: str | None = None
    """A group's code name, or `care_home` for all of a place's residents."""


class Guidance(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    author: str
    source: str
    year: int
    second_hand: bool
    """Whether it was read in reports and summaries, and not in the source itself."""
    assumed: str = ""
    """What the source leaves open, and what is taken for it."""
    tiers: tuple[tuple[Named, ...], ...]
    """Groups that the source does not rank share a tier."""
