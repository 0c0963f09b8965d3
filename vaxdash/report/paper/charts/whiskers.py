"""Error bars."""

from collections.abc import Iterator

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.marks import POINTS_PER_PIXEL, Dot, Mark, Path, Stroke
from vaxdash.report.paper.charts.schema import ErrorBars, Series


def interval(errors: ErrorBars | None, middle: Floats) -> tuple[Floats, Floats]:
    """NaN where there is none."""
    if errors is None or not errors.visible:
        return middle * np.nan, middle * np.nan
    below = errors.array if errors.symmetric or errors.arrayminus is None else errors.arrayminus
    return middle - np.array(below, dtype=float), middle + np.array(errors.array, dtype=float)


def whiskers(trace: Series, x: Floats, y: Floats) -> Iterator[Mark]:
    for errors, middle, other, level in ((trace.error_x, x, y, True), (trace.error_y, y, x, False)):
        if errors is None:
            continue
        stroke = Stroke(errors.color, POINTS_PER_PIXEL * errors.thickness)
        for low, high, place in zip(*interval(errors, middle), other, strict=True):
            ends, places = np.array([low, high]), np.array([place, place])
            path = Path(ends, places, stroke) if level else Path(places, ends, stroke)
            yield path
            for end_x, end_y in zip(path.x, path.y, strict=True):
                yield Dot(end_x, end_y, "|" if level else "-", errors.width, None, stroke)
