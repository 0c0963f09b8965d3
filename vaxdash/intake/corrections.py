"""What a user can say about how a file is to be read. The page, the flags and Python all build these."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from vaxdash.intake.kinds import Role

Labelled = Literal["region", "age", "sex", "race_ethnicity", "group", "condition"]

UNKNOWN = "(unknown)"
"""The rows count, and are spread over the known levels."""
TOTAL = "(total)"
"""The rows sum others."""
LEAVE_OUT = "(leave out)"
SPECIAL_LEVELS = (UNKNOWN, TOTAL, LEAVE_OUT)


class Corrections(BaseModel):
    """Anything left unsaid is worked out from the file, or asked for where the file leaves it open."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    columns: dict[str, Role] = {}
    """A role for each of these headers. Several columns of counts are added up."""
    keep: dict[str, tuple[str, ...]] = {}
    """Only rows with one of these values in each column. Rows that differ only in such a column are added up."""
    labels: dict[Labelled, dict[str, str]] = {}
    """For a factor: the level that each label stands for, or `(unknown)`, `(total)` or `(leave out)`."""
    running_totals: bool | None = None
    line_list: bool | None = None
    """Each row is one death, although a column looks like a count."""
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    blanks: Literal["suppressed", "zero"] | None = None
    """What an empty count of deaths means."""
    undated: Literal["count", "leave_out"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    absent: tuple[Role, ...] = ()
    """Roles that no column has, although one looks as if it might."""
    measure: tuple[str, ...] = ()
    """Which set of columns to use, where they repeat for several years or measures. Several are added up."""
    table: Annotated[int, Field(ge=1)] | None = None
    """Which of the tables that stand one below another, from 1."""
    periods: Literal["weeks", "months"] | None = None
    """What 2021-03 numbers."""
    repeats: Literal["add", "once"] | None = None
    """Rows of counts with the same levels are added up; or are copies, and count once."""
    unit: Literal["ones", "thousands", "millions"] | None = None
    """Of the counts. Saying it of a population also accepts an unusual death rate."""

    def with_changes(self, changes: dict[str, Any]) -> Self:
        """Tables of values are merged, entry by entry, and anything else is replaced."""
        return self.model_validate(_merged(self.model_dump(exclude_defaults=True), changes))


def _merged(earlier: Any, later: Any) -> Any:
    if not isinstance(earlier, dict) or not isinstance(later, dict):
        return later
    return earlier | {name: _merged(earlier.get(name), value) for name, value in later.items()}
