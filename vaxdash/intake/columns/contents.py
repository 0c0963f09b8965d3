"""What a column's values look like, whatever its header says."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np

from vaxdash.cached import cached_property
from vaxdash.intake.labels.names import is_neither_sex, sex_of
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.dates import as_date, from_serial
from vaxdash.tables.headers import is_error, is_total, is_unknown
from vaxdash.tables.numbers import looks_like_a_count, looks_numeric
from vaxdash.tables.table import Column, some

_LOOKED_AT = 400
_MOSTLY = 0.8
_DIGITS = re.compile(r"-?\d[\d.,-]*")
_RECENT_SERIALS = range(43_000, 50_000)
"""Excel's numbers for the days from late 2017 to 2036."""


class Contents:
    """Judged from a spread of the column's different values, without its totals and unknowns."""

    def __init__(self, column: Column) -> None:
        self.header = column.header
        self.rows = len(column.codes)
        self.distinct = len(column.values)
        step = -(-self.distinct // _LOOKED_AT)
        self.values = column.values[::step]
        self._frequencies = np.bincount(column.codes)[::step]
        self.is_row_number = self.distinct == self.rows > 3 and _counts_up(column.values)

    @cached_property
    def labels(self) -> list[str]:
        return [
            text
            for text in self.values
            if _DIGITS.fullmatch(text) or not (is_unknown(text) or is_total(text) or is_error(text))
        ]

    @property
    def varies(self) -> bool:
        return len(self.labels) > 1

    @property
    def sample(self) -> str:
        """A few values for a question. In order, so that no record can be pieced together from several columns."""
        ordered = sorted(self.labels or self.values, key=lambda text: (len(text), text))
        return some(ordered[:: max(len(ordered) // 3, 1)][:3]) + ", …" * (len(ordered) > 3)

    def mostly(self, test: Callable[[str], object], share: float = _MOSTLY) -> bool:
        allowed = (1 - share) * len(self.labels) + 1e-9
        for text in self.labels:
            allowed -= not test(text)
            if allowed < 0:
                return False
        return bool(self.labels)

    def share_of_rows(self, test: Callable[[str], object]) -> float:
        """Among the rows that have a label."""
        labels = set(self.labels)
        rows = [(text, count) for text, count in zip(self.values, self._frequencies, strict=True) if text in labels]
        return float(sum(count for text, count in rows if test(text)) / max(sum(count for _, count in rows), 1))

    def whole_numbers_in(self, span: range) -> bool:
        return self.mostly(lambda text: _whole(text) in span, 0.95)

    @cached_property
    def numeric(self) -> bool:
        return self.mostly(looks_like_a_count, 0.6) and any(map(looks_numeric, self.labels))

    @cached_property
    def dates(self) -> list[date]:
        """Empty unless the column holds dates."""
        dated = self.mostly(lambda text: as_date(text) or re.match(r"9999\D|0000\D", text))
        return [day for text in self.labels if (day := as_date(text))] if dated and not self._seasons else []

    @property
    def _seasons(self) -> bool:
        """2020/21 beside 2021/22 is not a week."""
        years = [re.fullmatch(r"20(\d\d)[-/](\d\d)", text) for text in self.labels]
        return len(years) > 1 and all(year and int(year[2]) == int(year[1]) + 1 for year in years)

    @cached_property
    def serial_dates(self) -> list[date]:
        """The dates that its numbers would be, had a spreadsheet stored them."""
        days = map(_whole, self.labels) if self.whole_numbers_in(_RECENT_SERIALS) else ()
        return [from_serial(day) for day in days if day in _RECENT_SERIALS]

    @cached_property
    def years(self) -> bool:
        return self.whole_numbers_in(range(1900, 2101))

    @cached_property
    def bands(self) -> list[str]:
        """The labels that are age bands and cannot be plain numbers."""
        return [text for text in self.labels if not looks_numeric(text) and age_band(text)]

    @cached_property
    def ages(self) -> bool:
        """Whether it could be ages, in years or bands."""
        return self.mostly(age_band, 0.7)

    @cached_property
    def sexes(self) -> bool:
        if len(self.labels) > 12:
            return False
        found = {text: sex_of(text, self.labels) for text in self.labels}
        rest = [text for text, sex in found.items() if sex is None and not is_neither_sex(text)]
        return {"female", "male"} <= set(found.values()) and len(rest) <= max(len(text) > 1 for text in found)

    @cached_property
    def names(self) -> bool:
        """Whether it could be the names or codes of places."""
        return bool(self.labels) and not (self.sexes or self.years or self.dates or (self.bands and self.ages))

    @property
    def even(self) -> bool:
        """Whether its values all have about as many rows, as those of a factor do and those of a count do not."""
        return bool(self._frequencies.min() > 1 and self._frequencies.max() <= 2 * np.median(self._frequencies))


def _whole(text: str) -> int:
    found = re.fullmatch(r"([0-9]{1,9})(?:\.0+)?", text)
    return int(found[1]) if found else -1


def _counts_up(values: list[str]) -> bool:
    first = _whole(values[0])
    if first < 0 or _whole(values[-1]) != first + len(values) - 1:
        return False
    plain = values == list(map(str, range(first, first + len(values))))
    return plain or all(_whole(text) == number for number, text in enumerate(values, first))
