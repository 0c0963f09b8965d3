"""A group that is in no census, as a user types it."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from vaxdash.ages import AgeBand
from vaxdash.links import from_text

MOST_OWN_GROUPS = 5


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number, not true or false.")
    return value


def _one_line(name: str) -> str:
    if not name.split():
        raise ValueError("a group needs a name. Give it one.")
    return " ".join(name.split())


Ratio = Annotated[float, Field(ge=0.01, le=1000), BeforeValidator(_not_a_switch)]


class OwnGroup(BaseModel):
    """Its members are taken evenly from the people of these ages who are in no other group."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: Annotated[str, Field(max_length=60), AfterValidator(_one_line)]
    people: Annotated[float, Field(ge=1, le=10**10), BeforeValidator(_not_a_switch)]
    ages: Annotated[str, AfterValidator(lambda label: AgeBand.from_label(label).label)] = Field(
        "0+", description="Such as 20+ or 18-64."
    )
    infection: Ratio = Field(1, description="Risk of infection, relative to others of the same age and sex.")
    severity: Ratio = Field(1, description="Risk of death and of admission once infected, relative to those others.")

    @property
    def words(self) -> str:
        ratios = [
            f", {name} × {getattr(self, name):g}" for name in ("infection", "severity") if getattr(self, name) != 1
        ]
        return f"the group “{self.name}” ({self.people:,.0f} aged {self.ages}{''.join(ratios)})"


OwnGroupList = Annotated[tuple[OwnGroup, ...], Field(max_length=MOST_OWN_GROUPS), BeforeValidator(from_text)]
