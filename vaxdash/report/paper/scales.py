"""The ranges and ticks of Plotly's axes, on matplotlib's."""

from collections.abc import Sequence

import numpy as np
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.ticker import MaxNLocator

from vaxdash.phrases import count, percent
from vaxdash.report.paper.traces import Settings, numbers, unmarked


def title_of(axis: Settings) -> str:
    return unmarked(axis.get("title", {}).get("text", ""))


def limits(axis: Settings, low: float, high: float, bars: bool) -> tuple[float, float]:
    """The axis's own range, or else one that holds the data from `low` to `high`."""
    if "range" in axis:
        ends = numbers(axis["range"])
        return tuple(10**ends if axis.get("type") == "log" else ends)
    if not np.isfinite([low, high]).all():
        return (1, 10) if axis.get("type") == "log" else (0, 1)
    if axis.get("type") == "log":
        return max(low, high * 1e-6) / 1.2, high * 1.2
    if bars or axis.get("rangemode") in ("tozero", "nonnegative"):
        low, high = min(low, 0), max(high, 0)
    if high - low < 1e-9:
        return low, low + 1
    margin = 0.03 * (high - low)
    return low - margin * (low != 0), high + margin


def ticks(axis: Settings, ends: Sequence[float], most: int, dated: bool) -> list[tuple[float, str]]:
    low, high = sorted(ends)
    if "tickvals" in axis:
        places = numbers(axis["tickvals"])
        texts = [unmarked(text) for text in axis.get("ticktext", ())] or _spelled(axis, places.tolist())
    elif dated:
        first, last = num2date([low, high])  # type: ignore[no-untyped-call]
        places = AutoDateLocator(minticks=2, maxticks=max(most, 5)).tick_values(first, last)  # type: ignore[no-untyped-call]
        days = num2date(places)  # type: ignore[no-untyped-call]
        monthly = all(day.day == 1 for day in days)
        texts = [f"{day:%b %Y}" if monthly else f"{day.day} {day:%b}" for day in days]
    else:
        if axis.get("type") == "log":
            places = 10 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
        else:
            locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=axis.get("dtick") == 1)
            places = np.array(locator.tick_values(low, high))
        texts = _spelled(axis, places.tolist())
    slack = 1e-9 * (high - low)
    return [(place, text) for place, text in zip(places, texts, strict=True) if low - slack <= place <= high + slack]


def _spelled(axis: Settings, places: list[float]) -> list[str]:
    scale, suffix = (100, "%") if axis.get("tickformat", "").endswith("%") else (1, axis.get("ticksuffix", ""))
    step = abs(places[1] - places[0]) if len(places) > 1 else 0
    size, unit = (1e9, "bn") if step >= 1e8 else (1e6, "M") if step >= 2e5 else (1, "")
    return [
        f"{axis.get('tickprefix', '')}{round(scale * place / size, 9) + 0:,.9g}{unit * bool(place)}{suffix}"
        for place in places
    ]


def bar_value(axis: Settings, length: float) -> str:
    """Paper has no hover, so a bar says its own length."""
    if axis.get("tickformat", "").endswith("%"):
        return share_text(length)
    return f"{axis.get('tickprefix', '')}{count(length)}{axis.get('ticksuffix', '')}"


def share_text(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else percent(share)
