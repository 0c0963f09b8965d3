"""Where an axis is labelled, and with what."""

import math
from datetime import date
from typing import NamedTuple

from vaxdash.report.paper.charts.formats import formatted, unmarked
from vaxdash.report.paper.charts.scales import Scale

_DAYS_IN_MONTH = 30.4


class Tick(NamedTuple):
    number: float
    text: str


def ticks(scale: Scale, most: int) -> list[Tick]:
    """Those that the axis names, or else about so many round ones."""
    axis = scale.axis
    low, high = sorted((scale.start, scale.end))
    if axis.tickvals is not None:
        numbers = scale.numbers(axis.tickvals).tolist()
    elif scale.categories:
        numbers = list(range(len(scale.categories)))
    elif scale.dated:
        numbers = _round_days(low, high, most)
    elif scale.logarithmic:
        numbers = [10.0**power for power in range(math.floor(low), math.ceil(high) + 1)]
    else:
        numbers = _multiples(axis.dtick or _round_step((high - low) / most), low, high, axis.tick0)
    texts = [unmarked(text) for text in axis.ticktext or scale.categories] or _spelled(scale, numbers)
    found = [Tick(number, text) for number, text in zip(numbers, texts, strict=True)]
    return [tick for tick in found if -1e-6 <= scale.share(tick.number) <= 1 + 1e-6]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least or 1))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def _multiples(step: float, low: float, high: float, origin: float = 0) -> list[float]:
    counts = range(math.floor((low - origin) / step), math.ceil((high - origin) / step) + 1)
    return [origin + count * step for count in counts]


def _round_days(low: float, high: float, most: int) -> list[float]:
    days = (high - low) / most
    if high - low < 3 * _DAYS_IN_MONTH:
        return _multiples(7 * math.ceil(days / 7) or 7, low, high, origin=math.ceil(low))
    months = days / _DAYS_IN_MONTH
    step = next((each for each in (1, 2, 3, 4, 6) if each >= months), 12 * math.ceil(months / 12))
    first, last = (date.fromordinal(round(end)).year for end in (low, high))
    counts = range(12 * first, 12 * (last + 1), step)
    return [date(count // 12, count % 12 + 1, 1).toordinal() for count in counts]


def _spelled(scale: Scale, numbers: list[float]) -> list[str]:
    axis = scale.axis
    if scale.dated:
        days = [date.fromordinal(round(number)) for number in numbers]
        monthly = all(day.day == 1 for day in days)
        return [f"{day:%b %Y}" if monthly else f"{day.day} {day:%b}" for day in days]
    step = abs(numbers[1] - numbers[0]) if len(numbers) > 1 else 0
    texts = [formatted(number, axis.tickformat) if axis.tickformat else _short(number, step) for number in numbers]
    return [unmarked(f"{axis.tickprefix}{text}{axis.ticksuffix}") for text in texts]


def _short(number: float, step: float) -> str:
    for least_step, size, unit in ((1e8, 1e9, "bn"), (2e5, 1e6, "M")):
        if number and step >= least_step:
            return formatted(number / size, ",") + unit
    return formatted(round(number, 12), ",.9")
