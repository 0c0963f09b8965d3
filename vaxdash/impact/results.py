"""What a model run gives. The same types are the content of a stored result, less the observed counts.

Wherever an array's last axis has three entries, they are the estimate and the bounds of its 95% interval.
"""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator, model_validator

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_GROUPS, MAX_PRODUCTS, MAX_WEEKS, ImpactOutcome
from vaxdash.impact.scenario import ImpactScenario

QUANTITIES = ("averted", "reduction_pct", "adjusted_reduction_pct")


def _array(value: Any) -> Floats:
    try:
        numbers = np.array(value, dtype=float)
    except (TypeError, OverflowError):
        raise ValueError("these should be numbers") from None
    if (np.abs(numbers) > 1e18).any():
        raise ValueError("these numbers are too large")
    numbers.flags.writeable = False
    return numbers


def _three_figures(values: Floats) -> Floats:
    return np.array([float(f"{value:.3g}") for value in values.round(6).flat]).reshape(values.shape)


def _stored(rounded: Callable[[Floats], Floats]) -> PlainSerializer:
    return PlainSerializer(lambda values: rounded(values).tolist(), when_used="json")


Totals = Annotated[Floats, PlainValidator(_array), _stored(lambda values: values.round(2))]
StoredCurve = Annotated[Floats, PlainValidator(_array), _stored(_three_figures)]
"""Stored to three significant figures, so that arithmetic on several curves cannot give exact counts back."""
Label = Annotated[str, Field(max_length=400)]
Labels = Annotated[tuple[Label, ...], Field(min_length=1, max_length=MAX_GROUPS + 1)]
Day = Annotated[date, Field(ge=date(1899, 1, 1), le=date(2202, 1, 1))]


class StoredRecord(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("its parts do not fit together")


class Total(StoredRecord):
    """One outcome over the whole period. Rows are `groups`: all modelled ages together, then each age group."""

    groups: Labels
    averted: Totals
    reduction_pct: Totals
    adjusted_reduction_pct: Totals
    """The reduction divided by mean coverage, and capped at 100. NaN without coverage."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _require(all(getattr(self, name).shape == (len(self.groups), 3) for name in QUANTITIES))
        _require(np.isfinite(self.averted).all())
        return self


class WeeklyOutcome(StoredRecord):
    """One outcome week by week, with the rows of its `Total`."""

    averted: StoredCurve
    cumulative: StoredCurve
    """For the first row."""
    coverage: Annotated[Floats, PlainValidator(_array), _stored(lambda values: values.round(3))]
    risks: StoredCurve | None = None
    """Outcomes per case, by age group and month."""


class Fit(StoredRecord):
    """One age group's calibration in the primary model."""

    intercept: float
    slope: float
    dispersion: float
    autocorrelation: float
    relative: StoredCurve
    """Observed over fitted cases, by week of calibration."""


class Detail(StoredRecord):
    courses: dict[ImpactOutcome, WeeklyOutcome]
    months: Annotated[tuple[Day, ...], Field(max_length=MAX_WEEKS)]
    calibration_start: Day
    extrapolated: Annotated[tuple[Day, ...], Field(max_length=MAX_WEEKS)] = ()
    """The weeks in which the primary model's comparison group was outside its calibrated range."""
    fits: Annotated[dict[Label, Fit], Field(max_length=MAX_GROUPS)] = {}
    effectiveness: Annotated[dict[Label, StoredCurve], Field(max_length=3 * (MAX_PRODUCTS + 1))] = {}
    """By product: the share protected in each week after the first dose."""


class Observed(StoredRecord):
    """The surveillance counts behind an estimate, which are never stored."""

    first_week: Day
    counts: dict[ImpactOutcome, StoredCurve]
    """By row of the outcome's `Total`, and by week from `first_week` to the estimate's end."""
    comparison: StoredCurve
    truly_averted: dict[ImpactOutcome, Totals]


class Estimate(StoredRecord):
    """One model's answer for one scenario."""

    scenario: ImpactScenario
    place: Label
    synthetic: bool
    start: Day
    end: Day
    """The last day of the last week."""
    reference: Label | None
    """The comparison group's ages, in the primary model."""
    totals: dict[ImpactOutcome, Total]
    warnings: Annotated[tuple[Annotated[str, Field(max_length=2000)], ...], Field(max_length=100)]
    detail: Detail | None = Field(repr=False)
    observed: Observed | None = Field(None, exclude=True, repr=False)

    @property
    def weeks(self) -> list[date]:
        return [self.start + timedelta(days) for days in range(0, (self.end - self.start).days, 7)]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _require("cases" in self.totals and 0 < (self.end - self.start).days <= 7 * MAX_WEEKS)
        if self.detail is None:
            return self
        _require(self.detail.courses.keys() == self.totals.keys())
        weeks = len(self.weeks)
        for outcome, course in self.detail.courses.items():
            rows = len(self.totals[outcome].groups)
            _require(course.averted.shape == (rows, weeks, 3) and course.cumulative.shape == (weeks, 3))
            _require(np.isfinite(course.averted).all() and course.coverage.shape == (rows, weeks))
            _require(course.risks is None or course.risks.shape == (max(rows - 1, 1), len(self.detail.months)))
        for fit in self.detail.fits.values():
            _require(fit.relative.ndim == 1 and 0 < fit.relative.size <= MAX_WEEKS)
        _require(all(stages.shape[1:] == (3,) and stages.size for stages in self.detail.effectiveness.values()))
        return self

    def require_detail(self) -> Detail:
        if self.detail is None:
            raise InputError(
                "For this analysis with these repairs, the stored result has totals but no weekly figures. Turn the "
                "repairs off, or go back to the main analysis."
            )
        return self.detail

    def table(self) -> pd.DataFrame:
        """`outcome, age_group, quantity, value, low, high`. A quantity that the data cannot give has no row."""
        rows = [
            (outcome, group, quantity, *values)
            for outcome, total in self.totals.items()
            for row, group in enumerate(total.groups)
            for quantity in QUANTITIES
            if not np.isnan(values := getattr(total, quantity)[row]).all()
        ]
        return pd.DataFrame(rows, columns=["outcome", "age_group", "quantity", "value", "low", "high"])

    def weekly(self) -> pd.DataFrame:
        """`outcome, age_group, week_start, averted, averted_low, averted_high, coverage, extrapolated`.

        With the data at hand, also `observed` and `without_vaccine`.
        """
        frames = []
        for outcome, course in self.require_detail().courses.items():
            for row, group in enumerate(self.totals[outcome].groups):
                frame = pd.DataFrame({"outcome": outcome, "age_group": group, "week_start": self.weeks})
                frame[["averted", "averted_low", "averted_high"]] = course.averted[row]
                frame["coverage"] = course.coverage[row]
                frame["extrapolated"] = frame["week_start"].isin(self.require_detail().extrapolated)
                if self.observed is not None:
                    frame["observed"] = self.observed.counts[outcome][row, -len(frame) :]
                    frame["without_vaccine"] = frame["observed"] + frame["averted"]
                frames.append(frame)
        return pd.concat(frames, ignore_index=True)
