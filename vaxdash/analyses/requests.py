"""Scenarios with the further arguments of one question or briefing."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from vaxdash.economics.scenario import EconomicScenario
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.links import from_text
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.scenario import Factor, Scenario


class AllocationRequest(Scenario):
    """A scenario, and the factors to break its allocation down by."""

    by: Annotated[tuple[Factor, ...], Field(min_length=1), BeforeValidator(from_text)] = Field(
        ("age",), description="The factors to break the allocation down by."
    )


class DosesRequest(Scenario):
    share: float = Field(0.5, description="The share of the outcome to avert, from 0 to 1.")
    outcome: Outcome = Field("deaths", description="What is to be averted.")


class StretchRequest(Scenario):
    times: float = Field(2, description="How many times as many people the same vaccine reaches.")
    fraction: bool = Field(False, description="By smaller doses, not fewer visits, so the pace in people stays.")
    relative_efficacy: float | None = Field(None, description="Your estimate, as a share of a full course's efficacy.")


class DifferenceRequest(Scenario):
    baseline: Scenario = Field(description="The scenario to compare with.")


class BriefingRequest(Scenario):
    outcome: Outcome | None = Field(None, description="What the charts show. By default, the objective.")


class EconomicRequest(EconomicScenario):
    jurisdiction: str | None = Field(
        None, max_length=100, description="Gives the people at each age that `population` leaves open."
    )


class ImpactRequest(ImpactScenario):
    version: Literal[1] = Field(1, description="The version of this format.")
    data: Literal["california", "example", "site"] = Field(
        "california", description="The study's stored result, the synthetic example, or this site's own data."
    )
