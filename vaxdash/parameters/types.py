"""The kinds of value that parameters take."""

from typing import Annotated

from pydantic import AfterValidator, Field


def _from_birth(steps: dict[int, float]) -> dict[int, float]:
    if min(steps, default=None) != 0:
        raise ValueError('the first step must start at age 0, as in {"0": 0.1, "60": 0.5}.')
    return dict(sorted(steps.items()))


Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e6)]
Amount = Annotated[float, Field(ge=0, le=1e6)]
Waning = Annotated[float, Field(ge=0, le=0.99)]
StepAge = Annotated[int, Field(ge=0, le=120)]
PositiveSteps = Annotated[dict[StepAge, Positive], AfterValidator(_from_birth)]
ShareSteps = Annotated[dict[StepAge, Share], AfterValidator(_from_birth)]
