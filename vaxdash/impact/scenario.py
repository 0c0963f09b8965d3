"""What a user can choose: one model for the page, the link, the flags and Python."""

import re
from datetime import date
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field

from vaxdash.impact.defaults import MAX_DRAWS, ImpactModel, Intervals, default
from vaxdash.impact.variants import Variant
from vaxdash.scenarios import BaseScenario

REPAIRS = ("intervals", "clip", "lag_safe")
FREE_SETTINGS = (
    *("start", "end", "calibration_start", "reference", "delta_start"),
    *("lag_months", "severe_from_age", "block_weeks", "draws", "seed"),
)
"""The settings that need the surveillance counts, and that a stored result therefore fixes."""


def _written_date(value: object) -> object:
    if isinstance(value, date) or (isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)):
        return value
    raise ValueError("write the date like 2020-12-30.")


def _band_label(text: str) -> str:
    from vaxdash.tables.age_bands import age_band  # It loads pandas, which --help does without.

    if (band := age_band(text)) is None:
        raise ValueError("write the ages like 0-11.")
    return band.label


Day = Annotated[date, BeforeValidator(_written_date)]


class ImpactScenario(BaseScenario):
    """The defaults are the published method. A setting left at None is taken from the data."""

    model: ImpactModel = Field("primary", description="Whether to compare age groups, or count who was protected.")
    variant: Annotated[str, AfterValidator(lambda name: Variant.named(name).name)] = Field(
        "base", description="The main analysis, or one that changes one thing."
    )
    intervals: Intervals = Field(
        "published", description="The published ones sum weekly bounds, and the others use each draw's total."
    )
    clip: bool = Field(True, description="Raise a week's no-vaccine count to the observed count where it is lower.")
    lag_safe: bool = Field(
        False, description="Count hospitalizations and deaths only among averted cases, so late reports cannot add any."
    )
    start: Day | None = Field(None, description="A day in the first week counted. By default, that of the first dose.")
    end: Day | None = Field(None, description="A day in the last week counted. By default, the last in the data.")
    calibration_start: Day | None = Field(
        None, description=f"Where calibration begins. By default {default('calibration_weeks')} weeks before start."
    )
    reference: Annotated[str, AfterValidator(_band_label)] | None = Field(
        None, description="The comparison group's ages, such as 0-11. By default, the youngest with no doses."
    )
    delta_start: Day | None = Field(
        None, description=f"When Delta, or another strain, took over. By default {default('delta_start')}."
    )
    lag_months: int = Field(
        default("lag_months"), ge=0, le=12, description="Last months in which severe outcomes are still being reported."
    )
    severe_from_age: int = Field(
        default("severe_from_age"), ge=0, le=100, description="Wholly younger groups get an estimate of cases only."
    )
    block_weeks: int = Field(default("block_weeks"), ge=1, le=26, description="The bootstrap's block length.")
    draws: int = Field(1000, ge=100, le=MAX_DRAWS, description="Draws behind each simulated interval.")
    seed: Annotated[int, Field(ge=0, lt=2**32)] | None = Field(
        None, description="Draw afresh with this seed. By default the data's own draws are used, or else seed 0."
    )

    def but(self, **changes: Any) -> Self:
        """Another name for `replace`."""
        return self.replace(**changes)
