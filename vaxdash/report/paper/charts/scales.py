"""An axis: its values as numbers, its range, and where on it a number lies."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.schema import Axis, Value

_PADDING = 0.03
_SMALLEST_POSITIVE = 1e-30


@dataclass(frozen=True)
class Scale:
    axis: Axis
    dated: bool
    categories: Sequence[str]
    start: float = 0
    end: float = 1
    """At the right or the top. The ends of a logarithmic axis are exponents, as in Plotly."""

    @classmethod
    def of(cls, axis: Axis, values: Sequence[Value]) -> Self:
        given = [value for value in values if value is not None]
        if axis.type == "date" or (axis.type is None and given and all(map(_is_date, given))):
            return cls(axis, True, ())
        names = [str(value) for value in given if axis.type == "category" or isinstance(value, str)]
        return cls(axis, False, list(dict.fromkeys(names)))

    @property
    def logarithmic(self) -> bool:
        return self.axis.type == "log"

    @property
    def names(self) -> Sequence[str]:
        """The labels at 0, 1, 2 and so on, if that is what the axis holds."""
        labels = self.axis.ticktext
        if labels is not None and self.axis.tickvals == list(range(len(labels))):
            return labels
        return self.categories

    def numbers(self, values: Sequence[Value]) -> Floats:
        """A date is its day's number, a category its place, and None is NaN."""
        return np.array([self.number(value) for value in values], dtype=float)

    def number(self, value: Value) -> float:
        if value is None:
            return np.nan
        if str(value) in self.categories:
            return self.categories.index(str(value))
        if isinstance(value, float):
            return value
        return date.fromisoformat(str(value)[:10]).toordinal()

    def holding(self, numbers: Floats, padded: bool) -> Self:
        """With the axis's own range, or else one that holds these numbers."""
        if self.axis.range:
            start, end = self.numbers(self.axis.range).tolist()
            return replace(self, start=start, end=end)
        low, high = (-0.5, len(self.names) - 0.5) if self.names else self._extent(numbers, padded)
        if self.axis.autorange == "reversed":
            return replace(self, start=high, end=low)
        return replace(self, start=low, end=high)

    def _extent(self, numbers: Floats, padded: bool) -> tuple[float, float]:
        numbers = np.log10(numbers[numbers > 0]) if self.logarithmic else numbers[np.isfinite(numbers)]
        if not numbers.size:
            return 0, 1
        low, high = float(numbers.min()), float(numbers.max())
        if self.axis.rangemode == "tozero" and not self.logarithmic:
            low, high = min(low, 0), max(high, 0)
        if high - low < 1e-12:
            high = low + 1
        padding = _PADDING * (high - low) if padded else 0
        if low != 0:
            low -= padding
        if self.axis.rangemode == "nonnegative":
            low = max(low, 0)
        return low, high + padding

    def shares(self, numbers: Floats) -> Floats:
        """0 at the axis's start and 1 at its end."""
        if self.logarithmic:
            numbers = np.log10(np.maximum(numbers, _SMALLEST_POSITIVE))
        return (numbers - self.start) / ((self.end - self.start) or 1)

    def share(self, number: float) -> float:
        return float(self.shares(np.array([number]))[0])

    def at_share(self, share: float) -> float:
        place = self.start + share * (self.end - self.start)
        return 10**place if self.logarithmic else place


def _is_date(value: Value) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and bool(re.match(r"\d{4}-\d\d-\d\d", value)))
