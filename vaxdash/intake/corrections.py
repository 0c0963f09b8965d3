"""What a user can say about how a file is to be read. The page, the flags and Python all build these."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict

Kind = Literal["population", "deaths", "groups", "conditions", "regions", "life_expectancy"]
Role = Literal[
    "region",
    "age",
    "sex",
    "race_ethnicity",
    "hispanic_origin",
    "fips",
    "category",
    "level",
    "people",
    "deaths",
    "date",
    "period_start",
    "group",
    "condition",
    "prevalence",
    "hazard_ratio",
    "vulnerability",
    "pooled_region",
    "life_expectancy",
    "ignore",
]
Labelled = Literal["region", "age", "sex", "race_ethnicity", "group", "condition"]

UNKNOWN = "(unknown)"
"""The rows count, and are spread over the known levels."""
TOTAL = "(total)"
"""The rows sum others."""
LEAVE_OUT = "(leave out)"
SPECIAL_LEVELS = (UNKNOWN, TOTAL, LEAVE_OUT)

_PLACES: tuple[Role, ...] = ("region", "age", "sex", "race_ethnicity", "hispanic_origin", "fips")
ROLES: Mapping[Kind, tuple[Role, ...]] = {
    "population": ("people", *_PLACES),
    "deaths": ("deaths", "date", "period_start", *_PLACES, "category", "level"),
    "groups": ("group", "people", *_PLACES, "category", "level"),
    "conditions": ("condition", "prevalence", "hazard_ratio", *_PLACES, "category", "level"),
    "regions": ("pooled_region", "region", "fips", "vulnerability"),
    "life_expectancy": ("life_expectancy", *_PLACES),
}
"""The roles that a column can have in each kind of table."""

VALUE_ROLES: Mapping[Kind, Role] = {
    "population": "people",
    "deaths": "deaths",
    "groups": "people",
    "conditions": "prevalence",
    "life_expectancy": "life_expectancy",
}

ROLE_NAMES: Mapping[Role, str] = {
    "region": "region",
    "age": "age",
    "sex": "sex",
    "race_ethnicity": "race or ethnicity",
    "hispanic_origin": "Hispanic origin",
    "fips": "county FIPS code",
    "category": "name of a factor",
    "level": "level of that factor",
    "people": "number of people",
    "deaths": "number of deaths",
    "date": "date, or end of period",
    "period_start": "start of period",
    "group": "group",
    "condition": "condition",
    "prevalence": "prevalence",
    "hazard_ratio": "hazard ratio",
    "vulnerability": "vulnerability",
    "pooled_region": "pooled region",
    "life_expectancy": "years of life left",
    "ignore": "not used",
}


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
