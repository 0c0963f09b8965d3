"""A user's own contact matrix, as it travels in a scenario."""

from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from vaxdash.ages import AgeBand
from vaxdash.links import from_text

MOST_BANDS = 30


class ContactTable(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    ages: Annotated[tuple[str, ...], BeforeValidator(from_text), Field(min_length=1, max_length=MOST_BANDS)]
    contacts: Annotated[tuple[tuple[Annotated[float, Field(ge=0, le=1000)], ...], ...], BeforeValidator(from_text)] = (
        Field(description="For a person in each band, a row of daily contacts with each band.")
    )
    per_head: bool = Field(
        False,
        description="The contacts are divided by the number of people in the band that is met.",
        exclude_if=lambda per_head: not per_head,
    )

    @property
    def bands(self) -> list[AgeBand]:
        """The last takes everyone older."""
        *younger, last = map(AgeBand.from_label, self.ages)
        return [*younger, AgeBand(last.low)]

    @model_validator(mode="after")
    def _is_square_from_birth(self) -> Self:
        if [band.low for band in self.bands] != [0, *(band.years.stop for band in self.bands[:-1])]:
            raise ValueError("the age bands must start at 0 and follow one another, with no gap or overlap.")
        if {len(self.contacts), *map(len, self.contacts)} != {len(self.ages)}:
            raise ValueError("there must be one row and one column of contacts for each age band.")
        if not any(map(any, self.contacts)):
            raise ValueError("every number of contacts is zero. Check the table.")
        return self
