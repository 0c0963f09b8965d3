"""The parameters of `fitting.toml` as typed values, with a jurisdiction's overrides applied."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from vaxdash.errors import plain_errors
from vaxdash.parameters import load_parameters
from vaxdash.parameters.types import Amount, StepAge


def _from_birth(steps: dict[int, float]) -> dict[int, float]:
    if min(steps, default=None) != 0 or not any(steps.values()):
        raise ValueError('start at age 0 and give a value above zero, as in {"0": 0.5, "60": 2}.')
    return dict(sorted(steps.items()))


ByAge = Annotated[dict[StepAge, Amount], AfterValidator(_from_birth)]


class FitParameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    age_slope: Annotated[float, Field(ge=-0.2, le=0.2)]
    prior_deaths: Annotated[float, Field(ge=0.1, le=1000)]
    life_expectancy_female: ByAge
    life_expectancy_male: ByAge
    working_age_profile: ByAge
    group_age_profiles: dict[str, ByAge]


def split_overrides(overrides: Mapping[str, Any]) -> tuple[FitParameters, dict[str, Any]]:
    """The fit's own parameters, and the overrides that are left for the prioritization model."""
    values = {name: overrides.get(name, parameter.value) for name, parameter in load_parameters("fitting").items()}
    with plain_errors():
        return FitParameters(**values), {name: value for name, value in overrides.items() if name not in values}
